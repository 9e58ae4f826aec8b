use myobench_dsp::Event;

use crate::spill::Spill;
use crate::{ArrayFindings, Channel, ChannelInfo, Marker, Row, Setup, Warning};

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
    /// What the user marked, in order of time.
    pub markers: Vec<Marker>,
}

/// For the clone of a take that goes on. While the two share their frames, the take's own move at
/// its next row. Each move can leave a hole of megabytes in the heap, whereas a clone's own frames
/// are given back whole.
pub fn unshare_frames(clone: &mut Take) {
    clone.channels.iter_mut().for_each(|channel| channel.frames.unshare());
}

impl Take {
    /// A take with no events yet.
    pub fn new(setup: Setup, channels: impl IntoIterator<Item = ChannelInfo>) -> Self {
        let spill = Spill::default();
        let channels = channels.into_iter().map(|info| Channel::new(info, &spill)).collect();
        Self {
            setup,
            channels,
            duration_s: 0.0,
            warnings: Vec::new(),
            dropped_frames: 0,
            array: None,
            markers: Vec::new(),
        }
    }

    /// Takes an event of the channel at `index`, and returns the table row that it makes.
    pub fn push(&mut self, index: usize, event: &Event) -> Option<Row> {
        let row = self.channels.get_mut(index)?.push(event, &self.setup)?;
        self.lengthen(&row);
        // Every muscle is given the one force and the one reference, which their tables need only once.
        Some(row).filter(|row| index == 0 || !matches!(row, Row::Force(_) | Row::Reference(_)))
    }

    /// Takes from another copy of this take all that the user can change after it was measured: the
    /// trial, the equipment, the markers, the fit, the task, and the channels'
    /// names, placements and MVCs.
    pub fn adopt_choices(&mut self, other: &Self) {
        self.setup.trial.clone_from(&other.setup.trial);
        self.setup.amplifier.clone_from(&other.setup.amplifier);
        self.setup.electrodes.clone_from(&other.setup.electrodes);
        self.setup.settings.fit = other.setup.settings.fit;
        self.setup.settings.adopt_task(&other.setup.settings);
        self.setup.mvc.clone_from(&other.setup.mvc);
        self.markers.clone_from(&other.markers);
        for channel in &mut self.channels {
            let same = other.channels.iter().find(|it| it.info.channel == channel.info.channel);
            same.inspect(|same| channel.info.clone_from(&same.info));
        }
    }

    /// A take has one velocity. This is the channel that holds it.
    pub(crate) fn velocity_channel(&self) -> Option<&Channel> {
        let holder = self.channels.iter().find(|channel| !channel.velocity().is_empty());
        holder.or(self.channels.first())
    }

    pub(crate) fn lengthen(&mut self, row: &Row) {
        let end_s = match row {
            Row::Frame(frame) => frame.time_s + self.setup.settings.window_s / 2.0,
            Row::Envelope(envelope) => envelope.time_s + 0.05,
            Row::Evoked(response) => response.time_s,
            _ => 0.0,
        };
        self.duration_s = self.duration_s.max(crate::time::tidy_s(end_s));
    }
}
