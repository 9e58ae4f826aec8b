//! The flags that say what only the user knows of a recording.

use std::path::PathBuf;

use myobench_results::{Setup, Side};
use myobench_take::file::Description;

use crate::arguments::{choice, positive};
use crate::trial::{at_most, name};

const HEADING: &str = "Muscles and equipment";

#[derive(clap::Args)]
pub struct DescriptionFlags {
    /// New names for the muscles that are analyzed, in their order
    #[arg(long = "name", value_name = "A,B,...", value_delimiter = ',', value_parser = name, help_heading = HEADING)]
    names: Vec<String>,
    /// The side of the body, for all muscles or for each
    #[arg(long = "side", value_name = "SIDE", value_delimiter = ',', value_parser = choice(Side::ALL, Side::name), help_heading = HEADING)]
    sides: Vec<Side>,
    /// Where on the muscle the electrodes were. Give it once for all muscles, or once for each
    #[arg(long = "place", value_name = "TEXT", value_parser = words, help_heading = HEADING)]
    places: Vec<String>,
    /// The distance between the electrodes' centres, likewise
    #[arg(long = "spacing-mm", value_name = "MM", value_parser = positive, help_heading = HEADING)]
    spacings_mm: Vec<f64>,
    /// The amplifier: its make, gain and bandwidth
    #[arg(long, value_name = "TEXT", value_parser = words, help_heading = HEADING)]
    amplifier: Option<String>,
    /// The electrodes: their material, shape and size
    #[arg(long, value_name = "TEXT", value_parser = words, help_heading = HEADING)]
    electrodes: Option<String>,
    /// A table of markers, with the columns time_s and label or effort. They replace a logged take's
    #[arg(long, value_name = "FILE", help_heading = "Trial")]
    markers: Option<PathBuf>,
}

fn words(text: &str) -> Result<String, String> {
    at_most(Setup::MOST_DESCRIPTION_CHARS, text)
}

impl DescriptionFlags {
    pub fn description(&self) -> Description {
        Description {
            names: self.names.clone(),
            sides: self.sides.clone(),
            places: self.places.clone(),
            spacings_mm: self.spacings_mm.clone(),
            amplifier: self.amplifier.clone(),
            electrodes: self.electrodes.clone(),
            markers: self.markers.clone(),
        }
    }
}
