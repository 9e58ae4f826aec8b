//! An impact at each stride swings the electrodes in the same way every time. A muscle's own signal
//! never repeats, so what stays in the mean of the bursts is not the muscle's.

use myobench_dsp::Band;
use myobench_results::{Level, Warning, WarningCode};

use super::filter::Butterworth;
use super::numbers::len_of;
use super::vector::{add_scaled, dot};
use crate::Result;
use crate::kept::Spool;

/// This much of each burst is compared, after the filter has had this long to settle.
const COMPARED_S: f64 = 0.25;
const SETTLING_S: f64 = 0.15;
/// With fewer bursts, chance locks too much.
const FEWEST_BURSTS: usize = 10;
const ENOUGH_BURSTS: usize = 60;
/// Of the power. Clean bursts have 0.05 at most, and those with impacts 0.21 at least.
const LOCKED_SHARES: [f64; 2] = [0.12, 0.5];

pub fn warning(
    signal: &Spool,
    rate_hz: f64,
    band: Band,
    bursts_s: &[[f64; 2]],
) -> Result<Option<Warning>> {
    let [settling, len] = [SETTLING_S, COMPARED_S].map(|seconds| len_of(seconds, rate_hz));
    let mut sums = vec![0.0; len];
    let mut count = 0;
    for &[onset_s, _] in bursts_s.iter().step_by(bursts_s.len() / ENOUGH_BURSTS + 1) {
        let Some(start) = len_of(onset_s, rate_hz).checked_sub(settling) else { continue };
        let piece = Butterworth::band_pass(band, rate_hz)
            .apply(&signal.read(start..start + settling + len)?);
        let own = piece.get(settling..).unwrap_or_default();
        // Each counts alike, so that one knock decides nothing.
        if let Some(energy) = Some(dot(own, own)).filter(|it| it.is_normal()) {
            add_scaled(&mut sums, energy.sqrt().recip(), own);
            count += 1;
        }
    }
    // The mean correlation of two different bursts.
    let bursts = count as f64;
    let share = (f64::from(dot(&sums, &sums)) - bursts) / (bursts * (bursts - 1.0));
    Ok((count >= FEWEST_BURSTS && share >= LOCKED_SHARES[0]).then(|| {
        let warning = WarningCode::Impacts.with(format!(
            "At least {:.0} % of the power at the start of each burst is the same wave every time, as \
             from a foot strike or a stimulus. Such a swing can halve MDF. Tape the cables down, or \
             raise the band's lower edge to 40 Hz.",
            100.0 * share
        ));
        warning.at(Level::of(share, LOCKED_SHARES))
    }))
}
