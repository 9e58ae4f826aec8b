use myobench_reference::{assert_near, bursts, rest, sine};
use myobench_results::load;

use super::*;

fn effort() -> Vec<f32> {
    bursts(2, &[[3.0, 15.0]], 20.0, 20.0)
}

impl Bench {
    fn choose_take(&mut self, part: &str) {
        self.click("Take in view");
        let label = self.user.read(part).unwrap();
        self.click(&label);
    }
}

#[test]
fn a_take_stays_after_a_stop_and_a_reopening_and_can_be_saved_without_logging() {
    let mut bench = Bench::mono();
    bench.play(&effort());
    bench.sees("NOT LOGGED lit");
    bench.sees("only in memory");
    bench.stop();
    let editor = AnalyzerEditor::new(bench.plugin.parameters.clone(), bench.plugin.link.clone());
    bench.user = User::open(editor, AnalyzerEditor::SIZE);
    bench.sees("Take of ");
    bench.sees("NOT LOGGED dark");
    bench.clicks(&["Muscle 1", "Deltoid", "Save this take"]);
    bench.comes_to_see(" s) in ");
    let (take, summary) = load(&bench.folders()[0]).unwrap();
    assert_eq!(summary.duration_s, 20.0);
    assert_eq!(take.channels[0].frames().len(), 191);
    assert_eq!(summary.channels[0].bursts, 1);
    assert_eq!(summary.channels[0].info.name, "Deltoid");
    bench.click("New take");
    bench.play(&rest(2, 2.0, 1e-3));
    assert_near!(bench.summary().duration_s, 2.0, 0.15);
}

#[test]
fn a_take_outlasts_a_stray_play_and_a_long_loop_and_keeps_its_name() {
    let mut bench = Bench::mono();
    bench.play(&effort());
    bench.clicks(&["Muscle 1", "Deltoid"]);
    bench.stop();
    bench.is_playing = true;
    bench.play(&rest(3, 2.0, 1e-3));
    bench.clicks(&["Muscle 1", "Trapezius"]);
    bench.stop();
    assert_eq!(bench.summary().duration_s, 20.0);
    bench.is_playing = true;
    for _ in 0..45 {
        bench.position = 0;
        bench.play(&rest(3, 2.0, 1e-3));
    }
    assert_eq!(bench.view().status.ended.len(), 40);
    bench.choose_take("20 s, not saved");
    bench.position = 0;
    bench.play(&rest(3, 2.0, 1e-3));
    bench.click("Save this take");
    bench.comes_to_see(" s) in ");
    let summary = load(&bench.folders()[0]).unwrap().1;
    assert_eq!(summary.duration_s, 20.0);
    assert_eq!(summary.channels[0].info.name, "Deltoid");
    bench.click("Take in view");
    bench.sees("20 s, saved");
}

#[test]
fn the_recorded_take_stays_in_view_after_a_punch_out() {
    let mut bench = Bench::mono();
    bench.is_recording = true;
    bench.play(&effort());
    bench.sees("LOGGING lit");
    bench.is_recording = false;
    bench.play(&rest(3, 2.0, 1e-3));
    assert_eq!(bench.summary().duration_s, 20.0);
    bench.choose_take("Live take");
    assert_near!(bench.summary().duration_s, 2.0, 0.15);
}

#[test]
fn start_trial_and_end_trial_make_one_take_whatever_the_transport_does() {
    let mut bench = Bench::mono();
    bench.stop();
    bench.user.double_click("Start trial");
    for (piece, is_playing) in effort().chunks(10_000).zip([false, true, false, false]) {
        bench.is_playing = is_playing;
        bench.play(piece);
        bench.sees("LOGGING lit");
    }
    bench.click("End trial");
    bench.stop();
    let [folder] = &bench.folders()[..] else { panic!("there is not one take") };
    let summary = load(folder).unwrap().1;
    assert!(summary.complete && summary.setup.project_start_s.is_none());
    assert_eq!([summary.duration_s, bench.summary().duration_s], [20.0; 2]);
}

#[test]
fn a_log_that_cannot_be_written_is_shown_and_its_take_is_rescued_in_either_way() {
    let mut bench = Bench::mono();
    let [spare, file] = ["spare", "a file"].map(|name| bench.logs.path().join(name));
    std::fs::create_dir(&spare).and_then(|()| std::fs::write(&file, "")).unwrap();
    lock(&bench.plugin.parameters.stored).log_folder = Some(file.join("logs"));
    bench.clicks(&["Settings", "Log", "While Playing"]);
    bench.play(&sine(77.0, 2000.0, 5.0, 0.1));
    bench.comes_to_see("Not saved: cannot create a folder");
    ["LOG FAILING lit", "MDF 77 Hz"].iter().for_each(|text| bench.sees(text));
    bench.click("Save elsewhere");
    bench.sees("A file is in the way");
    bench.clicks(&["Up", "Up", "spare", "Use this folder"]);
    bench.comes_to_see(" s) in ");
    bench.clicks(&["Choose folder", "Up", "Up", "spare", "Use this folder"]);
    bench.comes_to_see("Logging to");
    bench.stop();
    let frames =
        |entry: std::fs::DirEntry| load(&entry.path()).unwrap().0.channels[0].frames().len();
    let mut counts: Vec<_> = spare.read_dir().unwrap().flatten().map(frames).collect();
    counts.sort_unstable();
    assert_eq!(counts, [40, 41]);
}

#[test]
fn silence_makes_no_new_view_neither_at_first_nor_after_a_take() {
    let mut bench = Bench::mono();
    for signal in [vec![], effort()] {
        bench.is_playing = true;
        bench.play(&signal);
        bench.is_playing = false;
        bench.play(&[0.0; 24_000]);
        // On a busy machine a pause between the blocks may show, as a host that sends no audio.
        assert!((0..10).any(|_| {
            let before = bench.view();
            bench.play(&[0.0; 4000]);
            Arc::ptr_eq(&before, &bench.view())
        }));
    }
    let before = bench.view();
    bench.play(&rest(1, 1.0, 1e-3));
    assert!(!Arc::ptr_eq(&before, &bench.view()));
}
