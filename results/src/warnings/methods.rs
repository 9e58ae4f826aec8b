//! Warnings about conduction velocity, evoked responses and the reference tone.

use myobench_dsp::Flags;

use super::code::{Level, Warning, WarningCode};
use super::evidence::{Check, Evidence};
use crate::{EvokedRow, VelocityRow};

/// Fibres conduct at 2 to 6 m/s, and seldom at 7.
const FASTEST_LIKELY_M_S: f32 = 7.5;

pub(super) const CHECKS: &[Check] =
    &[not_travelling, poor_correlation, no_stimuli, window_shortened, unclear_edges, no_reference];

fn most<Row>(rows: &[Row], holds: impl Fn(&Row) -> bool) -> bool {
    2 * rows.iter().filter(|row| holds(row)).count() > rows.len()
}

fn not_travelling(evidence: &Evidence) -> Option<Warning> {
    let is_too_fast = |row: &VelocityRow| {
        row.flags.contains(Flags::NOT_TRAVELLING) || row.velocity_m_s > Some(FASTEST_LIKELY_M_S)
    };
    most(evidence.channel.velocity(), is_too_fast).then(|| {
        WarningCode::NotTravelling.with(
            "The signal reaches both pick-ups nearly at once, so the velocity is blank or too high. \
             Use double differentials, in line with the fibres and clear of the innervation zone.",
        )
    })
}

fn poor_correlation(evidence: &Evidence) -> Option<Warning> {
    let is_poor = |row: &VelocityRow| row.flags.contains(Flags::POOR_CORRELATION);
    most(evidence.channel.velocity(), is_poor).then(|| {
        WarningCode::PoorCorrelation.with(
            "The two signals are mostly too unlike to give a velocity. Line the electrodes up with \
             the fibres, between the innervation zone and the tendon.",
        )
    })
}

fn no_stimuli(evidence: &Evidence) -> Option<Warning> {
    (evidence.settings.evoked.is_some() && evidence.channel.evoked().is_empty()).then(|| {
        WarningCode::NoStimuli.with(
            "No stimulus was found. If the artefact is small, record the stimulator's trigger on \
             another channel.",
        )
    })
}

fn window_shortened(evidence: &Evidence) -> Option<Warning> {
    let is_shortened = |row: &EvokedRow| row.flags.contains(Flags::WINDOW_SHORTENED);
    evidence.channel.evoked().iter().any(is_shortened).then(|| {
        WarningCode::WindowShortened.with(
            "Stimuli follow each other within the window, so it was ended 1.5 ms before the next. \
             Choose a window that is shorter than their interval.",
        )
    })
}

fn unclear_edges(evidence: &Evidence) -> Option<Warning> {
    let is_unclear = |row: &EvokedRow| row.flags.contains(Flags::UNCLEAR_EDGES);
    most(evidence.channel.evoked(), is_unclear).then(|| {
        WarningCode::UnclearEdges.with(
            "Most responses do not start and end at the baseline, so the window may cut them or hold \
             artefact, hum or noise. Move the window, average more responses, or use a trigger.",
        )
    })
}

/// It is only a note, since the muscle's own numbers do not rest on it.
fn no_reference(evidence: &Evidence) -> Option<Warning> {
    let rows = evidence.channel.reference.rows();
    (!rows.is_empty() && rows.iter().all(|row| row.true_mdf_hz.is_none())).then(|| {
        let message = "No reference tone was heard, so there is no truth to compare with. Turn the \
            generator's Reference on, and bring its second channel here.";
        WarningCode::NoReference.with(message).at(Level::Note)
    })
}
