//! What is saved with a project besides its settings.

use std::path::PathBuf;

use myobench_results::Side;
use serde::{Deserialize, Serialize};

/// Where a muscle's electrodes are.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Placement {
    pub side: Option<Side>,
    pub place: String,
    pub spacing_mm: Option<f64>,
}

/// The first release reads only lists of this length, so they are never shorter.
const LEAST_LEN: usize = 2;

/// The lists are by input.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Stored {
    names: Vec<String>,
    pub log_folder: Option<PathBuf>,
    /// With full scale at 1, so that it holds when the gain is entered later.
    mvc_rms: Vec<Option<f64>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    placements: Vec<Placement>,
}

impl Default for Stored {
    fn default() -> Self {
        Self {
            names: vec![String::new(); LEAST_LEN],
            log_folder: None,
            mvc_rms: vec![None; LEAST_LEN],
            placements: Vec::new(),
        }
    }
}

fn set<T: Default>(list: &mut Vec<T>, input: usize, value: T) {
    list.resize_with(list.len().max(input + 1), T::default);
    list[input] = value;
}

impl Stored {
    pub fn typed_name(&self, input: usize) -> &str {
        self.names.get(input).map_or("", String::as_str)
    }

    pub fn name(&self, input: usize) -> String {
        Some(self.typed_name(input).trim())
            .filter(|name| !name.is_empty())
            .map_or(format!("Channel {}", input + 1), Into::into)
    }

    pub fn set_name(&mut self, input: usize, name: String) {
        set(&mut self.names, input, name);
    }

    pub fn placement(&self, input: usize) -> Placement {
        self.placements.get(input).cloned().unwrap_or_default()
    }

    pub fn set_placement(&mut self, input: usize, placement: Placement) {
        set(&mut self.placements, input, placement);
    }

    pub fn mvc_rms(&self, input: usize) -> Option<f64> {
        self.mvc_rms.get(input)?.filter(|&rms| rms > 0.0)
    }

    pub fn set_mvc_rms(&mut self, input: usize, rms: Option<f64>) {
        set(&mut self.mvc_rms, input, rms);
    }

    pub fn has_mvc(&self) -> bool {
        self.mvc_rms.iter().any(Option::is_some)
    }

    /// Puts those of all inputs in force, and returns the ones that were.
    pub(crate) fn swap_mvcs(&mut self, mut mvc_rms: Vec<Option<f64>>) -> Vec<Option<f64>> {
        mvc_rms.resize(mvc_rms.len().max(LEAST_LEN), None);
        std::mem::replace(&mut self.mvc_rms, mvc_rms)
    }
}
