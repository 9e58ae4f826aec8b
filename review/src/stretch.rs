//! Cleans one stretch of a channel, which is short enough to hold in memory.

use myobench_dsp::{Band, MainsMode};

use super::damage::{Damage, drop_outs, knocks, patch, spikes};
use super::filter::{Butterworth, apply_both};
use super::heartbeat::{self, Heartbeat};
use super::hum::{self, Hum};
use super::numbers::len_of;
use super::series::standardized;

/// A longer gap is not patched over: the meters are told that its samples are missing.
const LONGEST_PATCH_S: f64 = 1.0;

/// What to look in, and what to take out.
#[derive(Clone, Copy)]
pub struct Cleaning {
    pub rate_hz: f64,
    pub band: Band,
    pub mains: MainsMode,
    pub subtracts_heartbeat: bool,
}

pub struct Stretch {
    /// As recorded, but for the patches over gaps and spikes. `None` if nothing else was changed.
    pub recorded: Option<Vec<f32>>,
    /// What the meters are to measure.
    pub cleaned: Vec<f32>,
    /// The muscle alone, through the band's filter.
    pub in_band: Vec<f32>,
    pub damage: Vec<Damage>,
    pub hum: Option<Hum>,
    pub heartbeat: Option<Heartbeat>,
}

impl Cleaning {
    /// Each finding is looked for without those before it, which would mislead it. So hum and a
    /// heartbeat that are to stay are taken out too, and put back at the end.
    pub fn clean(&self, mut samples: Vec<f32>) -> Stretch {
        let Self { rate_hz, band, .. } = *self;
        let mut gaps = drop_outs::find_missing(&samples);
        patch(&mut samples, &gaps);
        gaps.extend(drop_outs::find_held(&samples, rate_hz));
        drop_outs::bridge(&mut gaps, rate_hz);
        patch(&mut samples, &gaps);
        let mut all_spikes = self.repair_spikes(&mut samples, &gaps);
        let mut recorded = None;

        let mut searched = standardized(&samples, rate_hz);
        let hum = searched.as_ref().and_then(|searched| hum::find(searched, band));
        if let Some(hum) = &hum {
            recorded = Some(samples.clone());
            add(&mut samples, &hum.wave, -1.0);
            searched = standardized(&samples, rate_hz);
        }
        let heartbeat = searched.and_then(|searched| heartbeat::find(&searched));
        if let Some(heartbeat) = &heartbeat {
            recorded.get_or_insert_with(|| samples.clone());
            add(&mut samples, &heartbeat.wave, -1.0);
        }
        if hum.is_some() || heartbeat.is_some() {
            // The patches were mirrored with both in them, and both can hide a spike.
            patch(&mut samples, &[&gaps[..], &all_spikes].concat());
            all_spikes.extend(self.repair_spikes(&mut samples, &gaps));
            all_spikes.sort_by_key(|spike| spike.samples.start);
        }

        let band_pass = || Butterworth::band_pass(band, rate_hz);
        let [mut in_band, movement] =
            apply_both([band_pass(), knocks::movement_filter(rate_hz)], &samples);
        let mut found_knocks = knocks::find(&movement, &in_band, rate_hz, band);
        let lost: Vec<_> = gaps.iter().filter(|gap| !gap.is_repaired).cloned().collect();
        found_knocks.retain(|knock| !knock.touches(&lost));
        let is_long = |gap: &&Damage| gap.samples.len() > len_of(LONGEST_PATCH_S, rate_hz);
        let long_gaps: Vec<_> = gaps.iter().filter(is_long).collect();
        if !found_knocks.is_empty() || !long_gaps.is_empty() {
            recorded.get_or_insert_with(|| samples.clone());
        }
        if !found_knocks.is_empty() {
            patch(&mut samples, &found_knocks);
            in_band = band_pass().apply(&samples);
        }

        let hum_left_in = hum.as_ref().filter(|hum| !self.mains.removes(hum.nominal_hz));
        let heart_left_in = heartbeat.as_ref().filter(|_| !self.subtracts_heartbeat);
        let waves = [hum_left_in.map(|it| &it.wave), heart_left_in.map(|it| &it.wave)];
        waves.iter().flatten().for_each(|wave| add(&mut samples, wave, 1.0));
        for gap in long_gaps {
            samples[gap.samples.clone()].fill(f32::NAN);
            in_band[gap.samples.clone()].fill(0.0);
        }

        let trains = spikes::trains(&all_spikes, samples.len(), rate_hz);
        all_spikes.retain(|spike| !spike.touches(&trains) && !spike.touches(&found_knocks));
        let damage = [gaps, trains, all_spikes, found_knocks].concat();
        Stretch { recorded, cleaned: samples, in_band, damage, hum, heartbeat }
    }

    /// One inside a gap is the image of another.
    fn repair_spikes(&self, samples: &mut [f32], gaps: &[Damage]) -> Vec<Damage> {
        let mut found = spikes::find(samples, self.rate_hz);
        patch(samples, &found);
        found.retain(|spike| !spike.touches(gaps));
        found
    }
}

fn add(samples: &mut [f32], wave: &[f32], weight: f32) {
    samples.iter_mut().zip(wave).for_each(|(sample, wave)| *sample += weight * wave);
}
