//! The review of one muscle: survey, clean, decide the structure, and measure again.

use myobench_dsp::{AnalyzerSettings, Band, Detector, Hindsight, KnownBurst, MainsMode, Rest};
use myobench_results::{
    BurstRow, Channel, HeartbeatMode, LeftOut, Level, Reason, Setup, Take, WarningCode, median,
};

use super::chain::ChainSurvey;
use super::numbers::len_of;
use super::second_pass::{CUTS, SecondPass};
use super::spans::between;
use super::stretch::Cleaning;
use super::structure::Layout;
use super::survey::{Survey, survey};
use super::{converter, impacts, not_the_muscle, rest};
use crate::kept::{KeptInput, Spool};
use crate::threads::Cancel;
use crate::{CleanedSignal, Result};

/// Within 1 dB, the level of rest that was learned live is that of hindsight.
const SAME_REST: std::ops::Range<f64> = 0.89..1.12;

/// The middle half of a shorter burst holds too few cycles. The whole scatters 0.8 times as much.
const LONGEST_WHOLE_BURST_S: f64 = 0.5;

/// One muscle, and how it was measured live.
pub struct Muscle<'a> {
    pub live: &'a Channel,
    pub setup: &'a Setup,
    pub analysis: AnalyzerSettings,
    pub kept: &'a KeptInput,
    /// Whether the live results may stand if the survey changes nothing.
    pub is_live_whole: bool,
    /// Its share of the processor.
    pub cores: usize,
    /// The sets and the bursts that it is measured over, if they are not its own.
    pub shared: Option<&'a Layout>,
}

pub struct Reviewed {
    pub channel: Channel,
    pub layout: Layout,
    /// If the take asks for it.
    pub cleaned: Option<CleanedSignal>,
}

impl Muscle<'_> {
    pub fn review(&self, cancel: Cancel) -> Result<Reviewed> {
        let settings = &self.setup.settings;
        let wanted = settings.review.unwrap_or_default();
        let [low_hz, high_hz] = self.live.info.band_hz.unwrap_or(settings.band_hz);
        let cleaning = Cleaning {
            rate_hz: self.kept.rate_hz,
            band: Band { low_hz, high_hz },
            mains: self.analysis.mains,
            subtracts_heartbeat: wanted.heartbeat == HeartbeatMode::Auto,
        };
        let Survey { mut review, cleaned, levels, beats_s, mut chain } =
            survey(&self.kept.samples, cleaning, self.cores, cancel)?;
        let has_hum = review.hum.is_some_and(|hum| !hum.subtracted);
        // Live, the canceller may have taken something for hum that hindsight does not.
        let live_differs = cleaned.is_some() || (self.live.mains_hz().is_some() && !has_hum);
        let mut pass = SecondPass {
            signal: cleaned.unwrap_or_else(|| self.kept.samples.clone()),
            rate_hz: self.kept.rate_hz,
            analysis: self.analysis,
            hindsight: Hindsight::default(),
            marks: &self.kept.marks,
            cancel,
            has_hum,
        };
        if !has_hum {
            pass.analysis.mains = MainsMode::Off;
        }
        pass.hindsight.rest = self.live.info.marked_rest.and_then(Rest::from_array);

        let live_stands = self.is_live_whole && !live_differs;
        let mut detected = match live_stands {
            true => self.live.bursts().iter().map(known).collect(),
            false => pass.detect()?,
        };
        let as_detected = detected.clone();
        not_the_muscle::drop_beats(&mut detected, &beats_s);
        not_the_muscle::join_across_gaps(&mut detected, &review.left_out);
        let onset = &self.analysis.onset;
        let mut layout =
            Layout::decide(&levels, &detected, onset, pass.hindsight.rest, settings.structure());
        // Whatever it is measured over, a muscle's rest is its own.
        let pieces_s = &rest::quiet_pieces_s(&layout, &review.left_out, &levels);
        if let Some(shared) = self.shared {
            layout = Layout { weak_s: Vec::new(), ..shared.clone() };
        } else if onset.detector != Detector::Adaptive {
            // Those who ask for a published rule get that rule's bursts.
            layout.bursts.clone_from(&detected);
            layout.twitches_s.clear();
        }
        let is_new = |burst: &&KnownBurst| {
            let at = detected.partition_point(|it| it.onset_s < burst.onset_s);
            detected.get(at) != Some(burst)
        };
        review.bursts_revised = layout.bursts.iter().filter(is_new).count();
        review.sets = Some(layout.sets.clone());
        review.twitches_s.clone_from(&layout.twitches_s);
        layout.weak_s.iter().for_each(|&it| review.leave_out(LeftOut::new(it, Reason::Weak)));

        let rest = rest::measure(&pass.signal, self.kept.rate_hz, pass.analysis, pieces_s)?;
        review.rest_spectrum = rest.as_ref().map_or(Vec::new(), |rest| rest.spectrum.into());
        pass.hindsight.noise =
            rest.as_ref().map(|it| it.spectrum).filter(|_| wanted.subtract_noise);
        review.noise_subtracted = pass.hindsight.noise.is_some();
        pass.hindsight.rest = pass.hindsight.rest.or(rest.map(|rest| rest.level));

        let active_s = layout.contractions_s();
        survey_chain(
            &pass.signal,
            self.kept.rate_hz,
            &mut chain,
            &active_s,
            &review.left_out,
            levels.duration_s,
        )?;

        let was_decimated = self.live.info.sample_rate_hz > self.kept.rate_hz;
        let mut warnings = chain.warnings(review.hum.map(|hum| hum.hz), was_decimated);
        // A tone is the same in every burst too.
        if !warnings.iter().any(|it| it.is(WarningCode::Tone) && it.level == Level::Fault) {
            warnings.extend(impacts::warning(
                &pass.signal,
                self.kept.rate_hz,
                cleaning.band,
                &active_s,
            )?);
        }
        // A heartbeat that stays is slow, and the same every time. Its own warning says so.
        if review.heartbeat.is_some_and(|heartbeat| !heartbeat.subtracted) {
            warnings.retain(|it| !it.is(WarningCode::Rectified) && !it.is(WarningCode::Impacts));
        }
        review.least_step = converter::least_step(&self.kept.samples)?;
        if self.live.has_clipped() {
            review.clipped_share =
                converter::clipped_share(&self.kept.samples, self.kept.rate_hz, &active_s)?;
        }

        let lengths_s = active_s.iter().map(|[from_s, to_s]| to_s - from_s);
        review.whole_bursts = median(lengths_s).is_some_and(|it| it < LONGEST_WHOLE_BURST_S)
            && self.analysis.burst_part == AnalyzerSettings::default().burst_part
            && !wanted.keeps_burst_part;
        if review.whole_bursts {
            pass.analysis.burst_part = (0.0, 1.0);
        }

        // Live, rest is known only once it has been heard, and may have been a weaker contraction.
        let live_rest_stands = match (self.live.rest_rms(), pass.hindsight.rest) {
            (Some(live_rms), Some(rest)) => {
                let ratio = live_rms / (f64::from(rest.rms()) * self.live.info.scale);
                SAME_REST.contains(&ratio)
                    && layout.bursts.first().is_none_or(|it| it.onset_s > 0.0)
            }
            (live_rms, rest) => live_rms.is_none() && rest.is_none(),
        };
        review.measured_again = !(live_stands && live_rest_stands)
            || layout.bursts != as_detected
            || review.whole_bursts
            || review.noise_subtracted;
        pass.hindsight.bursts = Some(layout.bursts.clone());
        let measures_again = review.measured_again;
        let damaged = review.left_out.iter().filter(|stretch| stretch.reason.is_damage());
        let cleaned = self.setup.cleaned_rate_hz.map(|_| CleanedSignal {
            samples: pass.signal.clone(),
            rate_hz: self.kept.rate_hz,
            band: cleaning.band,
            interface_high_pass_hz: self.analysis.interface_high_pass_hz,
            scale: self.live.info.scale,
            damaged_s: damaged.map(|stretch| stretch.span_s).collect(),
        });
        let mut take = Take::new(self.setup.clone(), []);
        take.channels.push(self.live.clone());
        take.channels[0].begin_review(review);
        take.channels[0].warnings.extend(warnings);
        if measures_again {
            pass.measure(settings, |event| _ = take.push(0, event))?;
        }
        Ok(Reviewed { channel: take.channels.remove(0), layout, cleaned })
    }
}

fn known(row: &BurstRow) -> KnownBurst {
    let mut burst = KnownBurst::new(row.onset_s, row.offset_s, row.detected_s);
    burst.flags = row.flags & CUTS;
    burst
}

/// Hands the chain's survey the sound parts of the cleaned signal, activity and rest apart.
fn survey_chain(
    signal: &Spool,
    rate_hz: f64,
    chain: &mut ChainSurvey,
    active_s: &[[f64; 2]],
    left_out: &[LeftOut],
    duration_s: f64,
) -> Result<()> {
    let resting_s = between(active_s.iter().copied(), duration_s);
    for (others_s, is_active) in [(&resting_s[..], true), (active_s, false)] {
        let unwanted_s = others_s.iter().copied().chain(left_out.iter().map(|it| it.span_s));
        for span_s in between(unwanted_s, duration_s) {
            let [start, end] = span_s.map(|time_s| len_of(time_s, rate_hz));
            for block in signal.blocks(start..end) {
                chain.add_cleaned(&block?, is_active);
            }
        }
    }
    Ok(())
}
