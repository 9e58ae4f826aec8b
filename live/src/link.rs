//! What the audio thread, the worker and the editor share. The audio thread touches only the queues
//! and the atomics.

use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crossbeam_queue::ArrayQueue;
use myobench_dsp::Event;

use crate::message::{Command, Landmark, Message, Request};
use crate::view::View;

/// Some minutes of two inputs' events.
pub const QUEUE_LEN: usize = 1 << 15;
pub const MOST_LANDMARKS: usize = 256;

struct Queues {
    messages: ArrayQueue<Message>,
    landmarks: ArrayQueue<Landmark>,
}

#[derive(Default)]
pub struct Link {
    /// Made at the first activation: they are large.
    queues: OnceLock<Queues>,
    requests: AtomicU8,
    /// From the editor's Start trial until that trial ends.
    pub is_logging_by_hand: AtomicBool,
    /// Whether a participant or a task is entered. Then any effort may be a trial.
    pub(crate) is_in_study: AtomicBool,
    /// The serial of a take whose task is under way, and which nothing may cut. Otherwise 0.
    pub(crate) take_in_task: AtomicU64,
    /// That of a take whose trial is over. It ends when no muscle is active.
    pub(crate) take_to_end: AtomicU64,
    /// Whether a change of the settings waits for the end of the trial.
    pub(crate) has_waiting_config: AtomicBool,
    pub commands: Mutex<Vec<Command>>,
    /// Raised all the time by an editor that is visible, so that no view is prepared for none.
    pub is_watched: AtomicBool,
    /// Replaced only when it has changed.
    pub view: Mutex<Arc<View>>,
}

/// A thread that panicked must not take the host's other threads with it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Link {
    pub fn prepare(&self) {
        self.queues.get_or_init(|| Queues {
            messages: ArrayQueue::new(QUEUE_LEN),
            landmarks: ArrayQueue::new(MOST_LANDMARKS),
        });
    }

    /// How full the fuller queue is, from 0 to 1.
    pub fn fullness(&self) -> f64 {
        self.queues.get().map_or(0.0, |queues| {
            let messages = queues.messages.len() as f64 / QUEUE_LEN as f64;
            messages.max(queues.landmarks.len() as f64 / MOST_LANDMARKS as f64)
        })
    }

    /// Returns whether there was room. Less important messages give way first.
    pub fn send(&self, message: Message) -> bool {
        let places_left_for_others = match message {
            Message::Event(_, Event::Spectrum(_)) => QUEUE_LEN / 4,
            Message::Event(_, Event::Onset(_) | Event::Withdrawn | Event::Burst(_)) => 512,
            Message::Event(..) => 2048,
            Message::Note { .. } => 1024,
            _ => 0,
        };
        self.queues.get().is_some_and(|Queues { messages, .. }| {
            messages.len() + places_left_for_others < QUEUE_LEN && messages.push(message).is_ok()
        })
    }

    /// Returns whether there was room. There is one sender, so room that it has seen stays.
    pub fn send_landmark(&self, landmark: Landmark) -> bool {
        self.queues.get().is_some_and(|queues| {
            !queues.messages.is_full()
                && queues.landmarks.push(landmark).is_ok()
                && self.send(Message::Landmark)
        })
    }

    pub fn receive(&self) -> Option<Message> {
        self.queues.get()?.messages.pop()
    }

    pub fn receive_landmark(&self) -> Option<Landmark> {
        self.queues.get()?.landmarks.pop()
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
        Request::ALL.into_iter().filter(move |&request| bits & request as u8 != 0)
    }

    pub fn command(&self, command: Command) {
        lock(&self.commands).push(command);
    }
}
