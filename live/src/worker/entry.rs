//! The worker's hold on one take.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use myobench_dsp::{Event, Flags, Role};
use myobench_results::{Channel, ChannelInfo, FrameRow, Row, Take, WarningCode};

use super::progress::Progress;
use crate::config::PerInput;
use crate::describe::{input_of, new_recorder, note_marks};
use crate::disk::{Log, LogRoot};
use crate::link::lock;
use crate::message::{Marks, Start, TakeId};
use crate::record::{LogState, Record, SIGNAL_IN_MEMORY_S, SharedRecord};
use crate::view::{EndedTake, LogSign};

/// A trend needs about this long, so a shorter take is likely a slip.
pub const LEAST_USEFUL_S: f64 = 5.0;

pub struct Entry {
    pub id: TakeId,
    pub start: Start,
    pub record: SharedRecord,
    /// Its folder's name ends in this.
    pub stem: String,
    /// The time of day.
    began: String,
    /// Those of inputs that have carried no signal of their own so far.
    spare_channels: Vec<Channel>,
    /// The start's, except that those inputs are unused.
    pub roles: PerInput<Role>,
    pub log: Option<Log>,
    pub has_signal: bool,
    pub has_activity: bool,
    pub progress: Progress,
    /// Whether it has ended with no trial entered, and is still only in memory.
    pub is_undescribed: bool,
    /// Where it was last saved by hand, and whether it had ended by then.
    saved: Option<(PathBuf, bool)>,
    /// Why the last saving by hand failed.
    save_error: Option<String>,
}

impl Entry {
    pub fn new(id: TakeId, start: Start, mut take: Take, stem: String, began: String) -> Self {
        let is_spare = |channel: &mut Channel| start.config.may_be_spare(input_of(channel));
        let spare_channels: Vec<_> = take.channels.extract_if(.., is_spare).collect();
        let record =
            Record::new(new_recorder(&start, take), start.config.writes_signal, start.is_logged());
        Self {
            id,
            start,
            record: Arc::new(Mutex::new(record)),
            stem,
            began,
            spare_channels,
            roles: start.config.roles_without_spares(),
            log: None,
            has_signal: false,
            has_activity: false,
            progress: Progress::default(),
            is_undescribed: false,
            saved: None,
            save_error: None,
        }
    }

    pub fn edit<T>(&mut self, change: impl FnOnce(&mut Take) -> T) -> T {
        let mut record = lock(&self.record);
        record.revision += 1;
        change(&mut record.recorder.take)
    }

    pub fn follow_hold(&mut self) {
        self.progress.tracker.follow(&lock(&self.record).recorder.take);
    }

    /// Whether a new MVC would falsify it: its hold was judged by the old one, or it is not this
    /// participant's.
    pub fn keeps_mvcs(&self, participant: &str) -> bool {
        let record = lock(&self.record);
        let own = &record.recorder.take.setup.trial.participant;
        let is_anothers = !own.is_empty() && own != participant.trim();
        let has_hold = self.progress.tracker.hold().is_some();
        self.progress.is_hold_over() || (record.recorder.is_over() && (has_hold || is_anothers))
    }

    pub fn mark(&mut self, marks: Marks) {
        self.start.marks = marks;
        self.edit(|take| note_marks(take, &marks));
    }

    pub fn use_input(&mut self, input: usize) {
        let Some(index) = self.spare_channels.iter().position(|it| input_of(it) == input) else {
            return;
        };
        let channel = self.spare_channels.remove(index);
        self.roles[input] = self.start.config.roles[input];
        // In one step, so that no review finds the signal and the channels at odds.
        let mut record = lock(&self.record);
        record.recorder.roles[input] = self.roles[input];
        record
            .recorder
            .signal
            .iter_mut()
            .for_each(|signal| signal.inputs[input].role = self.roles[input]);
        record.recorder.take.channels.push(channel);
        record.recorder.take.channels.sort_by_key(input_of);
        drop(record);
        self.mark(self.start.marks);
    }

    /// Returns the row that an event of `input` makes.
    pub fn push(&mut self, input: usize, event: &Event, root: &LogRoot) -> Option<Row> {
        let mut record = lock(&self.record);
        self.has_activity |= matches!(event, Event::Onset(_) | Event::Burst(_));
        let row = record.push(input, event)?;
        if let Row::Frame(frame) = row {
            self.has_signal |= !frame.flags.contains(Flags::SILENT);
            let channel = record.recorder.take.channels.iter().find(|it| input_of(it) == input);
            let rms = frame.rms.zip(channel).map(|(rms, channel)| rms / channel.info.scale as f32);
            let hop_s = record.recorder.take.setup.settings.hop_s;
            self.progress.note_frame(frame.time_s, hop_s, frame.active == 1, rms);
            // The log waits for a frame, since hosts start many takes that are over at once.
            if let Some(state) = record.log.as_mut().filter(|_| self.log.is_none()) {
                match Log::start(self.record.clone(), root.clone(), self.stem.clone()) {
                    Ok(log) => self.log = Some(log),
                    Err(error) => state.error = Some(format!("cannot start a thread: {error}")),
                }
            }
        }
        Some(row)
    }

    pub fn has_array(&self) -> bool {
        self.start.config.array.is_some()
    }

    pub fn inputs(&self) -> Vec<usize> {
        lock(&self.record).recorder.take.channels.iter().map(input_of).collect()
    }

    pub fn channel_infos(&self) -> Vec<ChannelInfo> {
        lock(&self.record)
            .recorder
            .take
            .channels
            .iter()
            .map(|channel| channel.info.clone())
            .collect()
    }

    pub fn leave_timeline(&mut self, has_changed_speed: bool) {
        let message = "The host did not play at its normal speed, so regions count from the take's \
            start. If it played a recording, all frequencies are off by the same factor: play it at \
            its own speed.";
        self.edit(|take| {
            take.setup.project_start_s = None;
            take.warnings.extend(has_changed_speed.then(|| WarningCode::Varispeed.with(message)));
        });
    }

    pub fn end(&mut self, duration_s: Option<f64>) {
        self.edit(|take| take.duration_s = duration_s.unwrap_or(take.duration_s));
        lock(&self.record).end();
        self.log.iter().for_each(Log::wake);
    }

    /// Lets a log that is failing try once more, and end.
    pub fn give_up_log(&self) {
        lock(&self.record).log.iter_mut().for_each(|log| log.must_give_up = true);
        self.log.iter().for_each(Log::wake);
    }

    pub fn note_saving(&mut self, folder: &Result<PathBuf, String>, is_whole: bool) {
        self.save_error = folder.clone().err();
        if let Ok(folder) = folder {
            self.saved = Some((folder.clone(), is_whole));
        }
    }

    pub fn log_sign(&self) -> LogSign {
        let of_log = |log: &LogState| match log.problem() {
            Some(_) => LogSign::Failing,
            None => LogSign::On(log.folder.clone()),
        };
        let is_eventful = self.has_signal && (self.start.is_deliberate() || self.has_activity);
        self.log_state(of_log).unwrap_or(if is_eventful { LogSign::Missing } else { LogSign::Off })
    }

    fn log_state<T>(&self, read: impl FnOnce(&LogState) -> T) -> Option<T> {
        lock(&self.record).log.as_ref().map(read)
    }

    pub fn is_on_disk(&self) -> bool {
        matches!(self.saved, Some((_, true))) || self.log_state(|log| log.is_complete) == Some(true)
    }

    /// Why it is not on disk, though it was meant to be.
    pub fn problem(&self) -> Option<String> {
        let of_log = || self.log_state(LogState::problem).flatten().filter(|_| !self.is_on_disk());
        self.save_error.clone().or_else(of_log)
    }

    /// What its log has to tell the user, once.
    pub fn take_notice(&self) -> Option<String> {
        lock(&self.record).log.as_mut()?.notice.take()
    }

    pub fn folder(&self) -> Option<PathBuf> {
        let saved = self.saved.as_ref().map(|(path, _)| path.clone());
        saved.or_else(|| self.log_state(|log| log.folder.clone())?)
    }

    pub fn duration_s(&self) -> f64 {
        lock(&self.record).recorder.take.duration_s
    }

    /// Whether it looks like somebody's effort.
    pub fn is_substantial(&self) -> bool {
        self.duration_s() >= LEAST_USEFUL_S && (self.start.is_deliberate() || self.has_activity)
    }

    /// Neither a stray Play nor the capture of an MVC is one.
    pub fn is_trial(&self) -> bool {
        self.duration_s() >= LEAST_USEFUL_S && self.progress.has_effort()
    }

    /// Roughly. The other histories are about as large as the frames', and the review has them too.
    pub fn size_bytes(&self) -> usize {
        let record = lock(&self.record);
        let frames: usize = record.recorder.take.channels.iter().map(|it| it.frames().len()).sum();
        let inputs = self.start.config.roles.iter().filter(|&&role| role != Role::Unused).count();
        let signal_s = record.recorder.signal.as_ref().map_or(0.0, |signal| signal.duration_s());
        let samples = signal_s.min(SIGNAL_IN_MEMORY_S) * self.start.design.analysis_rate_hz;
        4 * frames * size_of::<FrameRow>() + inputs * samples as usize * size_of::<f32>()
    }

    pub fn describe(&self) -> EndedTake {
        let trial_number = lock(&self.record).recorder.take.setup.trial.number;
        EndedTake {
            id: self.id,
            began: self.began.clone(),
            trial_number,
            duration_s: self.duration_s(),
            is_on_disk: self.is_on_disk(),
        }
    }
}
