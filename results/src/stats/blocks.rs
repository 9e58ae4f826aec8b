//! The means of long blocks of a trend's points. A real muscle's frequencies wander by a few percent
//! over many seconds, and differ between repetitions. Neighbouring windows hide that, and such
//! means show it.

use super::selection::{Point, Selection};

fn mean_of(points: impl ExactSizeIterator<Item = [f64; 2]>) -> [f64; 2] {
    let count = points.len() as f64;
    points.fold([0.0; 2], |[x, y], point| [x + point[0] / count, y + point[1] / count])
}

/// Of `count` blocks with as many points each, or the points themselves if they are fewer.
pub(super) fn block_means(points: &[[f64; 2]], count: usize) -> Vec<[f64; 2]> {
    let count = count.min(points.len());
    let start = |block: usize| block * points.len() / count;
    (0..count)
        .map(|block| mean_of(points[start(block)..start(block + 1)].iter().copied()))
        .collect()
}

impl Selection {
    /// The mean of each repetition, if there are enough for a line through them.
    pub(super) fn repetition_means(
        &self,
        value: fn(&Point) -> Option<f32>,
    ) -> Option<Vec<[f64; 2]>> {
        let mean = |own: &[Point]| {
            let known: Vec<_> =
                own.iter().filter_map(|it| Some([it.time_s, value(it)?.into()])).collect();
            (!known.is_empty()).then(|| mean_of(known.into_iter()))
        };
        let repetitions = self.points.chunk_by(|a, b| a.contraction == b.contraction);
        Some(repetitions.filter_map(mean).collect::<Vec<_>>()).filter(|means| means.len() >= 3)
    }
}
