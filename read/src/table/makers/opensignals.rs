//! OpenSignals, for PLUX and BITalino: a line of JSON that lists each device's columns, and the
//! sensors on the last of them.

use serde_json::Value;

use crate::grid::Heading;
use crate::names::{full, lists};
use crate::role::Role;
use crate::table::notes::Notes;

fn json_in(line: &str) -> Option<Value> {
    serde_json::from_str(line.get(line.find('{')?..=line.rfind('}')?)?).ok()
}

fn texts(list: &Value) -> Option<Vec<String>> {
    serde_json::from_value(list.clone()).ok()
}

/// The first list of columns in a line of JSON. Part of the plain reading.
pub fn columns(line: &str) -> Option<Vec<String>> {
    fn first_list(json: &Value) -> Option<Vec<String>> {
        let object = json.as_object()?;
        let listed = object.get("column").or(object.get("columns")).and_then(texts);
        listed.or_else(|| object.values().find_map(first_list))
    }
    first_list(&json_in(line)?)
}

/// The sensors and their labels belong to a device's last columns.
fn beside<'a>(
    headings: &'a mut [Heading],
    items: &'a [String],
) -> impl Iterator<Item = (&'a mut Heading, &'a String)> {
    headings.iter_mut().rev().zip(items.iter().rev())
}

fn headings(device: &Value) -> Option<Vec<Heading>> {
    let port = |name| Heading { name, role: Some(Role::Marker), ..Heading::default() };
    let mut headings: Vec<_> = texts(&device["column"])?.into_iter().map(port).collect();
    headings.first_mut()?.role = Some(Role::Counter);
    for (heading, sensor) in beside(&mut headings, &texts(&device["sensor"])?) {
        let sensor = sensor.to_lowercase();
        let may_be_emg =
            sensor.contains("emg") || sensor.starts_with("custom") || lists("raw exg", &sensor);
        let named = full::role(sensor.trim_end_matches("bitrev").trim_end_matches("bit"), "");
        heading.is_channel = sensor.contains("emg");
        heading.role = (!may_be_emg).then(|| named.unwrap_or(Role::OtherSensor));
    }
    for (heading, label) in beside(&mut headings, &texts(&device["label"]).unwrap_or_default()) {
        heading.name.clone_from(label);
    }
    Some(headings)
}

pub fn amend(notes: &Notes, columns: &mut [Heading]) {
    let json = notes.with("\"sensor\"").and_then(|note| json_in(&note.text));
    let Some(Value::Object(devices)) = json else { return };
    let mut devices: Vec<_> = devices.values().collect();
    devices.sort_by_key(|device| device["position"].as_u64());
    let all =
        devices.into_iter().map(headings).collect::<Option<Vec<_>>>().unwrap_or_default().concat();
    if all.len() == columns.len() {
        for (column, heading) in columns.iter_mut().zip(all) {
            column.name = heading.name;
            column.role = heading.role;
            column.is_channel = heading.is_channel;
        }
    }
}
