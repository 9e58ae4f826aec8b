//! The level and the spectrum of rest, from the quiet stretches of the whole take.

use myobench_dsp::{AnalyzerSettings, Event, Input, Rest, Rig, RigSettings, Role, Spectrum};
use myobench_results::LeftOut;

use super::numbers::len_of;
use super::structure::{Layout, Levels, span_of};
use crate::Result;
use crate::kept::Spool;

/// A burst's flanks lie this far outside it. The filters settle in as long.
const MARGIN_S: f64 = 0.15;
/// Pieces of rest are measured in windows this long, so that the gaps between repetitions serve.
const WINDOW_S: f64 = 0.25;
const LONGEST_PIECE_S: f64 = 4.0;
/// The spectrum of this much rest scatters by a few percent in each slice.
const ENOUGH_S: f64 = 30.0;
/// A piece with more than this many times the power of rest holds muscle tone.
const MOST_OVER_REST: f64 = 2.0;

pub struct RestFound {
    pub level: Rest,
    pub spectrum: [f32; Spectrum::SLICES],
}

/// `None` if the pieces are too few, or silent.
pub fn measure(
    signal: &Spool,
    rate_hz: f64,
    analysis: AnalyzerSettings,
    pieces_s: &[[f64; 2]],
) -> Result<Option<RestFound>> {
    if pieces_s.is_empty() {
        return Ok(None);
    }
    let mut settings = RigSettings::default();
    settings.analysis = analysis;
    settings.analysis.window_s = WINDOW_S;
    settings.analysis.hop_s = MARGIN_S;
    settings.analysis.servo_time_constant_s = None;
    let mut rig = Rig::new(&[Input::new(rate_hz, Role::Muscle)], settings)?;
    let mut levels = Vec::new();
    let mut sums = [0.0; Spectrum::SLICES];
    let mut count = 0.0;
    for &[from_s, to_s] in pieces_s {
        let samples = signal.read(len_of(from_s - MARGIN_S, rate_hz)..len_of(to_s, rate_hz))?;
        rig.process(&[samples], |_, event| match event {
            // The first window holds the filters' settling.
            Event::Spectrum(spectrum) if spectrum.time_s > WINDOW_S => {
                sums.iter_mut().zip(spectrum.power).for_each(|(sum, power)| *sum += power);
                count += 1.0;
            }
            _ => {}
        });
        levels.extend(rig.lanes()[0].measure_rest(to_s - from_s));
        rig.reset();
    }
    levels.sort_by(|a, b| a.rms().total_cmp(&b.rms()));
    let level = levels.get(levels.len() / 2).filter(|_| count > 0.0);
    Ok(level.map(|&level| RestFound { level, spectrum: sums.map(|sum| sum / count) }))
}

/// The quiet pieces outside the bursts and clear of what was `left_out`, spread over the take.
pub fn quiet_pieces_s(layout: &Layout, left_out: &[LeftOut], levels: &Levels) -> Vec<[f64; 2]> {
    let Some(rest_power) = layout.rest_power else { return Vec::new() };
    let busy_s = layout.bursts.iter().map(span_of);
    let busy_s = busy_s.chain(left_out.iter().map(|it| it.span_s));
    let mut pieces_s = Vec::new();
    for [from_s, to_s] in super::spans::between(busy_s, levels.duration_s) {
        let (from_s, length_s) = (from_s + MARGIN_S, to_s - from_s - 2.0 * MARGIN_S);
        let count = (length_s / LONGEST_PIECE_S).ceil();
        let piece =
            |number: u32| [number, number + 1].map(|it| from_s + length_s * f64::from(it) / count);
        pieces_s
            .extend((0..count as u32).map(piece).filter(|_| length_s > WINDOW_S + MARGIN_S / 2.0));
    }
    let power = |&[from_s, to_s]: &[f64; 2]| levels.mean(from_s, to_s);
    pieces_s.retain(|piece| power(piece) <= MOST_OVER_REST * rest_power);
    let all_s: f64 = pieces_s.iter().map(|[from_s, to_s]| to_s - from_s).sum();
    pieces_s.into_iter().step_by((all_s / ENOUGH_S) as usize + 1).collect()
}
