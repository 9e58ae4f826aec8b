//! Statistics over a take's history.

mod agreement;
mod curve;
pub(crate) mod doubts;
mod force;
mod line;
pub(crate) mod noise;
mod own_course;
mod people;
mod plan;
mod rising_edges;
mod selection;
mod smoothing;
mod trend;

pub use agreement::{Agreement, Misfit, TrueCourse, thinned};
pub use curve::Curve;
pub use force::ForcePoint;
pub use line::Line;
pub use own_course::own_course;
pub(crate) use people::{Repeatability, Spread};
pub(crate) use plan::{Part, length_s};
pub(crate) use rising_edges::RisingEdges;
pub(crate) use selection::{Choice, Point, Selection};

/// The middle value, if there is any.
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_unstable_by(f64::total_cmp);
    Some((values.get(values.len() / 2)? + values[(values.len() - 1) / 2]) / 2.0)
}

/// At most `most` of the points, with the lowest and highest of every stretch kept, for a plot.
/// NaN marks a gap.
pub fn outline(points: &[[f64; 2]], most: usize) -> Vec<[f64; 2]> {
    if points.len() <= most {
        return points.to_vec();
    }
    let extremes = |stretch: &[[f64; 2]]| {
        let known = stretch.iter().copied().filter(|point| !point[1].is_nan());
        let by_value = |a: &[f64; 2], b: &[f64; 2]| a[1].total_cmp(&b[1]);
        let [low, high] = [known.clone().min_by(by_value), known.max_by(by_value)];
        let [low, high] = [low, high].map(|point| point.unwrap_or(stretch[0]));
        if low[0] < high[0] { [low, high] } else { [high, low] }
    };
    points.chunks(points.len().div_ceil((most / 2).max(1))).flat_map(extremes).collect()
}
