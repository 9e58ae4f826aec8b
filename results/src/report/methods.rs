//! The paragraph that a paper's methods section needs.

use myobench_dsp::MainsMode;

use super::equipment::{self, joined};
use crate::text::number;
use crate::{FitFrames, Review, Settings, SharedRepetitions, Structure, Summary};

const MOST_SENTENCES_OF_A_TOPIC: usize = 9;

pub(super) fn paragraph(summary: &Summary) -> String {
    let settings = &summary.setup.settings;
    let mut sentences = opening(&[summary]);
    let has_frames = summary.channels.iter().any(|channel| !channel.spectra.first.is_empty());
    if has_frames || settings.evoked.is_none() {
        sentences.extend(conditioning(summary));
        sentences.extend(hum(summary));
        sentences.extend(task(settings));
        let span_s = summary.fit_settings().fit.span_s;
        let span =
            span_s.map_or(String::new(), |[from, to]| format!(" from {from:.1} to {to:.1} s"));
        sentences.extend(measuring(settings, &format!("; {} points", settings.fft_length), &span));
        sentences.extend(structure(summary));
        sentences.extend(super::review::methods(summary));
    }
    for info in summary.channels.iter().map(|channel| &channel.info).take(8) {
        if info.scale != 1.0 {
            let scale = number(info.scale);
            sentences
                .push(format!("Full scale on channel {} was {scale} {}.", info.channel, info.unit));
        }
        if let Some(rms) = info.mvc_rms {
            let rms = super::figure(rms);
            let unit = &info.unit;
            sentences.push(format!(
                "Amplitude on channel {} was normalized to an MVC of {rms} {unit} RMS.",
                info.channel
            ));
        }
    }
    sentences.extend(further_methods(settings));
    sentences.join(" ")
}

/// For many takes. A sentence that is true of only some says of how many.
pub(crate) fn of_study(summaries: &[&Summary]) -> String {
    let topics: [fn(&Summary) -> Vec<String>; 7] = [
        conditioning,
        hum,
        |summary| task(&summary.setup.settings),
        |summary| measuring(&summary.setup.settings, "", ""),
        |summary| structure(summary).collect(),
        overview,
        |summary| further_methods(&summary.setup.settings).collect(),
    ];
    let mut sentences = opening(summaries);
    for topic in topics {
        let mut counts: Vec<(usize, String, usize)> = Vec::new();
        for (place, sentence) in
            summaries.iter().flat_map(|summary| topic(summary).into_iter().enumerate())
        {
            match counts.iter_mut().find(|(_, known, _)| *known == sentence) {
                Some((.., count)) => *count += 1,
                None => counts.push((place, sentence, 1)),
            }
        }
        counts.sort_by_key(|&(place, _, count)| (place, std::cmp::Reverse(count)));
        let rare = counts.split_off(counts.len().min(MOST_SENTENCES_OF_A_TOPIC));
        sentences.extend(counts.into_iter().map(|(_, sentence, count)| match summaries.len() {
            all if count == all => sentence,
            all => format!("{} ({count} of {all} takes).", sentence.trim_end_matches('.')),
        }));
        sentences
            .extend(rare.first().map(|_| "Other takes differ, as their own reports say.".into()));
    }
    sentences.join(" ")
}

fn opening(summaries: &[&Summary]) -> Vec<String> {
    let rates_hz = summaries.iter().map(|summary| summary.setup.sample_rate_hz);
    let mut rates = [rates_hz.clone().fold(f64::MAX, f64::min), rates_hz.fold(0.0, f64::max)]
        .map(number)
        .to_vec();
    rates.dedup();
    let versions = equipment::distinct(summaries.iter().map(|summary| summary.version.clone()));
    let first = format!(
        "Surface EMG sampled at {} Hz was analyzed with Myobench {}.",
        rates.join(" to "),
        joined(&versions)
    );
    [first].into_iter().chain(equipment::sentences(summaries)).collect()
}

fn task(settings: &Settings) -> Vec<String> {
    let pace = settings.pace_s.map(|pace_s| {
        let [contraction_s, rest_s] = pace_s.map(number);
        format!(
            "A cue paced the repetitions: {contraction_s} s of contraction and {rest_s} s of rest."
        )
    });
    settings.hold.map(|rule| rule.in_words()).into_iter().chain(pace).collect()
}

/// What a take's own paragraph tells with its numbers.
fn overview(summary: &Summary) -> Vec<String> {
    let reviews = summary.channels.iter().filter_map(|channel| channel.review.as_ref());
    let any = |was_done: fn(&Review) -> bool| reviews.clone().any(was_done);
    let is_reviewed = any(|_| true);
    let sentences = [
        (
            is_reviewed,
            "Each recording was surveyed for heartbeat, hum, spikes, knocks, stimuli and drop-outs, \
             and divided into sets by the course of its level; the longest set was analyzed.",
        ),
        (!is_reviewed, "The results are those of one causal pass, without review."),
        (
            any(|review| review.heartbeat.is_some_and(|heart| heart.subtracted)),
            "A heartbeat was subtracted.",
        ),
        (
            any(|review| review.spikes_repaired + review.gaps_bridged > 0),
            "Spikes or short gaps were replaced by the signal beside them.",
        ),
        (
            any(|review| review.left_out.iter().any(|stretch| stretch.reason.is_damage())),
            "Windows with artefacts were left out.",
        ),
        (any(|review| review.noise_subtracted), "The spectrum of rest was subtracted."),
        (summary.setup.settings.fit.span_s.is_some(), "The trend was fitted to a chosen span."),
        (summary.is_fitted_over_hold(), "The trend was fitted over the hold."),
        (
            summary.channels.iter().any(|channel| channel.info.mvc_rms.is_some()),
            "Amplitude was normalized to the RMS of a maximal voluntary contraction (MVC).",
        ),
    ];
    sentences.into_iter().filter(|&(is_true, _)| is_true).map(|(_, text)| text.into()).collect()
}

fn conditioning(summary: &Summary) -> Vec<String> {
    let settings = &summary.setup.settings;
    let [low_hz, high_hz] = settings.band_hz.map(number);
    let decimated = settings.decimation.as_ref().map_or(String::new(), |filter| {
        format!("decimated to {} Hz ({filter}) and ", number(settings.analysis_rate_hz))
    });
    let mut sentences = vec![format!(
        "The signal was {decimated}band-pass filtered at {low_hz}–{high_hz} Hz ({}).",
        settings.band_pass
    )];
    sentences.extend(settings.interface_high_pass_hz.map(|hz| {
        format!("A first-order high-pass of the recording path at {} Hz was undone.", number(hz))
    }));
    sentences
}

fn hum(summary: &Summary) -> Vec<String> {
    let settings = &summary.setup.settings;
    let mut sentences = Vec::new();
    let humming = summary.channels.iter().filter_map(|channel| {
        let nominal_hz = if channel.mains_hz? < 55.0 { 50.0 } else { 60.0 };
        Some((nominal_hz, MainsMode::named(&settings.mains)?.removes(nominal_hz)))
    });
    let mut fates: Vec<_> = humming.collect();
    fates.sort_by(|a, b| a.0.total_cmp(&b.0));
    fates.dedup();
    if fates.is_empty() {
        sentences.push("No mains interference was detected, and no notch filter was used.".into());
    }
    sentences.extend(fates.into_iter().map(|(hz, is_removed)| match is_removed {
        true => format!("Mains interference at {hz} Hz and its harmonics was tracked in phase and subtracted, without notch filters."),
        false => format!("Mains interference at {hz} Hz was present and was not removed."),
    }));
    sentences
}

/// `points` and `span` are the clauses that may differ from take to take of one study.
fn measuring(settings: &Settings, points: &str, span: &str) -> Vec<String> {
    let rest = if settings.rest_marked { "a marked stretch of rest" } else { "the resting level" };
    let detector = match settings.detector.as_str() {
        "2sd" => format!(
            "where the 25 ms RMS crossed the mean + 2 SD of {rest} for 20 ms (De Luca 1997)"
        ),
        _ => format!(
            "by a likelihood-ratio cumulative-sum test of the signal's power against {rest}, with back-dated \
             edges (sensitivity {}, shortest burst {} ms, shortest gap {} ms)",
            number(settings.sensitivity),
            number(1000.0 * settings.shortest_burst_s),
            number(1000.0 * settings.shortest_gap_s)
        ),
    };
    let windows = match settings.fit.frames {
        FitFrames::All => "all windows",
        FitFrames::Active => "the windows inside each set's contractions",
    };
    let [from, to] = settings.burst_part_percent.map(number);
    vec![
        format!(
            "Median frequency (MDF), mean frequency and RMS were computed in {} s windows every {} s, the \
             frequencies within that band from periodograms ({}{points}) corrected for the filter's response.",
            number(settings.window_s),
            number(settings.hop_s),
            settings.taper
        ),
        format!(
            "Bursts were detected {detector}, and each was measured from {from} to {to} % of its length."
        ),
        format!(
            "Trends are least-squares lines through the unsmoothed values of {windows}{span}, with 95 % \
             intervals that allow for window overlap, serial correlation and slow wander. Initial MDF is the line's value \
             at the start of activity, and the fatigue index is (initial − final) / initial."
        ),
        "MDF was read together with RMS (Luttmann et al. 2000), whose change counted if it was 10 % \
         or more and its interval left out zero."
            .into(),
    ]
}

/// What only some takes need said.
fn structure(summary: &Summary) -> impl Iterator<Item = String> {
    let settings = &summary.setup.settings;
    let any_trend = |has: fn(&crate::Fatigue) -> bool| {
        summary.channels.iter().flat_map(|channel| &channel.fatigue).any(has)
    };
    let said = match settings.fit.structure {
        Structure::Auto => None,
        Structure::Hold => Some("Each set was taken as a hold.".into()),
        Structure::Repetitions => Some("Each set was taken as repetitions.".into()),
    };
    let shared = settings.shared_repetitions.as_ref().map(|shared| match shared {
        SharedRepetitions::Channel(number) => {
            format!("All muscles were measured over the bursts of channel {number}.")
        }
        SharedRepetitions::Table(spans_s) => {
            format!("All muscles were measured over {} repetitions from a table.", spans_s.len())
        }
    });
    let short = any_trend(|fatigue| fatigue.from_repetitions).then(|| {
        "Where bursts were shorter than a window, the line was fitted to the bursts' own values.".into()
    });
    let curved = any_trend(|fatigue| fatigue.curve.is_some()).then(|| {
        "Where a quadratic term was significant (p < 0.02, on block means), an exponential decay or \
         else a parabola was fitted as well."
            .into()
    });
    [said, shared, short, curved].into_iter().flatten()
}

fn further_methods(settings: &Settings) -> impl Iterator<Item = String> {
    let servo = settings.servo_time_constant_s.map(|seconds| {
        format!("MDF was also tracked by a servo loop with a {} s time constant (DeAngelis et al. 1990).", number(seconds))
    });
    let whitening = settings.whitening.then(|| {
        "Amplitude was also estimated after whitening by the mean spectrum of the preceding 10 s.".into()
    });
    let force = settings.force_channel.as_ref().map(|name| {
        format!("Force ({name}) was smoothed over 1 s, and force and RMS were normalized to the greatest force.")
    });
    let reference = settings.reference_channel.as_ref().map(|name| {
        format!("The true MDF and RMS of each window were read from a reference tone ({name}).")
    });
    let ar = settings.ar.as_ref().map(|_| {
        "Autoregressive models were fitted by Burg's method to 0.25 s blocks every 0.1 s of the unfiltered signal \
         resampled to 2,048 Hz, with order 20 for the spectrum (Kiryu et al. 1994)."
            .into()
    });
    let velocity = settings.velocity.as_ref().map(|it| {
        format!(
            "Conduction velocity was estimated by spectral matching of {} {} mm apart, in {} s windows that \
             overlapped by half; windows with a correlation below {} were discarded.",
            it.signals,
            number(it.spacing_mm),
            number(it.window_s),
            number(it.least_correlation)
        )
    });
    let evoked = settings.evoked.as_ref().map(|it| {
        let [from, to] = it.window_ms.map(number);
        format!(
            "Stimuli were found from {}. Responses were averaged in groups of {} and measured unfiltered from \
             {from} to {to} ms after the stimulus, or to 1.5 ms before the next; latency and duration \
             were taken at 5 % of the peak.",
            it.stimuli, it.average
        )
    });
    [servo, whitening, force, reference, ar, velocity, evoked].into_iter().flatten()
}
