//! The true onsets, from the level of the reference tone.

use myobench_dsp::reference::Envelope;

/// Rises are looked for in means over this long, which are free of the filter's ringing.
const CELL_S: f64 = 0.01;
/// 15 dB. A person's wander, and the generator's usual swing of 12 dB, stay under it.
const LEAST_RISE: f32 = 5.6;
/// A rise reaches as far to either side as it keeps this share of its steepest slope.
const LEAST_STEEPNESS: f32 = 0.05;
/// One that takes longer than this from a tenth to a half is a ramp, and has no onset. That of the
/// generator plugin's slowest bursts takes 0.6 s.
const SLOWEST_RISE_S: f64 = 0.7;
/// A raised cosine is half way up this many times as long after its start as after its tenth.
const HALF_OVER_TENTH_TO_HALF: f64 = 1.694;

/// Where each rise starts. `levels` are the tone's RMS at `rate_hz`, and under `rest_rms` it counts
/// as silent.
pub fn onsets_s(levels: &[f32], rate_hz: f64, rest_rms: f32) -> Vec<f64> {
    let cell_len = (CELL_S * rate_hz).round() as usize;
    let mean = |cell: &[f32]| cell.iter().sum::<f32>() / cell.len() as f32;
    let cells: Vec<_> = levels.chunks_exact(cell_len).map(mean).collect();
    let mut onsets_s = Vec::new();
    // In a burst this is the highest level so far, and otherwise the lowest.
    let mut extreme = cells.first().copied().unwrap_or(0.0);
    let mut is_in_burst = false;
    for (index, &level) in cells.iter().enumerate() {
        if is_in_burst {
            is_in_burst = level >= extreme / LEAST_RISE;
            extreme = if is_in_burst { extreme.max(level) } else { level };
        } else if level > rest_rms.max(LEAST_RISE * extreme) {
            let [foot, top] = rise_through(&cells, index);
            let rise = &levels[foot * cell_len..(top + 1) * cell_len];
            let onset_s = start_s(rise, rate_hz, [cells[foot], cells[top]]);
            onsets_s.extend(onset_s.map(|onset_s| onset_s + (foot * cell_len) as f64 / rate_hz));
            (is_in_burst, extreme) = (true, level);
        } else {
            extreme = extreme.min(level);
        }
    }
    onsets_s
}

/// The first and the last cell of the rise that leads up to `index`, or on from it.
fn rise_through(cells: &[f32], index: usize) -> [usize; 2] {
    let step_to = |index: usize| cells[index] - cells[index - 1];
    let (mut top, mut steepest) = (index, step_to(index));
    while top + 1 < cells.len() && step_to(top + 1) > LEAST_STEEPNESS * steepest {
        top += 1;
        steepest = steepest.max(step_to(top));
    }
    let mut foot = index - 1;
    while foot > 0 && step_to(foot) > LEAST_STEEPNESS * steepest {
        foot -= 1;
    }
    [foot, top]
}

/// The very start is lost in noise and ringing, so it is worked out from two points above them, as
/// for the raised cosine that the generator's bursts have. A step's is at its middle.
fn start_s(rise: &[f32], rate_hz: f64, [low, high]: [f32; 2]) -> Option<f64> {
    let height = |share: f32| low + share * (high - low);
    let above_half = rise.iter().position(|&level| level >= height(0.5))?;
    let crossing_s = |share: f32| {
        let below = rise[..above_half].iter().rposition(|&level| level < height(share))?;
        let within = (height(share) - rise[below]) / (rise[below + 1] - rise[below]);
        Some((below as f64 + f64::from(within)) / rate_hz)
    };
    let half_s = crossing_s(0.5)?;
    let tenth_to_half_s = half_s - crossing_s(0.1)?;
    let own_s = (tenth_to_half_s.powi(2) - Envelope::OWN_RISE_S.powi(2)).max(0.0).sqrt();
    (high > LEAST_RISE * low && own_s <= SLOWEST_RISE_S)
        .then_some(half_s - HALF_OVER_TENTH_TO_HALF * own_s)
}
