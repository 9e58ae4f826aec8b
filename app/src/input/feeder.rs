//! The thread that keeps the chosen device open, and gives its samples to the meter.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::sleep;
use std::time::{Duration, Instant};

use myobench_analyzer::standalone::Meter;
use myobench_live::config::MOST_INPUTS;
use myobench_live::link::lock;
use myobench_live::message::Cut;

use super::gaps::{GapFinder, Piece};
use super::tap::{BLOCK_FRAMES, Pipe, Tap};
use super::{Choice, Driver, Shared, State, Stream};

const POLL: Duration = Duration::from_millis(5);
const RETRY: Duration = Duration::from_secs(1);
/// A device that gives nothing in so many polls, about three seconds, is gone. They are counted and
/// not timed, since this thread may have been held up too.
const MOST_IDLE_POLLS: u32 = 600;
/// After a longer gap, as when the computer has slept, it is another take.
const LONGEST_GAP_S: f64 = 10.0;

struct Connection {
    stream: Stream,
    pipe: Arc<Pipe>,
    gaps: GapFinder,
    has_run: bool,
    idle_polls: u32,
    lost_s: f64,
}

pub(super) fn run(driver: &dyn Driver, mut meter: Meter, shared: &Shared) {
    let report = |state| *lock(&shared.state) = state;
    while !shared.must_stop.load(Relaxed) {
        let choice = lock(&shared.choice).clone();
        let stands = || !shared.must_stop.load(Relaxed) && *lock(&shared.choice) == choice;
        report(State::Closed);
        let Some(choice) = &choice else {
            wait_while(stands);
            continue;
        };
        meter.offer(choice.channels.len());
        let mut was_lost = false;
        while stands() {
            let outcome =
                Connection::open(driver, choice, &mut meter).and_then(|mut connection| {
                    let outcome = connection.feed_while(stands, &mut meter, report);
                    was_lost |= connection.has_run;
                    outcome
                });
            if let Err(cause) = outcome {
                report(State::Failed { cause, was_lost });
                let since = Instant::now();
                wait_while(|| stands() && since.elapsed() < RETRY);
            }
        }
    }
}

fn wait_while(holds: impl Fn() -> bool) {
    while holds() {
        sleep(4 * POLL);
    }
}

impl Connection {
    fn open(driver: &dyn Driver, choice: &Choice, meter: &mut Meter) -> Result<Self, String> {
        let (tap, pipe) = Tap::new(choice.channels.clone());
        let stream = driver.open(&choice.device.id, tap)?;
        if let Some(absent) = choice.channels.iter().find(|&&channel| channel >= stream.channels) {
            return Err(format!("it has no channel {} now", absent + 1));
        } else if !meter.connect(stream.rate_hz) {
            return Err(format!("its rate of {} samples/s cannot be analyzed", stream.rate_hz));
        }
        let gaps = GapFinder::new(stream.rate_hz);
        Ok(Self { stream, pipe, gaps, has_run: false, idle_polls: 0, lost_s: 0.0 })
    }

    /// Whatever ends it, the take ends with all the samples that have come.
    fn feed_while(
        &mut self,
        stands: impl Fn() -> bool,
        meter: &mut Meter,
        report: impl Fn(State),
    ) -> Result<(), String> {
        let rate_hz = self.stream.rate_hz;
        loop {
            let failure = self.pipe.failure.get().cloned();
            let is_idle = self.idle_polls > MOST_IDLE_POLLS;
            let failure = failure.or(is_idle.then(|| "it sends no samples".into()));
            let is_over = failure.is_some() || !stands();
            let mut feed = |piece| self.lost_s += measure(piece, rate_hz, meter);
            self.idle_polls += 1;
            while let Some(block) = self.pipe.blocks.pop() {
                (self.idle_polls, self.has_run) = (0, true);
                self.gaps.push(block, &mut feed);
            }
            if is_over {
                self.gaps.finish(&mut feed);
                meter.cut(if failure.is_some() { Cut::InputLost } else { Cut::Closed });
                return failure.map_or(Ok(()), Err);
            } else if self.has_run {
                report(State::Running { rate_hz, lost_s: self.lost_s });
            }
            sleep(POLL);
        }
    }
}

/// Returns how many seconds of it are missing.
fn measure(piece: Piece, rate_hz: f64, meter: &mut Meter) -> f64 {
    let frames = match piece {
        Piece::Samples(mut block) => {
            meter.measure(block.samples.each_mut().map(|samples| &mut samples[..block.len]));
            return 0.0;
        }
        Piece::Missing { frames } => frames as usize,
    };
    let lost_s = frames as f64 / rate_hz;
    if lost_s > LONGEST_GAP_S {
        meter.cut(Cut::InputLost);
        return lost_s;
    }
    for start in (0..frames).step_by(BLOCK_FRAMES) {
        let mut missing = [[f32::NAN; BLOCK_FRAMES]; MOST_INPUTS];
        let len = BLOCK_FRAMES.min(frames - start);
        meter.measure(missing.each_mut().map(|samples| &mut samples[..len]));
    }
    lost_s
}
