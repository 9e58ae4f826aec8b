//! What only the input as it came could show. Decimation rounds off flat tops and drops the power
//! above the kept band, and cleaning hides more, so where these lay is kept beside the samples.

use myobench_dsp::{Event, Flags};
use myobench_results::{Channel, Settings};

use crate::spans::touching;

/// The end of a mark that lasts up to the latest frame.
const OPEN_S: f64 = f64::MAX;

/// Where an input clipped, was rectified, or lay outside the band.
#[derive(Clone)]
pub struct Marks {
    /// Where each flag's cause lay.
    spans_s: Vec<(Flags, Vec<[f64; 2]>)>,
    last_frame_s: Option<f64>,
}

impl Marks {
    pub(super) fn new(is_decimated: bool) -> Self {
        let flags = [Flags::CLIPPING, Flags::RECTIFIED];
        let flags = flags.into_iter().chain(is_decimated.then_some(Flags::OUT_OF_BAND));
        Self { spans_s: flags.map(|flag| (flag, Vec::new())).collect(), last_frame_s: None }
    }

    /// From the frames of a whole channel, which were measured with these `settings`.
    pub fn of_frames(channel: &Channel, settings: &Settings) -> std::io::Result<Self> {
        let mut marks = Self::new(channel.info.sample_rate_hz > settings.analysis_rate_hz);
        channel.for_each_frame(|frame| marks.note_frame(frame.time_s, frame.flags, settings))?;
        Ok(marks)
    }

    /// Takes the next frame that was measured of the input as it came, with these `settings`.
    pub fn note_frame(&mut self, time_s: f64, flags: Flags, settings: &Settings) {
        let last_s = self.last_frame_s.replace(time_s);
        let step_s = last_s.map_or(settings.hop_s, |last_s| time_s - last_s);
        let half_s = settings.window_s / 2.0;
        for (flag, spans_s) in &mut self.spans_s {
            // One sample clips a window, so it lay where the windows beside the run do not reach.
            // The other flags describe the whole window.
            let reach_s =
                if *flag == Flags::CLIPPING { (step_s - half_s).min(half_s) } else { step_s / 2.0 };
            match (spans_s.last_mut().filter(|span_s| span_s[1] == OPEN_S), flags.contains(*flag)) {
                (None, true) => spans_s.push([last_s.map_or(0.0, |_| time_s - reach_s), OPEN_S]),
                (Some(span_s), false) => {
                    let to_s = time_s - step_s + reach_s;
                    *span_s = [span_s[0].min(to_s), span_s[0].max(to_s)];
                }
                _ => {}
            }
        }
    }

    /// Adds them to an event of a measurement with these `settings`.
    pub fn add_to(&self, event: &mut Event, settings: &Settings) {
        /// Frames that merely meet do not touch, whatever the rounding of their times.
        const SLACK_S: f64 = 1e-3;
        let Some([from_s, to_s]) = settings.span_of(event) else { return };
        let is_frame = matches!(event, Event::Frame(_));
        let flags = match event {
            Event::Frame(frame) => &mut frame.measures.flags,
            Event::Burst(burst) => &mut burst.measures.flags,
            Event::Trace(trace) => &mut trace.flags,
            _ => return,
        };
        for (flag, spans_s) in &self.spans_s {
            let concerned_s = match *flag == Flags::CLIPPING {
                true => [from_s + SLACK_S, to_s - SLACK_S],
                false if is_frame => [(from_s + to_s) / 2.0; 2],
                false => continue,
            };
            if touching(spans_s, concerned_s).is_some() {
                *flags |= *flag;
            }
        }
    }
}
