//! Frames, bursts and the fatigue trend of each muscle in a file.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use myobench_dsp::{AnalyzerSettings, Kept, Lane, Rest, Rig, RigSettings, Role};
use myobench_read::{Matrix, Pick, Selection};
use myobench_results::{
    Channel, FitOptions, HoldInput, HoldRule, ReviewSettings, Settings, Summary, Take, Trial,
};
use myobench_review::threads::on_all_cores;

use super::description::Description;
use super::logged::LoggedTake;
use super::mvc::Mvc;
use super::reference::{ReadAhead, Reference, take_if_heard};
use super::repetitions::RepetitionSource;
use super::source::{Source, channel_of, claim, inputs_of, muscle_named, note_end, setup_of};
use crate::error::{About, unsuitable};
use crate::{Cancel, Destination, Error, Marked, Recorder, Result, wiring};

/// A marked stretch may end this much after the file, since its end is typed in rounded.
const END_SLACK_S: f64 = 0.01;
/// For the progress that is shown. The review is the rest.
const LIVE_SHARE_OF_WORK: f64 = 0.6;

/// What to measure.
#[derive(Clone)]
pub struct Analysis {
    /// The channels, each as a number, a name or a difference. None is all that may be EMG.
    pub channels: Vec<String>,
    /// How each is analyzed.
    pub settings: AnalyzerSettings,
    /// Which frames are fitted.
    pub fit: FitOptions,
    /// The take's place in a study.
    pub trial: Trial,
    /// Its muscles, its equipment and its markers.
    pub description: Description,
    /// The level that was to be held.
    pub hold: Option<HoldRule>,
    /// The muscle whose level that is, in place of the rule's own input.
    pub hold_muscle: Option<HoldMuscle>,
    /// Where the repetitions come from, if not from each muscle itself. Only a review can use it.
    pub repetitions: Option<RepetitionSource>,
    /// The seconds that set the resting level.
    pub rest_s: Option<[f64; 2]>,
    /// The microvolts at the electrodes that give a sample value of 1.
    pub full_scale_uv: Option<f64>,
    /// What 100 %MVC is.
    pub mvc: Option<Mvc>,
    /// The channel with the force.
    pub force_channel: Option<String>,
    /// Where the reference tone is.
    pub reference: Reference,
    /// Whether the autoregressive model is tracked.
    pub ar: bool,
    /// The seconds that the model is compared with. They turn it on.
    pub ar_reference_s: Option<[f64; 2]>,
    /// How the take is reviewed. `None` gives the live pass alone.
    pub review: Option<ReviewSettings>,
    /// Whether the cleaned signal is written too. Only a review can give it.
    pub writes_cleaned: bool,
    /// Once this is set, the work soon ends with [`Error::Cancelled`].
    pub cancel: Arc<AtomicBool>,
}

impl Default for Analysis {
    fn default() -> Self {
        Self {
            channels: Vec::new(),
            settings: AnalyzerSettings::default(),
            fit: FitOptions::default(),
            trial: Trial::default(),
            description: Description::default(),
            hold: None,
            hold_muscle: None,
            repetitions: None,
            rest_s: None,
            full_scale_uv: None,
            mvc: None,
            force_channel: None,
            reference: Reference::default(),
            ar: false,
            ar_reference_s: None,
            review: Some(ReviewSettings::default()),
            writes_cleaned: false,
            cancel: Arc::default(),
        }
    }
}

/// What is measured.
#[derive(Clone, Copy)]
pub enum Recording<'a> {
    /// Any file that can be read.
    File(&'a Source),
    /// The kept signal of a take.
    Take(&'a LoggedTake),
    /// Samples in memory.
    Matrix(&'a Matrix),
}

impl Recording<'_> {
    pub(crate) fn open(self) -> Result<Selection> {
        match self {
            Self::File(source) => source.open(),
            Self::Take(logged) => logged.open_signal(),
            Self::Matrix(matrix) => Ok(Selection::of_matrix(matrix)?),
        }
    }

    pub(crate) fn path(&self) -> &Path {
        match self {
            Self::File(source) => &source.path,
            Self::Take(logged) => &logged.folder,
            Self::Matrix(_) => Path::new(""),
        }
    }
}

/// A file with a rig for it. The muscles come first, and then any force and reference.
struct Bench {
    selection: Selection,
    roles: Vec<Role>,
    rig: Rig,
}

impl Bench {
    fn name_of(&self, wanted: Role) -> Option<String> {
        let index = self.roles.iter().position(|&role| role == wanted)?;
        Some(self.selection.picks[index].info.name.clone())
    }

    fn muscles(&self) -> &[Pick] {
        &self.selection.picks[..self.roles.iter().filter(|role| role.is_muscle()).count()]
    }
}

/// A muscle that is known only once the recording is open.
#[derive(Clone)]
pub enum HoldMuscle {
    /// The first that is analyzed.
    First,
    /// By number or name.
    Named(String),
}

impl Analysis {
    /// The settings that a take was measured with.
    pub fn of_take(logged: &LoggedTake) -> Result<Self> {
        let settings = &logged.take.setup.settings;
        let number = |channel: &Channel| channel.info.channel.to_string();
        let channel_with = |wanted: Role| {
            logged
                .roles
                .iter()
                .position(|&role| role == wanted)
                .map(|index| (index + 1).to_string())
        };
        Ok(Self {
            channels: logged.take.channels.iter().map(number).collect(),
            settings: settings
                .analysis()
                .ok_or_else(|| unsuitable("its settings need a newer Myobench"))?,
            fit: settings.fit,
            trial: logged.take.setup.trial.clone(),
            hold: settings.hold,
            repetitions: settings.shared_repetitions.clone().map(RepetitionSource::Known),
            force_channel: channel_with(Role::Force),
            reference: channel_with(Role::Reference).map_or(Reference::Absent, Reference::Channel),
            ar: settings.ar.is_some(),
            review: Some(settings.review.unwrap_or_default()),
            ..Self::default()
        })
    }

    /// Writes the results folder. `progress` is told the share that is done.
    pub fn run(
        &self,
        recording: Recording,
        destination: &Destination,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Summary> {
        let staging = claim(destination, recording.path())?;
        let recorded = || self.record(recording, progress)?.publish(staging, self.cancel());
        let (_, summary) = on_all_cores(recorded)??;
        progress(1.0);
        Ok(summary)
    }

    /// Finds what can be told to be wrong without measuring anything.
    pub(crate) fn check(&self, recording: Recording) -> Result<()> {
        let mut bench = self.open(recording, Some(&mut ReadAhead::new()))?;
        let unmarked = Self { rest_s: None, ar_reference_s: None, ..self.clone() };
        let mut take = unmarked.prepare(recording, &mut bench, Trial::default())?;
        if let Recording::Take(logged) = recording {
            logged.pass_on(&mut take, &mut bench.rig, &bench.selection)?;
        }
        let length_s = bench.selection.recording.duration_s.unwrap_or(f64::MAX);
        for (marked, span_s) in
            [(Marked::Rest, self.rest_s), (Marked::Reference, self.ar_reference_s)]
        {
            if let Some([_, to_s]) = span_s.filter(|&[_, to_s]| length_s < to_s - END_SLACK_S) {
                return Err(Error::MarkedPastEnd { marked, to_s, length_s });
            }
        }
        if let Some([from_s, _]) = self.fit.span_s.filter(|&[from_s, _]| length_s <= from_s) {
            let ends = format!("the file ends at {length_s:.2} s");
            return Err(unsuitable(format!("the span begins at {from_s} s, but {ends}")));
        }
        if self.mvc.is_some() {
            take.channels.iter_mut().for_each(|channel| channel.info.mvc_rms = Some(1.0));
        }
        self.add_choices(recording, &mut take, bench.selection.recording.duration_s)
    }

    pub(crate) fn cancel(&self) -> Cancel<'_> {
        Cancel(Some(&self.cancel))
    }

    /// The live pass. The caller must be within [`on_all_cores`].
    pub(crate) fn record(
        &self,
        recording: Recording,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Recorder> {
        let mut ahead = ReadAhead::new();
        // A date needs the system's time zone, which takes milliseconds to find.
        let (bench, trial) =
            rayon::join(|| self.open(recording, Some(&mut ahead)), || self.trial_of(recording));
        let mut bench = bench?;
        let mut take = self.prepare(recording, &mut bench, trial)?;
        let Bench { mut selection, roles, mut rig } = bench;
        if let Some(mvc) = &self.mvc {
            mvc.scale(&mut take, self, recording, &selection)?;
        }
        let marks = match recording {
            Recording::Take(logged) => logged.pass_on(&mut take, &mut rig, &selection)?,
            Recording::File(_) | Recording::Matrix(_) => Vec::new(),
        };
        self.add_choices(recording, &mut take, selection.recording.duration_s)?;

        let settings = take.setup.settings.clone();
        let inputs = inputs_of(&selection.picks, &roles);
        let mut recorder = Recorder::of_recording(take, &inputs, selection.recording.is_audio);
        let share_of_work = if self.review.is_some() { LIVE_SHARE_OF_WORK } else { 1.0 };
        let read = |blocks: &mut Vec<Vec<f32>>| {
            self.cancel().check()?;
            let all_s = selection.recording.duration_s;
            progress(
                share_of_work * all_s.map_or(0.0, |all_s| (selection.read_s() / all_s).min(1.0)),
            );
            let Some(early) = ahead.pop_front() else { return Ok(selection.read(blocks)?) };
            *blocks = early;
            Ok(true)
        };
        recorder.record_all(rig, read, |input, event| {
            marks.get(input).into_iter().flatten().for_each(|marks| marks.add_to(event, &settings));
            input
        })?;
        note_end(&selection, &mut recorder.take);
        Ok(recorder)
    }

    /// The description comes first, so that the others know each muscle by its new name.
    fn add_choices(
        &self,
        recording: Recording,
        take: &mut Take,
        duration_s: Option<f64>,
    ) -> Result<()> {
        self.description.add_to_take(take, duration_s)?;
        self.set_hold(recording, take)?;
        let source = self.repetitions.as_ref().filter(|_| self.review.is_some());
        let shared = source.map(|source| source.resolve(take, duration_s));
        take.setup.settings.shared_repetitions = shared.transpose()?;
        Ok(())
    }

    /// Only with `ahead` does it listen for a reference that is not named.
    fn open(&self, recording: Recording, ahead: Option<&mut ReadAhead>) -> Result<Bench> {
        let mut selection = recording.open()?;
        let force = self.force_channel.as_ref().map(|wanted| selection.find(wanted)).transpose()?;
        selection.choose(&self.channels)?;
        let mut reference = self.reference.named(&selection)?;
        if let (Reference::IfHeard, Some(ahead)) = (&self.reference, ahead)
            && force.is_none()
        {
            reference = take_if_heard(&mut selection, !self.channels.is_empty(), ahead)?;
        }
        let others = [(force, Role::Force), (reference, Role::Reference)];
        let others: Vec<_> =
            others.into_iter().filter_map(|(pick, role)| Some((pick?, role))).collect();
        for (other, role) in others.iter().filter(|_| self.channels.is_empty()) {
            selection.picks.retain(|pick| pick.info.channel != other.info.channel);
            if selection.picks.is_empty() {
                return Err(unsuitable(format!("it has no channel besides the {}", role.name())));
            }
        }
        let mut roles = vec![Role::Muscle; selection.picks.len()];
        for (pick, role) in others {
            selection.picks.push(pick);
            roles.push(role);
        }

        let mut settings = RigSettings::default();
        settings.analysis = self.settings;
        settings.analysis.full_scale_known = selection.recording.is_audio;
        settings.ar = self.ar || self.ar_reference_s.is_some();
        let rig = Rig::new(&inputs_of(&selection.picks, &roles), settings)?;
        Ok(Bench { selection, roles, rig })
    }

    /// Gives the rig what was marked, and describes the take.
    fn prepare(&self, recording: Recording, bench: &mut Bench, trial: Trial) -> Result<Take> {
        let designs: Vec<_> = bench.rig.lanes().iter().filter_map(|lane| lane.design()).collect();
        let mut settings = wiring::describe(&bench.roles, bench.rig.settings(), &designs[0]);
        settings.fit = self.fit;
        settings.force_channel = bench.name_of(Role::Force);
        settings.reference_channel = bench.name_of(Role::Reference);
        settings.review = self.review;
        let rests = self.mark_rest(recording, bench)?;
        settings.rest_marked = !rests.is_empty();
        self.mark_reference(recording, bench, &mut settings)?;

        let mut infos = Vec::new();
        for (index, (pick, design)) in bench.muscles().iter().zip(designs).enumerate() {
            let mut info = channel_of(pick, self.full_scale_uv)?;
            info.marked_rest = rests.get(index).map(|rest| rest.to_array());
            let band_hz = [design.band.low_hz, design.band.high_hz];
            info.band_hz = Some(band_hz).filter(|&band_hz| band_hz != settings.band_hz);
            infos.push(info);
        }
        let mut setup = setup_of(&bench.selection, settings, trial);
        if self.writes_cleaned && self.review.is_some() {
            let rate_hz = Kept::rate_hz(setup.sample_rate_hz);
            if infos.iter().any(|info| Kept::rate_hz(info.sample_rate_hz) != rate_hz) {
                return Err(Error::RatesDiffer).about(|| "the cleaned signal is one table".into());
            }
            setup.cleaned_rate_hz = Some(rate_hz);
        }
        Ok(Take::new(setup, infos))
    }

    fn trial_of(&self, recording: Recording) -> Trial {
        match recording {
            Recording::File(source) => source.dated(&self.trial),
            Recording::Take(_) | Recording::Matrix(_) => self.trial.clone(),
        }
    }

    /// Returns each muscle's, or none if none is marked.
    fn mark_rest(&self, recording: Recording, bench: &mut Bench) -> Result<Vec<Rest>> {
        let Some([from_s, to_s]) = self.rest_s else { return Ok(Vec::new()) };
        let earlier = self.run_until(recording, Marked::Rest, to_s)?;
        let lanes = bench.rig.lanes_mut().iter_mut().zip(earlier.lanes());
        let mark = |(lane, earlier): (&mut Lane, &Lane)| {
            let rest = earlier.measure_rest(to_s - from_s);
            lane.set_rest(rest);
            rest.ok_or(Error::MarkedTooLittle(Marked::Rest))
        };
        lanes.filter(|(lane, _)| lane.role().is_muscle()).map(mark).collect()
    }

    fn mark_reference(
        &self,
        recording: Recording,
        bench: &mut Bench,
        settings: &mut Settings,
    ) -> Result<()> {
        let (Some([from_s, to_s]), Some(setup)) = (self.ar_reference_s, &mut settings.ar) else {
            return Ok(());
        };
        let mut earlier = self.run_until(recording, Marked::Reference, to_s)?;
        let lanes = bench.rig.lanes_mut().iter_mut().zip(earlier.lanes_mut());
        for (lane, earlier) in lanes.filter(|(lane, _)| lane.role().is_muscle()) {
            let model = earlier.measure_reference(to_s - from_s);
            let model = model.ok_or(Error::MarkedTooLittle(Marked::Reference))?;
            setup.reference.get_or_insert(model.reflections());
            lane.set_reference(Some(model));
        }
        Ok(())
    }

    /// A fresh rig that has run to the end of a stretch, so that it can describe it.
    fn run_until(&self, recording: Recording, marked: Marked, to_s: f64) -> Result<Rig> {
        let Bench { mut selection, mut rig, .. } = self.open(recording, None)?;
        selection.stream_until(to_s, |blocks| rig.process(blocks, |_, _| {}))?;
        match selection.read_s() {
            length_s if length_s < to_s - END_SLACK_S => {
                Err(Error::MarkedPastEnd { marked, to_s, length_s })
            }
            _ => Ok(rig),
        }
    }

    /// A rule that cannot be applied is an error, since the trend would silently cover more than
    /// the hold. A take that was recorded like that is measured as it was.
    fn set_hold(&self, recording: Recording, take: &mut Take) -> Result<()> {
        let Some(mut rule) = self.hold else { return Ok(()) };
        let number = match &self.hold_muscle {
            None => None,
            Some(HoldMuscle::First) => take.channels.first().map(|channel| channel.info.channel),
            Some(HoldMuscle::Named(name)) => {
                let unknown = || Error::NoHold(format!("no muscle that is analyzed is {name:?}"));
                Some(muscle_named(take, name).ok_or_else(unknown)?)
            }
        };
        rule.input = number.map_or(rule.input, HoldInput::Muscle);
        take.setup.settings.hold = Some(rule);
        let was_recorded_so = matches!(recording, Recording::Take(LoggedTake { take, .. })
            if take.setup.settings.hold == Some(rule) && take.hold_obstacle().is_some());
        take.hold_obstacle()
            .filter(|_| !was_recorded_so)
            .map_or(Ok(()), |why| Err(Error::NoHold(why)))
    }
}
