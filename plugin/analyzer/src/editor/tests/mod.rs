//! The editor with the real engine and worker behind it, and no host.

mod buttons;
mod eight;
mod folders;
mod layout;
mod measuring;
mod mistakes;
mod mvc;
mod participant;
mod review;
mod take_table;
mod takes;
mod trials;
mod truth;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use myobench_results::{ChannelSummary, Summary};
use myobench_ui::EditorContent;
use myobench_ui::testing::User;
use nice_plug::prelude::Transport;
use tempfile::TempDir;

use super::AnalyzerEditor;
use crate::MyobenchAnalyzer;
use myobench_live::link::lock;
use myobench_live::message::Command;
use myobench_live::view::View;

struct Bench<const INPUTS: usize = 2> {
    plugin: MyobenchAnalyzer<INPUTS>,
    user: User<AnalyzerEditor>,
    logs: TempDir,
    position: i64,
    is_playing: bool,
    is_recording: bool,
}

impl Bench {
    fn new(channels: usize, size: [f32; 2]) -> Self {
        Self::open(channels, size)
    }

    fn mono() -> Self {
        Self::new(1, AnalyzerEditor::SIZE)
    }
}

impl<const INPUTS: usize> Bench<INPUTS> {
    fn open(channels: usize, size: [f32; 2]) -> Self {
        let mut plugin = MyobenchAnalyzer::<INPUTS>::default();
        let logs = tempfile::tempdir().unwrap();
        lock(&plugin.parameters.stored).log_folder = Some(logs.path().into());
        plugin.start(2000.0, channels);
        let user =
            User::open(AnalyzerEditor::new(plugin.parameters.clone(), plugin.link.clone()), size);
        Self { plugin, user, logs, position: 0, is_playing: true, is_recording: false }
    }

    fn play(&mut self, samples: &[f32]) {
        self.play_pair(samples, samples);
    }

    fn play_pair(&mut self, first: &[f32], second: &[f32]) {
        self.play_all(&[first, second]);
    }

    fn play_all(&mut self, signals: &[&[f32]]) {
        let engine = self.plugin.audio.as_mut().unwrap();
        let len = signals.iter().map(|signal| signal.len()).min().unwrap();
        for start in (0..len).step_by(200) {
            let end = len.min(start + 200);
            let mut block: Vec<_> = signals.iter().map(|it| it[start..end].to_vec()).collect();
            let mut transport = Transport::new(2000.0);
            transport.playing = self.is_playing;
            transport.recording = self.is_recording;
            transport.pos_samples = Some(self.position);
            engine.follow(&transport, end - start);
            engine
                .process(&mut block.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>(), |_| {});
            self.position += (end - start) as i64 * i64::from(self.is_playing);
        }
        self.settle();
    }

    fn wait_for_worker(&mut self) {
        let worker = self.plugin.worker.as_mut().unwrap();
        worker.note_activation();
        while !worker.wait_until_written() {}
    }

    /// Lets the worker deal with all that it was sent and review it, and draws its view.
    fn settle(&mut self) {
        loop {
            self.wait_for_worker();
            self.plugin.link.command(Command::Refresh);
            self.wait_for_worker();
            self.plugin.link.is_watched.store(true, Relaxed);
            self.plugin.link.command(Command::Refresh);
            self.wait_for_worker();
            if !self.view().status.is_reviewing {
                return self.user.pause();
            }
            std::thread::sleep(Duration::from_millis(30));
        }
    }

    fn stop(&mut self) {
        self.is_playing = false;
        self.play(&myobench_reference::rest(2, 3.0, 1e-3));
    }

    fn click(&mut self, label: &str) {
        self.user.click(label);
        self.settle();
    }

    fn clicks(&mut self, labels: &[&str]) {
        labels.iter().for_each(|label| self.click(label));
    }

    fn fill(&mut self, label: &str, text: &str) {
        self.user.fill(label, text);
        self.settle();
    }

    fn view(&self) -> Arc<View> {
        lock(&self.plugin.link.view).clone()
    }

    fn summary(&self) -> Summary {
        self.view().findings.as_ref().unwrap().summary.clone()
    }

    fn findings(&self) -> ChannelSummary {
        self.summary().channels.remove(0)
    }

    /// Those of takes, below the logs' folder, oldest first.
    fn folders(&self) -> Vec<PathBuf> {
        let mut paths: Vec<_> =
            self.logs.path().read_dir().unwrap().map(|it| it.unwrap().path()).collect();
        paths.retain(|path| path.to_string_lossy().contains("take-"));
        paths.sort();
        paths
    }

    fn saved_summaries(&self) -> Vec<Summary> {
        self.folders().iter().map(|folder| myobench_results::load(folder).unwrap().1).collect()
    }

    /// A column of the table that compares all saved takes.
    fn compared(&self, column: &str) -> Vec<String> {
        let scratch = tempfile::tempdir().unwrap();
        let folder = scratch.path().join("comparison");
        let destination = myobench_take::Destination { folder: folder.clone(), replaces: false };
        myobench_take::compare(&self.folders(), &destination).unwrap();
        let mut table = csv::Reader::from_path(folder.join("summary.csv")).unwrap();
        let index = table.headers().unwrap().iter().position(|name| name == column).unwrap();
        table.records().map(|row| row.unwrap()[index].to_owned()).collect()
    }

    #[track_caller]
    fn sees(&self, text: &str) {
        assert!(self.user.read(text).is_some(), "{text:?} is not shown");
    }

    /// For what another thread brings about.
    #[track_caller]
    fn comes_to_see(&mut self, text: &str) {
        let since = Instant::now();
        while self.user.read(text).is_none() && since.elapsed() < Duration::from_secs(60) {
            std::thread::sleep(Duration::from_millis(50));
            self.settle();
        }
        self.sees(text);
    }
}
