//! What the small variables near a matrix say about it: its rate, its names and its units.

use super::array::{Array, Content};
use super::choice::is_time;
use crate::grid::Heading;
use crate::limits::LOWEST_RATE_HZ;
use crate::names::{full, lists};

const RATE_KEYS: &str = "fs fshz sr srate fsamp fsample sfreq samplerate sampleratehz samplingrate \
    samplingratehz samprate sampfreq samplefreq samplingfreq samplefrequency samplingfrequency \
    abtastrate abtastfrequenz frecuenciademuestreo frecuenciamuestreo taxadeamostragem \
    frequenciadeamostragem frequenceechantillonnage frequenzacampionamento";
/// These may also be a stimulator's or a camera's, so a low one does not count.
const LOOSE_RATE_KEYS: &str = "frequency freq rate ratehz hz";
const INTERVAL_KEYS: &str = "interval dt isi ts deltat timestep sampleinterval samplinginterval \
    sampleperiod samplingperiod sampletime samplingtime";
const NAME_KEYS: &str = "label labels channels channelnames chnames channellabels names name title \
    titles muscles musclenames";
const UNIT_KEYS: &str = "unit units";

/// The arrays in the signal's own struct, then those in the struct around that, and so on.
fn by_nearness<'a>(arrays: &'a [Array], signal: &Array) -> Vec<Vec<&'a Array>> {
    let mut rings = Vec::new();
    let mut scope = Some(signal.scope());
    while let Some(name) = scope {
        rings.push(arrays.iter().filter(|array| array.scope() == name).collect());
        scope = (!name.is_empty()).then(|| name.rsplit_once('.').map_or("", |(outer, _)| outer));
    }
    // Last, a struct of settings such as `header`. One with signals of its own speaks of those.
    let has_signal: std::collections::HashSet<_> =
        super::choice::candidates(arrays).into_iter().map(|it| arrays[it].scope()).collect();
    rings.push(arrays.iter().filter(|array| !has_signal.contains(array.scope())).collect());
    rings
}

/// The texts of a list, whether it is a matrix of letters or a cell of texts.
pub fn texts(ring: &[&Array], key: &str) -> Vec<String> {
    let listed =
        ring.iter().filter(|array| array.key() == key).flat_map(|array| match &array.content {
            Content::Texts(texts) if texts.is_empty() => vec![String::new()],
            Content::Texts(texts) => texts.clone(),
            _ => Vec::new(),
        });
    listed.collect()
}

/// The name that a vector has to itself: in its own struct, or in a list as long as its cell.
pub fn own_name(arrays: &[Array], signal: &Array) -> Option<String> {
    let (count, number) = match signal.place_in_cell() {
        Some((cell, number)) => {
            let places =
                arrays.iter().filter_map(Array::place_in_cell).filter(|place| place.0 == cell);
            (places.map(|(_, number)| number).max().filter(|&count| count > 1)?, number)
        }
        None if signal.scope().is_empty() => return None,
        None => (1, 1),
    };
    let ring: Vec<_> = arrays.iter().filter(|array| array.scope() == signal.scope()).collect();
    let names = NAME_KEYS
        .split_whitespace()
        .map(|key| texts(&ring, key))
        .find(|names| names.len() == count)?;
    names.into_iter().nth(number.checked_sub(1)?).filter(|name| !name.is_empty())
}

/// Each statement in a ring of the signal's rate: one value, or one for each channel. Under
/// a key that may mean something else, none below `lowest_hz` counts.
fn rates_in(ring: &[&Array], signal: &Array, lowest_hz: f64) -> Vec<Vec<f64>> {
    let own = signal.key();
    let stated = |to_hz: &dyn Fn(&str, f64) -> Option<f64>| -> Vec<Vec<f64>> {
        let fitting = ring
            .iter()
            .filter(|it| it.channels() == 1 && [1, signal.channels()].contains(&it.samples()));
        let rates_hz = |array: &&Array| {
            let rate_hz =
                |value| to_hz(&array.key(), value).filter(|hz| hz.is_normal() && *hz > 0.0);
            array.values().into_iter().map(rate_hz).collect()
        };
        fitting.filter_map(rates_hz).collect()
    };
    let is_own = |key: &str| {
        let rest = key.strip_prefix(&own).or(key.strip_suffix(&own));
        rest.is_some_and(|rest| lists(RATE_KEYS, rest) || lists(LOOSE_RATE_KEYS, rest))
    };
    // Biopac says that its "isi" is in milliseconds. Elsewhere that is the time between stimuli.
    let isi_seconds = texts(ring, "isiunits").first().and_then(|unit| full::seconds_per(unit));
    let from_interval = |key: &str, interval: f64| {
        let seconds = if key == "isi" { isi_seconds? } else { 1.0 };
        let rate_hz = (1e6 / (interval * seconds)).round() / 1e6;
        (lists(INTERVAL_KEYS, key) && rate_hz >= lowest_hz).then_some(rate_hz)
    };
    let by_certainty = [
        stated(&|key, hz| is_own(key).then_some(hz)),
        stated(&|key, hz| lists(RATE_KEYS, key).then_some(hz)),
        stated(&|key, hz| (lists(LOOSE_RATE_KEYS, key) && hz >= lowest_hz).then_some(hz)),
        stated(&from_interval),
    ];
    by_certainty.into_iter().find(|rates| !rates.is_empty()).unwrap_or_default()
}

/// A heading for each of the signal's channels, and the rates that are stated if they disagree.
/// With `has_siblings`, others are read beside it.
pub fn headings(arrays: &[Array], signal: &Array, has_siblings: bool) -> (Vec<Heading>, Vec<f64>) {
    let rings = by_nearness(arrays, signal);
    let count = signal.channels();
    let list = |keys: &str, fits: &dyn Fn(usize) -> bool, rings: &[Vec<&Array>]| {
        let mut found =
            rings.iter().flat_map(|ring| keys.split_whitespace().map(|key| texts(ring, key)));
        found.find(|texts| fits(texts.len())).unwrap_or_default()
    };
    // A single name beside a variable is as likely to be the participant's.
    let name_keys =
        if count == 1 && signal.scope().is_empty() { "label labels channels" } else { NAME_KEYS };
    let own_name = own_name(arrays, signal).filter(|_| count == 1);
    // Among channels that each have a struct, a slow one's "frequency" is its rate too.
    let is_apart = has_siblings && own_name.is_some() && signal.place_in_cell().is_none();
    let lowest_hz = |ring: usize| if is_apart && ring == 0 { 0.0 } else { LOWEST_RATE_HZ };
    let names = own_name.map_or_else(
        || list(name_keys, &|len| len == count, if count == 1 { &rings[..1] } else { &rings }),
        |name| vec![name],
    );
    let units = list(UNIT_KEYS, &|len| len == count || len == 1, &rings[..1]);
    let mut rates = rings
        .iter()
        .enumerate()
        .map(|(index, ring)| rates_in(ring, signal, lowest_hz(index)))
        .find(|it| !it.is_empty())
        .unwrap_or_default();
    rates.dedup();
    let heading = |channel: usize| {
        // One letter would pass for a unit.
        let numbered = if count == 1 && signal.path.len() > 1 {
            signal.path.clone()
        } else {
            format!("{} {}", signal.path, channel + 1)
        };
        let (name, unit) = full::name_and_unit(
            names.get(channel).filter(|it| !it.is_empty()).unwrap_or(&numbered),
        );
        let unit = units.get(channel).or(units.first()).map_or(unit, |it| full::tidy_unit(it));
        let rate_hz = if let [only] = &rates[..] {
            only.get(channel).or(only.first()).copied()
        } else {
            None
        };
        Heading { name, unit, rate_hz, ..Heading::default() }
    };
    let disputed_hz = if rates.len() > 1 { rates.concat() } else { Vec::new() };
    ((0..count).map(heading).collect(), disputed_hz)
}

/// The index of the vector of times beside a signal.
pub fn time_of(arrays: &[Array], signal: &Array) -> Option<usize> {
    let place = |array: &Array| array.name().find('{').map(|at| array.name()[at..].to_string());
    arrays.iter().position(|array| {
        let is_beside = array.scope() == signal.scope() && place(array) == place(signal);
        is_beside
            && array.channels() == 1
            && array.samples() == signal.samples()
            && is_time(array)
            && array.path != signal.path
    })
}
