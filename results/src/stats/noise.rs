//! How far the noise floor moves the median frequency. A level that grows leaves the noise behind,
//! and that looks like fatigue.

use crate::{Channel, Fatigue, Settings, Spectra};

/// How much of the change in MDF from the start of activity to its end is the noise's doing.
pub(crate) fn change_from_noise_hz(
    channel: &Channel,
    fatigue: &Fatigue,
    spectra: &Spectra,
    settings: &Settings,
) -> Option<f64> {
    let rms = fatigue.rms?;
    let last_hz = noise_shift_hz(channel, &spectra.last, rms.last, settings)?;
    Some(last_hz - noise_shift_hz(channel, &spectra.first, rms.initial, settings)?)
}

/// How far noise that was not subtracted has raised the median of a spectrum with this RMS.
pub(crate) fn noise_shift_hz(
    channel: &Channel,
    spectrum: &[f32],
    rms: f64,
    settings: &Settings,
) -> Option<f64> {
    let noise = &channel.review().filter(|review| !review.noise_subtracted)?.rest_spectrum;
    let total = f64::from(spectrum.iter().sum::<f32>());
    let with = spectrum.iter().map(|&power| f64::from(power) / total);
    let per_power = (channel.info.scale / rms).powi(2);
    let without =
        with.clone().zip(noise).map(|(share, &noise)| share - per_power * f64::from(noise));
    let band_hz = channel.info.band_hz.unwrap_or(settings.band_hz);
    Some(median_hz(with.collect(), band_hz)? - median_hz(without.collect(), band_hz)?)
}

/// Of the power in equal slices of a band.
fn median_hz(slices: Vec<f64>, [low_hz, high_hz]: [f64; 2]) -> Option<f64> {
    let mut left = Some(slices.iter().sum::<f64>() / 2.0).filter(|&half| half > 0.0)?;
    for (index, &power) in slices.iter().enumerate() {
        if power >= left {
            let share = (index as f64 + left / power) / slices.len() as f64;
            return Some(low_hz + share * (high_hz - low_hz));
        }
        left -= power;
    }
    None
}
