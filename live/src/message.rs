//! What the audio thread, the worker and the editor say to each other.

use std::path::PathBuf;

use myobench_dsp::{ArModel, Design, Event, Rest};
use myobench_results::{Structure, Trial};

use crate::config::{Config, PerInput};
use crate::study::{ListedTake, MvcSheet};

/// Counts the takes of one instance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TakeId(pub u64);

/// Why a take is logged.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Logging {
    Off,
    /// The parameter Log and the transport say so.
    ByHost,
    /// The editor's button does.
    ByHand,
    /// Neither, but an effort has begun in a study.
    Unasked,
}

#[derive(Clone, Copy)]
pub struct Start {
    /// No other take of this instance has it, and it is not 0.
    pub serial: u64,
    pub config: Config,
    pub design: Design,
    pub rate_hz: f64,
    /// The host's position in samples, if its transport is rolling.
    pub position: Option<i64>,
    pub logging: Logging,
    pub marks: Marks,
}

impl Start {
    pub fn is_logged(&self) -> bool {
        self.logging != Logging::Off
    }

    /// Other takes are only what the plugin hears between these.
    pub fn is_deliberate(&self) -> bool {
        self.is_logged() || self.position.is_some()
    }
}

/// The stretches that the user has marked.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Marks {
    pub rests: PerInput<Option<Rest>>,
    pub references: PerInput<Option<ArModel>>,
}

impl Marks {
    pub fn has_rest(&self) -> bool {
        self.rests.iter().any(Option::is_some)
    }

    pub fn without_rest(self) -> Self {
        Self { rests: Default::default(), ..self }
    }

    pub fn reference(&self) -> Option<ArModel> {
        self.references.into_iter().flatten().next()
    }
}

/// From the audio thread to the worker.
#[derive(Clone, Copy)]
#[expect(clippy::large_enum_variant, reason = "a box would allocate on the audio thread")]
pub enum Message {
    Event(usize, Event),
    /// This input carries a signal of its own, and its events follow.
    InUse(usize),
    /// A MIDI note began.
    Note {
        time_s: f64,
        key: u8,
    },
    /// This many results found the queue full.
    Lost(u64),
    /// The take's time no longer maps onto the host's, after a jump or at another speed.
    OffTimeline {
        has_changed_speed: bool,
    },
    /// The take is logged from now on, since its effort must not be cut.
    Logged(Logging),
    /// The host had the plugin switched off for so long.
    Paused {
        length_s: f64,
    },
    /// The take is about to end, although nobody has asked for that.
    Cut(Cut),
    /// The next [`Landmark`] belongs here.
    Landmark,
    End {
        duration_s: f64,
    },
}

/// Why no more signal will come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cut {
    /// The program was closed, or given another input.
    Closed,
    InputLost,
}

/// The rare messages that are too large for every place in the queue to have room for them.
#[derive(Clone, Copy)]
#[expect(clippy::large_enum_variant, reason = "a box would allocate on the audio thread")]
pub enum Landmark {
    Begin(Start),
    /// A request to mark a stretch was dealt with.
    Marked {
        request: Request,
        had_signal: bool,
        marks: Marks,
    },
}

/// To the audio thread.
#[derive(Clone, Copy, PartialEq)]
pub enum Request {
    NewTake = 1,
    MarkRest = 2,
    LearnRest = 4,
    MarkReference = 8,
}

impl Request {
    /// In the order in which they are met.
    pub const ALL: [Self; 4] =
        [Self::MarkRest, Self::LearnRest, Self::MarkReference, Self::NewTake];
}

/// How much of the signal is marked as rest.
pub const MARKED_REST_S: f64 = 2.0;

/// Why a take is read back from its folder.
#[derive(Clone, Copy)]
pub enum Reading {
    ToShow,
    ToUnderlay,
}

/// From the editor to the worker.
pub enum Command {
    NewTake,
    /// A take that has ended, or else the one that runs.
    Show(Option<TakeId>),
    SetSpan(Option<[f64; 2]>),
    SetStructure(Structure),
    /// Only this part of the trend is in view.
    Zoom(Option<[f64; 2]>),
    /// Below this folder, or else below the logs'.
    Save(TakeId, Option<PathBuf>),
    ShowFolder,
    List(PathBuf),
    MakeFolder {
        below: PathBuf,
        name: String,
    },
    Read(ListedTake, Reading),
    /// Lists results that were made elsewhere, and if it `shows` them, brings them into view.
    Adopt {
        folder: PathBuf,
        shows: bool,
    },
    ClearUnderlay,
    /// Reads the figures of the listed takes that have none.
    DescribeListed,
    /// Gives a listed take another participant, condition or number, or excludes it.
    Relabel(ListedTake, Trial),
    OpenReport(PathBuf),
    /// The takes in these folders.
    Compare(Vec<PathBuf>),
    /// In the take that runs, now.
    Mark {
        label: String,
        effort: Option<f64>,
    },
    /// Removes its last marker.
    Unmark,
    ClearClip(usize),
    MarkRest,
    /// They count from 0.
    BeginMvcAttempt(usize),
    /// With what is to go on disk.
    EndMvc(Option<MvcSheet>),
    DismissNotice,
    /// Like every command, it makes the worker prepare a view at once.
    Refresh,
}
