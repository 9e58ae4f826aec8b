//! Finds the reference tone among the channels of a recording.

use std::collections::VecDeque;

use myobench_dsp::reference::LEAST_RATE_HZ;
use myobench_read::{Pick, Selection};

use crate::error::unsuitable;
use crate::{Result, ToneListener};

/// A recorder is started a while before the track. What is read meanwhile waits in memory, so a
/// high rate makes the wait shorter.
const LONGEST_WAIT_S: f64 = 60.0;
const MOST_WAITING_SAMPLES: f64 = 4e6;

/// Where a recording has the reference tone.
#[derive(Clone, Default)]
pub enum Reference {
    /// In the second of two channels, if it is heard there and not asked for as a muscle.
    #[default]
    IfHeard,
    /// In this channel, by number or name.
    Channel(String),
    /// Nowhere.
    Absent,
}

/// Blocks of a selection's picks that were read before their turn.
pub(super) type ReadAhead = VecDeque<Vec<Vec<f32>>>;

impl Reference {
    /// The channel that it names.
    pub(super) fn named(&self, selection: &Selection) -> Result<Option<Pick>> {
        let Self::Channel(wanted) = self else { return Ok(None) };
        pick_reference(selection, wanted).map(Some)
    }
}

pub(crate) fn pick_reference(selection: &Selection, wanted: &str) -> Result<Pick> {
    let pick = selection.find(wanted)?;
    let rate_hz = pick.info.sample_rate_hz;
    if rate_hz < LEAST_RATE_HZ {
        return Err(unsuitable(format!(
            "the reference tone needs {LEAST_RATE_HZ} samples/s or more, and {:?} has {rate_hz}",
            pick.info.name
        )));
    }
    Ok(pick)
}

/// Takes the second channel for the reference, if it is the tone and there is one muscle. `is_chosen`
/// says that the picks were asked for. A table is slow to open, so what is read to find out is kept in
/// `ahead`, with the reference as the last pick.
pub(super) fn take_if_heard(
    selection: &mut Selection,
    is_chosen: bool,
    ahead: &mut ReadAhead,
) -> Result<Option<Pick>> {
    if !is_chosen {
        return Ok(second_is_tone(selection, ahead)?.then(|| selection.picks.pop()).flatten());
    }
    let (Ok(first), Ok(second)) = (selection.find("1"), selection.find("2")) else {
        return Ok(None);
    };
    if !matches!(&selection.picks[..], [only] if only.info.name == first.info.name && only.info.channel == 1)
    {
        return Ok(None);
    }
    selection.picks.push(second);
    let is_tone = second_is_tone(selection, ahead)?;
    if !is_tone {
        ahead.iter_mut().for_each(|blocks| blocks.truncate(1));
    }
    Ok(selection.picks.pop().filter(|_| is_tone))
}

fn second_is_tone(selection: &mut Selection, ahead: &mut ReadAhead) -> Result<bool> {
    let [_, second] = &selection.picks[..] else { return Ok(false) };
    let rate_hz = second.info.sample_rate_hz;
    if rate_hz < LEAST_RATE_HZ {
        return Ok(false);
    }
    let mut listener = ToneListener::new(rate_hz)?;
    let is_undecided =
        |listener: &ToneListener| !listener.is_reference() && !listener.is_something_else();
    let mut blocks = Vec::new();
    while selection.read_s() < LONGEST_WAIT_S.min(MOST_WAITING_SAMPLES / rate_hz)
        && is_undecided(&listener)
        && selection.read(&mut blocks)?
    {
        // In pieces, since a block may be minutes long.
        for piece in blocks[1].chunks(rate_hz as usize / 2) {
            if is_undecided(&listener) {
                listener.listen(piece);
            }
        }
        ahead.push_back(std::mem::take(&mut blocks));
    }
    Ok(listener.is_reference())
}
