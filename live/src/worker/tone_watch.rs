//! Notices the generator's reference tone on an input that is taken for something else.

use myobench_take::ToneListener;

/// It runs on from take to take, so that what it heard still holds once the transport has stopped.
#[derive(Default)]
pub struct ToneWatch {
    listener: Option<ToneListener>,
    rate_hz: f64,
}

impl ToneWatch {
    pub fn listen(&mut self, samples: &[f32], rate_hz: f64) {
        if rate_hz != self.rate_hz
            || self.listener.as_ref().is_some_and(ToneListener::is_something_else)
        {
            *self = Self { listener: ToneListener::new(rate_hz).ok(), rate_hz };
        }
        self.listener.iter_mut().for_each(|listener| listener.listen(samples));
    }

    pub fn hears_reference(&self) -> bool {
        self.listener.as_ref().is_some_and(ToneListener::is_reference)
    }
}
