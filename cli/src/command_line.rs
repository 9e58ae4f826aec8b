//! Reads the command line, and runs the command that it names.

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use myobench_results::internal::abandon_all;

use crate::commands::{
    analyze, calibrate, compare, evoked, generate, protocol, report, score, study, velocity,
};
use crate::{advice, arguments, output};

/// The status that shells give a program that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

/// Generates test EMG and measures muscle fatigue in files. Not a medical device.
#[derive(Parser)]
#[command(version, max_term_width = 100)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Write EMG-like noise with a known median frequency and level, and its truth beside it
    Generate(generate::Arguments),
    /// Measure median frequency, amplitude, bursts and the fatigue trend of recordings
    Analyze(Box<analyze::Arguments>),
    /// Rebuild the report of a results folder, also of one that a crash left
    Report(report::Arguments),
    /// Set the results of several takes side by side, in one table and on one page
    Compare(compare::Arguments),
    /// Measure and compare all recordings that a table lists, or write such a table for a folder
    Study(study::Arguments),
    /// Estimate an audio interface's high-pass from a generated signal recorded through it
    Calibrate(calibrate::Arguments),
    /// Measure muscle fibre conduction velocity from electrodes along the fibres
    Velocity(velocity::Arguments),
    /// Average and measure responses to electrical stimulation
    Evoked(evoked::Arguments),
    /// Score a meter, or a chain of hardware, on a track that carries a reference tone
    Score(score::Arguments),
    /// Test a fatigue meter against known signals
    #[command(subcommand)]
    Protocol(protocol::Command),
}

/// Runs the command with this process's arguments.
pub fn run() -> ExitCode {
    _ = ctrlc::set_handler(|| abandon_all(|| std::process::exit(INTERRUPTED)));
    let outcome = match Arguments::parse().command {
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Analyze(arguments) => analyze::run(&arguments),
        Command::Report(arguments) => report::run(&arguments),
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Study(arguments) => study::run(&arguments),
        Command::Calibrate(arguments) => calibrate::run(&arguments),
        Command::Velocity(arguments) => velocity::run(&arguments),
        Command::Evoked(arguments) => evoked::run(&arguments),
        Command::Score(arguments) => score::run(&arguments),
        Command::Protocol(command) => protocol::run(&command),
    };
    let Err(error) = outcome.and_then(|()| output::check_all_shown()) else {
        return ExitCode::SUCCESS;
    };
    output::tell(&format!("error: {}", advice::explain(&error)));
    ExitCode::from(if error.is::<arguments::Usage>() { 2 } else { 1 })
}
