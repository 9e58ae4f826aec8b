//! Columns that are no muscles are left out and listed. A silent muscle is not one of them.

use myobench_reference::assert_near;

use super::{read, rows};

/// The names of the channels that are analyzed, and what is left out.
fn sorted_out(headings: &str, row: impl Fn(usize, f32) -> String) -> [String; 2] {
    let (_scratch, results) = read(format!("{headings}\n{}", rows(row)), "--rate 1000");
    let joined = |texts: &[serde_json::Value]| {
        texts.iter().filter_map(|text| text.as_str()).collect::<Vec<_>>().join(", ")
    };
    let names = results.summary["channels"]
        .as_array()
        .unwrap()
        .iter()
        .map(|channel| channel["name"].clone());
    [joined(&names.collect::<Vec<_>>()), joined(results.summary["left_out"].as_array().unwrap())]
}

#[test]
fn settings_labels_and_idle_inputs_are_left_out() {
    assert_eq!(
        sorted_out("gain,A0,D2,pose", |at, value| format!("500,{value},0,{}", at / 700 % 3 * 4)),
        ["A0", "gain (constant), D2 (constant), pose (seldom changes)"]
    );
}

#[test]
fn force_in_volts_is_left_out() {
    let row = |at: usize, value: f32| {
        format!("{value},{value},{value},{},{value}", (at as f32 / 400.0).sin())
    };
    assert_eq!(
        sorted_out("F1X (V),F1Y (V),F1Z (V),Grip (V),Soleus (V)", row),
        [
            "Soleus",
            "F1X (motion or force), F1Y (motion or force), F1Z (motion or force), Grip (changes too slowly for EMG)"
        ]
    );
}

#[test]
fn a_silent_muscle_is_still_reported() {
    for headings in ["ch1, ch2", "Biceps, Triceps", "A0, A1", "left, right"] {
        assert_eq!(sorted_out(headings, |_, value| format!("{value},0")), [headings, ""]);
    }
    let text = "ch1,ch2\n".to_string() + &rows(|_, value| format!("0,{value}"));
    assert!(read(text, "--rate 1000").1.warnings().contains(&"silent"));
}

#[test]
fn what_is_left_out_keeps_its_number() {
    let text = "gain,a,b\n".to_string() + &rows(|_, value| format!("500,{value},{}", 2.0 * value));
    let (_scratch, results) = read(text, "--rate 1000 --channel 2");
    assert_near!(results.column_of(2, "frames", "rms")[10], 0.5, 0.005);
}
