//! Channels that carry one and the same signal.

use myobench_results::{Channel, Warning, WarningCode};

use super::chain::Likeness;
use super::numbers::len_of;
use crate::Result;
use crate::kept::KeptInput;

/// Every pair is compared over this much of the take's middle, and only what is alike there over
/// all of it.
const GLANCE_S: f64 = 0.5;

/// For each channel, a warning if it repeats an earlier one. `inputs` are theirs.
pub fn find(channels: &[Channel], inputs: &[&KeptInput]) -> Result<Vec<Option<Warning>>> {
    let glance = |input: &&KeptInput| {
        input.read(input.count() / 2..input.count() / 2 + len_of(GLANCE_S, input.rate_hz))
    };
    let glances = inputs.iter().map(glance).collect::<Result<Vec<_>, _>>()?;
    let is_constant = |samples: &[f32]| samples.windows(2).all(|pair| pair[0] == pair[1]);
    let are_twins = |first: usize, second: usize| -> Result<bool> {
        let mut likeness = Likeness::default();
        likeness.add(&glances[first], &glances[second]);
        let may_be =
            likeness.is_one_signal() || [first, second].iter().all(|&it| is_constant(&glances[it]));
        if !may_be || inputs[first].rate_hz != inputs[second].rate_hz {
            return Ok(false);
        }
        let mut likeness = Likeness::default();
        let [ones, others] = [first, second].map(|it| inputs[it].samples.blocks(0..usize::MAX));
        for (one, other) in ones.zip(others) {
            likeness.add(&one?, &other?);
        }
        Ok(likeness.is_one_signal())
    };
    let mut warnings = vec![None; inputs.len()];
    for (second, warning) in warnings.iter_mut().enumerate() {
        for (first, channel) in channels.iter().enumerate().take(second) {
            if are_twins(first, second)? {
                *warning = Some(WarningCode::IdenticalChannels.with(format!(
                    "This is the same signal as channel {}, so the two are one measurement and not two \
                     muscles. Check the cables, and the routing of a mono input to a stereo track.",
                    channel.info.channel
                )));
                break;
            }
        }
    }
    Ok(warnings)
}
