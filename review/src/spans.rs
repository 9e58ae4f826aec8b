//! Stretches of time, each from its first number to its second.

/// The parts of a take that none of the `spans_s` covers, in order.
pub fn between(spans_s: impl Iterator<Item = [f64; 2]>, duration_s: f64) -> Vec<[f64; 2]> {
    let mut spans_s: Vec<_> = spans_s.chain([[duration_s; 2]]).collect();
    spans_s.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let mut free_s = Vec::new();
    let mut covered_s: f64 = 0.0;
    for [from_s, to_s] in spans_s {
        if from_s > covered_s {
            free_s.push([covered_s, from_s]);
        }
        covered_s = covered_s.max(to_s);
    }
    free_s
}

/// The first of `spans_s` that reaches into `span_s`. They must be in order, and not overlap.
pub fn touching(spans_s: &[[f64; 2]], [from_s, to_s]: [f64; 2]) -> Option<[f64; 2]> {
    let next = spans_s.partition_point(|span_s| span_s[1] <= from_s);
    spans_s.get(next).copied().filter(|span_s| span_s[0] < to_s)
}
