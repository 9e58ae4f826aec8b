//! The MVC of a recording: another recording, whose channels are matched with its own.

use std::path::PathBuf;

use myobench_read::{Hints, Matrix, Selection};
use myobench_results::{ChannelInfo, Take};

use super::{Analysis, Recording, Reference, Source};
use crate::error::{About, unsuitable};
use crate::{MaximalEffort, Result};

/// A maximal voluntary contraction.
#[derive(Clone)]
pub enum Mvc {
    /// The best second of a recording with the same channels.
    Recording(PathBuf),
    /// The same of samples in memory.
    Matrix(Matrix),
    /// An RMS in the results' unit.
    Rms(f64),
}

impl Mvc {
    /// Gives each channel of `take` its MVC. `selection` is the open `recording` of that take.
    pub(super) fn scale(
        &self,
        take: &mut Take,
        analysis: &Analysis,
        recording: Recording,
        selection: &Selection,
    ) -> Result<()> {
        let efforts = match self {
            Self::Rms(rms) => {
                take.channels.iter_mut().for_each(|channel| channel.info.mvc_rms = Some(*rms));
                return Ok(());
            }
            Self::Recording(path) => {
                let hints = match recording {
                    Recording::File(source) => source.hints.clone(),
                    Recording::Take(_) => Hints::default(),
                    Recording::Matrix(matrix) => {
                        Hints { rate_hz: matrix.rate_hz, ..Hints::default() }
                    }
                };
                let source = Source { path: path.clone(), hints };
                efforts(Recording::File(&source), take, analysis, selection)
                    .about(|| format!("the MVC in {}", path.display()))?
            }
            Self::Matrix(matrix) => efforts(Recording::Matrix(matrix), take, analysis, selection)
                .about(|| "the MVC".into())?,
        };
        for (channel, effort) in take.channels.iter_mut().zip(efforts) {
            channel.info.mvc_rms = effort.rms.map(|rms| rms * channel.info.scale);
            channel.warnings.extend(effort.warning);
        }
        Ok(())
    }
}

/// One for each channel of `take`. They are matched by name if the MVC has all of the names, and else
/// by position.
fn efforts(
    mvc: Recording,
    take: &Take,
    analysis: &Analysis,
    own: &Selection,
) -> Result<Vec<MaximalEffort>> {
    let available = mvc.open()?;
    let name_in_mvc =
        |info: &ChannelInfo| as_asked_for(info).filter(|name| available.find(name).is_ok());
    let names: Option<Vec<_>> =
        take.channels.iter().map(|channel| name_in_mvc(&channel.info)).collect();
    let is_by_name = names.is_some();
    let alike = Analysis {
        force_channel: analysis.force_channel.clone().filter(|_| !is_by_name),
        reference: if is_by_name { Reference::Absent } else { analysis.reference.clone() },
        channels: names.unwrap_or_else(|| analysis.channels.clone()),
        settings: analysis.settings,
        review: analysis.review,
        cancel: analysis.cancel.clone(),
        ..Analysis::default()
    };
    let reviewed = alike.record(mvc, &|_| {})?.reviewed(alike.cancel())?;

    let differ = || unsuitable("its channels or their units differ from the recording's");
    if reviewed.channels.len() != take.channels.len() {
        return Err(differ());
    }
    for (channel, pick) in reviewed.channels.iter().zip(&own.picks) {
        let (info, wanted) = (&channel.info, &pick.info);
        if info.unit != wanted.unit || (!is_by_name && info.channel != wanted.channel) {
            return Err(differ());
        }
        let namesake = as_asked_for(info).and_then(|name| own.find(&name).ok());
        if namesake.is_some_and(|other| other.info.name != wanted.name) {
            let [found, wanted] = [&info.name, &wanted.name];
            return Err(unsuitable(format!("it has {found:?} where the recording has {wanted:?}")));
        }
    }
    let efforts = MaximalEffort::of_each(&reviewed, 0.0);
    match efforts.iter().any(|effort| effort.rms.is_some()) {
        true => Ok(efforts),
        false => Err(unsuitable("it holds no second of a contraction")),
    }
}

/// The channel's name as `--channel` takes it, unless that only states its place.
fn as_asked_for(info: &ChannelInfo) -> Option<String> {
    let word = info.name.split(' ').next()?;
    let is_place = ["Channel", "Column", ""].contains(&word) || word.parse::<u32>().is_ok();
    (!is_place).then(|| info.name.replace(" − ", "-"))
}
