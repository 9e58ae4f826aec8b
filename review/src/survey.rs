//! Goes through a channel stretch by stretch, and adds up what was found and taken out.

use std::ops::Range;

use myobench_results::{HeartbeatFound, HumFound, LeftOut, Reason, Review};
use rayon::prelude::*;

use super::chain::ChainSurvey;
use super::damage::Damage;
use super::heartbeat::Heartbeat;
use super::hum::Hum;
use super::numbers::len_of;
use super::stretch::{Cleaning, Stretch};
use super::structure::{LevelTrack, Levels};
use crate::Result;
use crate::kept::Spool;
use crate::threads::{Cancel, pipeline};

/// Long enough to learn a heart's beat, and short enough that it has not changed much.
const LONGEST_STRETCH_S: f64 = 120.0;
/// Each stretch is cleaned with this much of its neighbours, so that its own ends are none.
const OVERLAP_S: f64 = 5.0;

pub struct Survey {
    /// What was found. Its amplitudes are still in the input's unit.
    pub review: Review,
    /// The signal that is to be measured, if it is not the one that was kept.
    pub cleaned: Option<Spool>,
    pub levels: Levels,
    /// Where each heartbeat that was subtracted may have left something, in order.
    pub beats_s: Vec<[f64; 2]>,
    pub chain: ChainSurvey,
}

/// `side_by_side` is how many stretches are cleaned at once. It changes no result.
pub fn survey(
    kept: &Spool,
    cleaning: Cleaning,
    side_by_side: usize,
    cancel: Cancel,
) -> Result<Survey> {
    let Cleaning { rate_hz, band, .. } = cleaning;
    let mut totals = Totals { cleaning, review: Review::default(), beats_s: Vec::new() };
    let mut levels = LevelTrack::new(kept.len(), rate_hz);
    let mut chain = ChainSurvey::new(rate_hz, band);
    let mut cleaned: Option<Spool> = None;

    let count = kept.len().div_ceil(len_of(LONGEST_STRETCH_S, rate_hz));
    let overlap = len_of(OVERLAP_S, rate_hz);
    let clean = |number: usize| -> Result<(Stretch, Place)> {
        cancel.check()?;
        let own = kept.len() * number / count..kept.len() * (number + 1) / count;
        let start = own.start.saturating_sub(overlap);
        let stretch = cleaning.clean(kept.read(start..own.end + overlap)?);
        Ok((stretch, Place { start, own: own.start - start..own.end - start, rate_hz }))
    };
    let mut add = |(stretch, place): (Stretch, Place)| -> Result<()> {
        stretch.damage.iter().for_each(|damage| totals.add_damage(damage, &place));
        stretch.hum.iter().for_each(|hum| totals.add_hum(hum));
        stretch.heartbeat.iter().for_each(|heartbeat| totals.add_heartbeat(heartbeat, &place));
        levels.extend(&stretch.in_band[place.own.clone()]);
        chain.add_raw(&stretch.recorded.as_ref().unwrap_or(&stretch.cleaned)[place.own.clone()]);

        if cleaned.is_none() && totals.review.has_cleaned() {
            let copy = cleaned.insert(kept.like());
            kept.blocks(0..place.start + place.own.start)
                .try_for_each(|block| copy.extend(&block?))?;
        }
        if let Some(cleaned) = &mut cleaned {
            cleaned.extend(&stretch.cleaned[place.own])?;
        }
        Ok(())
    };
    if side_by_side == 1 {
        (0..count).try_for_each(|number| add(clean(number)?))?;
    } else {
        let mut firsts = (0..count).step_by(side_by_side);
        let clean_next = |batch: &mut Vec<_>| {
            let first = firsts.next().unwrap_or(count);
            let numbers = first..count.min(first + side_by_side);
            *batch = numbers.into_par_iter().map(clean).collect::<Result<_>>()?;
            Ok(first < count)
        };
        pipeline(clean_next, |batch| batch.drain(..).try_for_each(&mut add))?;
    }
    let Totals { review, beats_s, .. } = totals;
    Ok(Survey { levels: levels.finish(&review.left_out), review, cleaned, beats_s, chain })
}

/// Where a stretch lies in the take.
struct Place {
    start: usize,
    /// The part of the stretch that is not overlap.
    own: Range<usize>,
    rate_hz: f64,
}

impl Place {
    fn seconds(&self, samples: &Range<usize>) -> [f64; 2] {
        [samples.start, samples.end].map(|at| (self.start + at) as f64 / self.rate_hz)
    }
}

struct Totals {
    cleaning: Cleaning,
    review: Review,
    beats_s: Vec<[f64; 2]>,
}

impl Totals {
    fn add_damage(&mut self, damage: &Damage, place: &Place) {
        let Damage { samples, reason, is_repaired } = damage;
        let own = samples.start.max(place.own.start)..samples.end.min(place.own.end);
        let begins_here = usize::from(place.own.contains(&samples.start));
        match (is_repaired, reason) {
            _ if own.is_empty() => {}
            (false, _) => self.review.leave_out(LeftOut::new(place.seconds(&own), *reason)),
            (true, Reason::Spike) => self.review.spikes_repaired += begins_here,
            (true, _) => {
                self.review.gaps_bridged += begins_here;
                self.review.bridged_s += own.len() as f64 / place.rate_hz;
                self.review.missing_gaps_bridged +=
                    usize::from(*reason == Reason::MissingSamples) * begins_here;
            }
        }
    }

    fn add_hum(&mut self, hum: &Hum) {
        if self.review.hum.is_none_or(|strongest| hum.rms > strongest.rms) {
            let mut found = HumFound::default();
            found.hz = hum.hz;
            found.rms = hum.rms;
            found.subtracted = self.cleaning.mains.removes(hum.nominal_hz);
            self.review.hum = Some(found);
        }
    }

    fn add_heartbeat(&mut self, heartbeat: &Heartbeat, place: &Place) {
        let beats = heartbeat.beats.iter().filter(|beat| place.own.contains(&beat.start));
        let found = self.review.heartbeat.get_or_insert_with(|| {
            let mut first = HeartbeatFound::default();
            first.per_minute = heartbeat.per_minute;
            first
        });
        let [lowest, highest] = &mut found.per_minute;
        *lowest = lowest.min(heartbeat.per_minute[0]);
        *highest = highest.max(heartbeat.per_minute[1]);
        found.beats += beats.clone().count();
        found.rms = found.rms.max(heartbeat.rms);
        found.subtracted = self.cleaning.subtracts_heartbeat;
        if found.subtracted {
            self.beats_s.extend(beats.map(|beat| place.seconds(beat)));
        }
    }
}
