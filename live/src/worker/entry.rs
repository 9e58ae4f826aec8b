//! The worker's hold on one take.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use myobench_dsp::{Event, Flags, Role};
use myobench_results::internal::is_mean_of_noise;
use myobench_results::{
    Channel, ChannelInfo, FrameRow, HoldStage, Marker, Row, Take, Trial, WarningCode,
};

use super::labels::{describe_muscles, describe_trial, give_mvc};
use super::progress::Progress;
use super::task::{Phase, TaskInForce};
use crate::config::{MOST_INPUTS, PerInput};
use crate::describe::{input_of, name_force, new_recorder, note_marks};
use crate::disk::{Log, LogRoot};
use crate::link::lock;
use crate::message::{Cut, Logging, Marks, Start, TakeId};
use crate::record::{LogState, Record, SIGNAL_IN_MEMORY_S, SharedRecord};
use crate::stored::Stored;
use crate::study::{ListedTake, Study};
use crate::view::{EndedTake, LogSign};

/// A trend needs about this long, so a shorter take is likely a slip.
pub const LEAST_USEFUL_S: f64 = 5.0;
/// Hosts that switch a plugin off and on again take less.
const LEAST_NOTED_PAUSE_S: f64 = 0.5;
/// In a study, a take that waits for a trial is renewed after this long, so that memory always has
/// room for the signal of a hold that begins in it.
const LONGEST_WAIT_S: f64 = SIGNAL_IN_MEMORY_S / 6.0;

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
    pub task: TaskInForce,
    /// The one in which it was last given the project's choices.
    followed_phase: Option<Phase>,
    /// Whether its trial is done, and the next participant has been entered.
    is_left_behind: bool,
    /// Whether it was changed after it had ended, and not saved since.
    pub has_changed: bool,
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
            task: TaskInForce {
                started_s: (start.logging == Logging::ByHand || start.position.is_some())
                    .then_some(0.0),
                ..TaskInForce::default()
            },
            followed_phase: None,
            is_left_behind: false,
            has_changed: false,
            is_undescribed: false,
            saved: None,
            save_error: None,
        }
    }

    pub fn edit<T>(&mut self, change: impl FnOnce(&mut Take) -> T) -> T {
        let mut record = lock(&self.record);
        record.revision += 1;
        self.has_changed |= record.recorder.is_over();
        change(&mut record.recorder.take)
    }

    pub fn follow_hold(&mut self) {
        self.progress.tracker.follow(&lock(&self.record).recorder.take);
    }

    pub fn trial(&self) -> Trial {
        lock(&self.record).recorder.take.setup.trial.clone()
    }

    pub fn phase(&self) -> Phase {
        let take = &lock(&self.record).recorder.take;
        Phase::of(&take.setup.settings, &self.progress, take.duration_s)
    }

    fn is_anothers(&self, study: &Study) -> bool {
        let own = self.trial().participant;
        !own.is_empty() && own != study.participant.trim()
    }

    /// Gives the take that runs all of the project's choices that would not falsify it. Unless they
    /// have `changed`, that is done only when its task has come further.
    pub fn follow_project(&mut self, stored: &Stored, study: &Study, changed: bool) {
        let phase = self.phase();
        if self.followed_phase.replace(phase) == Some(phase) && !changed {
            return;
        }
        let is_done = self.is_trial() && (phase == Phase::Over || self.progress.is_at_rest());
        self.is_left_behind = is_done && self.is_anothers(study);
        if self.is_left_behind {
            return;
        }
        let roles = self.start.config.roles;
        let mut record = lock(&self.record);
        record.revision += 1;
        let take = &mut record.recorder.take;
        describe_muscles(take, stored, None);
        name_force(take, &roles, stored);
        describe_trial(take, study, phase == Phase::Over);
        // One that is not logged gets its number when it is saved.
        let number = &mut take.setup.trial.number;
        if self.start.is_logged() && (phase != Phase::Over || number.is_none()) {
            *number = study.trial_number;
        }
        let (settings, now_s) = (&mut take.setup.settings, take.duration_s);
        match phase {
            Phase::Ahead => {
                self.task.replace(study, settings, &roles, [self.progress.hold_from_s, now_s]);
                give_mvc(take, stored, study);
            }
            Phase::UnderWay => self.task.retarget(study, settings, &roles, now_s),
            Phase::Over => {}
        }
    }

    /// Gives a take that has ended what was changed since `before`, as far as that can be its own.
    pub fn follow_changes(&mut self, before: &Stored, stored: &Stored, study: &Study) {
        let has_new_mvc =
            self.inputs().iter().any(|&input| before.mvc_rms(input) != stored.mvc_rms(input));
        let takes_mvc = has_new_mvc && self.phase() == Phase::Ahead && !self.is_anothers(study);
        let is_described_anew = (0..MOST_INPUTS).any(|input| {
            before.name(input) != stored.name(input)
                || before.placement(input) != stored.placement(input)
        });
        let roles = self.start.config.roles;
        if is_described_anew && !self.is_anothers(study) {
            self.edit(|take| {
                describe_muscles(take, stored, Some(before));
                name_force(take, &roles, stored);
            });
        }
        if takes_mvc {
            self.edit(|take| give_mvc(take, stored, study));
        }
    }

    /// Logs it from now on, with all that it has so far.
    pub fn begin_logging(&mut self, logging: Logging) {
        if logging != Logging::Unasked {
            self.task.started_s = self.task.started_s.or(Some(self.duration_s()));
        }
        self.start.logging = logging;
        lock(&self.record).log.get_or_insert_default();
        self.followed_phase = None;
    }

    /// Whether cutting it now would split a trial.
    pub fn is_in_task(&self) -> bool {
        match self.phase() {
            Phase::UnderWay => true,
            Phase::Ahead => self.start.logging == Logging::Unasked && !self.progress.is_at_rest(),
            Phase::Over => false,
        }
    }

    /// Whether its trial is over and the participant rests, so that it should end by itself. One
    /// that the transport logs is left to the transport.
    pub fn is_finished(&self) -> bool {
        let is_the_hosts = self.start.position.is_some()
            && matches!(self.start.logging, Logging::ByHost | Logging::Off);
        let is_over = self.phase() == Phase::Over
            || self.is_left_behind
            || self.start.logging == Logging::Unasked;
        is_over && !is_the_hosts && self.progress.is_at_rest()
    }

    pub fn has_waited_too_long(&self) -> bool {
        !self.start.is_deliberate()
            && self.duration_s() > LONGEST_WAIT_S
            && self.progress.is_at_rest()
    }

    /// The host sent no audio for so long, and the take's time has stood still.
    pub fn note_pause(&mut self, length_s: f64) {
        if length_s < LEAST_NOTED_PAUSE_S {
            return;
        }
        let is_in_effort = self.is_in_effort();
        self.edit(|take| {
            let now_s = take.duration_s;
            take.mark(Marker::new(now_s, &format!("No audio for {length_s:.1} s"), None));
            take.warnings.extend(is_in_effort.then(|| {
                WarningCode::Truncated.with(format!(
                    "The host sent no audio for {length_s:.1} s, at {now_s:.1} s into the take. That \
                     time is missing, so the endurance time may be too short and the slope too steep."
                ))
            }));
        });
    }

    pub fn note_cut(&mut self, cut: Cut) {
        if !self.is_in_effort() || !self.progress.is_contracting() {
            return;
        }
        let cause = match cut {
            Cut::Closed => "The input was closed",
            Cut::InputLost => "The input was lost",
        };
        self.edit(|take| {
            let message = format!(
                "{cause} during the effort, at {:.1} s. The take is whole up to there, but the \
                 effort may have gone on.",
                take.duration_s
            );
            take.warnings.push(WarningCode::Truncated.with(message));
        });
    }

    fn is_in_effort(&self) -> bool {
        self.progress.has_effort() && !self.progress.is_at_rest() && self.phase() != Phase::Over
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
        self.followed_phase = None;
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
            let settings = &record.recorder.take.setup.settings;
            // The detector takes an amplifier that is switched on for a contraction.
            let is_muscle = |mnf_hz: f32| !is_mean_of_noise(mnf_hz.into(), settings.band_hz);
            let is_active = frame.active == 1 && frame.mnf_hz.is_none_or(is_muscle);
            self.progress.note_frame(frame.time_s, settings.hop_s, is_active, rms);
            drop(record);
            // The log waits for a frame, since hosts start many takes that are over at once.
            self.start_log(root);
        }
        Some(row)
    }

    /// If it is logged, and has none yet.
    pub fn start_log(&mut self, root: &LogRoot) {
        if self.log.is_none()
            && let Some(state) = &mut lock(&self.record).log
        {
            match Log::start(self.record.clone(), root.clone(), self.stem.clone()) {
                Ok(log) => self.log = Some(log),
                Err(error) => state.error = Some(format!("cannot start a thread: {error}")),
            }
        }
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
            self.has_changed = false;
        }
    }

    /// If it was written to `old_folder`, takes the labels and the name that this has been given.
    pub fn note_relabelling(&mut self, old_folder: &Path, listed: &ListedTake) {
        let mut record = lock(&self.record);
        let of_log = record.log.as_mut().and_then(|log| log.folder.as_mut());
        let mut folders = self.saved.as_mut().map(|saved| &mut saved.0).into_iter().chain(of_log);
        let is_it =
            |own: &&mut PathBuf| std::path::absolute(own).is_ok_and(|own| own == old_folder);
        let Some(folder) = folders.find(is_it) else { return };
        folder.clone_from(&listed.folder);
        let trial = &mut record.recorder.take.setup.trial;
        let notes = std::mem::replace(trial, listed.trial.clone()).notes;
        trial.notes = notes;
        record.revision += 1;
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
        self.duration_s() >= LEAST_USEFUL_S
            && self.progress.has_effort()
            && (self.start.logging != Logging::Unasked || self.has_done_its_task())
    }

    /// A take that nobody asked for may hold just a long warm-up.
    fn has_done_its_task(&self) -> bool {
        let take = &lock(&self.record).recorder.take;
        let awaits_hold = take.setup.settings.hold.is_some()
            && take.hold_obstacle().is_none()
            && self.progress.tracker.stage() == HoldStage::Waiting;
        !awaits_hold && self.progress.has_effort_from_its_start()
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
        EndedTake {
            id: self.id,
            began: self.began.clone(),
            title: self.trial().title(),
            duration_s: self.duration_s(),
            is_on_disk: self.is_on_disk(),
            has_changed: self.has_changed
                || self.log_state(|log| log.review_error.is_some()) == Some(true),
        }
    }
}
