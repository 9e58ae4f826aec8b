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
    let (odd, data, format) =
        (chunk("bext", &[b'x'; 603]), chunk("data", &tone()), format(1, 1, 2000));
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
    assert_tone(&edf("", "99999999", [0; 5]), 5.0, true, 32.768);
    let scratch = Scratch::default();
    scratch.write("a", edf("EDF+D", "5", [0, 1, 2, 60, 61]));
    scratch.refuses("analyze a", 1, "pauses from 3 to 60 s");
}

#[test]
fn what_cannot_be_read_is_named_with_the_way_out() {
    let (scratch, data) = (Scratch::default(), chunk("data", &tone()));
    let cases: [(&[u8], &str); 9] = [
        (b"", "it is empty"),
        (b"OggS\0\x02", "Export the original as WAV"),
        (b"PK\x03\x04", "Save the sheet as CSV"),
        (&[1, 2, 3, 200, 0, 9], "not WAV, AIFF, FLAC, EDF"),
        (&wave(&[&format(2, 1, 2000), &data]), "compressed"),
        (&wave(&[&format(1, 5000, 2000), &data]), "limit is 1024"),
        (&wave(&[&format(1, 1, 100), &data]), "from 250 to 768000"),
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
