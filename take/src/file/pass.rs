//! One pass of a rig over a stream of blocks, on all cores.

use myobench_dsp::{Event, Rig};

use super::relay;
use crate::Result;

/// `read` replaces its argument with the next block of each input, and returns false at the end.
/// `take` gets each event with the index of its input. The rig's take is ended.
pub fn measure(
    rig: &mut Rig,
    read: impl FnMut(&mut Vec<Vec<f32>>) -> Result<bool> + Send,
    mut take: impl FnMut(usize, &mut Event) -> Result<()> + Send,
) -> Result<()> {
    let workers = rig.lanes_mut().iter_mut().map(|lane| {
        move |blocks: &Vec<Vec<f32>>, events: &mut Vec<Event>| {
            events.clear();
            lane.process(blocks, |event| events.push(event));
        }
    });
    relay::run(read, workers, |input, events| {
        events.iter_mut().try_for_each(|event| take(input, event))
    })?;
    let mut last = Vec::new();
    rig.finish(|input, event| last.push((input, event)));
    last.iter_mut().try_for_each(|(input, event)| take(*input, event))
}
