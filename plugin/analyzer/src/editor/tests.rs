//! The editor with the real engine and worker behind it, and no host.

use std::path::PathBuf;

use myobench_reference::{add, assert_near, bursts, ramp, rest, sine, steady};
use myobench_ui::testing::User;
use nice_plug::prelude::Transport;
use tempfile::TempDir;

use super::*;
use crate::MyobenchAnalyzer;
use crate::link::Command;

struct Bench {
    plugin: MyobenchAnalyzer,
    user: User<AnalyzerFace>,
    logs: TempDir,
    position: i64,
    is_playing: bool,
}

impl Bench {
    fn new(channels: usize, size: [f32; 2]) -> Self {
        let (mut plugin, logs) = (MyobenchAnalyzer::default(), tempfile::tempdir().unwrap());
        plugin.start(2000.0, channels);
        *lock(&plugin.link.forced_folder) = None;
        lock(&plugin.parameters.stored).log_folder = Some(logs.path().into());
        let user =
            User::open(AnalyzerFace::new(plugin.parameters.clone(), plugin.link.clone()), size);
        Self { plugin, user, logs, position: 0, is_playing: true }
    }

    fn mono() -> Self {
        Self::new(1, AnalyzerFace::SIZE)
    }

    fn play(&mut self, samples: &[f32]) {
        self.play_pair(samples, samples);
    }

    fn play_pair(&mut self, first: &[f32], second: &[f32]) {
        for (first, second) in first.chunks(100_000).zip(second.chunks(100_000)) {
            let (engine, mut transport) =
                (self.plugin.engine.as_mut().unwrap(), Transport::new(2000.0));
            (transport.playing, transport.pos_samples) = (self.is_playing, Some(self.position));
            engine.follow(&transport, first.len());
            engine.process(&mut [&mut first.to_vec(), &mut second.to_vec()], |_| {});
            self.position += first.len() as i64;
            self.plugin.worker.as_ref().unwrap().wait_until_written();
        }
        self.settle();
    }

    /// Any command makes the worker prepare a view at once.
    fn settle(&mut self) {
        self.plugin.link.wants_view.store(true, Relaxed);
        self.plugin.worker.as_ref().unwrap().wait_until_written();
        self.plugin.link.wants_view.store(true, Relaxed);
        self.plugin.link.command(Command::List(Some(
            self.view().listing.as_ref().map_or(PathBuf::new(), |it| it.path.clone()),
        )));
        self.plugin.worker.as_ref().unwrap().wait_until_written();
        self.user.pause();
    }

    fn click(&mut self, label: &str) {
        self.user.click(label);
        self.settle();
    }

    fn view(&self) -> Arc<View> {
        lock(&self.plugin.link.view).clone()
    }

    fn findings(&self) -> ChannelSummary {
        self.view().findings.as_ref().unwrap().summary.channels[0].clone()
    }

    #[track_caller]
    fn sees(&self, text: &str) {
        assert!(self.user.read(text).is_some(), "{text:?} is not shown");
    }
}

#[test]
fn it_says_what_to_connect_until_there_is_signal_and_then_reads_it() {
    let mut bench = Bench::new(2, AnalyzerFace::LEAST_SIZE);
    bench.play(&[0.0; 4000]);
    bench.sees("Connect a battery-powered");
    bench.play_pair(&sine(77.0, 2000.0, 2.0, 0.1), &sine(131.0, 2000.0, 2.0, 0.01));
    ["MDF 77 Hz", "MDF 131 Hz", "RMS -20 dBFS", "RMS -40 dBFS", "ACTIVE lit"]
        .iter()
        .for_each(|text| bench.sees(text));
    bench.click("Settings");
    bench.user.type_into("Full Scale 1", "5000");
    bench.click("Settings");
    bench.play(&sine(77.0, 2000.0, 2.0, 0.1));
    bench.sees("RMS 500 µV");
}

#[test]
fn the_clip_light_holds_until_it_is_clicked_and_the_remedy_is_named() {
    let mut bench = Bench::mono();
    bench.play(&sine(77.0, 2000.0, 1.0, 0.71));
    bench.play(&sine(77.0, 2000.0, 3.0, 0.1));
    bench.sees("Turn the gain down");
    bench.click("CLIP lit");
    bench.sees("CLIP dark");
}

#[test]
fn dragging_chooses_the_span_of_the_fit_also_when_zoomed() {
    let mut bench = Bench::mono();
    bench.play(&[steady(1, 120.0, 30.0, 0.05), ramp(1, [120.0, 60.0], 30.0, 0.05)].concat());
    bench.sees("Fatigue index");
    bench.user.drag("Trend 1", [480.0, 0.0]);
    bench.settle();
    let fatigue = bench.findings().fatigue.unwrap();
    assert_near!(fatigue.span_s[0], 30.0, 0.5);
    assert_near!(fatigue.slope_hz_per_s, -2.0, 0.4);
    bench.click("Fit all");
    assert_near!(bench.findings().fatigue.unwrap().span_s[0], 0.0, 0.01);
    ["+", "Pan"].iter().for_each(|label| bench.click(label));
    bench.user.drag("Trend 1", [1000.0, 0.0]);
    bench.click("Fit span");
    bench.user.drag("Trend 1", [400.0, 0.0]);
    bench.settle();
    assert_near!(bench.findings().fatigue.unwrap().span_s[0], 15.0, 0.5);
}

#[test]
fn a_take_stays_after_a_stop_and_a_reopening_and_can_be_saved_without_logging() {
    let mut bench = Bench::mono();
    bench.play(&bursts(2, &[[3.0, 15.0]], 20.0, 20.0));
    bench.is_playing = false;
    bench.play(&rest(2, 3.0, 1e-3));
    bench.user = User::open(
        AnalyzerFace::new(bench.plugin.parameters.clone(), bench.plugin.link.clone()),
        AnalyzerFace::SIZE,
    );
    bench.sees("MDF, last take");
    bench.sees("Not logging");
    ["Muscle 1", "Deltoid", "Save take"].iter().for_each(|label| bench.click(label));
    bench.sees("Saved in");
    let (take, summary) = myobench_results::load(
        &bench.logs.path().read_dir().unwrap().next().unwrap().unwrap().path(),
    )
    .unwrap();
    assert_eq!(
        (summary.duration_s, take.channels[0].frames().len(), summary.channels[0].bursts),
        (20.0, 191, 1)
    );
    assert_eq!(summary.channels[0].info.name, "Deltoid");
    bench.click("New take");
    bench.play(&rest(2, 2.0, 1e-3));
    assert_near!(bench.view().findings.as_ref().unwrap().summary.duration_s, 2.0, 0.15);
}

#[test]
fn marked_rest_lights_the_lamp_in_a_take_that_starts_active() {
    let mut bench = Bench::mono();
    bench.play(&rest(3, 3.0, 1e-3));
    bench.click("Mark rest");
    bench.click("New take");
    bench.play(&steady(3, 80.0, 2.0, 0.01));
    bench.sees("ACTIVE lit");
    bench.sees("now count as rest");
}

#[test]
fn three_guided_attempts_give_percent_of_the_best() {
    let mut bench = Bench::mono();
    bench.play(&sine(77.0, 2000.0, 2.0, 0.01));
    bench.click("Capture MVC");
    for (attempt, level) in [(1, 0.1), (2, 0.2), (3, 0.15)] {
        bench.click(&format!("Start attempt {attempt} of 3"));
        bench.sees("Get set");
        // What is done while getting set does not count.
        bench.play(&[sine(77.0, 2000.0, 2.0, 0.5), sine(77.0, 2000.0, 3.0, level)].concat());
        bench.sees("CONTRACT");
        bench.play(&sine(77.0, 2000.0, 4.0, level));
    }
    bench.click("Use it");
    bench.play(&sine(77.0, 2000.0, 2.0, 0.05));
    bench.sees("RMS 25 %MVC");
}

#[test]
fn a_log_that_cannot_be_written_is_shown_and_the_take_is_saved_elsewhere() {
    let mut bench = Bench::mono();
    std::fs::create_dir(bench.logs.path().join("spare")).unwrap();
    std::fs::write(bench.logs.path().join("a file"), "").unwrap();
    lock(&bench.plugin.parameters.stored).log_folder = Some(bench.logs.path().join("a file/logs"));
    ["Log", "While Playing"].iter().for_each(|label| bench.click(label));
    assert_eq!(bench.user.gestures(), ["begin Log", "set Log", "end Log"]);
    bench.play(&sine(77.0, 2000.0, 5.0, 0.1));
    bench.sees("Not saved: cannot create a folder");
    bench.sees("MDF 77 Hz");
    ["Save elsewhere", "spare", "Use this folder"].iter().for_each(|label| bench.click(label));
    let saved = bench.logs.path().join("spare").read_dir().unwrap().next().unwrap().unwrap().path();
    assert_eq!(myobench_results::load(&saved).unwrap().0.channels[0].frames().len(), 40);
    ["Log folder", "spare", "Use this folder", "New take"]
        .iter()
        .for_each(|label| bench.click(label));
    bench.play(&sine(77.0, 2000.0, 2.0, 0.1));
    assert!(bench.user.read("Logging to").unwrap().contains("spare"));
}

#[test]
fn each_method_gets_a_tab_only_while_it_is_on() {
    let mut bench = Bench::new(2, AnalyzerFace::SIZE);
    assert_eq!(bench.user.read("Velocity"), None);
    let clicks = [
        "Settings",
        "Input 2",
        "Along the Fibres",
        "Further methods",
        "AR Model",
        "Whitened RMS",
        "Evoked Responses",
        "Settings",
    ];
    clicks.iter().for_each(|label| bench.click(label));
    let mut first = steady(4, 90.0, 6.0, 0.02);
    let second = [&[0.0; 5], &first[..11_995]].concat();
    add(&mut first, 11_000, &[0.5]);
    bench.play_pair(&first, &second);
    bench.click("Amplitude");
    bench.sees("Amplitude, FS");
    bench.click("Evoked");
    bench.sees("Average response");
    bench.click("Velocity");
    bench.sees("Median 4.00 m/s");
    ["AR", "Mark reference"].iter().for_each(|label| bench.click(label));
    bench.play_pair(&first, &second);
    assert!(bench.view().findings.as_ref().unwrap().channels[0].ar.last().unwrap().j1.is_some());
}

#[test]
fn a_frame_draws_no_more_after_an_hour_than_after_a_minute() {
    let (mut bench, minute) = (Bench::mono(), steady(5, 80.0, 60.0, 0.05));
    let vertices = |bench: &Bench| -> usize {
        let meshes =
            bench.user.harness.ctx.tessellate(bench.user.harness.output().shapes.clone(), 1.0);
        meshes
            .iter()
            .map(|it| {
                if let egui::epaint::Primitive::Mesh(mesh) = &it.primitive {
                    mesh.vertices.len()
                } else {
                    0
                }
            })
            .sum()
    };
    bench.play(&minute);
    let after_a_minute = vertices(&bench);
    bench.play(&minute.repeat(59));
    assert_near!(bench.view().findings.as_ref().unwrap().summary.duration_s, 3600.0, 0.2);
    assert!(
        10 * vertices(&bench) < 11 * after_a_minute,
        "{} against {after_a_minute}",
        vertices(&bench)
    );
}
