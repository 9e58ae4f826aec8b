//! The series drawn over the frames: Cho's four, and De Luca's three-point filter.

use std::f64::consts::PI;

use crate::setup::EPOCH_S;
use crate::{Channel, Settings, Smoothing};

/// A Hann kernel this wide is 3 dB down at 0.027 Hz.
const LOW_PASS_WIDTH_S: f64 = 0.72 / 0.027;

impl Channel {
    /// Time and median frequency of the series that the settings choose, over activity only.
    pub fn smoothed(&self, settings: &Settings) -> Vec<[f64; 2]> {
        self.smoothed_from(self.epochs.each_ref().map(|epochs| epochs.rows()), settings)
    }

    /// The same of these short and cycle-long epochs.
    pub(crate) fn smoothed_from(
        &self,
        [short, cycles]: [&[[f64; 2]]; 2],
        settings: &Settings,
    ) -> Vec<[f64; 2]> {
        let activity: Vec<_> = self.choice(settings).activity_s().collect();
        let mut frames = self.frames();
        let is_active = |epoch: &&[f64; 2]| {
            let next = activity.partition_point(|stretch| stretch[1] <= epoch[0]);
            frames = &frames[frames.iter().take_while(|it| it.time_s < epoch[0]).count()..];
            activity.get(next).is_some_and(|stretch| stretch[0] <= epoch[0])
                && !frames.first().is_some_and(|frame| self.has_passing_hum(frame.flags, settings))
        };
        if settings.fit.smoothing == Smoothing::Cycles {
            // A cycle holds its own rest, so only those before and after all activity go.
            let [from_s, to_s] =
                [activity.first().map(|it| it[0]), activity.last().map(|it| it[1])];
            return cycles
                .iter()
                .filter(|it| Some(it[0]) >= from_s && Some(it[0]) <= to_s)
                .copied()
                .collect();
        }
        smooth(&short.iter().filter(is_active).copied().collect::<Vec<_>>(), settings.fit.smoothing)
    }
}

fn smooth(epochs: &[[f64; 2]], smoothing: Smoothing) -> Vec<[f64; 2]> {
    let hann = |share: f64| 0.5 + 0.5 * (PI * share).cos();
    match smoothing {
        Smoothing::None => Vec::new(),
        Smoothing::Epochs | Smoothing::Cycles => epochs.to_vec(),
        Smoothing::MovingAverage => local_lines(epochs, 6.5 * EPOCH_S, |_| 1.0),
        Smoothing::LowPass => local_lines(epochs, LOW_PASS_WIDTH_S / 2.0, hann),
        // Weights of 1/4, 1/2 and 1/4.
        Smoothing::ThreePoint => local_lines(epochs, 2.0 * EPOCH_S, hann),
    }
}

/// The height of a weighted line through each point's neighbours. Among evenly spaced points that
/// is the FIR filter with those weights; at the ends and at gaps it still keeps a line straight.
fn local_lines(points: &[[f64; 2]], reach_s: f64, weight: impl Fn(f64) -> f64) -> Vec<[f64; 2]> {
    let [mut from, mut to] = [0; 2];
    let height = |&[time_s, _]: &[f64; 2]| {
        from += points[from..].iter().take_while(|it| it[0] < time_s - reach_s).count();
        to += points[to..].iter().take_while(|it| it[0] < time_s + reach_s).count();
        let [mut w, mut wx, mut wxx, mut wy, mut wxy] = [0.0; 5];
        for [other_s, y] in &points[from..to] {
            let x = other_s - time_s;
            let weight = weight(x / reach_s);
            w += weight;
            wx += weight * x;
            wxx += weight * x * x;
            wy += weight * y;
            wxy += weight * x * y;
        }
        let determinant = w * wxx - wx * wx;
        [time_s, if determinant > 1e-6 { (wy * wxx - wx * wxy) / determinant } else { wy / w }]
    };
    points.iter().map(height).collect()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    fn series(value: impl Fn(f64) -> f64) -> Vec<[f64; 2]> {
        (0..800)
            .map(|index| f64::from(index) * EPOCH_S)
            .map(|time_s| [time_s, value(time_s)])
            .collect()
    }

    #[test]
    fn a_straight_line_stays_straight_up_to_both_ends() {
        let line = series(|time_s| 65.7 - 0.1 * time_s);
        for smoothing in [Smoothing::MovingAverage, Smoothing::LowPass, Smoothing::ThreePoint] {
            for (got, wanted) in smooth(&line, smoothing).iter().zip(&line) {
                assert!((got[1] - wanted[1]).abs() < 1e-9, "{smoothing:?} at {got:?}");
            }
        }
    }

    #[test]
    fn the_short_filters_have_the_papers_weights() {
        let impulse = series(|time_s| f64::from(time_s == 100.0));
        let weights = |smoothing| -> Vec<_> {
            let response =
                smooth(&impulse, smoothing).into_iter().map(|point| (point[1] * 52.0).round());
            response.filter(|&weight| weight != 0.0).collect()
        };
        assert_eq!(weights(Smoothing::MovingAverage), [4.0; 13]);
        assert_eq!(weights(Smoothing::ThreePoint), [13.0, 26.0, 13.0]);
    }

    #[test]
    fn the_low_pass_is_3_db_down_at_0_027_hz() {
        let smoothed = smooth(&series(|time_s| (TAU * 0.027 * time_s).sin()), Smoothing::LowPass);
        let gain = smoothed[100..700].iter().map(|point| point[1]).fold(0.0, f64::max);
        assert!((gain - 0.5_f64.sqrt()).abs() < 0.01, "{gain}");
    }
}
