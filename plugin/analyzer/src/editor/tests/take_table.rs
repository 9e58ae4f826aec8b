use myobench_reference::assert_near;

use super::*;

#[test]
fn takes_are_listed_relabelled_excluded_and_compared() {
    let mut bench = Bench::for_holds();
    [20.0, 14.0, 10.0].into_iter().for_each(|held_s| bench.run_trial(held_s));
    bench.click("Takes");
    let first = bench.saved_summaries().remove(0);
    let fatigue = first.channels[0].fatigue.as_ref().unwrap();
    assert_near!(fatigue.slope_hz_per_s, -1.5, 0.5);
    bench.comes_to_see(&format!("{:.1} s", first.hold.unwrap().endurance_s));
    bench.sees(&format!("{:+.2} Hz/s", fatigue.slope_hz_per_s));
    bench.sees("Sound");

    bench.fill("Participant of take 2", "P02");
    bench.clicks(&["More of take 3", "Exclude"]);
    bench.comes_to_see("Excluded");
    assert_eq!(
        bench.folder_names(),
        ["P01_fresh_trial1_", "P01_fresh_trial3_", "P02_fresh_trial2_"]
    );
    let trials: Vec<_> = bench.saved_summaries().into_iter().map(|own| own.setup.trial).collect();
    assert_eq!(trials.iter().map(|trial| trial.excluded).collect::<Vec<_>>(), [false, true, false]);
    assert_eq!(trials[2].participant, "P02");
    let report = std::fs::read_to_string(bench.folders()[2].join("report.html")).unwrap();
    assert!(report.contains("P02, fresh, trial 2"));

    bench.clicks(&["Choose take 1", "Choose take 2", "Compare 2 chosen"]);
    let mut others = bench.logs.path().read_dir().unwrap().map(|entry| entry.unwrap().path());
    let comparison = others.find(|path| path.join("summary.csv").is_file()).unwrap();
    let table = std::fs::read_to_string(comparison.join("summary.csv")).unwrap();
    let has = |name: &str| table.contains(name);
    assert!(has("P01_fresh_trial1") && has("P02_fresh_trial2") && !has("trial3"), "{table}");
}
