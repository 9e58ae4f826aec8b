//! The settings that fold away. Each shows only while it has an effect.

use egui::Ui;
use myobench_dsp::Role;
use myobench_live::message::{Command, Request};
use myobench_live::view::Status;
use myobench_ui::{Controls, section};

use super::dialogs::Dialog;
use super::folder_chooser::FolderChooser;
use super::inputs;
use super::widgets::{Shared, button, button_if, row};
use crate::parameters::{Detector, Log, Parameters, Smoothing, Tracker};

pub fn show(
    ui: &mut Ui,
    controls: &Controls,
    shared: &Shared,
    status: &Status,
    dialog: &mut Option<Dialog>,
) {
    let parameters = &*shared.parameters;
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.set_max_width(ui.available_width().min(460.0));
        section(ui, "Logging", true, |ui| log(ui, controls, parameters, status, dialog));
        section(ui, "Inputs", true, |ui| inputs(ui, controls, parameters));
        section(ui, "Rest", true, |ui| rest(ui, shared, status));
        section(ui, "Trend", true, |ui| {
            controls.choice(
                ui,
                &parameters.smoothing,
                "The bold curve. The fit always takes unsmoothed values.",
            );
            if parameters.smoothing.value() == Smoothing::Cycles {
                controls.number(
                    ui,
                    &parameters.cycle,
                    "The length of one repetition with its rest.",
                );
            }
            controls.switch(
                ui,
                &parameters.fit_rest,
                "Fits all frames, not only those inside bursts.",
            );
        });
        section(ui, "Review", true, |ui| review(ui, controls, parameters));
        section(ui, "Spectrum", false, |ui| {
            controls.number(
                ui,
                &parameters.window,
                "The length of a frame. Longer is steadier and slower.",
            );
            controls.number(ui, &parameters.hop, "The time between frames.");
            controls.number(
                ui,
                &parameters.band_low,
                "The band's lower edge. MDF depends on the band, so report it.",
            );
            controls.number(ui, &parameters.band_high, "The band's upper edge.");
            controls.number(
                ui,
                &parameters.split,
                "Where the logged low-to-high power ratio divides the band.",
            );
        });
        section(ui, "Bursts", false, |ui| bursts(ui, controls, parameters));
        section(ui, "Further methods", false, |ui| methods(ui, controls, parameters));
        if !parameters.edition.has_host {
            return;
        }
        section(ui, "Outputs", false, |ui| {
            controls.choice(
                ui,
                &parameters.output,
                "The input untouched, or the EMG as it is measured, a few milliseconds late.",
            );
            controls.switch(
                ui,
                &parameters.midi_notes,
                "Holds middle C during each burst, on the MIDI channel with the input's number.",
            );
            controls.switch(
                ui,
                &parameters.midi_cc,
                "Sends MDF (30 to 250 Hz) as CC 20, and RMS (-80 to -6 dBFS) as CC 21.",
            );
        });
    });
}

fn log(
    ui: &mut Ui,
    controls: &Controls,
    parameters: &Parameters,
    status: &Status,
    dialog: &mut Option<Dialog>,
) {
    let tip = "When the transport makes a take go to disk. Unless it is Off, an effort in a study \
        goes there anyway.";
    match parameters.edition.has_host {
        true => controls.choice(ui, &parameters.log, tip),
        false => log_without_transport(ui, controls, parameters),
    }
    let tip = match status.is_root_forced {
        true => "MYOBENCH_LOG_DIR sets the folder.",
        false => "Chooses where takes are logged.",
    };
    row(ui, "Folder", tip, |ui| {
        if button_if(ui, !status.is_root_forced, "Choose folder", tip) {
            *dialog = Some(Dialog::Folder(FolderChooser::new(None)));
        }
    });
}

fn log_without_transport(ui: &mut Ui, controls: &Controls, parameters: &Parameters) {
    let choices = [
        (Log::Off, "Only trials"),
        (Log::WhileRecording, "Trials and efforts"),
        (Log::Always, "Everything"),
    ];
    let tip =
        "What goes to disk. A trial runs from Start trial. An effort is 10 s or more of work.";
    let chosen = parameters.log.value();
    let (_, shown) = choices.into_iter().find(|&(log, _)| log == chosen).unwrap_or(choices[1]);
    row(ui, "Log", tip, |ui| {
        let list = egui::ComboBox::from_id_salt("log").width(ui.available_width());
        list.selected_text(shown).show_ui(ui, |ui| {
            for (log, name) in choices {
                if ui.selectable_label(name == shown, name).clicked() {
                    controls.set(&parameters.log, log);
                }
            }
        });
    });
}

fn rest(ui: &mut Ui, shared: &Shared, status: &Status) {
    ui.horizontal(|ui| {
        let tip =
            "Relax for two seconds, then click. They set the resting level until the band changes.";
        if button(ui, "Mark rest", tip) {
            shared.link.command(Command::MarkRest);
        }
        let tip = "Forgets the marked rest, and learns the level again.";
        if button_if(ui, status.has_rest, "Learn rest", tip) {
            shared.link.request(Request::LearnRest);
        }
    });
}

fn inputs(ui: &mut Ui, controls: &Controls, parameters: &Parameters) {
    inputs::show(ui, controls, parameters);
    controls.choice(
        ui,
        &parameters.mains,
        "The hum that is subtracted. A signal without hum is left alone.",
    );
    controls.number(
        ui,
        &parameters.undo_high_pass,
        "The corner of the interface's high-pass, as `myobench calibrate` measures it.",
    );
    if !parameters.edition.has_host {
        return;
    }
    controls.number(
        ui,
        &parameters.round_trip,
        "How late live input arrives, as the host's audio settings show it. Regions move back by it. 0 for playback.",
    );
}

fn review(ui: &mut Ui, controls: &Controls, parameters: &Parameters) {
    let tip =
        "Whether a heartbeat in the signal is taken out of the trend. Without one, nothing is.";
    controls.choice(ui, &parameters.heartbeat, tip);
    let tip = "Takes the spectrum of rest off every spectrum. The take needs some seconds of rest.";
    controls.switch(ui, &parameters.subtract_noise, tip);
    let tip = "Puts signal.wav into each take's folder, to measure it again. 0.5 MB a minute for each input.";
    controls.switch(ui, &parameters.keep_signal, tip);
}

fn bursts(ui: &mut Ui, controls: &Controls, parameters: &Parameters) {
    controls.choice(
        ui,
        &parameters.detector,
        "Adaptive learns the resting level. De Luca's 2 SD rule gives many false onsets.",
    );
    if parameters.detector.value() == Detector::Adaptive {
        controls.number(
            ui,
            &parameters.sensitivity,
            "Higher finds weaker bursts, and more false ones.",
        );
        controls.number(ui, &parameters.shortest_burst, "Shorter activity is no burst.");
        controls.number(ui, &parameters.shortest_gap, "A shorter pause does not end a burst.");
    }
    controls.number(
        ui,
        &parameters.burst_part_from,
        "Where the measured part of each burst starts.",
    );
    controls.number(ui, &parameters.burst_part_to, "Where it ends; at least 6 % after its start.");
}

fn methods(ui: &mut Ui, controls: &Controls, parameters: &Parameters) {
    controls.choice(
        ui,
        &parameters.tracker,
        "Servo Loop adds the muscle fatigue monitor's tracker, for the readout and the bold curve.",
    );
    if parameters.tracker.value() == Tracker::Servo {
        controls.number(ui, &parameters.servo_time, "The loop's time constant.");
    }
    controls.switch(
        ui,
        &parameters.whitening,
        "Adds an amplitude estimate that scatters less than RMS.",
    );
    controls.switch(
        ui,
        &parameters.ar,
        "Tracks the autoregressive model, as a check of stationarity.",
    );
    controls.switch(ui, &parameters.evoked, "Averages responses to stimulation. Stimuli come from their artefact, or from an input set to Trigger.");
    if parameters.evoked.value() {
        controls.number(ui, &parameters.blanking, "How long the artefact lasts.");
        controls.number(
            ui,
            &parameters.response_end,
            "How long after the stimulus the response is measured.",
        );
        controls.number(ui, &parameters.average, "How many responses make an average.");
        if parameters.roles(parameters.input_count()).contains(&Role::Trigger) {
            controls.number(
                ui,
                &parameters.trigger_level,
                "The share of full scale that the trigger rises through.",
            );
        }
    }
}
