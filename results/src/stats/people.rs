//! Statistics whose unit is the person: means, paired differences and repeatability.

use std::f64::consts::SQRT_2;

use statrs::distribution::{ContinuousCDF, FisherSnedecor, StudentsT};

/// A 95 % interval leaves 2.5 % on either side.
const UPPER_PROBABILITY: f64 = 0.975;
/// The normal distribution's value there, as the definition of the detectable change rounds it.
const NORMAL_QUANTILE: f64 = 1.96;

/// The mean of some values, and their scatter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spread {
    pub count: usize,
    pub mean: f64,
    /// The sample's, so one value has none.
    pub sd: Option<f64>,
}

impl Spread {
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let values: Vec<_> = values.into_iter().collect();
        let count = values.len();
        let mean = values.iter().sum::<f64>() / count as f64;
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        let sd = (count > 1).then(|| (squares / (count - 1) as f64).sqrt());
        (count > 0).then_some(Self { count, mean, sd })
    }

    /// Student's 95 % interval of the mean.
    pub fn ci95(&self) -> Option<[f64; 2]> {
        let margin = self.student()?.inverse_cdf(UPPER_PROBABILITY) * self.standard_error()?;
        Some([self.mean - margin, self.mean + margin])
    }

    /// The two-sided p of a true mean of zero. Of differences, that is the paired t test.
    pub fn p(&self) -> Option<f64> {
        let t = self.mean / self.standard_error().filter(|&error| error > 0.0)?;
        Some(2.0 * self.student()?.sf(t.abs()))
    }

    fn standard_error(&self) -> Option<f64> {
        Some(self.sd? / (self.count as f64).sqrt())
    }

    fn student(&self) -> Option<StudentsT> {
        StudentsT::new(0.0, 1.0, self.count as f64 - 1.0).ok()
    }
}

/// How well a measure repeats from trial to trial.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Repeatability {
    pub people: usize,
    pub trials: usize,
    /// ICC(2,1) of Shrout and Fleiss (1979): absolute agreement of single trials.
    pub icc: f64,
    pub icc_ci95: Option<[f64; 2]>,
    /// The standard error of measurement.
    pub sem: f64,
}

impl Repeatability {
    /// Each row is one person's trials in order. The ICC needs as many from each, so it is of the
    /// first few, of the people who have them all, with the number that uses the most values.
    pub fn of(people: &[Vec<Option<f64>>]) -> Option<Self> {
        let unbroken =
            |trials: &Vec<Option<f64>>| trials.iter().map_while(|&value| value).collect();
        let rows: Vec<Vec<f64>> = people.iter().map(unbroken).collect();
        let people_with = |trials: usize| rows.iter().filter(|row| row.len() >= trials).count();
        let possible = (2..).take_while(|&trials| people_with(trials) >= 2);
        let trials =
            possible.min_by_key(|&trials| std::cmp::Reverse(trials * people_with(trials)))?;
        Self::of_table(&rows.iter().filter_map(|row| row.get(..trials)).collect::<Vec<_>>())
    }

    fn of_table(rows: &[&[f64]]) -> Option<Self> {
        let (people, trials) = (rows.len(), rows[0].len());
        let [n, k] = [people, trials].map(|count| count as f64);
        let all = Spread::of(rows.concat())?;
        let sd = all.sd.filter(|&sd| sd > 1e-12 * all.mean.abs())?;
        let of_people = rows.iter().map(|row| row.iter().sum::<f64>() / k);
        let of_trials = (0..trials).map(|at| rows.iter().map(|row| row[at]).sum::<f64>() / n);
        // The mean squares of a two-way analysis of variance.
        let between_people = k * Spread::of(of_people)?.sd?.powi(2);
        let between_trials = n * Spread::of(of_trials)?.sd?.powi(2);
        let explained = (n - 1.0) * between_people + (k - 1.0) * between_trials;
        let error = ((n * k - 1.0) * sd * sd - explained).max(0.0) / ((n - 1.0) * (k - 1.0));

        let icc = (between_people - error)
            / (between_people + (k - 1.0) * error + k * (between_trials - error) / n);
        let icc_ci95 = interval(icc, [n, k], [between_people, between_trials, error]);
        icc.is_finite().then(|| Self {
            people,
            trials,
            icc,
            icc_ci95,
            sem: sd * (1.0 - icc).sqrt(),
        })
    }

    /// The smallest change between two of one person's trials that is more than error, at 95 %.
    pub fn detectable_change(&self) -> f64 {
        NORMAL_QUANTILE * SQRT_2 * self.sem
    }
}

/// Shrout and Fleiss's approximation for `n` people with `k` trials, from the three mean squares.
fn interval(icc: f64, [n, k]: [f64; 2], [people, trials, error]: [f64; 3]) -> Option<[f64; 2]> {
    /// With fewer degrees of freedom, the quantiles are past what can be computed.
    const LEAST_FREEDOM: f64 = 0.5;
    let of_trials = k * icc * trials / error;
    let of_error = n * (1.0 + (k - 1.0) * icc) - k * icc;
    let freedom = (k - 1.0) * (n - 1.0) * (of_trials + of_error).powi(2)
        / ((n - 1.0) * of_trials.powi(2) + of_error.powi(2));
    if !freedom.is_finite() || freedom < LEAST_FREEDOM {
        return None;
    }
    let quantile =
        |upper, lower| Some(FisherSnedecor::new(upper, lower).ok()?.inverse_cdf(UPPER_PROBABILITY));
    let rest = k * trials + (k * n - k - n) * error;
    let end = |people: f64| n * (people - error) / (rest + n * people);
    let ends =
        [end(people / quantile(n - 1.0, freedom)?), end(people * quantile(freedom, n - 1.0)?)];
    ends.iter().all(|end| end.is_finite()).then_some(ends)
}

#[cfg(test)]
mod tests {
    use myobench_reference::{assert_near, white};

    use super::*;

    /// People differ by an SD of 2 and trials by 1, so the true ICC is 0.8 and the true error 1.
    /// A share of 400 has a standard error of 1.1 %.
    #[test]
    fn the_icc_and_its_interval_hold_the_truth() {
        let study = |seed: u64| {
            let person = |draws: &[f32]| {
                draws[1..]
                    .iter()
                    .map(|&draw| Some(f64::from(50.0 + 2.0 * draws[0] + draw)))
                    .collect()
            };
            let people: Vec<_> = white(seed, 4 * 30).chunks(4).map(person).collect();
            Repeatability::of(&people).unwrap()
        };
        let studies: Vec<_> = (0..400).map(study).collect();
        let mean =
            |value: fn(&Repeatability) -> f64| Spread::of(studies.iter().map(value)).unwrap().mean;
        assert_near!(mean(|study| study.icc), 0.8, 0.02);
        assert_near!(mean(Repeatability::detectable_change), 1.96 * SQRT_2, 0.06);
        let covers = |study: &Repeatability| {
            u8::from(study.icc_ci95.is_some_and(|[low, high]| low < 0.8 && 0.8 < high)).into()
        };
        assert_near!(mean(covers), 0.95, 0.035);
    }

    #[test]
    fn uneven_trials_give_the_largest_whole_table_and_equal_values_no_icc() {
        let shape = |people: &[&[f64]]| {
            let known =
                |row: &&[f64]| row.iter().map(|&value| (value > 0.0).then_some(value)).collect();
            let found = Repeatability::of(&people.iter().map(known).collect::<Vec<_>>())?;
            Some([found.people, found.trials])
        };
        assert_eq!(shape(&[&[1.0, 2.0, 3.0], &[4.0, 6.0], &[8.0, 7.0]]), Some([3, 2]));
        let mostly_three: [&[f64]; 4] =
            [&[1., 2., 3.], &[4., 6., 5.], &[8., 7., 9.], &[3., 0., 2.]];
        assert_eq!(shape(&mostly_three), Some([3, 3]));
        assert_eq!(shape(&[&[1.0, 2.0], &[3.0]]), None);
        assert_eq!(shape(&[&[0.1; 3], &[0.1; 3]]), None);
    }
}
