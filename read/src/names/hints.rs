//! What names hint at, for the second look at a file's signals.

use std::collections::HashSet;

use super::full::words;
use super::lists;

const MUSCLE_STARTS: &str = "abduct adduct bicep brachi bícep cuadr delt digastr erector extensor \
    flexor frontalis gastro glut gracil hamstring infrasp inteross latiss masseter multifid muscle \
    muscul muskel músc obliq orbicul pector peron fibular quadric rect sartor semim semit serrat \
    soleus sterno suprasp temporalis thenar tibial trapez tricep trícep vast corrug zygom forearm calf";
const MUSCLE_WORDS: &str = "ta vl vm vmo rf bf st gm gl mg lg gmed gmax sol pl bb tb br es ut scm fdi \
    apb adm fcr fcu ecr ecu fds edc tib gas lat trap pec quad ham flex ext";
const SETTING_WORDS: &str = "rate fs freq frequency gain range mode id subject participant trial \
    session condition label class gesture stimulus repetition status quality threshold trigger battery";
const TRIAL_WORDS: &str =
    "trial trials session subject participant condition run rep repetition epoch sweep";
const SIDE_WORDS: &str = "left right lt rt l r";
const PLATE_WORDS: &str = "plate forceplate platform grf fz";

/// Whether it is named for a setting or a label, as "EMG sample rate" is.
pub fn is_setting(name: &str) -> bool {
    words(name).iter().any(|word| lists(SETTING_WORDS, word))
}

/// Whether it is named for one of several recordings, and not for a channel.
pub fn is_trial(name: &str) -> bool {
    words(name).iter().any(|word| lists(TRIAL_WORDS, word))
}

pub fn says_emg(name: &str) -> bool {
    let lower = name.to_lowercase();
    lower.contains("emg") || lower.contains("exg")
}

/// Whether it is named for EMG, or for a well-known muscle.
pub fn is_muscle(name: &str) -> bool {
    let is_muscle_word = |word: &String| {
        lists(MUSCLE_WORDS, word)
            || MUSCLE_STARTS.split_whitespace().any(|start| word.starts_with(start))
    };
    (says_emg(name) || words(name).iter().any(is_muscle_word)) && !is_setting(name)
}

/// What is left of a name without its numbers, single letters and sides. `None` for no name.
pub fn stem(name: &str) -> Option<Vec<String>> {
    let mut words = words(name);
    // In a pin's name, such as "A0" or "D2", the one letter is its kind.
    let is_pin = words.len() == 1 && name.ends_with(|letter: char| letter.is_ascii_digit());
    words.retain(|word| (is_pin || word.chars().count() > 1) && !lists(SIDE_WORDS, word));
    (!name.is_empty()).then_some(words)
}

/// Which of a file's names are those of a force plate's outputs, or of another vector's parts.
/// Whatever a maker calls those, there are names that differ only in x, y and z.
pub fn are_motion(names: &[&str]) -> Vec<bool> {
    let letters_of =
        |name: &&str| name.to_lowercase().replace(|letter: char| !letter.is_alphabetic(), "");
    let spellings: Vec<String> = names.iter().map(letters_of).collect();
    let known: HashSet<_> = spellings.iter().collect();
    let is_axis = |spelling: &String| {
        spelling.match_indices(['x', 'y', 'z']).any(|(at, _)| {
            let with_axis = |axis| format!("{}{axis}{}", &spelling[..at], &spelling[at + 1..]);
            ['x', 'y', 'z'].into_iter().all(|axis| known.contains(&with_axis(axis)))
        })
    };
    let is_plate = |name: &str| words(name).iter().any(|word| lists(PLATE_WORDS, word));
    let is_motion = |(name, spelling): (&&str, &String)| {
        !says_emg(name) && (is_axis(spelling) || (is_plate(name) && !is_muscle(name)))
    };
    names.iter().zip(&spellings).map(is_motion).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_of_a_vector_are_motion_however_they_are_spelled() {
        let plates = ["F1X1", "F1X3", "F1Y1", "F1Z4", "P2_mx", "P2_my", "P2_mz", "Plate 3"];
        let muscles = ["Flexor", "Zygomaticus", "Ext X", "Ext Y", "EMG X", "EMG Y", "EMG Z"];
        let found = are_motion(&[&plates[..], &muscles].concat());
        assert_eq!(found, [&[true; 8][..], &[false; 7]].concat());
    }
}
