//! The overview and the inputs of Analyzer 8.

use myobench_reference::sine;
use myobench_ui::EditorContent;

use super::{AnalyzerEditor, Bench};
use myobench_live::link::lock;

/// Input 1 has 63 Hz, input 2 has 73 Hz, and so on.
fn play_tones(bench: &mut Bench<8>) {
    let tones: Vec<_> =
        (0..8).map(|input| sine(63.0 + 10.0 * f64::from(input), 2000.0, 2.0, 0.1)).collect();
    bench.play_all(&tones.iter().map(Vec::as_slice).collect::<Vec<_>>());
}

fn shown_inputs(bench: &Bench<8>) -> Vec<u32> {
    let is_shown =
        |number: &u32| bench.user.read(&format!("MDF {} Hz", 53 + 10 * number)).is_some();
    (1..=8).filter(is_shown).collect()
}

#[test]
fn the_overview_shows_all_and_any_one_or_two_can_be_seen_in_detail() {
    for size in [AnalyzerEditor::SIZE, AnalyzerEditor::LEAST_SIZE] {
        let mut bench = Bench::<8>::open(8, size);
        play_tones(&mut bench);
        assert_eq!(shown_inputs(&bench), [1, 2, 3, 4, 5, 6, 7, 8]);
        bench.click("Detail of Channel 6");
        assert_eq!(shown_inputs(&bench), [6]);
        bench.sees("Trend 6");
        bench.click("3");
        assert_eq!(shown_inputs(&bench), [3, 6]);
        bench.click("8");
        assert_eq!(shown_inputs(&bench), [3, 8]);
        bench.click("Overview");
        assert_eq!(shown_inputs(&bench).len(), 8);
    }
}

#[test]
fn roles_that_cannot_work_are_pointed_out_and_others_are_not() {
    let mut bench = Bench::<8>::open(8, AnalyzerEditor::SIZE);
    bench.clicks(&["Settings", "Input 1", "Force"]);
    assert!(bench.user.read("is left out").is_none());
    bench.clicks(&["Input 4", "Force", "Input 7", "Along the Fibres"]);
    bench.sees("Input 4 is left out");
    bench.sees("A velocity needs 2 inputs");
    bench.clicks(&["Input 8", "Along the Fibres"]);
    assert!(bench.user.read("A velocity needs").is_none());
    lock(&bench.plugin.parameters.stored).set_name(0, "Load cell".into());
    play_tones(&mut bench);
    assert_eq!(bench.summary().setup.settings.force_channel.unwrap(), "Load cell");
    assert_eq!(shown_inputs(&bench), [2, 3, 5, 6, 7, 8]);
    bench.sees("Velocity");
}
