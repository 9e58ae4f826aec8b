//! Formats that hold signals.

use super::fuzz;

const FORMAT: &[u8] = b"\x01\0\x01\0\xe8\x03\0\0\xd0\x07\0\0\x02\0\x10\0";

#[test]
fn wave_files() {
    let guid = b"\xf3\xac\xd3\x11\x8c\xd1\x00\xc0\x4f\x8e\xdb\x8a";
    let [fmt_len, data_len, long_len] = [40_u64, 64, 40].map(u64::to_le_bytes);
    fuzz(&[
        [
            &b"RIFF\0\0\0\0WAVEbext\x5a\x01\0\0"[..],
            &[1; 346],
            b"fmt \x10\0\0\0",
            FORMAT,
            b"data\x28\0\0\0",
            &[7; 40],
        ]
        .concat(),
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
    let common = b"\0\x01\0\0\0\x14\0\x10\x40\x08\xfa\0\0\0\0\0\0\0";
    let sound = [&b"SSND\0\0\0\x30"[..], &[0; 8], &[7; 40]].concat();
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
        (80, "HP:0.1Hz LP:75Hz N:50Hz, 5 - 250 Hz", ""),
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

/// One marker and two channels, in 10 frames of 2 samples.
fn c3d(processor: u8, word: fn(u16) -> [u8; 2], float: fn(f32) -> [u8; 4], scale: f32) -> Vec<u8> {
    let record = |id: u8, name: &str, body: &[u8]| {
        [&[name.len() as u8, id], name.as_bytes(), &word(body.len() as u16 + 3), body, &[0]]
            .concat()
    };
    let counts = [1, 4, 1, 10, 0].map(word).concat();
    let header = [&[2, 0x50], &counts[..], &float(scale), &word(3), &word(2), &float(500.0)];
    let parameters = [
        vec![1, 0x50, 1, processor],
        record(0xff, "ANALOG", &[]),
        record(1, "USED", &[[2, 0], word(2)].concat()),
        record(1, "RATE", &[&[4, 0][..], &float(1000.0)].concat()),
        record(1, "SCALE", &[&[4, 1, 2][..], &float(0.5), &float(2.0)].concat()),
        record(1, "OFFSET", &[&[2, 1, 2][..], &word(3), &word(4)].concat()),
        record(1, "LABELS", b"\xff\x02\x02\x02TAFz"),
        record(0xfd, "ROTATION", &[]),
        record(3, "USED", &[[2, 0], word(1)].concat()),
        record(3, "DATA_START", &[[2, 0], word(4)].concat()),
        record(0xfe, "TRIAL", &[]),
        record(2, "ACTUAL_START_FIELD", &[&[2, 1, 2][..], &word(1), &word(0)].concat()),
        record(2, "ACTUAL_END_FIELD", &[&[2, 1, 2][..], &word(10), &word(0)].concat()),
    ];
    let mut file = header.concat();
    file.resize(512, 0);
    file.extend(parameters.concat());
    file.resize(1024, 0);
    let value = if scale < 0.0 { float(7.0).to_vec() } else { word(7).to_vec() };
    [file, value.repeat(80)].concat()
}

fn c3d_of_each_processor() -> Vec<Vec<u8>> {
    let dec = |value: f32| {
        let [a, b, c, d] = (4.0 * value).to_le_bytes();
        [c, d, a, b]
    };
    let of_scale = |scale| {
        [
            c3d(84, u16::to_le_bytes, f32::to_le_bytes, scale),
            c3d(85, u16::to_le_bytes, dec, scale),
            c3d(86, u16::to_be_bytes, f32::to_be_bytes, scale),
        ]
    };
    [-1.0, 1.0].map(of_scale).concat()
}

#[test]
fn c3d_files() {
    for file in c3d_of_each_processor() {
        assert_eq!(super::samples_of(&file), [(7.0 - 3.0) * 0.5; 20]);
    }
    fuzz(&c3d_of_each_processor());
}

#[test]
fn c3d_files_with_quirks() {
    let plain = c3d(84, u16::to_le_bytes, f32::to_le_bytes, -1.0);
    let (header, parameters, frames) = (&plain[..512], &plain[512..1024], &plain[1024..]);
    let padded = [frames, &[0; 192]].concat();
    let with_word = |file: &[u8], at: usize, word: u16| {
        [&file[..at], &word.to_le_bytes(), &file[at + 2..]].concat()
    };
    let [parameter_block, analog_values, last_frame, data_block] = [0, 4, 8, 16];
    let with_rotations = [header, parameters, &padded, &[7; 4000]].concat();
    let late_header = with_word(&with_word(header, parameter_block, 0x5000 + 12), data_block, 13);
    let data_first = with_word(&with_word(header, parameter_block, 0x5000 + 3), data_block, 2);
    let files = [
        with_word(&with_rotations, last_frame, u16::MAX),
        with_word(&with_rotations, last_frame, 12),
        with_rotations,
        [&late_header, &[0; 10 * 512][..], parameters, frames].concat(),
        [&data_first, &padded, parameters].concat(),
        with_word(&plain, analog_values, 2),
        with_word(&plain, analog_values, 0),
    ];
    for file in &files {
        assert_eq!(super::samples_of(file), [(7.0 - 3.0) * 0.5; 20]);
    }
    fuzz(&files);
}
