//! A take's findings, and its series thinned for drawing.

use myobench_dsp::internal::join;
use myobench_results::{
    ArRow, Channel, EvokedRow, Settings, Summary, Take, VelocityRow, WarningCode, outline,
};

const MOST_POINTS: usize = 600;
const MOST_SMOOTHED_POINTS: usize = 120;
/// No mean of the smoothed curve is taken across a pause this long.
const LEAST_PAUSE_S: f64 = 7.0;
/// Rows that are drawn as they are.
const MOST_ROWS: usize = 80;
/// Stretches are drawn as one if less than this share of the plot lies between them.
const LEAST_GAP_SHARE: f64 = 0.004;

pub type Series = Vec<[f64; 2]>;

pub struct Findings {
    pub summary: Summary,
    pub is_reviewed: bool,
    pub channels: Vec<ChannelView>,
}

pub struct ChannelView {
    /// The frames that the line is fitted to, and the others.
    pub fitted: Series,
    pub others: Series,
    pub smoothed: Series,
    /// What the reference tone says, if the take has one.
    pub truth: Series,
    /// The times of the frames that the review keeps out of the trend.
    pub left_out_s: Vec<[f64; 2]>,
    pub rms: Series,
    /// The number and the MDF of each repetition.
    pub repetitions: Series,
    pub repetition_count: usize,
    pub whitened: Series,
    pub ar: Vec<ArRow>,
    pub velocity: Series,
    pub last_velocity: Option<VelocityRow>,
    pub evoked: Vec<EvokedRow>,
}

impl Findings {
    /// The review of a take that runs is a moment behind it. `review_problem` is why there is none.
    pub fn of(
        live: &Take,
        reviewed: Option<&Take>,
        review_problem: Option<String>,
        zoom_s: Option<[f64; 2]>,
    ) -> Self {
        let take = reviewed.unwrap_or(live);
        let mut summary = take.summary();
        summary.duration_s = live.duration_s;
        for channel in &mut summary.channels {
            // That a review is still to come is no cause for a warning.
            channel.warnings.retain(|warning| !warning.is(WarningCode::NotReviewed));
            channel
                .warnings
                .extend(review_problem.iter().map(|it| WarningCode::NotReviewed.with(it)));
            channel.judge();
        }
        let summary = summary.as_shown();
        Self { summary, is_reviewed: reviewed.is_some(), channels: channels(take, live, zoom_s) }
    }

    /// Of a take that was read from its folder.
    pub fn of_saved(take: &Take, summary: Summary, zoom_s: Option<[f64; 2]>) -> Self {
        let is_reviewed = summary.channels.iter().all(|channel| channel.review.is_some());
        Self { summary: summary.as_shown(), is_reviewed, channels: channels(take, take, zoom_s) }
    }

    /// Those of its channels.
    pub fn inputs(&self) -> Vec<usize> {
        self.summary.channels.iter().map(|it| it.info.channel as usize - 1).collect()
    }
}

fn channels(take: &Take, live: &Take, zoom_s: Option<[f64; 2]>) -> Vec<ChannelView> {
    let settings = take.fit_settings();
    let view = |(channel, live)| ChannelView::of(channel, live, &settings, take.duration_s, zoom_s);
    take.channels.iter().zip(&live.channels).map(view).collect()
}

/// Within the view, and few enough to draw.
fn left_out_s(channel: &Channel, window_s: f64, [from_s, to_s]: [f64; 2]) -> Vec<[f64; 2]> {
    let stretches = channel.review().into_iter().flat_map(|review| &review.left_out);
    let frames_s =
        stretches.map(|it| [it.span_s[0] - window_s / 2.0, it.span_s[1] + window_s / 2.0]);
    let mut spans_s: Vec<_> = frames_s.filter(|it| it[1] > from_s && it[0] < to_s).collect();
    join(&mut spans_s, |last, next| next[0] - last[1] < LEAST_GAP_SHARE * (to_s - from_s));
    spans_s
}

impl ChannelView {
    fn of(
        channel: &Channel,
        live: &Channel,
        settings: &Settings,
        duration_s: f64,
        zoom_s: Option<[f64; 2]>,
    ) -> Self {
        let [from_s, to_s] = zoom_s.unwrap_or([0.0, f64::MAX]);
        // With room to pan before the next view arrives.
        let in_view = |mut points: Series| -> Series {
            let margin_s = (to_s - from_s).min(1e9) / 4.0 + 1.0;
            points.retain(|point| (from_s - margin_s..=to_s + margin_s).contains(&point[0]));
            points
        };
        let point = |time_s: f64, value: Option<f32>| [time_s, value.map_or(f64::NAN, f64::from)];
        let frames = channel.frames().iter();
        let [fitted, mut others] = channel.fitted_and_other_mdf(settings);
        let reviewed_to_s = channel.frames().last().map_or(0.0, |frame| frame.time_s);
        let newer =
            &live.frames()[live.frames().partition_point(|it| it.time_s <= reviewed_to_s)..];
        others.extend(newer.iter().map(|frame| point(frame.time_s, frame.mdf_hz)));
        let [fitted, others] = [fitted, others].map(|it| outline(&in_view(it), MOST_POINTS));
        let smoothed = in_view(match settings.servo_time_constant_s {
            Some(_) => {
                frames.clone().map(|frame| point(frame.time_s, frame.servo_mdf_hz)).collect()
            }
            None => channel.smoothed(settings),
        });
        let mean = |points: &[[f64; 2]]| {
            [0, 1].map(|axis| points.iter().map(|it| it[axis]).sum::<f64>() / points.len() as f64)
        };
        let whitened = frames.clone().filter(|_| settings.whitening);
        let velocity: Series =
            live.velocity().iter().map(|row| point(row.time_s, row.velocity_m_s)).collect();
        let rms: Series = frames.chain(newer).map(|it| point(it.time_s, it.rms)).collect();
        let repetitions = channel.repetitions(settings).into_iter().zip(1..);
        let repetitions: Series =
            repetitions.map(|(burst, number)| point(f64::from(number), burst.mdf_hz)).collect();
        let ar = live.ar();
        let evoked = live.evoked();
        Self {
            fitted,
            others,
            smoothed: (smoothed.chunk_by(|one, next| next[0] - one[0] < LEAST_PAUSE_S))
                .flat_map(|run| run.chunks(smoothed.len() / MOST_SMOOTHED_POINTS + 1))
                .map(mean)
                .collect(),
            truth: outline(&in_view(live.true_course()), MOST_POINTS),
            left_out_s: left_out_s(channel, settings.window_s, zoom_s.unwrap_or([0.0, duration_s])),
            rms: outline(&in_view(rms), MOST_POINTS),
            repetition_count: repetitions.len(),
            repetitions: outline(&repetitions, MOST_POINTS),
            whitened: outline(
                &whitened.map(|it| point(it.time_s, it.whitened_rms)).collect::<Series>(),
                MOST_POINTS,
            ),
            ar: ar[ar.len().saturating_sub(MOST_ROWS)..].into(),
            velocity: outline(&velocity, MOST_POINTS),
            last_velocity: live.velocity().last().copied(),
            evoked: evoked
                .iter()
                .rev()
                .step_by(evoked.len() / MOST_ROWS + 1)
                .rev()
                .copied()
                .collect(),
        }
    }
}
