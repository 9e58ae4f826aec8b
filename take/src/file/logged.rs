//! The folder of a logged or saved take, which holds its signal.

use std::path::{Path, PathBuf};

use myobench_dsp::{Input, Rest, Rig, Role};
use myobench_read::{Hints, Selection};
use myobench_results::internal::holds_results;
use myobench_results::{Channel, Summary, Take, Warning, WarningCode, load, write_report};
use myobench_review::Marks;

use crate::error::{About, unsuitable};
use crate::{Cancel, Recorder, Result, SIGNAL_FILE, SignalFile, Staging};

/// The rows and the signal of a take end within this of each other.
const END_SLACK_S: f64 = 0.5;

/// Writes the report of a results folder anew, and reviews a take that still awaits that.
pub fn rebuild_report(folder: &Path) -> Result<Summary> {
    let (take, summary) = load(folder)?;
    if let Some(table) = table_that_was_cut(&take, &summary) {
        return Err(unsuitable(format!(
            "{} has fewer rows than were written, so the report stays as it is. Analyze the \
             recording again",
            folder.join(table).display()
        )));
    }
    write_report(folder, &take, &summary)?;
    if !summary.provisional || !LoggedTake::is_at(folder) || SignalFile::is_in_use(folder) {
        return Ok(summary);
    }
    let reviewed = LoggedTake::open(folder).and_then(LoggedTake::finish);
    reviewed.about(|| format!("{} has its report, but cannot be reviewed", folder.display()))
}

fn table_that_was_cut(take: &Take, summary: &Summary) -> Option<&'static str> {
    let settings = &summary.setup.settings;
    // A long take has let some frames go from memory.
    let slack_s =
        settings.window_s + settings.hop_s.max(summary.duration_s / 10_000.0) + END_SLACK_S;
    let ends_before = |channel, end_s: f64| end_of_frames_s(channel) + slack_s < end_s;
    let mut channels = take.channels.iter().zip(&summary.channels);
    // One column of a table may end before the others, but not before its own trend does.
    let lacks_frames = take.channels.iter().all(|channel| ends_before(channel, summary.duration_s))
        || channels.clone().any(|(channel, findings)| {
            findings.fatigue.as_ref().is_some_and(|fatigue| ends_before(channel, fatigue.span_s[1]))
        });
    let mut warnings = summary.channels.iter().flat_map(|findings| &findings.warnings);
    let had_all_frames =
        settings.evoked.is_none() && !warnings.any(|it| it.is(WarningCode::DroppedFrames));
    match () {
        () if !summary.complete => None,
        () if had_all_frames && lacks_frames => Some("frames.csv"),
        () => channels
            .any(|(channel, findings)| channel.bursts().len() < findings.bursts)
            .then_some("bursts.csv"),
    }
}

/// The centre of the last.
fn end_of_frames_s(channel: &Channel) -> f64 {
    channel.frames().last().map_or(0.0, |frame| frame.time_s)
}

/// A take with its results and its signal.
pub struct LoggedTake {
    pub(super) folder: PathBuf,
    pub(super) take: Take,
    summary: Summary,
    /// Of the channels of the signal.
    pub(super) roles: Vec<Role>,
}

impl LoggedTake {
    /// Whether `path` is the folder of one.
    pub fn is_at(path: &Path) -> bool {
        path.join(SIGNAL_FILE).is_file() && holds_results(path)
    }

    /// Reads its results.
    pub fn open(folder: &Path) -> Result<Self> {
        let (take, summary) = load(folder)?;
        let role = |name: &String| Role::named(name);
        let roles: Option<Vec<_>> = summary.setup.kept_roles.iter().map(role).collect();
        let roles = roles.ok_or_else(|| unsuitable("its inputs need a newer Myobench"))?;
        if !roles.iter().any(|role| role.is_muscle()) {
            return Err(unsuitable(format!("its summary does not describe {SIGNAL_FILE}")));
        }
        Ok(Self { folder: folder.into(), take, summary, roles })
    }

    /// Reviews it, and replaces its provisional results.
    fn finish(mut self) -> Result<Summary> {
        let mut selection = self.open_signal()?;
        let numbers: Vec<_> = (1..=self.roles.len()).map(|number| number.to_string()).collect();
        selection.choose(&numbers)?;
        let settings = self.take.setup.settings.clone();
        let rate_hz = settings.analysis_rate_hz;
        let remedy = "`myobench analyze` on the folder measures the signal as it is";
        if selection.picks[0].info.sample_rate_hz != rate_hz {
            return Err(unsuitable(format!(
                "{SIGNAL_FILE} was saved again at another rate. {remedy}"
            )));
        } else if let Some(shortfall) = self.shortfall(&selection) {
            return Err(unsuitable(format!("{shortfall} {remedy}")));
        }
        self.take.warnings = self.lasting_warnings();
        let inputs: Vec<_> = self.roles.iter().map(|&role| Input::new(rate_hz, role)).collect();
        let mut recorder = Recorder::of_recording(self.take, &inputs, true);
        let kept = recorder.signal.as_mut().map_or(&mut [][..], |signal| &mut signal.inputs);
        let muscles = kept.iter_mut().filter(|input| input.role.is_muscle());
        for (input, channel) in muscles.zip(&recorder.take.channels) {
            input.marks = Marks::of_frames(channel, &settings)?;
        }
        let mut blocks = Vec::new();
        while selection.read(&mut blocks)? {
            kept.iter_mut().zip(&blocks).try_for_each(|(input, block)| input.extend(block))?;
        }
        recorder.take.duration_s = recorder.take.duration_s.max(selection.read_s());
        Ok(recorder.publish(Staging::for_own_take(&self.folder)?, Cancel::default())?.1)
    }

    /// A sentence, if the signal ends before the take's frames do.
    fn shortfall(&self, signal: &Selection) -> Option<String> {
        let signal_s = signal.recording.duration_s?;
        let frames_s = self.take.channels.iter().map(end_of_frames_s).fold(0.0, f64::max);
        (signal_s + END_SLACK_S < frames_s).then(|| {
            format!(
                "{SIGNAL_FILE} holds only {signal_s:.1} s of the take's {:.1} s.",
                self.take.duration_s
            )
        })
    }

    /// The signal, with the take's names and its exact rate.
    pub(super) fn open_signal(&self) -> Result<Selection> {
        let selection = Selection::open(&self.folder.join(SIGNAL_FILE), Hints::default());
        let mut selection = selection.about(|| SIGNAL_FILE.into())?;
        let signals = &mut selection.recording.signals;
        if signals.len() < self.roles.len() {
            return Err(unsuitable(format!("{SIGNAL_FILE} lacks a channel of the take")));
        }
        for (signal, number) in signals.iter_mut().zip(1..) {
            // WAV states whole rates only. If it was saved again at another, the rounding stays in.
            let exact_hz = self.take.setup.settings.analysis_rate_hz;
            signal.rate_hz = exact_hz * (signal.rate_hz / exact_hz.round());
            if let Some(index) = self.index_of(number) {
                signal.name.clone_from(&self.take.channels[index].info.name);
            }
        }
        Ok(selection)
    }

    fn index_of(&self, number: u32) -> Option<usize> {
        self.take.channels.iter().position(|channel| channel.info.channel == number)
    }

    /// The warnings about the take as a whole, which no measurement of its signal can give.
    fn lasting_warnings(&self) -> Vec<Warning> {
        let lasts = |it: &&Warning| it.is(WarningCode::Truncated) || it.is(WarningCode::Varispeed);
        let first = self.summary.channels.first().into_iter();
        first.flat_map(|channel| channel.warnings.iter().filter(lasts).cloned()).collect()
    }

    /// Gives a new measurement of the signal what only this take knows, and returns the marks of
    /// each of its channels.
    pub(super) fn pass_on(
        &self,
        take: &mut Take,
        rig: &mut Rig,
        signal: &Selection,
    ) -> Result<Vec<Option<Marks>>> {
        let earlier = &self.take.setup;
        let setup = &mut take.setup;
        let name = self.folder.file_name().map(|name| name.to_string_lossy().into());
        setup.source = name.unwrap_or_else(|| earlier.source.clone());
        setup.sample_rate_hz = earlier.sample_rate_hz;
        setup.project_start_s = earlier.project_start_s;
        setup.amplifier.clone_from(&earlier.amplifier);
        setup.electrodes.clone_from(&earlier.electrodes);
        // The hold's rule is the user's to change, and a new one has no changes of target.
        let hold = setup.settings.hold;
        setup.settings.adopt_task(&earlier.settings);
        if std::mem::replace(&mut setup.settings.hold, hold) != hold {
            setup.settings.target_changes.clear();
        }
        if take.channels.iter().all(|channel| channel.info.mvc_rms.is_none()) {
            setup.mvc.clone_from(&earlier.mvc);
        }
        take.markers.clone_from(&self.take.markers);
        if earlier.settings.decimation.is_some() {
            setup.settings.decimation = Some("linear-phase FIR, true to 900 Hz, 80 dB".into());
        }
        take.warnings = self.lasting_warnings();
        take.warnings.extend(self.shortfall(signal).map(|text| WarningCode::Truncated.with(text)));
        // A rest that was marked through other filters has another level.
        let filters = |it: &myobench_results::Settings| {
            (it.band_hz, it.interface_high_pass_hz, it.mains.clone())
        };
        let keeps_rest =
            !setup.settings.rest_marked && filters(&setup.settings) == filters(&earlier.settings);

        let mut marks = Vec::new();
        for (channel, lane) in take.channels.iter_mut().zip(rig.lanes_mut()) {
            let before =
                self.index_of(channel.info.channel).map(|index| &self.take.channels[index]);
            let before = before.filter(|before| before.info.name == channel.info.name);
            marks.push(
                before.map(|before| Marks::of_frames(before, &earlier.settings)).transpose()?,
            );
            let (Some(before), info) = (before.map(|it| &it.info), &mut channel.info) else {
                continue;
            };
            info.sample_rate_hz = before.sample_rate_hz;
            info.side = before.side;
            info.place.clone_from(&before.place);
            info.spacing_mm = before.spacing_mm;
            if info.unit == "FS" {
                info.unit.clone_from(&before.unit);
                info.scale = before.scale;
            }
            let mvc_rms = before.mvc_rms.map(|rms| rms / before.scale * info.scale);
            info.mvc_rms = info.mvc_rms.or(mvc_rms);
            if keeps_rest && before.marked_rest.is_some() {
                info.marked_rest = before.marked_rest;
                lane.set_rest(before.marked_rest.and_then(Rest::from_array));
                setup.settings.rest_marked = true;
            }
        }
        Ok(marks)
    }
}
