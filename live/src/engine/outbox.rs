//! Sends a take to the worker, and counts what finds no room.

use std::sync::Arc;
use std::time::{Duration, Instant};

use myobench_dsp::Event;

use crate::config::PerInput;
use crate::link::Link;
use crate::message::{Landmark, Message, Start};

/// Shares of the queue. In real time it is nearly empty, and takes minutes to fill.
const FALLING_BEHIND: f64 = 0.125;
const FAR_BEHIND: f64 = 0.5;
/// A host that runs this many times faster than the clock is rendering, whatever it says.
const LEAST_RENDER_SPEED: f64 = 4.0;
const LONGEST_PAUSE: Duration = Duration::from_secs(10);

/// The time since the worker began to fall behind.
struct Lag {
    since: Instant,
    audio_s: f64,
    has_waited_in_vain: bool,
}

pub struct Outbox {
    link: Arc<Link>,
    /// The start of the take, until the queue has had room for it.
    unannounced: Option<Start>,
    announced_inputs: PerInput<bool>,
    lost: u64,
    lag: Option<Lag>,
}

impl Outbox {
    pub fn new(link: Arc<Link>) -> Self {
        Self { link, unannounced: None, announced_inputs: Default::default(), lost: 0, lag: None }
    }

    pub fn begin_take(&mut self, start: Start) {
        self.unannounced = Some(start);
        self.announced_inputs = Default::default();
        self.lost = 0;
    }

    /// Returns whether the worker knows of the take.
    pub fn announce_take(&mut self) -> bool {
        self.unannounced.take_if(|start| self.link.send_landmark(Landmark::Begin(*start)));
        self.unannounced.is_none()
    }

    /// Returns whether the worker knows of the take, and that the input is in use.
    pub fn announce(&mut self, input: usize) -> bool {
        if self.announce_take() && !self.announced_inputs[input] {
            self.announced_inputs[input] = self.link.send(Message::InUse(input));
        }
        self.announced_inputs[input]
    }

    pub fn send_event(&mut self, input: usize, event: Event) {
        let is_expected = match event {
            // A spare input's signal is kept too, and a velocity belongs to a pair.
            Event::Kept(_) | Event::Velocity(_) => self.announce_take(),
            _ => self.announce(input),
        };
        if is_expected && self.link.send(Message::Event(input, event)) {
            self.report_losses();
        } else if !matches!(event, Event::Spectrum(_)) {
            // A spectrum is only ever drawn.
            self.lost += 1;
        }
    }

    /// Returns whether it was sent.
    pub fn send(&mut self, message: Message) -> bool {
        self.unannounced.is_none() && self.link.send(message)
    }

    pub fn end_take(&mut self, duration_s: f64) {
        self.report_losses();
        // If even this finds no room, the next take's beginning ends this one.
        self.send(Message::End { duration_s });
    }

    fn report_losses(&mut self) {
        if self.lost > 0 && self.send(Message::Lost(self.lost)) {
            self.lost = 0;
        }
    }

    /// Before `block_s` more of audio, holds back a render that would outrun the worker. Some hosts
    /// report real time while they render, so the clock decides. Live audio is never held.
    pub fn pace(&mut self, block_s: f64) {
        if self.link.fullness() < FALLING_BEHIND {
            self.lag = None;
            return;
        }
        let begin = || Lag { since: Instant::now(), audio_s: 0.0, has_waited_in_vain: false };
        let lag = self.lag.get_or_insert_with(begin);
        if self.link.fullness() > FAR_BEHIND && !lag.has_waited_in_vain {
            let paused = Instant::now();
            while self.link.fullness() > FAR_BEHIND
                && !lag.has_waited_in_vain
                && lag.audio_s > LEAST_RENDER_SPEED * lag.since.elapsed().as_secs_f64()
            {
                std::thread::sleep(Duration::from_millis(1));
                lag.has_waited_in_vain = paused.elapsed() > LONGEST_PAUSE;
            }
        }
        lag.audio_s += block_s;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::link::QUEUE_LEN;

    fn outbox_without_worker() -> (Outbox, Arc<Link>) {
        let link = Arc::new(Link::default());
        link.prepare();
        (Outbox::new(link.clone()), link)
    }

    #[test]
    fn every_event_either_arrives_or_is_counted() {
        let (mut outbox, link) = outbox_without_worker();
        (0..2 * QUEUE_LEN).for_each(|_| outbox.send_event(0, Event::Withdrawn));
        outbox.end_take(1.0);
        let [mut arrived, mut lost] = [0, 0];
        while let Some(message) = link.receive() {
            match message {
                Message::Event(..) => arrived += 1,
                Message::Lost(count) => lost += count as usize,
                _ => {}
            }
        }
        assert!(lost > QUEUE_LEN);
        assert_eq!(arrived + lost, 2 * QUEUE_LEN);
    }

    #[test]
    fn a_render_waits_for_a_worker_that_starts_late_and_loses_nothing() {
        let (mut outbox, link) = outbox_without_worker();
        let worker = std::thread::spawn(move || {
            while link.fullness() <= FAR_BEHIND {
                std::thread::yield_now();
            }
            std::thread::sleep(Duration::from_millis(200));
            let messages = std::iter::repeat_with(|| link.receive()).flatten();
            let of_take = messages.take_while(|it| !matches!(it, Message::End { .. }));
            of_take.filter(|it| matches!(it, Message::Event(..))).count()
        });
        for _ in 0..4 * QUEUE_LEN {
            outbox.pace(0.01);
            outbox.send_event(0, Event::Withdrawn);
        }
        outbox.end_take(1.0);
        assert_eq!(worker.join().unwrap(), 4 * QUEUE_LEN);
    }
}
