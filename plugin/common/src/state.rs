use nice_plug::plugin::ParamValue;
use nice_plug::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

/// Gives a persistent field all of its stored value that can be read, and defaults for the rest.
/// The framework would leave a field that is missing or unreadable as the last state had it.
pub fn repair_field<T: Default + Serialize + DeserializeOwned>(
    state: &mut PluginState,
    name: &str,
) {
    let text = state.fields.entry(name.into()).or_default();
    if serde_json::from_str::<T>(text).is_ok() {
        return;
    }
    let is_readable = |value: &Value| T::deserialize(value).is_ok();
    let default = serde_json::to_value(T::default()).unwrap_or_default();
    let repaired = match (serde_json::from_str(text), &default) {
        (Ok(Value::Object(mut entries)), Value::Object(_)) => {
            let alone = |key: &str, value: &Value| Value::from_iter([(key, value.clone())]);
            entries.retain(|key, value| is_readable(&alone(key, value)));
            Value::Object(entries)
        }
        (Ok(Value::Array(mut items)), Value::Array(_)) => {
            items.retain(|item| is_readable(&Value::from_iter([item.clone()])));
            Value::Array(items)
        }
        _ => default,
    };
    *text = repaired.to_string();
}

/// Gives every parameter a value within its range. The framework would load any number unchecked,
/// and would leave a parameter that the state lacks as it happened to be.
pub fn repair_state(state: &mut PluginState, defaults: &impl Params) {
    for (id, parameter, _) in defaults.param_map() {
        // SAFETY: the pointers are into `defaults`, which is borrowed throughout.
        let [lowest, highest, default] = unsafe {
            [
                parameter.preview_plain(0.0),
                parameter.preview_plain(1.0),
                parameter.default_plain_value(),
            ]
        };
        // A step of a tenth makes the ends of a range miss by a rounding error.
        let slack = 1e-6 * (highest - lowest);
        let is_in_range = |value: f32| (lowest - slack..=highest + slack).contains(&value);
        let repaired = match (parameter, state.params.get(&id)) {
            (ParamPtr::FloatParam(_), Some(&ParamValue::F32(value))) if is_in_range(value) => {
                continue;
            }
            (ParamPtr::FloatParam(_), _) => ParamValue::F32(default),
            (ParamPtr::BoolParam(_), Some(ParamValue::Bool(_))) => continue,
            (ParamPtr::BoolParam(_), _) => ParamValue::Bool(default > 0.5),
            (_, Some(&ParamValue::I32(value))) if is_in_range(value as f32) => continue,
            _ => ParamValue::I32(default as i32),
        };
        state.params.insert(id, repaired);
    }
}
