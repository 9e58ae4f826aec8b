use std::f64::consts::{PI, SQRT_2, TAU};

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg32;
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

use crate::rms;

/// Gaussian noise of unit variance.
pub fn white(seed: u64, len: usize) -> Vec<f32> {
    let mut random = Pcg32::seed_from_u64(seed);
    (0..len).map(|_| random.sample(StandardNormal)).collect()
}

/// Multiplies the spectrum by a function of frequency, and returns `len` samples of the same length
/// of time.
fn reshaped(
    samples: &[f32],
    rate_hz: f64,
    len: usize,
    response: impl Fn(f64) -> Complex64,
) -> Vec<f32> {
    let mut planner = RealFftPlanner::new();
    let forward = planner.plan_fft_forward(samples.len());
    let inverse = planner.plan_fft_inverse(len);
    let mut input: Vec<f64> = samples.iter().map(|&it| it.into()).collect();
    let mut bins = forward.make_output_vec();
    forward.process(&mut input, &mut bins).expect("the lengths are the plan's");
    bins.resize(len / 2 + 1, Complex64::ZERO);
    for (index, bin) in bins.iter_mut().enumerate() {
        let is_inside = index > 0 && index < len / 2;
        *bin *= if is_inside {
            response(index as f64 * rate_hz / samples.len() as f64)
        } else {
            Complex64::ZERO
        };
    }
    let mut output = inverse.make_output_vec();
    inverse.process(&mut bins, &mut output).expect("the end bins are real");
    output.into_iter().map(|sample| (sample / samples.len() as f64) as f32).collect()
}

/// Applies a real gain at each frequency.
pub fn filtered(samples: &[f32], rate_hz: f64, gain: impl Fn(f64) -> f64) -> Vec<f32> {
    reshaped(samples, rate_hz, samples.len(), |hz| gain(hz).into())
}

/// Applies an analog filter, with its phase. `response` takes Laplace's s, in Hz.
pub fn through(
    samples: &[f32],
    rate_hz: f64,
    response: impl Fn(Complex64) -> Complex64,
) -> Vec<f32> {
    reshaped(samples, rate_hz, samples.len(), |hz| response(Complex64::new(0.0, hz)))
}

/// Shifts later by any fraction of a sample, wrapping round.
pub fn delayed(samples: &[f32], rate_hz: f64, delay_s: f64) -> Vec<f32> {
    reshaped(samples, rate_hz, samples.len(), |hz| Complex64::cis(-TAU * hz * delay_s))
}

/// The same signal at another rate, at which it must have a whole number of samples.
pub fn resampled(samples: &[f32], from_hz: f64, to_hz: f64) -> Vec<f32> {
    reshaped(samples, from_hz, (samples.len() as f64 * to_hz / from_hz).round() as usize, |_| {
        Complex64::ONE
    })
}

/// To an RMS.
pub fn scaled(mut samples: Vec<f32>, wanted_rms: f64) -> Vec<f32> {
    let gain = (wanted_rms / rms(&samples)) as f32;
    samples.iter_mut().for_each(|sample| *sample *= gain);
    samples
}

/// Adds `part` to `whole` from a sample on.
pub fn add(whole: &mut [f32], from: usize, part: &[f32]) {
    whole[from..].iter_mut().zip(part).for_each(|(sum, sample)| *sum += sample);
}

fn density(hz: f64, cutoff_hz: f64) -> f64 {
    1.0 / ((1.0 + (hz / cutoff_hz).powi(4))
        * (1.0 + (20.0 / hz).powi(12))
        * (1.0 + (hz / 500.0).powi(12)))
}

/// EMG-like noise at 2,000 samples/s whose spectrum has this median from 20 to 500 Hz.
pub fn steady(seed: u64, median_hz: f64, seconds: f64, wanted_rms: f64) -> Vec<f32> {
    let integral = |from_hz: f64, to_hz: f64, cutoff_hz: f64| -> f64 {
        let width_hz = (to_hz - from_hz) / 400.0;
        (0..400)
            .map(|step| density(from_hz + (f64::from(step) + 0.5) * width_hz, cutoff_hz) * width_hz)
            .sum()
    };
    let mut low = 1.0;
    let mut high = 5000.0;
    while high - low > 0.01 {
        let middle = (low + high) / 2.0;
        *(if integral(20.0, median_hz, middle) > integral(median_hz, 500.0, middle) {
            &mut low
        } else {
            &mut high
        }) = middle;
    }
    scaled(
        filtered(&white(seed, (seconds * 2000.0) as usize), 2000.0, |hz| density(hz, low).sqrt()),
        wanted_rms,
    )
}

/// A straight ramp of the median, in steps of half a second.
pub fn ramp(seed: u64, [from_hz, to_hz]: [f64; 2], seconds: f64, wanted_rms: f64) -> Vec<f32> {
    let steps = (2.0 * seconds) as u64;
    let step = |step: u64| {
        let median_hz = from_hz + (to_hz - from_hz) * (step as f64 + 0.5) / steps as f64;
        steady(1000 * seed + step, median_hz, 2.0, wanted_rms).into_iter().take(1000)
    };
    (0..steps).flat_map(step).collect()
}

/// EMG at 2,000 samples/s as a sum of motor units. Each has its own size, width and pace, and its
/// potential is a Gaussian's first or second derivative. With few units it is far from Gaussian.
pub fn motor_units(seed: u64, count: usize, seconds: f64, wanted_rms: f64) -> Vec<f32> {
    let mut random = Pcg32::seed_from_u64(seed);
    let mut signal = vec![0.0; (seconds * 2000.0) as usize];
    for _ in 0..count {
        let size = 10_f64.powf(random.random_range(0.0..1.0));
        let width_s = random.random_range(0.0015..0.004);
        let interval_s = 1.0 / random.random_range(8.0..25.0);
        let is_triphasic: bool = random.random();
        let mut fired_s = random.random_range(0.02..0.02 + interval_s);
        while fired_s < seconds {
            let first = ((fired_s - 0.02) * 2000.0) as usize;
            for (index, sum) in signal.iter_mut().enumerate().skip(first).take(80) {
                let x = (index as f64 / 2000.0 - fired_s) / width_s;
                let phases = if is_triphasic { 1.0 - x * x } else { x };
                *sum += (size * phases * (-0.5 * x * x).exp()) as f32;
            }
            fired_s += interval_s * random.random_range(0.7..1.3);
        }
    }
    scaled(signal, wanted_rms)
}

/// Multiplies each sample, at 2,000 samples/s, by a gain that depends on its time.
pub fn shaped(mut samples: Vec<f32>, gain: impl Fn(f64) -> f64) -> Vec<f32> {
    for (index, sample) in samples.iter_mut().enumerate() {
        *sample *= gain(index as f64 / 2000.0) as f32;
    }
    samples
}

/// A slow random course over time, with an SD of 1 and this time constant.
pub fn wander(seed: u64, seconds: f64, time_constant_s: f64) -> impl Fn(f64) -> f64 {
    const STEP_S: f64 = 0.02;
    let kept = (-STEP_S / time_constant_s).exp();
    let mut course: Vec<f64> =
        white(seed ^ 0x5eed, (seconds / STEP_S) as usize + 2).into_iter().map(f64::from).collect();
    for step in 1..course.len() {
        course[step] = kept * course[step - 1] + (1.0 - kept * kept).sqrt() * course[step];
    }
    move |time_s| course[(time_s / STEP_S) as usize]
}

/// Amplifier noise at 2,000 samples/s, flat from 10 to 500 Hz.
pub fn rest(seed: u64, seconds: f64, wanted_rms: f64) -> Vec<f32> {
    let noise = white(!seed, (seconds * 2000.0) as usize);
    scaled(filtered(&noise, 2000.0, |hz| f64::from((10.0..500.0).contains(&hz))), wanted_rms)
}

/// A sine.
pub fn sine(hz: f64, rate_hz: f64, seconds: f64, wanted_rms: f64) -> Vec<f32> {
    (0..(seconds * rate_hz) as u32)
        .map(|at| (SQRT_2 * wanted_rms * (TAU * hz * f64::from(at) / rate_hz).sin()) as f32)
        .collect()
}

/// Rest of RMS 0.001 at 2,000 samples/s, with 80 Hz bursts that rise and fall in 10 ms.
pub fn bursts(seed: u64, stretches_s: &[[f64; 2]], seconds: f64, snr_db: f64) -> Vec<f32> {
    let muscle = steady(seed, 80.0, seconds, 1e-3 * 10_f64.powf(snr_db / 20.0));
    with_bursts(rest(seed, seconds, 1e-3), &muscle, stretches_s)
}

/// Adds these stretches of `muscle` to a signal at 2,000 samples/s. They rise and fall in 10 ms.
pub fn with_bursts(mut signal: Vec<f32>, muscle: &[f32], stretches_s: &[[f64; 2]]) -> Vec<f32> {
    for &[on_s, off_s] in stretches_s {
        for index in
            (on_s.max(0.0) * 2000.0) as usize..((off_s * 2000.0) as usize).min(signal.len())
        {
            let time_s = index as f64 / 2000.0;
            let risen = ((time_s - on_s).min(off_s - time_s) / 0.01).clamp(0.0, 1.0);
            signal[index] += muscle[index] * (0.5 - 0.5 * (PI * risen).cos()) as f32;
        }
    }
    signal
}

/// A process with these reflection coefficients, driven by unit noise through an all-pole lattice.
pub fn autoregressive(seed: u64, reflections: &[f64], len: usize) -> Vec<f32> {
    assert!(reflections.iter().all(|k| k.abs() < 1.0), "the model is not stable");
    let mut backward = vec![0.0; reflections.len() + 1];
    let mut next = |innovation: f32| {
        let mut forward = f64::from(innovation);
        for (order, k) in reflections.iter().enumerate().rev() {
            forward += k * backward[order];
            backward[order + 1] = backward[order] - k * forward;
        }
        backward[0] = forward;
        forward as f32
    };
    white(seed, len + 1000).into_iter().map(&mut next).skip(1000).collect()
}
