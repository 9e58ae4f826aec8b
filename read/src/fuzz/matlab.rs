//! MATLAB's files, in both byte orders.

use std::io::Write;

use super::{LONG_SAMPLES, fuzz_inside, fuzz_long, read, samples_of};

#[derive(Clone, Copy)]
struct Writer {
    word: fn(u32) -> [u8; 4],
    double: fn(f64) -> [u8; 8],
    mark: &'static [u8],
}

const LITTLE: Writer =
    Writer { word: u32::to_le_bytes, double: f64::to_le_bytes, mark: b"\0\x01IM" };
const BIG: Writer = Writer { word: u32::to_be_bytes, double: f64::to_be_bytes, mark: b"\x01\0MI" };

impl Writer {
    fn element(self, type_code: u32, bytes: &[u8]) -> Vec<u8> {
        let len = bytes.len() as u32;
        let tag =
            if (1..=4).contains(&len) { vec![len << 16 | type_code] } else { vec![type_code, len] };
        let mut element: Vec<_> =
            tag.into_iter().flat_map(self.word).chain(bytes.iter().copied()).collect();
        element.resize(element.len().next_multiple_of(8), 0);
        element
    }

    fn array(self, class: u32, name: &str, shape: [u32; 2], body: &[u8]) -> Vec<u8> {
        let flags = self.element(6, &[class, 0].map(self.word).concat());
        let shape = self.element(5, &shape.map(self.word).concat());
        self.element(14, &[&flags[..], &shape, &self.element(1, name.as_bytes()), body].concat())
    }

    fn doubles(self, name: &str, values: &[f64]) -> Vec<u8> {
        let bytes: Vec<_> = values.iter().copied().flat_map(self.double).collect();
        self.array(6, name, [values.len() as u32, 1], &self.element(9, &bytes))
    }

    /// A struct `s` with a signal, its rate and a cell of names.
    fn structure(self) -> Vec<u8> {
        let label = self.array(4, "", [1, 2], &self.element(16, b"TA"));
        let fields = [
            self.element(5, &(self.word)(6)),
            self.element(1, b"emg\0\0\0fs\0\0\0\0label\0"),
            self.doubles("", &signal()),
            self.doubles("", &[1000.0]),
            self.array(1, "", [1, 1], &label),
        ];
        self.array(2, "s", [1, 1], &fields.concat())
    }

    /// A struct with one muscle's name, signal and interval.
    fn channel(self, name: &str, muscle: &str) -> Vec<u8> {
        let fields = [
            self.element(5, &(self.word)(5)),
            self.element(1, b"name\0data\0Ts\0\0\0"),
            self.array(4, "", [1, muscle.len() as u32], &self.element(16, muscle.as_bytes())),
            self.doubles("", &long_signal()),
            self.doubles("", &[0.001]),
        ];
        self.array(2, name, [1, 1], &fields.concat())
    }

    /// As far as the name of its class. Its content lies elsewhere in a file.
    fn object(self, name: &str, class: &str) -> Vec<u8> {
        let texts = [name, "MCOS", class].map(|text| self.element(1, text.as_bytes())).concat();
        self.element(14, &[self.element(6, &[17, 0].map(self.word).concat()), texts].concat())
    }

    fn file(self, variables: &[u8]) -> Vec<u8> {
        [&[b' '; 124], self.mark, variables].concat()
    }
}

fn signal() -> Vec<f64> {
    (0..20).map(|at| f64::from(at % 3) - 0.5).collect()
}

fn long_signal() -> Vec<f64> {
    (0..LONG_SAMPLES).map(|at| (at % 3) as f64 - 0.5).collect()
}

fn packed(variable: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(variable).unwrap();
    let bytes = encoder.finish().unwrap();
    LITTLE.file(&[&[15, bytes.len() as u32].map(u32::to_le_bytes).concat(), &bytes[..]].concat())
}

fn labchart(writer: Writer) -> Vec<u8> {
    let scalars =
        [("datastart", 1.0), ("dataend", 20.0), ("samplerate", 1000.0), ("unittextmap", 1.0)];
    let scalars = scalars.map(|(name, value)| writer.doubles(name, &[value])).concat();
    writer.file(&[scalars, writer.doubles("data", &signal())].concat())
}

#[test]
fn matlab_files() {
    let wanted: Vec<_> = signal().into_iter().map(|it| it as f32).collect();
    assert_eq!([LITTLE, BIG].map(|it| samples_of(&labchart(it))), [wanted.clone(), wanted]);
    let files = [
        LITTLE.file(&LITTLE.structure()),
        BIG.file(&BIG.structure()),
        packed(&LITTLE.structure()),
        labchart(LITTLE),
    ];
    fuzz_inside(&files, <[u8]>::to_vec, vec!["s.emg".into()]);
    fuzz_inside(&[LITTLE.structure()], packed, vec!["s.emg".into()]);
}

#[test]
fn channels_in_structs() {
    let variables =
        [LITTLE.object("T", "table"), LITTLE.channel("a", "TA"), LITTLE.channel("b", "VL")];
    fuzz_long(&[LITTLE.file(&variables.concat())]);
}

#[test]
fn version_7_3() {
    // `tests/hosts/matlab_fixture.py` wrote it.
    let file = include_bytes!("version_7_3.mat");
    assert!(samples_of(file).into_iter().map(f64::from).eq(long_signal()));
    fuzz_long(&[file.into()]);
}

#[test]
fn version_7_3_with_a_damaged_length_makes_up_no_samples() {
    const IN_THE_SIGNALS_LENGTH: usize = 6962;
    let mut file = include_bytes!("version_7_3.mat").to_vec();
    file[IN_THE_SIGNALS_LENGTH] = 34;
    let scratch = tempfile::tempdir().unwrap();
    let refusal = read(&scratch.path().join("file"), &file, Default::default()).unwrap_err();
    assert!(refusal.to_string().contains("a part of an array is missing"), "{refusal}");
}

#[test]
fn a_table_is_named_with_the_way_out() {
    let file = LITTLE
        .file(&[LITTLE.object("T", "table"), LITTLE.doubles("force", &long_signal())].concat());
    let scratch = tempfile::tempdir().unwrap();
    let refusal =
        read(&scratch.path().join("file"), &file, Default::default()).unwrap_err().to_string();
    assert!(refusal.starts_with("T (table)") && refusal.contains("writetable(T, "), "{refusal}");
}
