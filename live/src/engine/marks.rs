//! The stretches that the user marks, on their way out of a rig and into one.

use myobench_dsp::Rig;

use crate::message::{MARKED_REST_S, Marks, Request};

const REFERENCE_S: f64 = 1.0;

/// The marks once a request is met. `None` if no input had signal to mark.
pub fn after(request: Request, mut marks: Marks, rig: &mut Rig) -> Option<Marks> {
    let lanes = rig.lanes_mut();
    match request {
        Request::MarkRest => {
            marks.rests = std::array::from_fn(|it| lanes.get(it)?.measure_rest(MARKED_REST_S));
            marks.has_rest().then_some(marks)
        }
        Request::MarkReference => {
            marks.references =
                std::array::from_fn(|it| lanes.get_mut(it)?.measure_reference(REFERENCE_S));
            marks.reference().map(|_| marks)
        }
        Request::LearnRest => Some(marks.without_rest()),
        Request::NewTake => Some(marks),
    }
}

pub fn apply(marks: &Marks, rig: &mut Rig) {
    for (input, lane) in rig.lanes_mut().iter_mut().enumerate() {
        lane.set_rest(marks.rests[input]);
        lane.set_reference(marks.references[input]);
    }
}
