//! Chooses the arrays that hold the signals.

use std::collections::{BTreeMap, HashSet};

use super::array::{Array, Content};
use super::neighbours::own_name;
use crate::error::{Error, Part, Result, refuse};
use crate::limits::MOST_CHANNELS;
use crate::names::{full, hints, lists, plain};
use crate::role::Role;

/// A shorter array is a setting or a list of events, unless it is asked for.
const LEAST_SAMPLES: usize = 100;
const MOST_LISTED: usize = 20;
/// Beside these, a variable that is named for EMG may be a filtered copy.
const RAW_WORDS: &str = "raw unfiltered original orig";
/// What is named for EMG and has these words was made from it.
const DERIVED_WORDS: &str = "env envelope rms rect rectified abs smooth smoothed norm normalized \
    filt filtered fft psd spectrum mdf mnf features";

/// In a table these head a time column. In a script they are as often the signal.
fn is_letter_for_signal(name: &str) -> bool {
    ["x", "s"].iter().any(|letter| name.eq_ignore_ascii_case(letter))
}

pub fn is_time(array: &Array) -> bool {
    let name = array.name().split('{').next().unwrap_or("");
    (plain::role(name, "") == Some(Role::Time) && !is_letter_for_signal(name))
        || full::words(name).iter().any(|it| it == "time")
}

/// The indices of the arrays that are long enough to be signals.
pub fn candidates(arrays: &[Array]) -> Vec<usize> {
    (0..arrays.len())
        .filter(|&it| arrays[it].samples() >= LEAST_SAMPLES && !is_time(&arrays[it]))
        .collect()
}

pub fn listing(arrays: &[Array], indices: &[usize]) -> String {
    let listed: Vec<_> =
        indices.iter().take(MOST_LISTED).map(|&it| arrays[it].described()).collect();
    listed.join(", ") + if indices.len() > MOST_LISTED { " and more" } else { "" }
}

/// The indices of the arrays that may hold signals, but not in a form that is read.
pub fn unreadable(arrays: &[Array]) -> Vec<usize> {
    (0..arrays.len()).filter(|&index| way_out(&arrays[index]).is_some()).collect()
}

/// What to type in MATLAB, for an array that may hold signals and is not read.
fn way_out(array: &Array) -> Option<String> {
    let Array { path, dimensions, .. } = array;
    let save = "Save its signals as a matrix, as in emg =";
    Some(match &array.content {
        Content::Object(class) => match class.as_str() {
            "table" => format!("Save it as text, with writetable({path}, 'emg.csv')"),
            "timetable" => format!("{save} {path}.Variables; fs = {path}.Properties.SampleRate"),
            "timeseries" => format!("{save} squeeze({path}.Data); t = {path}.Time"),
            _ => return None,
        },
        Content::Numbers(_) if array.shape().is_none() && array.count() > 0 => {
            let longest = dimensions.iter().max().filter(|&&len| len >= LEAST_SAMPLES)?;
            let time = dimensions.iter().position(|len| len == longest)?;
            let channels =
                (0..dimensions.len()).find(|&axis| axis != time && dimensions[axis] > 1)?;
            let index = |axis| if axis == time || axis == channels { ":" } else { "1" };
            let indices: Vec<_> = (0..dimensions.len()).map(index).collect();
            format!(
                "Save one trial as a matrix, as in emg = squeeze({path}({}))",
                indices.join(",")
            )
        }
        _ => return None,
    })
}

fn cannot_read(array: &Array) -> String {
    let fault = if array.numbers().is_some() {
        "has more than two dimensions"
    } else {
        "is an object that only MATLAB reads"
    };
    format!("{} {fault}. {}", array.described(), way_out(array).unwrap_or_default())
}

/// Those that are `wanted`, or else those that plainly are the EMG.
pub fn choose(arrays: &[Array], wanted: &[String]) -> Result<Vec<usize>> {
    let candidates = candidates(arrays);
    let unreadable = unreadable(arrays);
    let refusal = |problem: String| Error::Choice {
        part: Part::Variable,
        problem: format!("{problem}: {}", listing(arrays, &candidates)),
    };
    let mut chosen = Vec::new();
    for name in wanted {
        let found = named(arrays, &candidates, name);
        if let (&[index, ..], true) = (&named(arrays, &unreadable, name)[..], found.is_empty()) {
            refuse!(Unsupported, "{}", cannot_read(&arrays[index]));
        } else if found.is_empty() && !candidates.is_empty() {
            return Err(refusal(format!("it has no vector or matrix {name:?}. It has")));
        }
        chosen.extend(found);
    }
    if !chosen.is_empty() {
        return Ok(chosen);
    }
    let likeliest = channels_apart(arrays, &candidates).or_else(|| the_one(arrays, &candidates));
    // Beside an array of trials lie their times and their mean, which must not pass for the EMG.
    let outweighs = |array: &&Array| {
        let others =
            || likeliest.as_ref().unwrap_or(&candidates).iter().map(|&index| &arrays[index]);
        let is_source_of = |other: &Array| {
            other.count() < array.count()
                && (array.dimensions.contains(&other.samples()) || array.key() == "data")
        };
        let rank = Naming::of(array);
        others().all(|other| {
            Naming::of(other) < rank || Naming::of(other) == rank && is_source_of(other)
        })
    };
    let rivals = unreadable.iter().map(|&index| &arrays[index]);
    if let Some(array) =
        rivals.max_by_key(|array| (Naming::of(array), array.count())).filter(outweighs)
    {
        if candidates.is_empty() {
            refuse!(Unsupported, "{}", cannot_read(array));
        }
        return Err(refusal(format!(
            "{}. The other variables seem not to be the EMG",
            cannot_read(array)
        )));
    }
    if candidates.is_empty() {
        let others: Vec<_> = (0..arrays.len())
            .filter(|&it| !matches!(arrays[it].content, Content::Texts(_)))
            .collect();
        let found = if others.is_empty() { "nothing".into() } else { listing(arrays, &others) };
        refuse!(
            Unsupported,
            "it has no vector or matrix of {LEAST_SAMPLES} samples or more, but {found}. Save the EMG as a plain matrix"
        );
    }
    likeliest.ok_or_else(|| refusal("it has several variables that may be EMG".into()))
}

/// What an array is named for, from the least likely to be the EMG.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Naming {
    SomethingElse,
    Nothing,
    Emg,
}

impl Naming {
    /// Its own name counts first, and then its struct's.
    fn of(array: &Array) -> Self {
        let by = |name: &str| match full::role(name, "") {
            // Vectors of times were set aside before, and a table is often called "T".
            Some(role) if role != Role::Time => Some(Self::SomethingElse),
            _ => hints::says_emg(name).then_some(if has_word(DERIVED_WORDS, name) {
                Self::Nothing
            } else {
                Self::Emg
            }),
        };
        by(array.name()).or_else(|| by(array.struct_name())).unwrap_or(Self::Nothing)
    }
}

fn has_word(list: &str, name: &str) -> bool {
    full::words(name).iter().any(|word| lists(list, word))
}

/// The one whose name is likelier than all others.
fn the_one(arrays: &[Array], candidates: &[usize]) -> Option<Vec<usize>> {
    let naming = |index: usize| Naming::of(&arrays[index]);
    let best = candidates.iter().map(|&index| naming(index)).max()?;
    let is_rival = |&index: &usize| {
        let is_raw = naming(index) == Naming::Nothing && has_word(RAW_WORDS, &arrays[index].path);
        naming(index) == best || is_raw
    };
    Some(candidates.iter().copied().filter(is_rival).collect())
        .filter(|found: &Vec<_>| found.len() == 1)
}

/// Vectors that each have a name, in the same field of several structs or in one cell. Trials that
/// are kept so repeat their channels' names, or are named as trials.
fn channels_apart(arrays: &[Array], candidates: &[usize]) -> Option<Vec<usize>> {
    let mut families: BTreeMap<String, Vec<(usize, String)>> = BTreeMap::new();
    let vectors = candidates.iter().filter(|&&index| arrays[index].channels() == 1);
    for &index in vectors.take(2 * MOST_CHANNELS) {
        if let Some(name) = own_name(arrays, &arrays[index]) {
            families.entry(arrays[index].key()).or_default().push((index, name));
        }
    }
    families.retain(|key, members| {
        members.len() > 1 && (is_letter_for_signal(key) || full::role(key, "").is_none())
    });
    let [members] = &families.into_values().collect::<Vec<_>>()[..] else { return None };
    let mut seen = HashSet::new();
    let are_channels = members.iter().all(|(index, name)| {
        let is_trial = [name, arrays[*index].struct_name()].into_iter().any(hints::is_trial);
        !is_trial && (full::role(name, "").is_some() || seen.insert(name))
    });
    let indices: Vec<_> = members.iter().map(|(index, _)| *index).collect();
    let is_rival =
        |index: &usize| !indices.contains(index) && hints::says_emg(arrays[*index].name());
    (are_channels && !candidates.iter().any(is_rival)).then_some(indices)
}

/// An array by its path or by its own name, or all the signals in a struct or a cell.
fn named(arrays: &[Array], candidates: &[usize], name: &str) -> Vec<usize> {
    let exact = arrays.iter().position(|array| array.path == name && array.samples() > 0);
    let among = |holds: &dyn Fn(&Array) -> bool| -> Vec<usize> {
        candidates.iter().copied().filter(|&it| holds(&arrays[it])).collect()
    };
    let inside = among(&|array| {
        array.path.strip_prefix(name).is_some_and(|it| it.starts_with(['.', '(', '{']))
    });
    match exact {
        Some(index) => vec![index],
        None if !inside.is_empty() => inside,
        None => among(&|array| array.name().eq_ignore_ascii_case(name)),
    }
}
