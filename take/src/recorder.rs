//! The one way from samples to results: for a file, an array, a plugin's take and an MVC.

use myobench_dsp::{Event, Input, Kept, Lane, Rig, RigSettings, Role};
use myobench_results::internal::CLEANED_FILE;
use myobench_results::{Row, Summary, Take};
use myobench_review::threads::{on_all_cores, pipeline};
use myobench_review::{CleanedSignal, KeptInput, Marks, review};
use rayon::prelude::*;

use crate::error::About;
use crate::{Array, Cancel, KeptSignal, Result, Staging, cleaned_file, wiring};

/// The kept signal of a file stays in memory up to this many samples of all channels together.
const SAMPLES_IN_MEMORY: f64 = 2.5e6;

/// The threads wait for each other after each round of so many blocks.
const BLOCKS_PER_ROUND: usize = 4;

/// Takes a rig's events, keeps the signal, reviews it and publishes the results. A clone is the take
/// so far. It shares the rows and the samples, so another thread can finish it at little cost.
#[derive(Clone)]
pub struct Recorder {
    /// The live results.
    pub take: Take,
    /// Of the rig's inputs. The take has a channel for each muscle among them.
    pub roles: Vec<Role>,
    /// Without it there is no review.
    pub signal: Option<KeptSignal>,
    /// Until the take ends, and gets its velocity from this.
    pub array: Option<Array>,
    is_over: bool,
}

impl Recorder {
    /// One that keeps no signal yet.
    pub fn new(take: Take, roles: &[Role]) -> Self {
        Self { take, roles: roles.into(), signal: None, array: None, is_over: false }
    }

    /// For a recording with these `inputs`. It keeps the signal if the take is to be reviewed.
    pub(crate) fn of_recording(take: Take, inputs: &[Input], full_scale_known: bool) -> Self {
        let samples_per_s: f64 = inputs.iter().map(|input| Kept::rate_hz(input.rate_hz)).sum();
        let memory_s = SAMPLES_IN_MEMORY / samples_per_s;
        let signal =
            take.setup.settings.review.map(|_| KeptSignal::new(inputs, full_scale_known, memory_s));
        let roles: Vec<_> = inputs.iter().map(|input| input.role).collect();
        Self { signal, ..Self::new(take, &roles) }
    }

    /// Takes an event of an input, and returns the row that it makes. With an array, the input of a
    /// velocity is the place of its pair in the row.
    pub fn record(&mut self, input: usize, event: &Event) -> Option<Row> {
        let kept = self.signal.as_mut().and_then(|signal| signal.inputs.get_mut(input));
        match (event, kept, &mut self.array) {
            (Event::Kept(piece), kept, _) => {
                // What the temporary file does not take stays in memory.
                kept.into_iter().for_each(|kept| _ = kept.push(piece));
                return None;
            }
            (Event::Velocity(window), _, Some(array)) => {
                array.push(input, *window);
                return None;
            }
            (Event::Frame(frame), Some(kept), _) => {
                kept.marks.note_frame(
                    frame.time_s,
                    frame.measures.flags,
                    &self.take.setup.settings,
                );
            }
            _ => {}
        }
        let channels = wiring::channels_for(&self.roles, input, event);
        channels.fold(None, |row, index| self.take.push(index, event).or(row))
    }

    /// Records all that `read` gives, on all cores, and ends the take. `read` replaces its argument
    /// with the next block of each input, and returns false at the end. `amend` may change each
    /// event, and returns the input to record it under.
    pub(crate) fn record_all(
        &mut self,
        mut rig: Rig,
        mut read: impl FnMut(&mut Vec<Vec<f32>>) -> Result<bool> + Send,
        amend: impl Fn(usize, &mut Event) -> usize + Sync,
    ) -> Result<()> {
        // The thread that reads also keeps the signal, while that is still in its cache.
        let mut keeper = self.keeper_for(&rig)?;
        let mut signal = self.signal.take();
        let kept = signal.as_mut().map_or(&mut [][..], |signal| &mut signal.inputs);
        // The events of one round are recorded while the next is measured.
        let mut events = vec![Vec::new(); rig.lanes().len()];
        let mut earlier = events.clone();
        let record = |recorder: &mut Self, events: &mut [Vec<Event>]| {
            for (input, events) in events.iter_mut().enumerate() {
                for event in events.iter_mut() {
                    recorder.record(amend(input, event), event);
                }
                events.clear();
            }
        };
        let mut has_more = true;
        let read_round = |round: &mut Vec<Vec<Vec<f32>>>| -> Result<bool> {
            round.resize_with(BLOCKS_PER_ROUND, Vec::new);
            let mut count = 0;
            while has_more && count < round.len() {
                has_more = read(&mut round[count])?;
                if has_more {
                    keep(&mut keeper, &round[count], kept)?;
                    count += 1;
                }
            }
            round.truncate(count);
            Ok(count > 0)
        };
        let measure = |round: &mut Vec<Vec<Vec<f32>>>| {
            let lanes = rig.lanes_mut().par_iter_mut().zip(&mut events).with_max_len(1);
            let measure_lane = |(lane, events): (&mut Lane, &mut Vec<Event>)| {
                round.iter().for_each(|blocks| lane.process(blocks, |event| events.push(event)));
            };
            rayon::join(|| lanes.for_each(measure_lane), || record(self, &mut earlier));
            std::mem::swap(&mut events, &mut earlier);
            Ok(())
        };
        on_all_cores(|| pipeline(read_round, measure))??;
        rig.finish(|input, event| earlier[input].push(event));
        record(self, &mut earlier);
        let muscles = kept.iter_mut().filter(|input| input.role.is_muscle());
        for (input, channel) in muscles.zip(&self.take.channels) {
            input.marks = Marks::of_frames(channel, &self.take.setup.settings)?;
        }
        self.signal = signal;
        keeper.finish(|input, event| _ = self.record(input, &event));
        self.end();
        Ok(())
    }

    /// Lowers the rate of the inputs that are kept at a lower one. It is a rig of its own, so that
    /// it can run beside the other.
    fn keeper_for(&self, rig: &Rig) -> Result<Rig> {
        let mut settings = RigSettings::default();
        settings.measures_fatigue = false;
        settings.keeps_signal = true;
        let kept = self.signal.iter().flat_map(|signal| &signal.inputs);
        let inputs = rig.lanes().iter().zip(kept).map(|(lane, kept)| {
            let is_lowered = kept.role.is_muscle() && kept.rate_hz < lane.rate_hz();
            Input::new(lane.rate_hz(), if is_lowered { Role::Muscle } else { Role::Unused })
        });
        Ok(Rig::new(&inputs.collect::<Vec<_>>(), settings)?)
    }

    /// Says that every event has come. Returns the rows of the array's velocity.
    pub fn end(&mut self) -> Vec<Row> {
        self.is_over = true;
        self.array.take().map_or(Vec::new(), |array| array.add_to(&mut self.take))
    }

    /// Whether it has ended.
    pub fn is_over(&self) -> bool {
        self.is_over
    }

    /// The live results so far, with the array's velocity.
    pub fn live(&self) -> Take {
        let mut take = self.take.clone();
        self.array.iter().for_each(|array| _ = array.add_to(&mut take));
        take
    }

    /// The final results of the take so far. Without a signal they are the live ones.
    pub fn reviewed(&self, cancel: Cancel) -> Result<Take> {
        Ok(self.reviewed_and_cleaned(cancel)?.0)
    }

    fn reviewed_and_cleaned(&self, cancel: Cancel) -> Result<(Take, Vec<CleanedSignal>)> {
        match &self.signal {
            Some(signal) => Ok(review(&self.live(), signal, self.is_over, cancel)?),
            None => Ok((self.live(), Vec::new())),
        }
    }

    /// Reviews the take, and puts its results in place.
    pub fn publish(self, staging: Staging, cancel: Cancel) -> Result<(Take, Summary)> {
        on_all_cores(|| {
            let (take, cleaned) = self.reviewed_and_cleaned(cancel)?;
            if let Some(rate_hz) = take.setup.cleaned_rate_hz {
                let path = staging.path().join(CLEANED_FILE);
                cleaned_file::write(&path, &take, &cleaned, rate_hz, cancel)
                    .about(|| format!("cannot write {CLEANED_FILE}"))?;
            }
            // Giving a long signal's memory and file back takes a while.
            let summary = rayon::join(|| staging.publish(&take), || drop(self)).0?;
            Ok((take, summary))
        })?
    }
}

/// Only muscles are reviewed, so the other inputs of a recording are not kept.
fn keep(keeper: &mut Rig, blocks: &[Vec<f32>], kept: &mut [KeptInput]) -> Result<()> {
    let mut outcome = Ok(());
    for ((lane, block), kept) in keeper.lanes_mut().iter_mut().zip(blocks).zip(kept) {
        if lane.role() == Role::Unused && kept.role.is_muscle() {
            kept.extend(block)?;
        }
        lane.process(blocks, |event| {
            if let (Event::Kept(piece), Ok(())) = (&event, &outcome) {
                outcome = kept.push(piece);
            }
        });
    }
    Ok(outcome?)
}
