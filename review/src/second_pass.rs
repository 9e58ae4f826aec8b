//! The same meters again, on the cleaned signal, knowing what the survey found from their first
//! sample.

use myobench_dsp::{AnalyzerSettings, Event, Flags, Hindsight, KnownBurst, Rig, setting};
use myobench_results::Settings;

use crate::Result;
use crate::kept::{Marks, Spool};
use crate::threads::Cancel;

/// The flags that belong to a burst's edges, and not to its measures.
pub const CUTS: Flags = Flags::CUT_AT_START.union(Flags::CUT_AT_END);

pub struct SecondPass<'a> {
    pub signal: Spool,
    pub marks: &'a Marks,
    pub rate_hz: f64,
    pub analysis: AnalyzerSettings,
    pub hindsight: Hindsight,
    /// Whether hum stays in the signal, for the meters to flag as they do live.
    pub has_hum: bool,
    pub cancel: Cancel<'a>,
}

impl SecondPass<'_> {
    /// Gives the final events.
    pub fn measure(&self, settings: &Settings, mut emit: impl FnMut(&Event)) -> Result<()> {
        self.run(self.analysis, |mut event| {
            if self.has_hum || without_hum(&mut event) {
                self.marks.add_to(&mut event, settings);
                emit(&event);
            }
        })
    }

    /// The bursts that the live detector finds in the cleaned signal.
    pub fn detect(&self) -> Result<Vec<KnownBurst>> {
        // No frame is wanted, so as few as can be are made.
        let mut analysis = self.analysis;
        analysis.window_s = setting::WINDOW_S.lowest;
        analysis.hop_s = setting::HOP_S.highest;
        analysis.servo_time_constant_s = None;
        let mut bursts = Vec::new();
        self.run(analysis, |event| {
            let Event::Burst(found) = event else { return };
            let mut burst = KnownBurst::new(found.onset_s, found.offset_s, found.detected_s);
            burst.flags = found.measures.flags & CUTS;
            bursts.push(burst);
        })?;
        Ok(bursts)
    }

    fn run(&self, analysis: AnalyzerSettings, mut emit: impl FnMut(Event)) -> Result<()> {
        let mut rig = Rig::with_hindsight(self.rate_hz, analysis, &self.hindsight)?;
        for block in self.signal.blocks(0..usize::MAX) {
            self.cancel.check()?;
            rig.process(&[block?], |_, event| emit(event));
        }
        rig.finish(|_, event| emit(event));
        Ok(())
    }
}

/// The survey has the last word on hum. The meters' own search also takes stimuli and tones for it.
/// Returns whether anything is left of the event.
fn without_hum(event: &mut Event) -> bool {
    match event {
        Event::Frame(frame) => frame.measures.flags.remove(Flags::MAINS),
        Event::Burst(burst) => burst.measures.flags.remove(Flags::MAINS),
        _ => {}
    }
    !matches!(event, Event::Mains(_))
}
