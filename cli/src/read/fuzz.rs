//! No damage to a file makes a reader panic, hang, or give more samples than the file has bytes.
//! `cargo xtask soak` runs a few hundred times as many cases.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::{Hints, Selection};

#[derive(Clone, Debug)]
enum Damage {
    Overwrite(Vec<u8>),
    Insert(Vec<u8>),
    Remove(usize),
    Cut,
}

fn damage() -> impl Strategy<Value = (f64, Damage)> {
    let words: Vec<&[u8]> = vec![
        b"\0\0\0\0",
        b"\xff\xff\xff\xff",
        b"\xff\xff\xff\xff\xff\xff\xff\x7f",
        b"99999999",
        b"-1      ",
        b"1e308",
        b"1e-320",
        b"nan",
        b"\"",
        b"\n",
        b"\r",
        b",",
        b";",
        b"\t",
        b" ",
        b":",
        b"(",
        b"#",
        b"{",
        "İµ−".as_bytes(),
        b"\xff\xfe",
        b"data",
        b"fmt ",
        b"SSND",
        b"rate",
        b"+D",
    ];
    let bytes = prop_oneof![
        prop::sample::select(words).prop_map(<[u8]>::to_vec),
        prop::collection::vec(any::<u8>(), 1..4)
    ];
    let kind = prop_oneof![
        6 => bytes.clone().prop_map(Damage::Overwrite),
        3 => bytes.prop_map(Damage::Insert),
        2 => (1..30_usize).prop_map(Damage::Remove),
        1 => Just(Damage::Cut),
    ];
    // Mostly near the start, where the headers are.
    ((0.0..1.0_f64).prop_map(|share| share * share), kind)
}

fn count_samples(path: &std::path::Path, hints: Hints) -> anyhow::Result<usize> {
    let (mut selection, mut count) = (Selection::open(path, hints)?, 0);
    selection.choose(&[])?;
    selection
        .stream_until(f64::MAX, |blocks| count += blocks.iter().map(Vec::len).max().unwrap_or(0))?;
    Ok(count)
}

/// Each original must hold 20 samples.
fn fuzz(originals: &[Vec<u8>]) {
    let scratch = tempfile::tempdir().unwrap();
    let read = |bytes: &[u8], hints: Hints| {
        let path = scratch.path().join("file");
        _ = std::fs::remove_file(&path);
        std::fs::write(&path, bytes).unwrap();
        count_samples(&path, hints)
    };
    originals.iter().for_each(|original| assert_eq!(read(original, Hints::default()).unwrap(), 20));
    let cases = if std::env::var_os("MYOBENCH_SOAK").is_some() { 2_000_000 } else { 5000 };
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let inputs = (0..originals.len(), prop::collection::vec(damage(), 1..6), any::<bool>());
    let outcome = TestRunner::new(config).run(&inputs, |(original, damages, has_rate)| {
        let mut bytes = originals[original].clone();
        for (place, damage) in damages {
            let at = (place * bytes.len() as f64) as usize;
            let (len, new) = match damage {
                Damage::Overwrite(new) => (new.len(), new),
                Damage::Insert(new) => (0, new),
                Damage::Remove(len) => (len, Vec::new()),
                Damage::Cut => (bytes.len(), Vec::new()),
            };
            bytes.splice(at..bytes.len().min(at + len), new);
        }
        let hints = Hints { rate_hz: has_rate.then_some(1000.0), decimal: None };
        prop_assert!(read(&bytes, hints).unwrap_or(0) <= bytes.len());
        Ok(())
    });
    outcome.unwrap();
}

const FORMAT: &[u8] = b"\x01\0\x01\0\xe8\x03\0\0\xd0\x07\0\0\x02\0\x10\0";

#[test]
fn wave_files() {
    let guid = b"\xf3\xac\xd3\x11\x8c\xd1\x00\xc0\x4f\x8e\xdb\x8a";
    let [fmt_len, data_len, long_len] = [40_u64, 64, 40].map(u64::to_le_bytes);
    fuzz(&[
        [
            b"RIFF\x58\0\0\0WAVEJUNK\x03\0\0\0abc\0fmt \x10\0\0\0",
            FORMAT,
            b"data\x28\0\0\0",
            &[7; 40],
        ]
        .concat(),
        [
            &b"RF64\xff\xff\xff\xffWAVEds64\x10\0\0\0\0\0\0\0\0\0\0\0"[..],
            &long_len,
            b"fmt \x10\0\0\0",
            FORMAT,
            b"data\xff\xff\xff\xff",
            &[7; 40],
        ]
        .concat(),
        [
            &b"riff\x2e\x91"[..],
            &[0; 34],
            b"fmt ",
            guid,
            &fmt_len,
            FORMAT,
            b"data",
            guid,
            &data_len,
            &[7; 40],
        ]
        .concat(),
    ]);
}

#[test]
fn aiff_files() {
    let (common, sound) = (
        b"\0\x01\0\0\0\x14\0\x10\x40\x08\xfa\0\0\0\0\0\0\0",
        [&b"SSND\0\0\0\x30"[..], &[0; 8], &[7; 40]].concat(),
    );
    fuzz(&[
        [&b"FORM\0\0\0\x56AIFFCOMM\0\0\0\x12"[..], common, &sound].concat(),
        [&b"FORM\0\0\0\x5aAIFCCOMM\0\0\0\x16"[..], common, b"sowt", &sound].concat(),
    ]);
}

#[test]
fn edf_files() {
    let fields = [
        (16, "EMG", "EDF Annotations"),
        (80, "", ""),
        (8, "mV", ""),
        (8, "-5", "-1"),
        (8, "5", "1"),
        (8, "-99", "-9"),
        (8, "99", "9"),
        (80, "", ""),
        (8, "10", "4"),
        (32, "", ""),
    ];
    let table: String = fields
        .iter()
        .map(|&(width, first, second)| format!("{first:<width$}{second:<width$}"))
        .collect();
    let header =
        |kind: &str| format!("{:<184}{:<8}{kind:<44}{:<8}{:<8}{:<4}{table}", "0", 768, 2, 0.01, 2);
    fuzz(&[
        [header("EDF+D").as_bytes(), &[7; 20], b"+0\x14\x14\0\0\0\0", &[7; 20], b"+0.01\x14\x14\0"]
            .concat(),
        [b"\xffBIOSEMI", &header("24BIT").as_bytes()[8..], &[7; 84]].concat(),
    ]);
}

#[test]
fn tables() {
    let rows = |row: fn(i32) -> String| (0..20).map(row).collect::<String>();
    let plain = "Label: EMG 1 Sampling frequency: 1e3 Unit: V\nX[s],\"EMG 1\"\n".to_string()
        + &rows(|at| format!("0.{at:03},{}.5\n", at % 3));
    fuzz(&[
        plain.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        plain.into(),
        ("frequency;name\r\n1000;a\r\n\r\nt;Marker;A (uV)\r\nms;;\r\n".to_string()
            + &rows(|at| format!("{at};;-1.234,{}\r\n", at % 3)))
            .into(),
        ("# {\"sampling rate\": 1000, \"column\": [\"nSeq\", \"A\"]}\nChannel 2: 'A', units: mV\n"
            .to_string()
            + &rows(|at| format!("{at} {}\n", 500 - at % 3)))
            .into(),
    ]);
}
