//! Each maker's layout, as a string, and the channels that it must give.

use std::io::Write;

use crate::{CautionKind, Hints, Selection};

/// 300 rows, from a row's number and a whole number that rises and falls.
fn rows(row: impl Fn(usize, i32) -> String) -> String {
    (0..300).map(|at| row(at, value(at)) + "\n").collect()
}

fn value(at: usize) -> i32 {
    (at as i32 * 37 + 11) % 101 - 50
}

fn open(text: &str, hints: Hints) -> crate::Result<Selection> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(text.as_bytes()).unwrap();
    Selection::open(file.path(), hints)
}

fn samples(selection: &mut Selection) -> Vec<f32> {
    let mut all = Vec::new();
    selection.stream_until(f64::MAX, |blocks| all.extend(&blocks[0])).unwrap();
    all
}

/// The channels that are analyzed, as "number name unit rate". The first must hold `value`.
#[track_caller]
fn assert_channels(text: &str, hints: Hints, wanted: &[&str]) -> Selection {
    let mut selection = open(text, hints).unwrap();
    selection.choose(&[]).unwrap();
    let labels = selection.picks.iter().map(|pick| &pick.info);
    let found: Vec<_> = labels
        .map(|it| format!("{} {} {} {}", it.channel, it.name, it.unit, it.sample_rate_hz))
        .collect();
    assert_eq!(found, wanted);
    assert_eq!(samples(&mut selection), (0..300).map(|at| value(at) as f32).collect::<Vec<_>>());
    selection
}

#[track_caller]
fn assert_reads(text: &str, wanted: &[&str]) -> Selection {
    assert_channels(text, Hints::default(), wanted)
}

fn at_1000() -> Hints {
    Hints { rate_hz: Some(1000.0), ..Hints::default() }
}

fn kinds(selection: &Selection) -> Vec<CautionKind> {
    selection.cautions().iter().map(|caution| caution.kind).collect()
}

fn seconds(at: usize) -> f64 {
    at as f64 / 1000.0
}

#[test]
fn biopac() {
    let top = "a.acq\n1 msec/sample\n2 channels\nGrip\nkg\nEMG (30 - 250 Hz w/notch)\nmV\n";
    let wanted = ["2 EMG (30 - 250 Hz w/notch) mV 1000"];
    let minutes = rows(|at, it| format!("{:e}\t{}.5\t{it}\t", seconds(at) / 60.0, at % 7));
    let selection =
        assert_reads(&format!("{top}min\tCH1\tCH2\t\n\t300\t300\t\n{minutes}"), &wanted);
    assert_eq!(kinds(&selection), [CautionKind::Notch, CautionKind::NarrowBand]);
    let no_time = rows(|at, it| format!("{}.5,{it},", at % 7));
    assert_reads(&format!("{top}CH1,CH2,\n20000000,20000000,\n{no_time}"), &wanted);
    assert_reads(&format!("{top}CH1,CH2,\n300 samples,300 samples,\n{no_time}"), &wanted);
    assert_reads(&format!("{top}{no_time}"), &wanted);
}

#[test]
fn biometrics() {
    let top = "Channel 1: 'RF', engineering units: mV\nChannel 2: 'Knee', engineering units: deg\n";
    assert_channels(
        &(top.to_string() + &rows(|_, it| format!("{it}\t{it}"))),
        at_1000(),
        &["1 RF mV 1000"],
    );
}

#[test]
fn bts_cometa_and_qualisys() {
    let timed = rows(|at, it| format!("{at}\t{}\t{it}", seconds(at)));
    assert_reads(
        &format!("Measure unit: \tmV\nFrequency: \t1000 Hz\nFrame\tTime\tTA\n{timed}"),
        &["1 TA mV 1000"],
    );
    assert_reads(&format!("N:\tTime(s):\tR.TA(uV):\n{timed}"), &["1 R.TA µV 1000"]);
    let top = "FREQUENCY\t1000\nCHANNEL_NAMES\tTA\nCHANNEL_GAIN\t1\nFP_GAIN\n";
    assert_reads(&(top.to_string() + &rows(|_, it| it.to_string())), &["1 TA counts 1000"]);
}

#[test]
fn chords_and_physionet() {
    let unpadded =
        rows(|at, it| format!("10:00:{}:{},{it}", 57 + (900 + at) / 1000, (900 + at) % 1000));
    assert_reads(&format!("Timestamp,Ch\n{unpadded}"), &["1 Ch counts 1000"]);
    let quoted = rows(|at, it| format!("'0:{:06.3}',{it}", seconds(at)));
    let selection = assert_reads(
        &format!("'Elapsed time','EMG'\n'hh:mm:ss.mmm','mV'\n{quoted}"),
        &["1 EMG mV 1000"],
    );
    assert_eq!(kinds(&selection), []);
}

#[test]
fn delsys() {
    let top = "Soleus (1), , VL (2)\nsensor mode: 65, , sensor mode: 40\n\
        EMG 1 (mV), ACC X (G), EMG 1 (mV)\n2000 Hz, 100 Hz, 2000 Hz\n0.0005 s, 0.01 s, 0.0005 s\n";
    let text = top.to_string() + &rows(|_, it| format!("{it}, 0.5, {it}"));
    assert_reads(&text, &["1 Soleus (1): EMG 1 mV 2000", "3 VL (2): EMG 1 mV 2000"]);
    let top = "Label: EMG 1 Sampling frequency: 1.0e+003 Unit: V Domain Unit: s\nEMG 1\n";
    assert_reads(&(top.to_string() + &rows(|_, it| it.to_string())), &["1 EMG 1 V 1000"]);
}

#[test]
fn labchart() {
    let block = |interval: &str, step_s: f64| {
        format!(
            "Interval=\t{interval}\nChannelTitle=\tTA\tGrip\nRange=\t2.000 mV\t10.00 V\nUnitName=\t*\tN\n"
        ) + &rows(|at, it| {
            format!("{}\t{it}\t{it}{}", at as f64 * step_s, if at == 9 { "\t#* go" } else { "" })
        })
    };
    let text = block("0.001 s", 1e-3) + &block("0.5 ms", 5e-4) + &block("0.002 s", 2e-3);
    assert_eq!(kinds(&assert_reads(&text, &["1 TA mV 1000"])), [CautionKind::DoubtfulLayout]);
    let choose = |block| Hints { block: Some(block), ..Hints::default() };
    assert_eq!(kinds(&assert_channels(&text, choose(2), &["1 TA mV 2000"])), []);
    assert_channels(&text, choose(3), &["1 TA mV 500"]);
    assert_eq!(open(&text, choose(4)).err().unwrap().to_string(), "it has no block 4, but only 3");
}

#[test]
fn a_column_that_a_user_added_shifts_no_names() {
    let top = "Interval=\t0.001 s\nChannelTitle=\tTA\tVL\n";
    let text =
        top.to_string() + &rows(|at, it| format!("{}\t{it}\t{it}\t{}", seconds(at), it.abs()));
    assert_reads(&text, &["1 TA counts 1000", "2 VL counts 1000", "3 Column 4 counts 1000"]);
}

#[test]
fn a_column_of_dates_shifts_no_names() {
    let text = "Interval=\t0.001 s\nChannelTitle=\tTA\n".to_string()
        + &rows(|at, it| format!("{}\t15/03/2026\t{it}", seconds(at)));
    assert_reads(&text, &["1 TA counts 1000"]);
}

#[test]
fn time_zones() {
    let text = rows(|at, it| format!("2026-01-31T10:00:{:06.3}-05:00,{it}", seconds(at)));
    assert_reads(&format!("ts,TA\n{text}"), &["1 TA counts 1000"]);
}

#[test]
fn labview() {
    let top = |time: &str| {
        format!(
            "LabVIEW Measurement\t\nX_Columns\t{time}\n***End_of_Header***\n\nChannels\t1\nSamples\t300\n\
             Y_Unit_Label\tVolts\nDelta_X\t0,000488\n***End_of_Header***\nX_Value\tTA\tComment\n"
        )
    };
    assert_reads(&(top("No") + &rows(|_, it| format!("\t{it},0"))), &["1 TA V 2048"]);
    let timed = rows(|at, it| format!("{:.6}\t{it}.0", at as f64 / 2048.0).replace('.', ","));
    assert_reads(&(top("One") + &timed), &["1 TA V 2048"]);
}

#[test]
fn openbci() {
    let top = "%OpenBCI Raw EEG Data\n%Number of channels = 1\n%Sample Rate = 250.0 Hz\n";
    let body = rows(|at, it| {
        format!("{}, {it}, {it}, 0, 0, {}", at % 256, 1_600_000_000_000 + at / 10 * 40)
    });
    let old =
        format!("{top}%Other Columns = EEG data in microvolts followed by Accel Data\n{body}");
    assert_eq!(kinds(&assert_reads(&old, &["1 EXG Channel 0 µV 250"])), [CautionKind::UnevenClock]);
    let names = "Sample Index, EXG Channel 0, Other, Not Used, Analog Channel 0, Timestamp\n";
    assert_reads(&format!("{top}{names}{body}"), &["1 EXG Channel 0 counts 250"]);
}

#[test]
fn opensignals() {
    let top = r#"# {"d": {"sampling rate": 1000, "sensor": ["ECGBIT", "EMGBITREV"], "label": ["A1", "TA"], "column": ["nSeq", "DI", "A1", "A2"]}}"#;
    let text = format!("{top}\n{}", rows(|at, it| format!("{at}\t0\t{}\t{it}", -it)));
    let selection = assert_reads(&text, &["3 TA counts 1000"]);
    assert_eq!(selection.left_out(), ["nSeq (counter)", "DI (marker or status)", "A1 (ECG)"]);
    assert_eq!(selection.find("A2").unwrap().info.name, "TA");
}

#[test]
fn serial_monitors() {
    let stamp = |at: usize| format!("12:01:{:06.3} -> ", seconds(at));
    // The plain reading sees only the second value, which therefore keeps the first number.
    let two = rows(|at, it| format!("{}{it},{}", stamp(at), -it));
    assert_reads(&two, &["2 Value 1 counts 1000", "1 Value 2 counts 1000"]);
    let wanted = ["1 EMG counts 1000", "2 Env counts 1000"];
    assert_reads(&rows(|at, it| format!("{}EMG:{it},Env:{}", stamp(at), it.abs())), &wanted);
    let cut = "v:3\n".to_string() + &rows(|_, it| format!("EMG: {it}\tEnv: {}", it.abs()));
    assert_channels(&cut, at_1000(), &wanted);
    let by_turns = rows(|_, it| format!(">EMG:{it}\n>Env:{}", it.abs()));
    assert_channels(&by_turns, at_1000(), &wanted);
    let lost_line = by_turns.replacen(">EMG:-50\n", "", 1);
    assert!(open(&lost_line, at_1000()).err().unwrap().to_string().contains("out of turn"));
}

#[test]
fn shimmer() {
    let top = "\"sep=\t\"\nS_Timestamp_Unix_CAL\tS_EMG_Status1_CAL\tS_EMG_CH1_CAL\tEmpty\nms\tno_units\tmV\tmV\n";
    let text = top.to_string() + &rows(|at, it| format!("{:E}\t128.0\t{it}\t", 1.6e12 + at as f64));
    let selection = assert_reads(&text, &["2 S_EMG_CH1_CAL mV 1000"]);
    assert_eq!(selection.left_out()[2], "Empty (no numbers)");
    let top = "S,S,S\nTimestamp,EMG CH1,X\nCAL,CAL,CAL\nmSecs,mVolts,m/(sec^2)\n";
    assert_reads(
        &(top.to_string() + &rows(|at, it| format!("{at},{it},{it}"))),
        &["1 EMG CH1 mV 1000"],
    );
}

#[test]
fn spike2() {
    let channel = |number: usize, title: &str| {
        format!(
            "\n\"CHANNEL\"\t\"{number}\"\n\"Waveform\"\n\"\"\n\"{title}\"\n\"mV\"\t2048\n\"START\"\t0.00000\t0.00049\n"
        ) + &rows(|_, it| it.to_string())
    };
    let text = channel(1, "TA") + &channel(2, "VL");
    assert_reads(&text, &["1 TA mV 2048"]);
    assert_channels(&text, Hints { block: Some(2), ..Hints::default() }, &["1 VL mV 2048"]);
}

#[test]
fn vicon() {
    let top = "Devices\n1000\n,,Force Plate - Raw,,Analog - Voltage\nFrame,Sub Frame,Pin1,Pin2,TA\n,,V,V,V\n";
    let text =
        top.to_string() + &rows(|at, it| format!("{},{},0.5,0.5,{it}", at / 10 + 1, at % 10));
    assert_reads(&text, &["3 TA V 1000"]);
}
