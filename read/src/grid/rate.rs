//! The rate that a header and a time column give together. It is never guessed.

use std::sync::Arc;

use super::clock::{Break, Clock, Gap, Jumps, common_step};
use super::survey::Survey;
use crate::error::RateFault;
use crate::limits::{LOWEST_RATE_HZ, rates_agree};

/// The units that a time column may be in, by their lengths in seconds.
const TIME_UNITS: [(f64, &str); 7] = [
    (1.0, "seconds"),
    (1e-3, "milliseconds"),
    (1e-6, "microseconds"),
    (1e-9, "nanoseconds"),
    (60.0, "minutes"),
    (3600.0, "hours"),
    (86_400.0, "days"),
];
/// The rates of EMG systems. Minutes at the lowest would pass for seconds at the highest.
const USUAL_RATES_HZ: std::ops::Range<f64> = 0.99 * LOWEST_RATE_HZ..0.99 * 60.0 * LOWEST_RATE_HZ;
/// Higher rates that sound cards and general-purpose converters have.
const CONVERTER_RATES_KHZ: [f64; 16] = [
    12.5, 16.0, 16.384, 20.0, 22.05, 25.0, 32.0, 40.0, 44.1, 48.0, 50.0, 88.2, 96.0, 100.0, 192.0,
    200.0,
];
/// A longer step than this, in no named unit, may be in milliseconds.
const LONGEST_STEP_S: f64 = 0.04;
/// A device's crystal and a computer's clock may differ by this share.
const DRIFT: f64 = 0.01;
/// A rate that changes by this share moves a fatigue index by as many points.
const MOST_HARMLESS_DRIFT: f64 = 0.02;
/// However coarse the stamps, a header that is further from them contradicts them.
const MOST_DOUBT: f64 = 0.05;
/// Stamps that stray by less than this share of a step are even.
const EVEN_WANDER: f64 = 0.25;

/// When a column's samples were taken.
#[derive(Clone, Default)]
pub struct Timing {
    pub rate_hz: f64,
    /// The share by which the rate is in doubt.
    pub doubt: f64,
    pub gaps: Arc<[Gap]>,
    /// How many rows have a time, if the last have none.
    pub stamped_rows: Option<u64>,
    /// What the user should know about the clock.
    pub remark: Option<String>,
    /// Whether that is only jitter, or gaps that are known.
    pub is_harmless: bool,
}

impl Timing {
    /// With a remark, if the header speaks only of other rates.
    pub fn against_mentioned(mut self, mentioned_hz: &[f64]) -> Self {
        if mentioned_hz.iter().all(|hz| (hz / self.rate_hz - 1.0).abs() > MOST_DOUBT) {
            let earlier = self.remark.map(|remark| remark + " ").unwrap_or_default();
            self.remark = Some(format!(
                "{earlier}The file speaks of {} samples/s, but its time column gives {}, which was \
                 used. Every frequency in the results scales with the rate.",
                mentioned_hz[0], self.rate_hz
            ));
            self.is_harmless = false;
        }
        self
    }
}

/// Why there is no rate.
#[derive(Clone)]
pub struct Fault {
    pub kind: RateFault,
    pub problem: String,
    pub row: Option<usize>,
    pub seen_hz: Option<f64>,
}

impl Fault {
    pub fn new(kind: RateFault, problem: impl Into<String>) -> Self {
        Self { kind, problem: problem.into(), row: None, seen_hz: None }
    }

    pub fn too_slow(rate_hz: f64) -> Self {
        let rate_hz = typable(rate_hz);
        let problem =
            format!("it gives {rate_hz} samples/s, and EMG needs {LOWEST_RATE_HZ} or more");
        Self::new(RateFault::Implausible, problem)
    }
}

/// To five digits.
pub fn typable(value: f64) -> f64 {
    format!("{value:.4e}").parse().unwrap_or(value)
}

/// A column of time stamps.
pub struct TimeColumn<'a> {
    pub survey: &'a Survey,
    /// The length of its unit, if the file shows it.
    pub seconds: Option<f64>,
    /// Its repaired stamps, unless it is even.
    pub stamps: Option<&'a [f64]>,
    pub garbled: usize,
}

/// For a column with no clock.
pub fn from_header(stated_hz: &[f64]) -> Result<Timing, Fault> {
    let Some(&rate_hz) = stated_hz.first() else {
        let problem = "neither its header nor a time column states the sample rate";
        return Err(Fault::new(RateFault::Unstated, problem));
    };
    if let Some(other_hz) = stated_hz.iter().find(|&&hz| !rates_agree(hz, rate_hz)) {
        let problem = format!("its header states both {rate_hz} and {other_hz} samples/s");
        return Err(Fault::new(RateFault::Contradictory, problem));
    }
    Ok(Timing { rate_hz, ..Timing::default() })
}

impl TimeColumn<'_> {
    pub fn timing(&self, stated_hz: &[f64]) -> Result<Timing, Fault> {
        let seeming = self.clock(Jumps::AsTheySeem);
        // A header's rate settles what the stamps alone leave open.
        let others = [Jumps::Packets, Jumps::Gaps].into_iter().filter(|_| !stated_hz.is_empty());
        for clock in [seeming.clone()].into_iter().chain(others.map(|it| self.clock(it))).flatten()
        {
            let mut pairs = stated_hz.iter().flat_map(|&hz| self.units().map(move |it| (hz, it)));
            if let Some((rate_hz, seconds)) = pairs.find(|&(hz, it)| self.fits(&clock, it, hz)) {
                return Ok(self.described(clock, seconds, rate_hz));
            }
        }
        let clock = match seeming {
            Err(Break::Still) if !stated_hz.is_empty() => return from_header(stated_hz),
            clock => clock.map_err(|broken| self.refusal(broken))?,
        };

        let Some(&first_hz) = stated_hz.first() else { return self.alone(clock) };
        if self.seconds.is_none() && clock.step == 1.0 {
            // It counts the rows.
            return from_header(&[first_hz]);
        }
        let shown = match self.seconds {
            Some(seconds) => format!("gives {}", typable(1.0 / (clock.step * seconds))),
            None => format!("steps by {}", typable(clock.step)),
        };
        let problem =
            format!("its header states {first_hz} samples/s, but its time column {shown}");
        Err(Fault::new(RateFault::Contradictory, problem))
    }

    fn clock(&self, jumps: Jumps) -> Result<Clock, Break> {
        if let Some(stamps) = self.stamps {
            return Clock::fit(stamps, self.seconds, jumps);
        }
        let Survey { first, last, steps, smallest_step, largest_step, .. } = *self.survey;
        let span = last - first;
        // Stamps are rounded, so the ends are in doubt by as much as the steps differ.
        let wander = largest_step - smallest_step;
        let clock = Clock { step: span / steps as f64, wander, span, gaps: Vec::new() };
        if span > 0.0 && span.is_finite() { Ok(clock) } else { Err(Break::Still) }
    }

    /// The lengths in seconds that its unit may have.
    fn units(&self) -> impl Iterator<Item = f64> {
        let all = TIME_UNITS.into_iter().map(|(seconds, _)| seconds);
        all.filter(|&seconds| self.seconds.is_none_or(|known| known == seconds))
    }

    fn fits(&self, clock: &Clock, seconds: f64, stated_hz: f64) -> bool {
        let rate_hz = 1.0 / (clock.step * seconds);
        let drift = if self.is_uneven(clock, seconds) { DRIFT } else { 0.0 };
        rates_agree(rate_hz, stated_hz)
            || (rate_hz / stated_hz - 1.0).abs() < clock.doubt().clamp(drift, MOST_DOUBT)
    }

    /// The length of its unit, if the file names it or a `step` can only be in seconds.
    fn seconds_at(&self, step: f64) -> Option<f64> {
        let is_plausible = 1.0 / step < USUAL_RATES_HZ.end
            || CONVERTER_RATES_KHZ.iter().any(|khz| rates_agree(1.0 / step, 1000.0 * khz));
        self.seconds.or((step <= LONGEST_STEP_S && is_plausible).then_some(1.0))
    }

    /// The rate of a clock that no header confirms.
    fn alone(&self, clock: Clock) -> Result<Timing, Fault> {
        let seconds = self.seconds_at(clock.step).ok_or_else(|| no_unit(clock.step))?;
        let exact_hz = 1.0 / (clock.step * seconds);
        // An armband's 200 samples/s come out a little lower by a computer's clock.
        let rate_hz = if (USUAL_RATES_HZ.start..LOWEST_RATE_HZ).contains(&exact_hz) {
            LOWEST_RATE_HZ
        } else if (exact_hz.round() / exact_hz - 1.0).abs() < clock.doubt() + 1e-9 {
            exact_hz.round()
        } else {
            (exact_hz * 1e4).round() / 1e4
        };
        Ok(self.described(clock, seconds, rate_hz))
    }

    /// Whether the stamps stray by more than writing them with few decimals explains.
    fn is_uneven(&self, clock: &Clock, seconds: f64) -> bool {
        let Some(stamps) = self.stamps else { return false };
        let is_last_digit = |digit: &f64| {
            let mut counts = stamps.iter().map(|stamp| (stamp - stamps[0]) / digit);
            counts.all(|count| (count - count.round()).abs() < 0.01)
        };
        let last_digit = [1e-3, 1e-4].into_iter().map(|it| it / seconds).find(is_last_digit);
        // The fitted clock is itself a little off, which adds to what rounding does.
        clock.wander > (EVEN_WANDER * clock.step).max(1.1 * last_digit.unwrap_or(0.0))
    }

    fn described(&self, clock: Clock, seconds: f64, rate_hz: f64) -> Timing {
        let mut remarks = Vec::new();
        let average_hz = 1.0 / (clock.step * seconds);
        if self.is_uneven(&clock, seconds) || !rates_agree(average_hz, rate_hz) {
            remarks.push(format!(
                "The time stamps are uneven: they stray over {:.1} ms, and average {average_hz:.1} \
                 samples/s. The rows were taken as evenly spaced at {rate_hz} samples/s.",
                1000.0 * clock.wander * seconds
            ));
        }
        let drift = self.stamps.map_or(0.0, |stamps| clock.drift(stamps));
        if drift > MOST_HARMLESS_DRIFT {
            remarks.push(format!(
                "Their rate changes by {:.1} % over the take, as when packets are lost. The \
                 frequencies change by as much, which can pass for fatigue. Record over a better link.",
                100.0 * drift
            ));
        }
        if let Some(first) = clock.gaps.first() {
            let missing: u64 = clock.gaps.iter().map(|gap| gap.missing).sum();
            remarks.push(format!(
                "The time stamps jump, first at {:.3} s. The gaps ({}, {:.3} s in all) were taken \
                 as missing samples.",
                first.row as f64 / rate_hz,
                clock.gaps.len(),
                missing as f64 / rate_hz
            ));
        }
        if self.garbled > 0 {
            remarks.push(format!("Time stamps out of order ({}) were passed over.", self.garbled));
        }
        let remark = (!remarks.is_empty()).then(|| remarks.join(" "));
        let is_harmless = drift <= MOST_HARMLESS_DRIFT;
        Timing {
            rate_hz,
            doubt: clock.doubt(),
            gaps: clock.gaps.into(),
            stamped_rows: None,
            remark,
            is_harmless,
        }
    }

    fn refusal(&self, broken: Break) -> Fault {
        let (problem, row, step) = match broken {
            Break::Still => {
                return Fault::new(RateFault::StillClock, "its time column does not change");
            }
            Break::Backward { row, step } => ("time runs backward".into(), Some(row), step),
            Break::Pause { row, size, step } => {
                let [size, usual] = [size, step].map(typable);
                (format!("time jumps by {size} where it usually steps by {usual}"), Some(row), step)
            }
            Break::Unsteady { step } => ("its time column keeps to no one rate".into(), None, step),
        };
        let rate_hz = |step: f64| Some(typable(1.0 / (step * self.seconds_at(step)?)));
        // Whoever is offered a rate will use it, so it must hold for all of the rows.
        let common_step = self.stamps.and_then(|stamps| common_step(stamps, self.seconds));
        match rate_hz(common_step.unwrap_or(step)) {
            Some(rate_hz) if rate_hz < USUAL_RATES_HZ.start => Fault::too_slow(rate_hz),
            _ => {
                let seen_hz = common_step.and_then(rate_hz).map(|hz| hz.max(LOWEST_RATE_HZ));
                Fault { row, seen_hz, ..Fault::new(RateFault::BrokenClock, problem) }
            }
        }
    }
}

/// A slow log in one unit looks like EMG in the next, so this names each reading and offers none.
fn no_unit(step: f64) -> Fault {
    let mut problem = format!("its time column steps by {} and names no unit", typable(step));
    let rates = TIME_UNITS.map(|(seconds, name)| (1.0 / (step * seconds), name));
    let likely = rates.iter().position(|(rate_hz, _)| USUAL_RATES_HZ.contains(rate_hz));
    for (index, (rate_hz, unit)) in rates.into_iter().enumerate() {
        let is_slower = likely.map_or(rate_hz < USUAL_RATES_HZ.start, |likely| {
            index < likely && rate_hz < rates[likely].0
        });
        if index == 0 || Some(index) == likely || is_slower && rate_hz >= 1.0 {
            problem += &format!(". In {unit} it is {} samples/s", typable(rate_hz));
            problem += if rate_hz < USUAL_RATES_HZ.start { ", too few for EMG" } else { "" };
        }
    }
    Fault::new(RateFault::NoTimeUnit, problem)
}
