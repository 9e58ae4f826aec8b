//! No damage to a file makes a reader panic, hang, or give samples out of all proportion to its size.
//! `cargo xtask soak` runs a few hundred times as many cases, or as many as `MYOBENCH_SOAK` says.

mod matlab;
mod signals;
mod tables;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::{Hints, Selection};

const LONG_SAMPLES: usize = 250;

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
        b"=",
        b"'",
        b" -> ",
        b"inf",
        b"9",
        b"\0",
        b"\x0e\0\0\0",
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

/// The samples of the first channel, in a file at `path` that is given these bytes.
fn read(path: &std::path::Path, bytes: &[u8], hints: Hints) -> crate::Result<Vec<f32>> {
    _ = std::fs::remove_file(path);
    std::fs::write(path, bytes).unwrap();
    let mut selection = Selection::open(path, hints)?;
    let mut samples = Vec::new();
    selection.choose(&[])?;
    selection.stream_until(f64::MAX, |blocks| samples.extend(&blocks[0]))?;
    Ok(samples)
}

fn samples_of(bytes: &[u8]) -> Vec<f32> {
    read(&tempfile::tempdir().unwrap().path().join("file"), bytes, Hints::default()).unwrap()
}

/// Each original must hold 20 samples.
fn fuzz(originals: &[Vec<u8>]) {
    fuzz_inside(originals, <[u8]>::to_vec, Vec::new());
}

/// Damage is done before `pack` makes the file, since a checksum would stop it at the door.
fn fuzz_inside(originals: &[Vec<u8>], pack: fn(&[u8]) -> Vec<u8>, variables: Vec<String>) {
    fuzz_holding(20, originals, pack, variables);
}

/// For the rules that hold only for longer recordings.
fn fuzz_long(originals: &[Vec<u8>]) {
    fuzz_holding(LONG_SAMPLES, originals, <[u8]>::to_vec, Vec::new());
}

fn fuzz_holding(
    samples: usize,
    originals: &[Vec<u8>],
    pack: fn(&[u8]) -> Vec<u8>,
    variables: Vec<String>,
) {
    /// The rows, and the gaps that their clock may claim.
    const MOST_SAMPLES_PER_BYTE: usize = 21;
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("file");
    let hints = Hints { variables, ..Hints::default() };
    for original in originals {
        let count = read(&path, &pack(original), hints.clone()).map(|it| it.len());
        assert_eq!(count.map_err(|it| it.to_string()), Ok(samples), "{}", original.escape_ascii());
    }
    let soak_cases = std::env::var("MYOBENCH_SOAK").map(|it| it.parse().ok().filter(|&it| it > 1));
    let config = Config {
        cases: soak_cases.map_or(3000, |cases| cases.unwrap_or(1_000_000)),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let choices = (any::<bool>(), prop::option::weighted(0.1, 1..4_usize));
    let inputs = (0..originals.len(), prop::collection::vec(damage(), 1..6), choices);
    let outcome = TestRunner::new(config).run(&inputs, |(original, damages, (has_rate, block))| {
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
        let hints = Hints { rate_hz: has_rate.then_some(1000.0), block, ..hints.clone() };
        let count = read(&path, &pack(&bytes), hints).map_or(0, |samples| samples.len());
        prop_assert!(count <= MOST_SAMPLES_PER_BYTE * bytes.len());
        Ok(())
    });
    outcome.unwrap();
}
