//! What the editor draws. Its size is bounded, so a frame costs the same however long the take.

use std::sync::Arc;

use myobench_results::{ArRow, Channel, EvokedRow, Summary, Take, VelocityRow, outline};

use super::{Listing, Live, LogState, MvcView};
use crate::link::Marks;

const MOST_POINTS: usize = 600;
const MOST_SMOOTHED_POINTS: usize = 120;
/// Rows that are drawn as they are.
const MOST_ROWS: usize = 80;

pub type Series = Vec<[f64; 2]>;

#[derive(Clone, Default)]
pub struct View {
    /// False until the host has activated the plugin.
    pub has_worker: bool,
    pub live: [Live; 2],
    pub findings: Option<Arc<Findings>>,
    /// Whether the findings are of a take that has ended.
    pub is_ended: bool,
    /// Whether that take is kept in view while another goes on.
    pub shows_ended: bool,
    pub marks: Marks,
    pub log: LogState,
    pub notice: String,
    pub listing: Option<Arc<Listing>>,
    pub mvc: Option<MvcView>,
}

pub struct Findings {
    pub summary: Summary,
    pub channels: Vec<ChannelView>,
}

pub struct ChannelView {
    /// The frames that the line is fitted to, and the others.
    pub fitted: Series,
    pub others: Series,
    pub smoothed: Series,
    pub rms: Series,
    pub whitened: Series,
    pub ar: Vec<ArRow>,
    pub velocity: Series,
    pub last_velocity: Option<VelocityRow>,
    pub evoked: Vec<EvokedRow>,
}

impl Findings {
    pub fn of(take: &Take, zoom_s: Option<[f64; 2]>) -> Self {
        let channels =
            take.channels.iter().map(|channel| ChannelView::of(channel, take, zoom_s)).collect();
        Self { summary: take.summary(), channels }
    }
}

impl ChannelView {
    fn of(channel: &Channel, take: &Take, zoom_s: Option<[f64; 2]>) -> Self {
        let (settings, [from_s, to_s]) = (&take.setup.settings, zoom_s.unwrap_or([0.0, f64::MAX]));
        // With room to pan before the next view arrives.
        let in_view = |mut points: Series| -> Series {
            let margin_s = (to_s - from_s).min(1e9) / 4.0 + 1.0;
            points.retain(|point| (from_s - margin_s..=to_s + margin_s).contains(&point[0]));
            points
        };
        let point = |time_s: f64, value: Option<f32>| [time_s, value.map_or(f64::NAN, f64::from)];
        let frames = channel.frames().iter();
        let [fitted, others] =
            channel.fitted_and_other_mdf(settings).map(|it| outline(&in_view(it), MOST_POINTS));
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
            channel.velocity().iter().map(|row| point(row.time_s, row.velocity_m_s)).collect();
        let (ar, evoked) = (channel.ar(), channel.evoked());
        Self {
            fitted,
            others,
            smoothed: smoothed
                .chunks(smoothed.len() / MOST_SMOOTHED_POINTS + 1)
                .map(mean)
                .collect(),
            rms: outline(
                &frames.map(|it| point(it.time_s, it.rms)).collect::<Series>(),
                MOST_POINTS,
            ),
            whitened: outline(
                &whitened.map(|it| point(it.time_s, it.whitened_rms)).collect::<Series>(),
                MOST_POINTS,
            ),
            ar: ar[ar.len().saturating_sub(MOST_ROWS)..].into(),
            velocity: outline(&velocity, MOST_POINTS),
            last_velocity: channel.velocity().last().copied(),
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
