//! How a column's values move: how often they change, and how fast.

/// Any measured signal changes in so many rows on end, somewhere. Steps do in one, pulses in two.
const LIVELY_RUN: u32 = 8;
/// Sizes are taken from one row in so many, which is close enough and costs no time.
const ROWS_PER_PROBE: usize = 31;

#[derive(Clone, Default)]
pub struct Texture {
    last: Option<f64>,
    changes: u64,
    run: u32,
    longest_run: u32,
    /// Sums are taken from here, so that an offset does not round them away.
    origin: f64,
    rows_to_probe: usize,
    probes: f64,
    sum: f64,
    squares: f64,
    step_squares: f64,
}

impl Texture {
    /// Adds the next values, which must be finite.
    pub fn add(&mut self, values: &[f64]) {
        let Some(&first) = values.first() else { return };
        if self.last.is_none() {
            self.origin = first;
        }
        let before = self.last.unwrap_or(first);
        let previous = |row: usize| row.checked_sub(1).map_or(before, |row| values[row]);
        let pairs = values.iter().zip(&values[1..]);
        self.changes +=
            u64::from(first != before) + pairs.map(|(a, b)| u64::from(a != b)).sum::<u64>();
        for (row, &value) in values.iter().enumerate() {
            if self.is_lively() {
                break;
            }
            self.run = if value == previous(row) { 0 } else { self.run + 1 };
            self.longest_run = self.longest_run.max(self.run);
        }
        let mut row = self.rows_to_probe;
        while let Some(value) = values.get(row) {
            self.probes += 1.0;
            self.sum += value - self.origin;
            self.squares += (value - self.origin).powi(2);
            self.step_squares += (value - previous(row)).powi(2);
            row += ROWS_PER_PROBE;
        }
        self.rows_to_probe = row - values.len();
        self.last = values.last().copied();
    }

    /// How many values differ from the one before.
    pub fn changes(&self) -> u64 {
        self.changes
    }

    pub fn is_lively(&self) -> bool {
        self.longest_run >= LIVELY_RUN
    }

    /// Whether it changes, and then always holds its new value.
    pub fn moves_in_steps(&self) -> bool {
        self.longest_run == 1
    }

    pub fn mean(&self) -> f64 {
        self.origin + self.sum / self.probes
    }

    pub fn deviation(&self) -> f64 {
        (self.squares / self.probes - (self.sum / self.probes).powi(2)).max(0.0).sqrt()
    }

    /// The size of its steps against that of its values, which grows with its mean frequency.
    /// NaN if too little of it was seen.
    pub fn roughness(&self) -> f64 {
        const LEAST_PROBES: f64 = 30.0;
        let step = (self.step_squares / self.probes).sqrt();
        if self.probes < LEAST_PROBES { f64::NAN } else { step / self.deviation() }
    }
}
