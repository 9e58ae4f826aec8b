//! A recording, and what the results say of it.

use std::path::{Path, PathBuf};

use myobench_dsp::{Input, Role};
use myobench_read::{Caution, CautionKind, Hints, Pick, Selection};
use myobench_results::{ChannelInfo, Level, Settings, Setup, Take, Trial, WarningCode};

use crate::{Destination, Error, Result, Staging};

/// A recording in a file.
#[derive(Clone)]
pub struct Source {
    /// Where it is.
    pub path: PathBuf,
    /// What the file leaves unsaid.
    pub hints: Hints,
}

impl Source {
    pub(crate) fn open(&self) -> Result<Selection> {
        Ok(Selection::open(&self.path, self.hints.clone())?)
    }

    /// `trial` with the file's date, unless it has a date of its own.
    pub(super) fn dated(&self, trial: &Trial) -> Trial {
        let changed = self.path.metadata().and_then(|file| file.modified()).ok();
        let mut trial = trial.clone();
        trial.file_changed_at =
            changed.filter(|_| trial.recorded_at.is_none()).and_then(Trial::local_time);
        trial
    }
}

/// Holds the place for the results of `input`. That comes before any work, so that a folder that is
/// taken is refused at once.
pub fn claim(destination: &Destination, input: &Path) -> Result<Staging> {
    let staging = Staging::for_results(destination)?;
    if staging.would_replace(input) { Err(Error::ReplacesInput) } else { Ok(staging) }
}

/// Each pick with its role.
pub(crate) fn inputs_of(picks: &[Pick], roles: &[Role]) -> Vec<Input> {
    let input = |(pick, &role): (&Pick, &Role)| Input::new(pick.info.sample_rate_hz, role);
    picks.iter().zip(roles).map(input).collect()
}

/// `full_scale_uv` is the microvolts at the electrodes that give a sample value of 1.
pub(super) fn channel_of(pick: &Pick, full_scale_uv: Option<f64>) -> Result<ChannelInfo> {
    let label = &pick.info;
    let mut info = ChannelInfo::new(label.channel, &label.name, label.sample_rate_hz);
    info.unit.clone_from(&label.unit);
    if let Some(microvolts) = full_scale_uv {
        if info.unit.ends_with('V') {
            return Err(Error::AlreadyInVolts { name: info.name, unit: info.unit });
        }
        info.set_full_scale_uv(microvolts);
    }
    Ok(info)
}

pub(super) fn setup_of(selection: &Selection, settings: Settings, trial: Trial) -> Setup {
    let rate_hz = selection.picks.first().map_or(0.0, |pick| pick.info.sample_rate_hz);
    let mut setup = Setup::new(selection.source(), rate_hz, settings);
    setup.trial = trial;
    setup.left_out = selection.left_out();
    setup.project_start_s = selection.start_s();
    setup
}

/// Adds what is known of a file only once all of it is read.
pub(super) fn note_end(selection: &Selection, take: &mut Take) {
    take.duration_s = selection.read_s();
    for Caution { kind, channel, is_harmless, message } in selection.cautions() {
        let code = match kind {
            CautionKind::Truncated => WarningCode::Truncated,
            CautionKind::UnevenClock => WarningCode::UnevenClock,
            CautionKind::DoubtfulLayout => WarningCode::DoubtfulLayout,
            CautionKind::NotEmg => WarningCode::NotEmg,
            CautionKind::DamagedCells => WarningCode::InvalidSamples,
            CautionKind::Notch => WarningCode::Notch,
            CautionKind::NarrowBand => WarningCode::NarrowBand,
        };
        let warning = code.with(message).at(if is_harmless { Level::Note } else { Level::Caution });
        match channel {
            None => take.warnings.push(warning),
            Some(number) => {
                let concerned = take.channels.iter_mut().filter(|it| it.info.channel == number);
                concerned.for_each(|channel| channel.warnings.push(warning.clone()));
            }
        }
    }
}

/// The number of the channel with that number, or else with that name.
pub(crate) fn muscle_named(take: &Take, name: &str) -> Option<u32> {
    let mut infos = take.channels.iter().map(|channel| &channel.info);
    let by_number = infos.clone().find(|info| info.channel.to_string() == name);
    by_number.or_else(|| infos.find(|it| it.name.eq_ignore_ascii_case(name))).map(|it| it.channel)
}
