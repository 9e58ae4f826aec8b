//! Series of points, each a time and a value.

/// On the straight line between the points, which are in order of time. Beyond their ends it holds,
/// and without any it is NaN.
pub fn interpolate(points: &[[f64; 2]], time_s: f64) -> f64 {
    let next = points.partition_point(|point| point[0] <= time_s);
    let Some(&[from_s, from]) = points.get(next.saturating_sub(1)) else { return f64::NAN };
    let [to_s, to] = points[next.min(points.len() - 1)];
    if to_s > from_s { from + (to - from) * (time_s - from_s) / (to_s - from_s) } else { from }
}
