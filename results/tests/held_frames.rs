//! Frames that were held back are written as those that went to the table at once.

use std::fs;

use myobench_dsp::{Analyzer, AnalyzerSettings, Event};
use myobench_reference::bursts;
use myobench_results::{ChannelInfo, Folder, Settings, Setup, Take};

const RATE_HZ: f64 = 2000.0;

/// The frames.csv of a take with two bursts, whose frames are each given `copies` times.
fn frames_csv(holds_back: bool, copies: usize, flush_at: Option<usize>) -> String {
    let settings = AnalyzerSettings::default();
    let mut analyzer = Analyzer::new(RATE_HZ, settings).unwrap();
    let setup = Setup::new("bursts", RATE_HZ, Settings::new(&settings, &analyzer.design()));
    let mut events: Vec<Event> = Vec::new();
    analyzer.process(&bursts(1, &[[2.0, 5.0], [7.0, 9.0]], 11.0, 30.0), |it| events.push(it));
    analyzer.finish(|it| events.push(it));

    let name = format!("held-{holds_back}-{copies}-{}", flush_at.is_some());
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    _ = fs::remove_dir_all(&path);
    let mut take = Take::new(setup, [ChannelInfo::new(1, "Biceps", RATE_HZ)]);
    let folder = Folder::create(&path, &take).unwrap();
    let mut folder = if holds_back { folder.holding_frames_back() } else { folder };
    for (index, event) in events.iter().enumerate() {
        if let Some(row) = take.push(0, event) {
            let count = if matches!(event, Event::Frame(_)) { copies } else { 1 };
            (0..count).for_each(|_| folder.append(&row).unwrap());
        }
        if flush_at == Some(index) {
            folder.flush().unwrap();
        }
    }
    folder.finish(&take).unwrap();
    fs::read_to_string(path.join("frames.csv")).unwrap()
}

#[test]
fn in_a_short_take_after_a_flush_and_past_the_most_that_are_held() {
    for (copies, flush_at) in [(1, None), (1, Some(150)), (700, None)] {
        let at_once = frames_csv(false, copies, flush_at);
        assert_eq!(at_once.lines().count(), 1 + 101 * copies);
        assert!([",rest\n", ",edge\n", ",\n"].iter().all(|end| at_once.contains(end)));
        assert!(frames_csv(true, copies, flush_at) == at_once, "{copies} copies, {flush_at:?}");
    }
}
