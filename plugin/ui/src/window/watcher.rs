//! The thread that wakes a window when it has something new to show, and the host's main thread
//! when there is something to tell it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::shared::Shared;
use crate::{EditorContent, lock};

const FRAME_TIME: Duration = Duration::from_millis(33);
const PAUSE_WHILE_HIDDEN: Duration = Duration::from_millis(250);

pub struct Watcher {
    stop: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl Watcher {
    pub fn start(
        content: Arc<Mutex<impl EditorContent>>,
        shared: Arc<Shared>,
    ) -> std::io::Result<Self> {
        let (stop, stopped) = channel();
        let watch = move || {
            while stopped.recv_timeout(look(&content, &shared)) == Err(RecvTimeoutError::Timeout) {}
        };
        let thread = thread::Builder::new().name("myobench-watch".into()).spawn(watch)?;
        Ok(Self { stop, thread: Some(thread) })
    }
}

/// Returns the time until the next look.
fn look(content: &Mutex<impl EditorContent>, shared: &Shared) -> Duration {
    let has_work = lock(&shared.main_thread_work).are_waiting();
    if has_work || shared.fields.have_changed() {
        shared.call_main_thread();
    }
    if let Some(native) = shared.native.get() {
        native.pass_keys_to_host();
        if shared.is_typing.load(Relaxed) && !native.keep_keyboard() {
            shared.has_lost_keyboard.store(true, Relaxed);
            shared.needs_redraw.store(true, Relaxed);
        }
    }
    if shared.is_hidden() {
        shared.needs_redraw.store(true, Relaxed);
        return PAUSE_WHILE_HIDDEN;
    }
    // Content that is locked is being drawn.
    let is_outdated = content.try_lock().is_ok_and(|mut content| content.is_outdated());
    if let Some(waker) = shared.waker.get()
        && (shared.needs_redraw.swap(false, Relaxed) || is_outdated)
    {
        waker.request_redraw();
    }
    FRAME_TIME
}

impl Drop for Watcher {
    fn drop(&mut self) {
        _ = self.stop.send(());
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }
}
