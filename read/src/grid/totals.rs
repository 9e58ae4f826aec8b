//! Finds the rows of totals, means and the like that someone added under a table.

use super::source::Heading;
use super::survey::Survey;
use crate::role::Role;

const MOST_ROWS: usize = 8;
/// A spreadsheet adds up more digits than it shows.
const SUM_TOLERANCE: f64 = 0.01;
/// A shorter table says too little about what its values are like.
const LEAST_TABLE_ROWS: u64 = 100;

/// The end of a column, and its sum.
#[derive(Clone, Default)]
pub struct Tail {
    /// Its last cells, the very last first. NaN is no number.
    cells: [f64; MOST_ROWS + 1],
    sum: f64,
    /// Of the whole table.
    rows: u64,
}

impl Tail {
    pub fn add(&mut self, values: &[f64]) {
        for &value in &values[values.len().saturating_sub(self.cells.len())..] {
            self.cells.rotate_right(1);
            self.cells[0] = value;
        }
        self.sum += sum_of_finite(values);
        self.rows += values.len() as u64;
    }

    pub fn is_zeros(&self) -> bool {
        self.cells.iter().all(|&cell| cell == 0.0)
    }

    /// Whether the cell so many rows before the last is the sum of all above it.
    fn is_sum(&self, back: usize) -> bool {
        let above = self.sum - sum_of_finite(&self.cells[..=back]);
        (self.cells[back] - above).abs() <= SUM_TOLERANCE * above.abs()
    }
}

/// In lanes, so that it runs in vectors.
fn sum_of_finite(values: &[f64]) -> f64 {
    let finite = |value: &f64| if value.abs() < f64::INFINITY { *value } else { 0.0 };
    let (chunks, rest) = values.as_chunks::<8>();
    let lanes = chunks.iter().fold([0.0; 8], |lanes, chunk| {
        std::array::from_fn(|lane| lanes[lane] + finite(&chunk[lane]))
    });
    lanes.iter().chain(rest).map(finite).sum()
}

/// The index of the first such row.
pub fn first_row(headings: &[Heading], surveys: &[Survey]) -> Option<u64> {
    let rows = surveys.first()?.tail.rows;
    let with_roles = |wanted: &'static [Option<Role>]| {
        let columns = headings.iter().zip(surveys).filter(|(_, survey)| survey.count > 0);
        columns
            .filter(|(heading, survey)| wanted.contains(&survey.role(heading)))
            .map(|(_, survey)| survey)
    };
    // They have no time, in a table whose other rows all have one.
    let timeless = |clocks: &'static [Option<Role>]| {
        let clock = with_roles(clocks).max_by_key(|clock| clock.last_row)?;
        let is_whole = 100 * clock.count >= 99 * clock.last_row;
        Some((rows - clock.last_row) as usize).filter(|&count| is_whole && count <= MOST_ROWS)
    };
    let timeless = timeless(&[Some(Role::Time)]).or_else(|| timeless(&[Some(Role::Counter)]));
    // Or they begin with sums. A sample that equals the sum by chance does not stand out.
    let stands_out = |survey: &Survey, back: usize| {
        let step = (survey.tail.cells[back] - survey.tail.cells[back + 1]).abs();
        step > 0.0 && step >= 0.9 * survey.largest_step.max(-survey.smallest_step)
    };
    let is_sums = |&back: &usize| {
        let filled = || with_roles(&[None]).filter(|survey| survey.tail.cells[back].is_finite());
        let sums = || filled().filter(|survey| survey.tail.is_sum(back));
        2 * sums().count() > filled().count()
            && sums().any(|survey| stands_out(survey, back) && survey.texture.is_lively())
    };
    let count = timeless.max((0..MOST_ROWS).rfind(is_sums).map(|back| back + 1))?;
    (count > 0 && rows >= LEAST_TABLE_ROWS).then(|| rows - count as u64)
}
