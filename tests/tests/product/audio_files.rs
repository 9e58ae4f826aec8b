//! WAV and EDF as recorders and crashes leave them. Other writers' files are in `tests/hosts`.

use myobench_reference::{assert_near, mean, sine};
use myobench_tests::Scratch;

fn chunk(name: &str, body: &[u8]) -> Vec<u8> {
    [name.as_bytes(), &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

fn format(tag: u16, channels: u16, rate_hz: u32) -> Vec<u8> {
    let fields = [
        &tag.to_le_bytes()[..],
        &channels.to_le_bytes(),
        &rate_hz.to_le_bytes(),
        &[0; 4],
        &(2 * channels).to_le_bytes(),
        &[16, 0],
    ];
    chunk("fmt ", &fields.concat())
}

/// Five seconds of 77 Hz at an RMS of 0.1, at 2,000 samples/s.
fn tone() -> Vec<u8> {
    sine(77.0, 2000.0, 5.0, 0.1)
        .iter()
        .flat_map(|it| ((it * 32_768.0) as i16).to_le_bytes())
        .collect()
}

fn wave(chunks: &[&[u8]]) -> Vec<u8> {
    chunk("RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

#[track_caller]
fn assert_tone(bytes: &[u8], seconds: f64, is_truncated: bool, wanted_rms: f64) {
    let scratch = Scratch::default();
    scratch.write("a", bytes);
    let results = scratch.measure("analyze a");
    assert_eq!(
        (results.number("/duration_s"), results.warnings().contains(&"truncated")),
        (seconds, is_truncated)
    );
    assert_near!(mean(results.column("frames", "mdf_hz")), 77.0, 0.2);
    assert_near!(mean(results.column("frames", "rms")) / wanted_rms, 1.0, 0.005);
}

#[test]
fn chunks_may_come_in_any_order() {
    let odd = chunk("note", &[b'x'; 603]);
    let data = chunk("data", &tone());
    let format = format(1, 1, 2000);
    assert_tone(&wave(&[&odd, &data, &chunk("LIST", &[1; 5001]), &format]), 5.0, false, 0.1);
    assert_tone(&wave(&[&odd[..odd.len() - 1], &format, &data]), 5.0, false, 0.1);
}

#[test]
fn a_recording_cut_off_by_a_crash_is_read_as_far_as_it_goes() {
    let whole = wave(&[&format(1, 1, 2000), &chunk("data", &tone())]);
    assert_tone(&whole[..44 + 12_001], 3.0, true, 0.1);
    for stated in [0, 4000, u32::MAX] {
        let mut unclosed = whole.clone();
        unclosed[40..44].copy_from_slice(&stated.to_le_bytes());
        assert_tone(&unclosed, 5.0, true, 0.1);
    }
}

/// Records of a second, with 2,000 samples of EMG in which a count is 0.01 µV, and annotations.
fn edf(kind: &str, records: &str, starts_s: [u32; 5]) -> Vec<u8> {
    let main = format!("{:<184}{:<8}{kind:<44}{records:<8}{:<8}{:<4}", "0", 768, 1, 2);
    let fields = [
        (16, ["Biceps", "EDF Annotations"]),
        (80, [""; 2]),
        (8, ["uV", ""]),
        (8, ["-327.68", "-1"]),
        (8, ["327.67", "1"]),
        (8, ["-32768"; 2]),
        (8, ["32767"; 2]),
        (80, [""; 2]),
        (8, ["2000", "8"]),
        (32, [""; 2]),
    ];
    let table: String = fields
        .iter()
        .flat_map(|&(width, texts)| texts.map(|text| format!("{text:<width$}")))
        .collect();
    let data = tone();
    let records = data.chunks(4000).zip(starts_s).flat_map(|(it, start_s)| {
        [it, format!("{:\0<16}", format!("+{start_s}\x14\x14")).as_bytes()].concat()
    });
    (main + &table).bytes().chain(records).collect()
}

#[test]
fn edf_has_physical_units_and_no_hidden_gaps() {
    let whole = edf("EDF+D", "5", [0, 1, 2, 3, 4]);
    assert_tone(&whole, 5.0, false, 32.768);
    assert_tone(&whole[..whole.len() - 99], 4.0, true, 32.768);
    assert_tone(&edf("EDF+C", "-1", [0; 5]), 5.0, true, 32.768);
    assert_tone(&edf("", "2", [0; 5]), 5.0, true, 32.768);
    assert_tone(&edf("", "99999999", [0; 5]), 5.0, true, 32.768);
    let scratch = Scratch::default();
    scratch.write("a", edf("EDF+D", "5", [0, 1, 2, 60, 61]));
    scratch.refuses("analyze a", 1, "pauses from 3 to 60 s");
}

/// The same file with other text in the header, from `offset`.
fn edf_with(offset: usize, text: &str) -> Vec<u8> {
    let mut bytes = edf("EDF+C", "5", [0; 5]);
    bytes[168..184].copy_from_slice(b"31.01.2612.00.00");
    bytes[offset..][..text.len()].copy_from_slice(text.as_bytes());
    bytes
}

#[test]
fn what_an_edf_header_says_of_a_signal_is_passed_on() {
    const LABEL: usize = 256;
    const PREFILTER: usize = 256 + 2 * 136;
    let scratch = Scratch::default();
    let cases = [
        (PREFILTER, "HP:10Hz LP:500Hz", [false; 3]),
        (PREFILTER, "HP:10Hz LP:500Hz N:50Hz", [true, false, false]),
        (PREFILTER, "HP:0.1Hz LP:100Hz", [false, true, false]),
        (LABEL, "EEG Fp1", [false, false, true]),
    ];
    for (offset, text, wanted) in cases {
        scratch.write("a", edf_with(offset, text));
        let results = scratch.measure("analyze a");
        let stated = results.summary["channels"][0]["warnings"].as_array().unwrap();
        let is_stated = |code: &str| {
            let says_so = |message: &str| message.starts_with("The file");
            stated
                .iter()
                .any(|it| it["code"] == code && it["message"].as_str().is_some_and(says_so))
        };
        assert_eq!(["notch", "narrow_band", "not_emg"].map(is_stated), wanted, "{text}");
    }
}

#[test]
fn an_edf_header_that_lost_a_byte_is_called_damaged() {
    let scratch = Scratch::default();
    for lost in [20, 200, 300, 500] {
        let mut bytes = edf_with(0, "0");
        bytes.remove(lost);
        scratch.write("a.edf", bytes);
        scratch.refuses("analyze a.edf", 1, "header is damaged");
    }
}

#[test]
fn a_broadcast_wav_keeps_its_place_on_the_timeline() {
    let scratch = Scratch::default();
    let mut extension = [0; 602];
    extension[338..346].copy_from_slice(&(2000 * 3_000_000_u64 + 500).to_le_bytes());
    scratch.write(
        "a",
        wave(&[&chunk("bext", &extension), &format(1, 1, 2000), &chunk("data", &tone())]),
    );
    assert_eq!(scratch.measure("analyze a").number("/project_start_s"), 3_000_000.25);
}

#[test]
fn other_systems_own_formats_are_named() {
    let scratch = Scratch::default();
    let cases: [(&str, &[u8], &str); 11] = [
        ("a", b"\0\0\x2d\0\0\0\x48\x33", "Biopac ACQ"),
        ("r.hea", b"# note\nr 1 1000 6000\nr.dat 16 200/mV 16 0 0 0 0 EMG\n", "WFDB"),
        ("r.dat", b"\x01\x02\x03\x04", "WFDB"),
        ("a", b"XDF:\x01", "XDF"),
        ("a", b"\x89HDF\r\n", "HDF5"),
        ("a", b"POLY SAMPLE FILEversion 2.03", "TMSi Poly5"),
        ("a", b"MATLAB 5.0 MAT-file", "header is damaged"),
        ("a", b"\x93NUMPY\x01", "NumPy"),
        ("a", b"\x09\0(C) CED 87", "Spike2"),
        ("a.hpf", b"\0\x10\0\0\0\0\0\0", "Delsys"),
        ("a", b"Brain Vision Data Exchange Header File Version 1.0\n", "BrainVision"),
    ];
    for (name, bytes, words) in cases {
        scratch.write(name, bytes);
        scratch.refuses(&format!("analyze {name}"), 1, words);
    }
}

#[test]
fn folders_and_wildcards_give_the_recordings_in_them() {
    let scratch = Scratch::default();
    let recording = wave(&[&format(1, 1, 2000), &chunk("data", &tone())]);
    for name in ["a.wav", "b [1].wav", ".c.wav", "deeper/d.wav"] {
        scratch.write(&format!("study/{name}"), &recording);
    }
    scratch.write("study/notes.txt", "Anna was tired.\n");
    scratch.write("study/a.truth.csv", "time_s,mdf_hz\n0,80\n0.1,80\n0.2,80\n");
    scratch.run("analyze study/a.wav --out study/earlier");
    let analyzed = |arguments: &str| {
        let outcome = scratch.run(&format!("analyze {arguments} --out all --force"));
        let table = scratch.read("all/summary.csv");
        let folders = table.lines().skip(1).map(|row| row.split(',').nth(1).unwrap().to_string());
        (folders.collect::<Vec<_>>(), outcome.messages)
    };
    let (folders, messages) = analyzed("study");
    assert_eq!(folders, ["a", "b [1]"]);
    let passed_over = ".c.wav (hidden); a.truth.csv (no recording); deeper (a folder); \
        earlier (results); notes.txt (no recording)";
    assert!(messages.contains(passed_over), "{messages}");
    assert_eq!(analyzed("study/deeper").0, ["d"]);
    assert_eq!(analyzed("study/*.wav").0, ["a", "b [1]"]);
    assert_eq!(analyzed("study/*[1].wav study/**/d.wav").0, ["b [1]", "d"]);
    #[cfg(unix)]
    for (link, target) in
        [("study/again", "."), ("study/deeper/up", ".."), ("study/alias", "deeper")]
    {
        std::os::unix::fs::symlink(target, scratch.path(link)).unwrap();
    }
    assert_eq!(analyzed("study/**/*.wav").0.len(), 3);
    assert_eq!(analyzed("**/**/deeper study/a.wav").0, ["d", "a"]);
    scratch.refuses("analyze study/*.edf", 1, "no file matches study/*.edf");
    scratch.refuses("analyze study/earlier", 1, "there is no recording in study/earlier");
}

#[test]
fn what_cannot_be_read_is_named_with_the_way_out() {
    let scratch = Scratch::default();
    let data = chunk("data", &tone());
    let cases: [(&[u8], &str); 9] = [
        (b"", "it is empty"),
        (b"OggS\0\x02", "Export the original as WAV"),
        (b"PK\x03\x04", "Save the sheet as CSV"),
        (&[1, 2, 3, 200, 0, 9], "not WAV, AIFF, FLAC, EDF"),
        (&wave(&[&format(2, 1, 2000), &data]), "compressed"),
        (&wave(&[&format(1, 5000, 2000), &data]), "limit is 1024"),
        (&wave(&[&format(1, 1, 100), &data]), "from 200 to 768000"),
        (&wave(&[&format(1, 1, 2000), &chunk("data", &[])]), "no samples"),
        (&wave(&[&data]), "no format chunk"),
    ];
    for (bytes, words) in cases {
        scratch.write("a.wav", bytes);
        scratch.refuses("analyze a.wav", 1, words);
    }
    scratch.refuses("analyze absent.wav", 1, "absent.wav: cannot open it");
    assert_eq!(scratch.path("").read_dir().unwrap().count(), 1, "nothing is left behind");
}
