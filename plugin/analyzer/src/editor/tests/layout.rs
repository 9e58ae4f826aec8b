use egui_kittest::kittest::Queryable;
use myobench_reference::{sine, steady};

use super::*;

impl<const INPUTS: usize> Bench<INPUTS> {
    fn area(&self, label: &str) -> egui::Rect {
        self.user.harness.get_by_label(label).rect()
    }
}

#[test]
fn with_the_study_open_and_a_notice_the_trend_has_a_third_of_the_window() {
    let mut bench = Bench::for_holds();
    bench.run_trial(20.0);
    bench.clicks(&["Settings", "Mark rest", "Study"]);
    bench.play(&[0.0; 20]);
    bench.sees("now count as rest");
    let trend = bench.area("Trend 1");
    assert!(trend.height() > AnalyzerEditor::SIZE[1] / 3.0, "{trend:?}");
    assert!(bench.user.place("The last 2 s now count as rest.").y > trend.bottom());
}

#[test]
fn the_participants_view_hides_the_operators_controls() {
    let mut bench = Bench::for_holds();
    bench.click("Participant");
    assert_eq!(
        ["Settings", "Condition", "Capture MVC"].map(|text| bench.user.read(text)),
        [None, None, None]
    );
    bench.click("Back");
    bench.sees("Condition");
}

#[test]
fn the_raw_trace_is_large_and_analyzer_8_has_one_for_each_muscle_as_it_has_trends() {
    let mut bench = Bench::mono();
    bench.play(&sine(77.0, 2000.0, 2.0, 0.1));
    bench.click("Signal");
    assert!(bench.area("Raw 1").height() > 200.0 && bench.area("Raw 1").width() > 900.0);

    let mut bench = Bench::<8>::open(8, AnalyzerEditor::SIZE);
    let muscles: Vec<_> = (1..=8).map(|seed| steady(seed, 80.0, 3.0, 0.05)).collect();
    bench.play_all(&muscles.iter().map(Vec::as_slice).collect::<Vec<_>>());
    bench.click("Signal");
    (1..=8).for_each(|input| bench.sees(&format!("Raw {input}")));
    bench.clicks(&["Study", "Trends"]);
    (1..=8).for_each(|input| bench.sees(&format!("Detail of Channel {input}")));
    bench.click("Detail of Channel 6");
    assert!(bench.user.read("Trend 6").is_some() && bench.user.read("Trend 1").is_none());
}
