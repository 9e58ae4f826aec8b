//! What only the user knows of a recording: its muscles, its equipment and its markers.

use std::path::PathBuf;

use myobench_results::{ChannelInfo, Marker, Setup, Side, Summary, Take};

use super::markers;
use crate::Result;
use crate::error::unsuitable;

/// It changes no number. What is empty leaves what a take has. A list has a value for each muscle,
/// or, except for the names, one for all.
#[derive(Clone, Default)]
pub struct Description {
    /// The muscles' names.
    pub names: Vec<String>,
    /// Their sides.
    pub sides: Vec<Side>,
    /// Where on each the electrodes were.
    pub places: Vec<String>,
    /// The distance between each one's electrodes.
    pub spacings_mm: Vec<f64>,
    /// The amplifier.
    pub amplifier: Option<String>,
    /// The electrodes.
    pub electrodes: Option<String>,
    /// A table of markers and ratings of effort.
    pub markers: Option<PathBuf>,
}

impl Description {
    /// `duration_s` is the recording's, if that is known before it is read.
    pub(super) fn add_to_take(&self, take: &mut Take, duration_s: Option<f64>) -> Result<()> {
        let infos = take.channels.iter_mut().map(|channel| &mut channel.info).collect();
        self.add_to(&mut take.setup, infos, &mut take.markers, duration_s)
    }

    /// For results that are not measured again.
    pub(crate) fn add_to_summary(&self, summary: &mut Summary) -> Result<()> {
        let infos = summary.channels.iter_mut().map(|channel| &mut channel.info).collect();
        self.add_to(&mut summary.setup, infos, &mut summary.markers, Some(summary.duration_s))
    }

    fn add_to(
        &self,
        setup: &mut Setup,
        infos: Vec<&mut ChannelInfo>,
        markers: &mut Vec<Marker>,
        duration_s: Option<f64>,
    ) -> Result<()> {
        self.check_counts(&infos)?;
        for (index, info) in infos.into_iter().enumerate() {
            of_muscle(&self.names, index).inspect(|name| info.name.clone_from(name));
            of_muscle(&self.places, index).inspect(|place| info.place.clone_from(place));
            info.side = of_muscle(&self.sides, index).copied().or(info.side);
            info.spacing_mm = of_muscle(&self.spacings_mm, index).copied().or(info.spacing_mm);
        }
        self.amplifier.iter().for_each(|amplifier| setup.amplifier.clone_from(amplifier));
        self.electrodes.iter().for_each(|electrodes| setup.electrodes.clone_from(electrodes));
        if let Some(path) = &self.markers {
            *markers = markers::read(path, duration_s)?;
        }
        Ok(())
    }

    fn check_counts(&self, infos: &[&mut ChannelInfo]) -> Result<()> {
        let lists = [
            ("names", self.names.len(), 0),
            ("sides", self.sides.len(), 1),
            ("places", self.places.len(), 1),
            ("spacings", self.spacings_mm.len(), 1),
        ];
        let is_wrong =
            |&(_, count, for_all): &(_, usize, usize)| count > for_all && count != infos.len();
        let Some((what, count, _)) = lists.into_iter().find(is_wrong) else { return Ok(()) };
        let muscles: Vec<_> = infos.iter().take(8).map(|info| format!("{:?}", info.name)).collect();
        Err(unsuitable(format!(
            "the number of {what} is {count}, and that of the muscles {} ({}). Give one for each, \
             or choose the channels",
            infos.len(),
            muscles.join(", ")
        )))
    }
}

fn of_muscle<T>(list: &[T], index: usize) -> Option<&T> {
    list.get(index).or(list.first())
}
