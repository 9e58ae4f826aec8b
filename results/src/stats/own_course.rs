//! A take's course without the scatter of its noise, for a generator to play again.

use crate::{Channel, Settings, Smoothing, median};

/// The level is averaged over so many tenths of a second to either side.
const LEVEL_REACH: usize = 5;
/// But not across a change of this much, so that a burst keeps its edges. A tenth of a second of
/// steady EMG scatters by about 1 dB.
const EDGE_DB: f64 = 4.0;
const SILENT_DB: f64 = -200.0;

/// Time and median frequency over activity, and time and level in dB of the channel's unit.
pub fn own_course(channel: &Channel, settings: &Settings) -> [Vec<[f64; 2]>; 2] {
    let mut settings = settings.clone();
    settings.fit.span_s = None;
    settings.fit.smoothing = Smoothing::MovingAverage;
    let mut frequency = channel.smoothed(&settings);
    // Bursts that are shorter than an epoch have only their own values.
    if frequency.is_empty() {
        [frequency, _] = channel.fitted_and_other_mdf(&settings);
        frequency.retain(|point| !point[1].is_nan());
    }
    let known = channel.short_rms.rows().iter().filter(|point| !point[1].is_nan());
    let levels: Vec<_> =
        known.map(|&[time_s, rms]| [time_s, (20.0 * rms.log10()).max(SILENT_DB)]).collect();
    [frequency, (0..levels.len()).map(|index| smoothed_level(&levels, index)).collect()]
}

fn smoothed_level(levels: &[[f64; 2]], index: usize) -> [f64; 2] {
    let around = |reach: usize| {
        levels[index.saturating_sub(reach)..levels.len().min(index + reach + 1)]
            .iter()
            .map(|point| point[1])
    };
    let [time_s, own_db] = levels[index];
    let rough_db = median(around(1)).unwrap_or(own_db);
    let alike = around(LEVEL_REACH).filter(|db| (db - rough_db).abs() <= EDGE_DB);
    let [power, count] =
        alike.fold([0.0; 2], |[sum, count], db| [sum + 10_f64.powf(db / 10.0), count + 1.0]);
    [time_s, if count > 0.0 { 10.0 * (power / count).log10() } else { own_db }]
}
