//! A notch filter against hum: a hole at the mains' frequency, with higher ground on both sides.

use myobench_results::{Warning, WarningCode};

use super::spectrum::Spectrum;

const MAINS_HZ: [f64; 2] = [50.0, 60.0];
/// Half the width of a hole's floor, for notches from a Q of about 20 to one of 1.
const FLOOR_REACHES_HZ: [f64; 3] = [1.0, 2.0, 4.0];
/// The rim begins this many of those from the centre. It is as wide again, and at least this wide.
const RIM_OVER_FLOOR_REACH: f64 = 3.0;
const NARROWEST_RIM_HZ: f64 = 6.0;
/// A shallower hole moves a median by about 1 Hz or less.
const MOST_FLOOR_OVER_RIM: f64 = 0.5;

pub(super) fn warning(spectrum: &Spectrum) -> Option<Warning> {
    let in_band = MAINS_HZ
        .into_iter()
        .filter(|hz| (spectrum.band.low_hz..spectrum.band.high_hz).contains(hz));
    let holes =
        in_band.flat_map(|hz| FLOOR_REACHES_HZ.map(|reach_hz| hole_at(spectrum, hz, reach_hz)));
    let deepest = holes.flatten().min_by(|a, b| a.floor_over_rim.total_cmp(&b.floor_over_rim))?;
    Some(WarningCode::Notch.with(
        format!(
            "A notch filter has cut a hole in the spectrum at {:.0} Hz. The median frequency reads too \
             high above the hole and jumps across it, so the slope can be wrong by half. Switch the \
             notch off in the amplifier or its software: hum is subtracted here without a hole.",
            deepest.hz
        ),
    ))
}

struct Hole {
    hz: f64,
    floor_over_rim: f64,
}

fn hole_at(spectrum: &Spectrum, hz: f64, reach_hz: f64) -> Option<Hole> {
    let floor = spectrum.mean(hz - reach_hz, hz + reach_hz);
    let near_hz = RIM_OVER_FLOOR_REACH * reach_hz;
    let far_hz = near_hz + near_hz.max(NARROWEST_RIM_HZ);
    let rims_hz = [[hz - far_hz, hz - near_hz], [hz + near_hz, hz + far_hz]];
    // By the rims' low ground, so that one trough of a rippled spectrum is no hole.
    let [below, above] = rims_hz.map(|[from_hz, to_hz]| spectrum.lower_quartile(from_hz, to_hz));
    let floor_over_rim = floor.power / below.power.min(above.power);
    let is_sure = rims_hz
        .iter()
        .all(|&[from_hz, to_hz]| floor.surely_differs_from(spectrum.mean(from_hz, to_hz)));
    (floor_over_rim < MOST_FLOOR_OVER_RIM && is_sure).then_some(Hole { hz, floor_over_rim })
}
