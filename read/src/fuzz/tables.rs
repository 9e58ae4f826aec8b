//! Tables of text, and sheets.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use super::{LONG_SAMPLES, fuzz, fuzz_inside, fuzz_long};

fn rows(row: fn(i32) -> String) -> String {
    (0..20).map(row).collect()
}

#[test]
fn tables() {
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

#[test]
fn makers_tables() {
    let plain = rows(|at| format!("{}.5\n", at % 3));
    let timed = rows(|at| format!("0.{at:03}\t{}.5\n", at % 3));
    let labchart =
        format!("Interval=\t0.001 s\nChannelTitle=\tA\nRange=\t2 mV\nUnitName=\t*\n{timed}");
    let texts = [
        format!("1 msec/sample\n1 channels\nA (5 - 250 Hz)\nmV\nsec\tCH1\n\t20\n{timed}"),
        format!("{labchart}{labchart}"),
        "LabVIEW Measurement\nX_Columns\tNo\nY_Unit_Label\tV\nDelta_X\t0.001\nX_Value\tA\n"
            .to_string()
            + &rows(|at| format!("\t{}.5\n", at % 3)),
        format!("\"CHANNEL\"\t\"1\"\n\"A\"\n\"mV\"\t1000\n\"START\"\t0\t0.001\n{plain}"),
        format!("S (1)\nsensor mode: 1\nTime (s)\tEMG 1 (mV)\n\t1000 Hz\n\t0.001 s\n{timed}"),
        format!("%OpenBCI Raw\n%Number of channels = 1\n{timed}"),
        format!("Devices\n1000\n\tPlate\nt\tA\nMeasure unit:\tV\nCHANNEL_NAMES\tA\n{timed}"),
        "# {\"d\": {\"column\": [\"n\", \"A\"], \"sensor\": [\"EMG\"], \"sampling rate\": 1000}}\n"
            .to_string()
            + &rows(|at| format!("{at}\t{}.5\n", at % 3)),
        "'time','A'\n".to_string() + &rows(|at| format!("'0:00.{at:03}',{}.5\n", at % 3)),
        rows(|at| format!("10:00:57:{:03},{}.5\n", 100 + at, at % 3)),
        rows(|at| format!("12:01:02.{at:03} -> {},{}\n", at % 3, at % 5)),
        rows(|at| format!("2026-01-31T10:00:00.{at:03}+01:00,{}.5\n", at % 3)),
        rows(|at| format!("millis:{at}\nA: {} mV\n", at % 3)),
    ];
    fuzz(&texts.map(String::into_bytes));
}

#[test]
fn uneven_clocks() {
    let texts = [
        rows(|at| format!("{},{}.5\n", at / 4 * 4, at % 3)),
        rows(|at| format!("{},{}.5\n", at + at % 2, at % 3)),
        rows(|at| format!("{},{}.5\n", (65_530 + at) % 65_536, at % 3)),
    ];
    fuzz(&texts.map(|text| format!("millis,A\n{text}").into_bytes()));
}

#[test]
fn rates_in_words() {
    let notes = [
        "# The gain was 500. EMG was sampled at 1,000 Hz; band-pass 20-450 Hz",
        "Fréquence d'échantillonnage (kHz);1",
        "采样率：1000Hz",
        "Ts = 1e-3 s",
        "[Taxa de amostragem] = 1000 Hz\n[canal 1]\nUnidade = uV\n[canal 2]\nUnidade = V\nauxiliar\n[Dados]",
    ];
    let body = rows(|at| format!("{}.5\t{}.5\n", at % 3, at % 5));
    fuzz(&notes.map(|note| format!("{note}\n{body}").into_bytes()));
}

#[test]
fn long_tables_with_flaws() {
    let value = |at: usize| 400 + (at * 37 + 11) % 101;
    let table = |top: &str, count: usize, row: &dyn Fn(usize) -> String| {
        top.to_string() + &(0..count).map(|at| row(at) + "\n").collect::<String>()
    };
    let timed = |count, row: &dyn Fn(usize) -> String| table("ms,A\n", count, row);
    let total: usize = (0..LONG_SAMPLES).map(value).sum();
    let is_lost = |at: usize| [3, 9, 10, 11, 60, 61, 67, 68, 200].contains(&at);
    let texts = [
        timed(LONG_SAMPLES, &|at| format!("{at},{}{}", value(at), if at == 30 { "x" } else { "" })),
        timed(LONG_SAMPLES, &|at| {
            format!("{at},{}{}", value(at), if at % 9 == 4 { ",0.5,7" } else { "" })
        }),
        timed(LONG_SAMPLES, &|at| {
            if is_lost(at) { "#".into() } else { format!("{at},{}", value(at)) }
        }),
        timed(LONG_SAMPLES + 9, &|at| {
            format!("{},{}", if at < LONG_SAMPLES { at } else { 0 }, value(at))
        }),
        timed(LONG_SAMPLES, &|at| format!("{at},{}", value(at))) + &format!(",{total}\n"),
        table("A,fs,step,Fx,Fy,Fz\n", LONG_SAMPLES, &|at| {
            format!("{},1000,{}.5,1,2,3", value(at), at / 50 % 2)
        }) + &format!("{total}\n"),
    ];
    fuzz_long(&texts.map(String::into_bytes));
}

fn workbook(sheet: &[u8]) -> Vec<u8> {
    let relation = |kind: &str, target: &str| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(
            r#"<Relationships><Relationship Id="a" Type="{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let parts: [(&str, Vec<u8>); 5] = [
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml").into()),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/a.xml").into()),
        (
            "xl/workbook.xml",
            br#"<workbook><sheets><sheet name="A" r:id="a"/></sheets></workbook>"#.into(),
        ),
        ("xl/sharedStrings.xml", b"<sst><si><t>Time (ms)</t></si></sst>".into()),
        ("xl/worksheets/a.xml", sheet.into()),
    ];
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        let stored =
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        archive.start_file(name, stored).unwrap();
        archive.write_all(&content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn workbooks() {
    let heading = r#"<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="inlineStr"><is><t>A</t></is></c></row>"#;
    let body = rows(|at| {
        format!(r#"<row><c><v>{at}</v></c><c r="B{}"><v>{}.5</v></c></row>"#, at + 2, at % 3)
    });
    let sheet = format!(
        r#"<worksheet><dimension ref="A1:B21"/><sheetData>{heading}{body}</sheetData></worksheet>"#
    );
    fuzz(&[workbook(sheet.as_bytes())]);
    fuzz_inside(&[sheet.into()], workbook, Vec::new());
}
