//! What the audio thread, the worker and the editor share. The audio thread touches only the queue
//! and the atomics.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crossbeam_queue::ArrayQueue;
use myobench_dsp::{ArModel, Design, Event};

use crate::parameters::Config;
use crate::worker::View;

/// Ten minutes of two channels' events, or a third of a second of the fastest render.
const QUEUE_LEN: usize = 1 << 15;

#[derive(Clone, Copy)]
pub struct Start {
    pub config: Config,
    pub design: Design,
    pub rate_hz: f64,
    /// Set if the transport is rolling.
    pub project_start_s: Option<f64>,
    pub is_logged: bool,
    pub marks: Marks,
}

/// The stretches that the user has marked.
#[derive(Clone, Copy, Default)]
pub struct Marks {
    pub has_rest: bool,
    pub reference: Option<ArModel>,
}

#[derive(Clone, Copy)]
#[expect(clippy::large_enum_variant, reason = "a box would allocate on the audio thread")]
pub enum Message {
    Begin(Start),
    Event(usize, Event),
    /// This many results found the queue full.
    Lost(u64),
    /// A request to mark a stretch was dealt with, and whether there was signal to take.
    Marked(Request, bool, Marks),
    End {
        duration_s: f64,
    },
}

/// From the editor to the audio thread.
#[derive(Clone, Copy, PartialEq)]
pub enum Request {
    NewTake = 1,
    MarkRest = 2,
    LearnRest = 4,
    MarkReference = 8,
}

/// From the editor to the worker.
pub enum Command {
    /// Stop showing the take that has ended.
    ShowLive,
    SetSpan(Option<[f64; 2]>),
    /// Only this part of the trend is in view.
    Zoom(Option<[f64; 2]>),
    /// Below this folder, or else below the logs'.
    Save(Option<PathBuf>),
    ShowFolder,
    List(Option<PathBuf>),
    ClearClip(usize),
    BeginMvcAttempt,
    EndMvc,
}

#[derive(Default)]
pub struct Link {
    /// Made at the first activation: it is large.
    queue: OnceLock<ArrayQueue<Message>>,
    requests: AtomicU8,
    pub commands: Mutex<Vec<Command>>,
    /// Raised by each frame of the editor, so that no view is prepared while it is closed.
    pub wants_view: AtomicBool,
    pub view: Mutex<Arc<View>>,
    pub forced_folder: Mutex<Option<PathBuf>>,
}

/// A thread that panicked must not take the host's other threads with it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Link {
    /// On the main thread, where reading the environment is safe.
    pub fn prepare(&self) {
        self.queue.get_or_init(|| ArrayQueue::new(QUEUE_LEN));
        *lock(&self.forced_folder) =
            std::env::var_os("MYOBENCH_LOG_DIR").filter(|it| !it.is_empty()).map(Into::into);
    }

    /// Returns whether there was room. Less important messages give way first.
    pub fn send(&self, message: Message) -> bool {
        let most_waiting = match message {
            Message::Event(_, Event::Spectrum(_)) => QUEUE_LEN / 2,
            Message::Event(_, Event::Onset(_) | Event::Withdrawn | Event::Burst(_)) => {
                QUEUE_LEN - 512
            }
            Message::Event(..) => QUEUE_LEN - 2048,
            _ => QUEUE_LEN,
        };
        self.queue
            .get()
            .is_some_and(|queue| queue.len() < most_waiting && queue.push(message).is_ok())
    }

    pub fn receive(&self) -> Option<Message> {
        self.queue.get()?.pop()
    }

    pub fn request(&self, request: Request) {
        self.requests.fetch_or(request as u8, Ordering::Relaxed);
    }

    pub fn take_requests(&self) -> impl Iterator<Item = Request> + use<> {
        let bits = if self.requests.load(Ordering::Relaxed) == 0 {
            0
        } else {
            self.requests.swap(0, Ordering::Relaxed)
        };
        let all = [Request::MarkRest, Request::LearnRest, Request::MarkReference, Request::NewTake];
        all.into_iter().filter(move |&request| bits & request as u8 != 0)
    }

    pub fn command(&self, command: Command) {
        lock(&self.commands).push(command);
    }
}
