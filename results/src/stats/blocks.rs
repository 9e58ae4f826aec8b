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
    (0..count).map(|block| mean_of(points[start(block)..start(block + 1)].iter().copied())).collect()
}

impl Selection {
    /// Of `count` blocks, or of each repetition if there are few, since a block must not be a part
    /// of one.
    pub(super) fn means(&self, value: fn(&Point) -> Option<f32>, count: usize) -> Vec<[f64; 2]> {
        let known = self.points.iter().filter_map(|it| Some((it.contraction, [it.time_s, value(it)?.into()])));
        let known: Vec<(usize, [f64; 2])> = known.collect();
        let repetitions = known.chunk_by(|a, b| a.0 == b.0);
        let means: Vec<_> = repetitions.map(|own| mean_of(own.iter().map(|it| it.1))).collect();
        match means.len() {
            0..3 => block_means(&self.series(value), count),
            few if few < 2 * count => means,
            _ => block_means(&means, count),
        }
    }
}
