//! Finds a sample rate in free words: a sentence, another language, or an interval. It counts only
//! where a file states none outright, and whatever could be about something else gives none.

use super::{full, hints, lists};
use crate::limits::{HIGHEST_RATE_HZ, LOWEST_RATE_HZ};

/// The stem of "sampling" in many languages, and of the words that stand for it.
const SAMPLING_STEMS: &str = "sampl acquisi acquired digitiz digitis abtast messfreq messrate amostra \
    aquisi muestre adquisi mostreig chantillon campiona bemonster próbkow probkow vzorkov mintavétel \
    örnekle näytteenot дискретиз 采样 採樣 取樣 サンプリング 標本化 샘플링";
const RATE_STEMS: &str =
    "rate freq fréq frec frek taxa tasa taux częstot taajuus частот 率 周波数 レート";
const INTERVAL_STEMS: &str =
    "interval period périod períod time step tempo tiempo temps zeit okres период 间隔 周期";
/// Alone, these are as often a specimen or a count.
const SAMPLE_WORDS: &str = "sample samples amostra amostras échantillon échantillons";
const SAMPLING_PHRASES: [&str; 2] = ["recorded at", "collected at"];
/// As a whole key, these are the sample rate, as "frequency" is.
const FREQUENCY_WORDS: &str =
    "fréquence frequence frequenz frecuencia frequência freqüência frequencia frequenza частота";
const RATE_SYMBOLS: &str = "fs sr srate";
const INTERVAL_SYMBOLS: &str = "ts dt δt deltat timestep";
/// A frequency after these is not the sample rate.
const OTHER_FREQUENCY_STEMS: &str =
    "filt pass lpf hpf alias notch cut band mains stim vibrat total aggregate";
/// With these anywhere, the rate that is named need not be that of the rows.
const DOUBT_STEMS: &str = "resampl re-sampl downsampl down-sampl upsampl up-sampl subsampl oversampl \
    decimat interpolat respectively";
const CAMERA_STEMS: &str = "video camera kinemat marker motion frame";

/// A number in a sentence, and the text on each side of it.
struct Quantity<'a> {
    before: &'a str,
    digits: &'a str,
    after: &'a str,
}

fn has_stem(stems: &str, text: &str) -> bool {
    stems.split_whitespace().any(|stem| text.contains(stem))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty())
}

fn has_word(list: &str, text: &str) -> bool {
    words(text).any(|word| lists(list, word))
}

/// A note that says what a named value does.
pub fn statement(name: &str, unit: &str, value: f64) -> String {
    // With an exponent, no digits can pass for thousands.
    format!("{} = {value:e} {unit}", full::words(name).join(" "))
}

/// Every rate that the notes speak of.
pub fn mentioned<'a>(notes: impl IntoIterator<Item = &'a str>) -> Vec<f64> {
    let notes: Vec<_> =
        notes.into_iter().map(|note| note.to_lowercase().replace('_', " ")).collect();
    if notes.iter().any(|note| has_stem(DOUBT_STEMS, note)) {
        return Vec::new();
    }
    let sentences =
        notes.iter().flat_map(|note| note.split(". ")).flat_map(|part| part.split("; "));
    sentences.filter_map(in_sentence).map(|rate_hz| (rate_hz * 1e4).round() / 1e4).collect()
}

fn in_sentence(sentence: &str) -> Option<f64> {
    let quantities = quantities(sentence);
    let in_hertz = || quantities.iter().filter(|quantity| quantity.hertz().is_some());
    let has_other_sensor = has_stem(CAMERA_STEMS, sentence)
        || sentence.split(' ').any(|word| {
            use crate::role::Role::{Ecg, Eeg, Motion, OtherSensor};
            matches!(full::role(word, ""), Some(Motion | Ecg | Eeg | OtherSensor))
        });
    if has_other_sensor && (!hints::says_emg(sentence) || in_hertz().count() > 1) {
        return None;
    }
    let is_of_sampling = |before: &str| has_stem(SAMPLING_STEMS, before);
    let is_rate = |quantity: &&Quantity| {
        let mut key = words(quantity.before).filter(|word| !lists("hz khz", word));
        let is_whole_key =
            key.next().is_some_and(|word| lists(FREQUENCY_WORDS, word)) && key.next().is_none();
        let is_verb = |word: &str| is_of_sampling(word) && !lists(SAMPLE_WORDS, word);
        words(quantity.before).any(is_verb)
            || is_of_sampling(quantity.before) && has_stem(RATE_STEMS, quantity.before)
            || SAMPLING_PHRASES.iter().any(|phrase| quantity.before.trim_end().ends_with(phrase))
            || has_word(RATE_SYMBOLS, quantity.before)
            || is_whole_key && quantity.hertz() >= Some(LOWEST_RATE_HZ)
            || words(quantity.after).take(2).any(|word| word.starts_with("sampl"))
                && quantities.len() == 1
    };
    if let Some(quantity) = in_hertz().find(is_rate) {
        return quantity.is_of_its_own().then(|| quantity.hertz()).flatten();
    }
    // With no unit of frequency, only "key: value" is plain enough.
    let [quantity] = &quantities[..] else { return None };
    let key = quantity.before;
    let seconds = quantity.unit().map_or(Some(1.0), full::seconds_per);
    let rate_hz = if is_of_sampling(key) && has_stem(RATE_STEMS, key) || has_word(RATE_SYMBOLS, key)
    {
        quantity.count().filter(|_| quantity.unit().is_none())?
    } else if is_of_sampling(key) && has_stem(INTERVAL_STEMS, key)
        || has_word(INTERVAL_SYMBOLS, key)
        || ["time step", "time increment", "delta t "].iter().any(|phrase| key.contains(phrase))
    {
        1.0 / (quantity.value()? * seconds?)
    } else {
        return None;
    };
    (quantity.is_of_its_own() && (LOWEST_RATE_HZ..=HIGHEST_RATE_HZ).contains(&rate_hz))
        .then_some(rate_hz)
}

fn quantities(sentence: &str) -> Vec<Quantity<'_>> {
    /// More numbers than this are a row, and no sentence.
    const MOST: usize = 16;
    let is_digit = |letter: char| letter.is_ascii_digit();
    let mut found = Vec::new();
    let mut end = 0;
    while let Some(start) = sentence[end..].find(is_digit).map(|at| end + at) {
        if found.len() == MOST {
            return Vec::new();
        }
        let rest = &sentence[start..];
        let run = rest.split(|letter| !is_digit(letter) && !".,e+-".contains(letter)).next();
        let digits = run.unwrap_or(rest).trim_end_matches(|letter| !is_digit(letter));
        end = start + digits.len();
        found.push(Quantity { before: &sentence[..start], digits, after: &sentence[end..] });
    }
    found
}

impl Quantity<'_> {
    fn value(&self) -> Option<f64> {
        self.digits.replace(',', ".").parse().ok().filter(|&value: &f64| value.is_normal())
    }

    /// As a number of hertz, in which "1,000" and "2.048" are thousands.
    fn count(&self) -> Option<f64> {
        let is_grouped = matches!(
            self.digits.as_bytes(),
            [b'1'..=b'9', b'.' | b',', _, _, _] | [b'1'..=b'9', _, b'.' | b',', _, _, _]
        );
        Some(self.value()? * if is_grouped && !self.digits.contains('e') { 1000.0 } else { 1.0 })
    }

    /// The word after it, or else one in brackets before it, as in "Ts (ms) = 0.5".
    fn unit(&self) -> Option<&str> {
        let is_in_word = |letter: char| letter.is_alphabetic() || letter == '/';
        let after = self.after.trim_start_matches([' ', '\t', '(', '[', ',', ';', '"']);
        let next = after.split(|letter| !is_in_word(letter)).next().filter(|word| !word.is_empty());
        let last = self.before.rsplit(|letter| !is_in_word(letter)).find(|word| !word.is_empty());
        next.or(last.filter(|&word| lists("hz khz", word) || full::seconds_per(word).is_some()))
    }

    fn hertz(&self) -> Option<f64> {
        let unit = self.unit()?;
        if lists("khz кгц ks/s ksps", unit) {
            return Some(1000.0 * self.value()?);
        }
        let is_hertz = lists("hz hertz гц sps s/s samples/s samples/sec samples/second", unit)
            || self.after.trim_start().starts_with("samples per sec");
        self.count().filter(|_| is_hertz)
    }

    /// Not if it is a filter's, the end of a range, or may be the end of a number such as "2 048".
    fn is_of_its_own(&self) -> bool {
        let since_sampling =
            SAMPLING_STEMS.split_whitespace().filter_map(|stem| self.before.rfind(stem)).max();
        let before = self.before.trim_end_matches([' ', '\u{a0}', '\u{202f}', '\'', '-', '–']);
        // As in "a 500 Hz low-pass".
        let mut after = self.after.split([',', ';']).next().unwrap_or("").split_whitespace();
        !after.nth(1).is_some_and(|word| has_stem(OTHER_FREQUENCY_STEMS, word))
            && !has_stem(OTHER_FREQUENCY_STEMS, &self.before[since_sampling.unwrap_or(0)..])
            && !has_word("total aggregate", self.before)
            && !before.ends_with(|letter: char| letter.is_ascii_digit())
            && !self.before.ends_with('.')
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rate_is_found_in_free_words() {
        let notes = [
            "The gain was 500. Sampling frequency was set at 2000 Hz.",
            "EMG was band-pass filtered at 20-450 Hz and sampled at 2 kHz",
            "Signals were sampled at 2,000 samples per second and filtered at 500 Hz",
            "Force was sampled at 500 Hz. EMG was digitized with 16 bits at 2000Hz",
            "Recorded at 2000 samples/s",
            "[Taxa de amostragem por canal] = 2000 Hz",
            "Frecuencia de muestreo: 2.000",
            "Fréquence d'échantillonnage (kHz);2",
            "Частота дискретизации: 2000 Гц",
            "采样率：2000Hz",
            "Recorded at 2 kHz",
            "Fréquence : 2000 Hz",
            "Sampled at 2000 Hz, filtered at 500 Hz",
            "Ts = 0.0005",
            "dt=5e-4 s",
            "Ts (ms),0.5",
            "Abtastintervall: 0,5 ms",
            "Sample time: 500 µs",
        ];
        notes.iter().for_each(|note| assert_eq!(mentioned([*note]), [2000.0], "{note}"));
    }

    #[test]
    fn what_may_be_about_something_else_gives_none() {
        let notes = [
            "Sampled at 2000 Hz. It was then downsampled by two",
            "Force was sampled at 500 Hz",
            "Force was sampled at 500 Hz and EMG at 2000 Hz",
            "The samples were low-pass filtered at 500 Hz",
            "Sampled over 20 - 450 Hz",
            "Sampled at 2 500 Hz",
            "Total sampling rate of all channels: 8000 Hz",
            "[Número de amostras por canal] = 6000",
            "Sampling time: 30 s",
            "Sampling rate code: 3",
            "Line frequency: 400 Hz",
            "ts: 1700000000",
            "Sample 3: tendon driven at 250 Hz",
            "Acquired through a 500 Hz low-pass",
            "Fréquence de coupure : 500 Hz",
        ];
        notes.iter().for_each(|note| assert_eq!(mentioned([*note]), [0.0; 0], "{note}"));
    }
}
