//! A band-pass whose sections run side by side in vector lanes. Each works on the block that the
//! one before it finished last time, so none has to wait for another.

use wide::f32x4;

use super::{BandPass, Svf};

const SECTIONS: usize = 3;

/// For noise, in which nothing decays to subnormal numbers.
pub(crate) struct Pipeline<const LEN: usize> {
    /// The high-passes, and the low-passes.
    edges: [Svf<f32x4>; 2],
    outputs: [[f32x4; 2]; LEN],
}

impl<const LEN: usize> Pipeline<LEN> {
    /// How many samples the output is behind.
    pub const DELAY: usize = (2 * SECTIONS - 1) * LEN;

    pub fn new(filter: &BandPass<SECTIONS>) -> Self {
        let mut pipeline = Self { edges: Default::default(), outputs: [Default::default(); LEN] };
        pipeline.tune(filter);
        pipeline
    }

    pub fn tune(&mut self, filter: &BandPass<SECTIONS>) {
        for (lanes, [a, b, c]) in self.edges.iter_mut().zip(filter.edges()) {
            let pack = |a: f64, b: f64, c: f64| f32x4::from([a as f32, b as f32, c as f32, 0.0]);
            lanes.gains = [0, 1, 2].map(|at| pack(a.gains[at], b.gains[at], c.gains[at]));
            lanes.damping = pack(a.damping, b.damping, c.damping);
        }
    }

    pub fn clear(&mut self) {
        self.edges.iter_mut().for_each(Svf::clear);
        self.outputs = [Default::default(); LEN];
    }

    #[inline]
    pub fn process(&mut self, block: &mut [f32; LEN]) {
        let [mut high_passes, mut low_passes] = self.edges;
        for (sample, outputs) in block.iter_mut().zip(&mut self.outputs) {
            let [[a, b, c, _], [d, e, _, _]] = outputs.map(f32x4::to_array);
            *outputs = [
                high_passes.split([*sample, a, b, 0.0].into()).high,
                low_passes.split([c, d, e, 0.0].into()).low,
            ];
            *sample = outputs[1].to_array()[SECTIONS - 1];
        }
        self.edges = [high_passes, low_passes];
    }
}
