//! Several trends in one plot.

use super::{Colour, Plot};
use crate::setup::EPOCH_S;
use crate::{Channel, Fatigue, Settings, Smoothing, outline};

/// In the order that they are given out.
pub(crate) const COLOURS: [Colour; 8] = [
    Colour::Blue,
    Colour::Vermilion,
    Colour::Green,
    Colour::Purple,
    Colour::Orange,
    Colour::Sky,
    Colour::Black,
    Colour::Grey,
];
const MOST_POINTS: usize = 200;
/// More trends than this cannot be told apart.
pub(crate) const MOST_TRACES: usize = 12;

/// A trend, in time from the start of its fit.
#[derive(Clone)]
pub(crate) struct Course {
    curve: Vec<[f64; 2]>,
    line: [[f64; 2]; 2],
}

impl Course {
    /// All courses are smoothed alike, whatever their takes chose.
    pub fn of(channel: &Channel, fatigue: &Fatigue, settings: &Settings) -> Self {
        let mut settings = settings.clone();
        settings.fit.smoothing = Smoothing::MovingAverage;
        let [from_s, to_s] = fatigue.span_s;
        // An epoch that reaches past either end may be mostly rest.
        settings.fit.span_s = Some([from_s + EPOCH_S / 2.0, to_s - EPOCH_S / 2.0]);
        let mut curve = channel.smoothed(&settings);
        curve.iter_mut().for_each(|point| point[0] -= from_s);
        let line = [[0.0, fatigue.initial_mdf_hz], [to_s - from_s, fatigue.final_mdf_hz]];
        Self { curve: outline(&curve, MOST_POINTS), line }
    }
}

/// A course as it is shown.
pub(crate) struct Trace<'a> {
    pub course: &'a Course,
    /// In the legend, which shows equal names once.
    pub name: String,
    /// At the end of its line.
    pub tag: String,
    pub colour: Colour,
}

/// What the vertical axis shows.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scale {
    Hertz,
    PercentOfInitial,
}

pub(crate) fn overlay(traces: &[Trace], scale: Scale) -> Plot {
    let y_label = if scale == Scale::Hertz { "MDF (Hz)" } else { "% of initial MDF" };
    let longest_s = traces.iter().map(|trace| trace.course.line[1][0]).fold(0.0, f64::max);
    // With room for the tags.
    let mut plot = Plot::new("Time from the start of the fit (s)", y_label)
        .x_range(0.0, 1.04 * longest_s)
        .height(640);
    let mut tags = Vec::new();
    for Trace { course, name, tag, colour } in traces {
        let gain = match (scale, course.line[0][1]) {
            (Scale::Hertz, _) => 1.0,
            (Scale::PercentOfInitial, initial_hz) if initial_hz > 0.0 => 100.0 / initial_hz,
            _ => continue,
        };
        let scaled = |points: &[[f64; 2]]| -> Vec<_> {
            points.iter().map(|&[time_s, hz]| [time_s, gain * hz]).collect()
        };
        plot = plot.faint_line(*colour, scaled(&course.curve));
        let line = scaled(&course.line);
        tags.push((line[1], tag.clone()));
        plot = plot.line(name, *colour, 5, line);
    }
    plot.tags(tags)
}
