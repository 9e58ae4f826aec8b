//! The fatigue index and the finding, as they are written everywhere.

use crate::stats::length_s;
use crate::{ChannelSummary, Curve, Fatigue, Verdict, figure};

/// Twice the most that real holds wander about their line.
const LEAST_PLAIN_CHANGE: f64 = 0.15;

/// Such as "32.4 %", or a dash where it is not defined.
pub fn fatigue_index_text(index: Option<f64>) -> String {
    index.map_or("–".into(), |index| format!("{} %", percent(index)))
}

/// To a tenth, and never "-0.0".
fn percent(share: f64) -> String {
    format!("{:.1}", (1000.0 * share).round() / 10.0 + 0.0)
}

fn percent_range([low, high]: [f64; 2]) -> String {
    format!("{} to {} %", percent(low), percent(high))
}

impl Fatigue {
    /// The fatigue index, unless the frequency may have more than doubled. No muscle's does, and a share of
    /// so small a start says nothing.
    pub fn telling_index(&self) -> Option<f64> {
        let lowest = self.fatigue_index_ci95.map(|[low, _]| low);
        self.fatigue_index.filter(|&index| lowest.unwrap_or(index) > -1.0)
    }

    /// The fatigue index with its 95 % interval, such as "32.4 % (27.1 to 37.0 %)".
    pub fn index_text(&self) -> String {
        let index = fatigue_index_text(self.telling_index());
        match self.telling_index().and(self.fatigue_index_ci95) {
            Some(interval) => format!("{index} ({})", percent_range(interval)),
            None => index,
        }
    }

    /// Whether the slope's interval leaves out zero. A bend widens that interval, so a curve also
    /// counts if its ends lie far apart.
    pub(crate) fn shows_change(&self) -> bool {
        let goes_far = |curve: Curve| {
            let share = curve.final_mdf_hz / curve.initial_mdf_hz - 1.0;
            share.abs() > LEAST_PLAIN_CHANGE && share * self.slope_hz_per_s > 0.0
        };
        self.slope_ci95[0] > 0.0 || self.slope_ci95[1] < 0.0 || self.curve.is_some_and(goes_far)
    }

    fn finding(&self) -> String {
        let course = self.curve.map_or_else(|| self.line_in_words(), |it| self.curve_in_words(it));
        [course].into_iter().chain(self.mnf_in_words()).collect::<Vec<_>>().join(" ")
    }

    fn line_in_words(&self) -> String {
        let length_s = figure(length_s(self.span_s));
        let [low, high] = self.slope_ci95.map(figure);
        let slope = format!("{} Hz/s (95 % interval {low} to {high})", figure(self.slope_hz_per_s));
        if !self.shows_change() {
            return format!(
                "No change in median frequency can be shown in {length_s} s: it averaged {:.1} Hz, \
                 with a slope of {slope}.",
                self.line.centre[1]
            );
        }
        let course = format!("from {:.1} to {:.1} Hz", self.initial_mdf_hz, self.final_mdf_hz);
        match self.telling_index().zip(self.fatigue_index_ci95) {
            Some((index, interval)) => {
                let change = change_in_words(index, interval);
                format!("The median frequency {change} in {length_s} s, {course}.")
            }
            None => {
                let verb = verb(self.slope_hz_per_s < 0.0);
                format!("The median frequency {verb} {course} in {length_s} s, at {slope}.")
            }
        }
    }

    fn curve_in_words(&self, curve: Curve) -> String {
        let Curve { initial_mdf_hz: first, middle_mdf_hz: middle, final_mdf_hz: last, .. } = curve;
        let length_s = figure(length_s(self.span_s));
        let turns = (middle - first) * (last - middle) < 0.0;
        let course = match curve.time_constant_s {
            None if turns => {
                format!(
                    "went from {first:.1} by way of {middle:.1} to {last:.1} Hz in {length_s} s"
                )
            }
            time_constant_s => {
                let decay = time_constant_s.map_or(String::new(), |constant_s| {
                    format!(", toward a plateau with a time constant of {} s", figure(constant_s))
                });
                let change = fatigue_index_text(Some((1.0 - last / first).abs()));
                let verb = verb(last < first);
                format!(
                    "{verb} by {change} in {length_s} s, from {first:.1} to {last:.1} Hz{decay}"
                )
            }
        };
        format!(
            "Along a curve, the median frequency {course}. A straight line has a fatigue index of {}.",
            self.index_text()
        )
    }

    /// Mean frequency scatters less, so it may show a change that median frequency cannot.
    fn mnf_in_words(&self) -> Option<String> {
        let mnf = self.mnf?;
        let interval @ [low, high] = mnf.fatigue_index_ci95?;
        let lead = if self.curve.is_some() { "By its line, the" } else { "The" };
        Some(match low > 0.0 || high < 0.0 {
            true => {
                format!("{lead} mean frequency {}.", change_in_words(mnf.fatigue_index?, interval))
            }
            false => format!("{lead} mean frequency shows no change."),
        })
    }
}

fn verb(has_fallen: bool) -> &'static str {
    if has_fallen { "fell" } else { "rose" }
}

/// Of a fatigue index and its interval.
fn change_in_words(index: f64, [low, high]: [f64; 2]) -> String {
    let interval = percent_range(if index > 0.0 { [low, high] } else { [-high, -low] });
    let size = fatigue_index_text(Some(index.abs()));
    format!("{} by {size} (95 % interval {interval})", verb(index > 0.0))
}

impl ChannelSummary {
    /// A sentence to quote: how far the median frequency moved in how long, or that no change can
    /// be shown. Without a trend it says why, and gives the bursts' median frequency. Of an unusable
    /// channel it gives only the cause and the remedy, and of a test track the errors.
    pub fn finding(&self) -> String {
        if let Some(fault) = self.worst_warning().filter(|_| self.verdict == Verdict::Unusable) {
            return fault.message.clone();
        }
        if let Some(agreement) = &self.agreement {
            return agreement.finding();
        }
        if let Some(fatigue) = &self.fatigue {
            return self.headline_in_words().unwrap_or_default() + &fatigue.finding();
        }
        let why = format!("There is no trend, since {}.", self.why_no_trend());
        match self.burst_mdf_in_words() {
            Some(bursts) => format!("{why} {bursts}"),
            None => why,
        }
    }

    /// That, and what RMS says of it, so that a drop in force is not taken for fatigue.
    pub fn finding_with_reading(&self) -> String {
        [self.finding()].into_iter().chain(self.reading_in_words()).collect::<Vec<_>>().join(" ")
    }

    /// All of that, after the verdict.
    pub fn finding_with_verdict(&self) -> String {
        format!("{}. {}", self.verdict.title(), self.finding_with_reading())
    }

    pub(crate) fn why_no_trend(&self) -> &str {
        // The first release stored no reason, and had this one only.
        self.no_trend.as_deref().unwrap_or("there is too little activity")
    }

    fn burst_mdf_in_words(&self) -> Option<String> {
        let known = &self.first_bursts_mdf_hz;
        known.iter().flatten().next()?;
        let whose = match known.len() {
            count if count < self.bursts => format!("the first {count} of {} bursts", self.bursts),
            1 => "the one burst".into(),
            count => format!("the {count} bursts"),
        };
        let value = |hz: &Option<f32>| hz.map_or("–".into(), |hz| format!("{hz:.1}"));
        let values: Vec<_> = known.iter().map(value).collect();
        Some(format!("The median frequency of {whose} was {} Hz.", values.join(", ")))
    }
}
