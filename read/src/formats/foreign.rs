//! Formats that are recognized but not read, each with the way out.

use std::path::Path;

pub const LOSSY: &str =
    "compressed audio, whose spectrum is not the recording's. Export the original as WAV or FLAC";
pub const NUMPY: &str = "a NumPy file. Save its array with numpy.savetxt or scipy.io.savemat";
const ACQ: &str = "a Biopac ACQ file. In AcqKnowledge, save it as text, EDF or MATLAB";
const WFDB: &str = "a WFDB record. Convert it to EDF with mit2edf, or to text with rdsamp";
const SPIKE2: &str = "a Spike2 file. In Spike2, export it as spreadsheet text or as MATLAB data";
const DELSYS: &str =
    "a Delsys file. Export it as CSV, with the Delsys File Utility or Trigno Discover";
const BRAINVISION: &str =
    "a part of a BrainVision recording. Export it as EDF, from Analyzer or MNE";
const POLY5: &str = "a TMSi Poly5 file. Convert it to EDF or CSV, with TMSi's Python interface";
const LABCHART: &str = "a LabChart file. In LabChart, export it as text or as MATLAB data";

/// What a file is, by its first bytes.
pub fn by_content(start: &[u8]) -> Option<String> {
    let old_matlab = first_matlab_4_variable(start).map(|variable| {
        format!(
            "a MATLAB file of version 4, which begins with {variable}. Load it in MATLAB or \
             Octave, and save it again with the option -v7"
        )
    });
    old_matlab.or_else(|| by_mark(start).map(String::from))
}

/// As in "emg (6000×2)". Such a file has no mark, but begins with five numbers and a name.
fn first_matlab_4_variable(start: &[u8]) -> Option<String> {
    let (words, rest) = start.split_first_chunk::<20>()?;
    // The thousands of the first number are the byte order, and its tens the type of the values.
    let in_order = |(word, thousands): (fn([u8; 4]) -> u32, u32)| {
        let [kind, rows, columns, is_complex, name_len] =
            std::array::from_fn(|index| word(words.as_chunks().0[index]));
        let name = rest.get(..name_len as usize)?.strip_suffix(&[0])?;
        let is_name = name.first().is_some_and(u8::is_ascii_alphabetic)
            && name.iter().all(u8::is_ascii_graphic);
        (is_name && is_complex <= 1 && (thousands..thousands + 53).contains(&kind))
            .then(|| format!("{} ({rows}×{columns})", String::from_utf8_lossy(name)))
    };
    in_order((u32::from_le_bytes, 0)).or_else(|| in_order((u32::from_be_bytes, 1000)))
}

fn by_mark(start: &[u8]) -> Option<&'static str> {
    let has_at =
        |offset: usize, mark: &[u8]| start.get(offset..).is_some_and(|it| it.starts_with(mark));
    let text = String::from_utf8_lossy(start);
    let first_line = text.lines().next().unwrap_or("");
    Some(match start {
        [b'O', b'g', b'g', b'S', ..] | [0xff, 0xf1..=0xfb, ..] => LOSSY,
        _ if has_at(4, b"ftyp") => LOSSY,
        _ if has_at(0, b"caff") || has_at(0, b"wvpk") => "CAF or WavPack audio. Export it as WAV",
        [0x1f, 0x8b, ..] => "compressed with gzip. Unpack it first",
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            "an old or encrypted Office file. Save the sheet as CSV, or as XLSX with no password"
        }
        _ if has_at(0, b"POLY SAMPLE FILE") => POLY5,
        _ if has_at(0, b"\x89HDF") => "an HDF5 file. Export its signals as CSV or EDF",
        _ if has_at(0, b"\x93NUMPY") => NUMPY,
        _ if has_at(0, b"XDF:") => {
            "an XDF file. Load it with pyxdf, and save the EMG stream as CSV"
        }
        _ if has_at(0, b"TDSm") => "a LabVIEW TDMS file. Export it as CSV or LVM",
        _ if has_at(2, b"(C) CED") || (has_at(0, b"S64") && start.contains(&0)) => SPIKE2,
        _ if has_at(0, b"DEMG") && start.contains(&0) || has_at(16, b"datx") => DELSYS,
        _ if first_line.replace(' ', "").contains("BrainVisionDataExchange") => BRAINVISION,
        _ if is_wfdb_header(&text) => WFDB,
        _ if is_acq(start) => ACQ,
        _ => return None,
    })
}

/// A record's name and its number of signals, then a line that begins with a file and a format.
fn is_wfdb_header(text: &str) -> bool {
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    let lines: Vec<Vec<_>> = lines.take(2).map(|line| line.split_whitespace().collect()).collect();
    let [record, signal] = &lines[..] else { return false };
    let ([_, count, ..], [file, format, ..]) = (&record[..], &signal[..]) else { return false };
    let is_data = [".dat", ".mat"].iter().any(|ending| file.ends_with(ending));
    is_data && count.parse::<u16>().is_ok() && format.starts_with(|it: char| it.is_ascii_digit())
}

/// It has no mark, but begins with an empty field and a small version, in either byte order.
fn is_acq(start: &[u8]) -> bool {
    matches!(start, [0, 0, 30..=200, 0, 0, 0, ..] | [0, 0, 0, 0, 0, 30..=200, ..])
}

/// What a file that could not be read seems to be, by its name and the files beside it.
pub fn by_name(path: &Path) -> Option<&'static str> {
    let is_beside = |extension: &str| path.with_extension(extension).is_file();
    Some(match path.extension()?.to_str()?.to_lowercase().as_str() {
        "acq" => ACQ,
        "hea" => WFDB,
        "dat" if is_beside("hea") => WFDB,
        "eeg" | "dat" if is_beside("vhdr") => BRAINVISION,
        "poly5" => POLY5,
        "smr" | "smrx" => SPIKE2,
        "hpf" | "shpf" | "delsys" => DELSYS,
        "adicht" | "adidat" => LABCHART,
        "npy" | "npz" => NUMPY,
        _ => return None,
    })
}
