use myobench_dsp::Event;

use crate::{ArrayFindings, Channel, ChannelInfo, Row, Setup, Warning};

/// One unbroken recording and what was measured in it.
#[derive(Clone)]
#[non_exhaustive]
pub struct Take {
    /// Its origin and settings.
    pub setup: Setup,
    /// Its channels.
    pub channels: Vec<Channel>,
    /// Its length. Events lengthen it as they arrive.
    pub duration_s: f64,
    /// What only the source can know, such as a file cut short. They apply to every channel.
    pub warnings: Vec<Warning>,
    /// How many results were lost on their way here.
    pub dropped_frames: u64,
    /// What an electrode array showed besides the velocity.
    pub array: Option<ArrayFindings>,
}

impl Take {
    /// A take with no events yet.
    pub fn new(setup: Setup, channels: impl IntoIterator<Item = ChannelInfo>) -> Self {
        let channels = channels.into_iter().map(Channel::new).collect();
        Self {
            setup,
            channels,
            duration_s: 0.0,
            warnings: Vec::new(),
            dropped_frames: 0,
            array: None,
        }
    }

    /// Takes an event of the channel at `index`, and returns the table row that it makes.
    pub fn push(&mut self, index: usize, event: &Event) -> Option<Row> {
        let row = self.channels.get_mut(index)?.push(event, &self.setup)?;
        self.lengthen(&row);
        Some(row)
    }

    pub(crate) fn lengthen(&mut self, row: &Row) {
        let end_s = match row {
            Row::Frame(frame) => frame.time_s + self.setup.settings.window_s / 2.0,
            Row::Envelope(envelope) => envelope.time_s + 0.05,
            Row::Evoked(response) => response.time_s,
            _ => 0.0,
        };
        self.duration_s = self.duration_s.max(crate::rows::tidy_s(end_s));
    }
}
