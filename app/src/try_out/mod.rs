//! "Try it": a session of its own, in which a simulated participant does an MVC and a hold. It leaves
//! the user's settings, participants and takes alone.

mod participant;

use std::path::PathBuf;

use myobench_analyzer::standalone::{Meter, Standalone};
use myobench_live::config::MOST_INPUTS;
use myobench_live::study::{Task, TaskKind};
use myobench_live::view::MvcPhase;
use participant::{ENDURANCE_S, FRESH_MDF_HZ, Participant, RATE_HZ, TIRED_MDF_HZ};

const BLOCK_SAMPLES: usize = 80;
/// Time to read what is on the screen.
const PAUSE_S: f64 = 3.0;
/// While the window is not drawn, the participant waits.
const LONGEST_STEP_S: f64 = 0.25;
const TARGET_PERCENT: f64 = 50.0;
const TOLERANCE_PERCENT: f64 = 10.0;

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Resting,
    Contracting,
    ShowingMvc,
    UsingMvc,
    Holding { has_begun: bool },
    Done,
}

pub struct TryOut {
    /// Before the session, so that its take ends while the session can still save it.
    meter: Meter,
    pub session: Standalone,
    participant: Participant,
    step: Step,
    in_step_s: f64,
    owed_s: f64,
}

impl TryOut {
    /// Its takes go below `folder`.
    pub fn new(folder: PathBuf) -> Option<Self> {
        let session = Standalone::new(None, Some(folder))?;
        let task = Task {
            kind: TaskKind::Hold,
            target_percent: TARGET_PERCENT,
            tolerance_percent: TOLERANCE_PERCENT,
            ..Task::default()
        };
        session.prepare_trial("Simulated", "Simulated muscle", task);
        let mut meter = session.meter();
        meter.connect(RATE_HZ).then_some(())?;
        let participant = Participant::new().ok()?;
        Some(Self { meter, session, participant, step: Step::Resting, in_step_s: 0.0, owed_s: 0.0 })
    }

    /// Plays so much more, and clicks what the operator would.
    pub fn advance(&mut self, elapsed_s: f64) {
        let elapsed_s = elapsed_s.clamp(0.0, LONGEST_STEP_S);
        let view = self.session.view();
        self.owed_s += elapsed_s;
        while self.owed_s > 0.0 {
            let mut inputs = [[0.0; BLOCK_SAMPLES]; MOST_INPUTS];
            if self.participant.play(&view, &mut inputs[0]).is_ok() {
                self.meter.measure(inputs.each_mut().map(|samples| &mut samples[..]));
            }
            self.owed_s -= BLOCK_SAMPLES as f64 / RATE_HZ;
        }
        self.in_step_s += elapsed_s;
        let has_paused = self.in_step_s > PAUSE_S;
        let phase = view.status.mvc.as_ref().map(|mvc| mvc.phase);
        let next = match self.step {
            Step::Resting if has_paused => {
                self.session.begin_mvc();
                Step::Contracting
            }
            Step::Contracting if has_paused && phase.is_none() => Step::Done,
            Step::Contracting if matches!(phase, Some(MvcPhase::Resting { .. })) => {
                Step::ShowingMvc
            }
            Step::ShowingMvc if has_paused => Step::UsingMvc,
            Step::UsingMvc if !self.session.use_mvc() => {
                self.session.start_trial();
                Step::Holding { has_begun: false }
            }
            Step::Holding { has_begun: false } if view.status.is_logged() => {
                Step::Holding { has_begun: true }
            }
            Step::Holding { has_begun: true } if !view.status.is_logged() => Step::Done,
            _ => return,
        };
        (self.step, self.in_step_s) = (next, 0.0);
    }

    /// What is going on.
    pub fn caption(&self) -> String {
        match self.step {
            Step::Resting => {
                "A simulated participant rests, so that the noise can be learned.".into()
            }
            Step::Contracting | Step::ShowingMvc | Step::UsingMvc => {
                "Capture MVC: their hardest contraction sets 100 %.".into()
            }
            Step::Holding { .. } => format!(
                "Start trial: they hold {TARGET_PERCENT} % until they fail. It ends after 10 s of rest."
            ),
            Step::Done => format!(
                "Truth: {FRESH_MDF_HZ} to {TIRED_MDF_HZ} Hz in {ENDURANCE_S} s. Takes has the report. \
                 Click Start trial for another."
            ),
        }
    }
}
