//! Turns the start of a take into its description.

use myobench_dsp::{Input, Role};
use myobench_results::{Channel, ChannelInfo, Setup, Take};
use myobench_take::{Array, KeptSignal, Recorder, wiring};

use crate::message::{Marks, Start};
use crate::record::SIGNAL_IN_MEMORY_S;
use crate::stored::Stored;

/// The input that a channel belongs to.
pub fn input_of(channel: &Channel) -> usize {
    channel.info.channel as usize - 1
}

pub fn note_marks(take: &mut Take, marks: &Marks) {
    let settings = &mut take.setup.settings;
    settings.rest_marked = marks.has_rest();
    if let Some(ar) = &mut settings.ar {
        ar.reference = marks.reference().map(|model| model.reflections());
    }
    for channel in &mut take.channels {
        channel.info.marked_rest = marks.rests[input_of(channel)].map(|rest| rest.to_array());
    }
}

/// A force without a name goes by its input's number.
pub fn name_force(take: &mut Take, roles: &[Role], stored: &Stored) {
    let input = roles.iter().position(|&role| role == Role::Force);
    let name = input.map(|input| stored.typed_name(input).trim()).filter(|name| !name.is_empty());
    take.setup.settings.force_channel = name.map(Into::into).or_else(|| wiring::force_name(roles));
}

pub fn new_recorder(start @ Start { config, rate_hz, .. }: &Start, take: Take) -> Recorder {
    let roles = config.roles_without_spares();
    let inputs = roles.map(|role| Input::new(*rate_hz, role));
    let full_scale_known = config.rig.analysis.full_scale_known;
    let mut recorder = Recorder::new(take, &roles);
    recorder.signal = Some(KeptSignal::new(&inputs, full_scale_known, SIGNAL_IN_MEMORY_S));
    recorder.array = new_array(start);
    recorder
}

fn new_array(Start { config, .. }: &Start) -> Option<Array> {
    let numbers = config.array?.inputs().map(|input| input as u32 + 1).collect();
    Array::new(config.array?.montage, numbers, config.rig.velocity)
}

/// `source` is the front end's name.
pub fn new_take(start: &Start, source: &str) -> Take {
    let Start { config, design, rate_hz, position, marks, .. } = start;
    let mut settings = wiring::describe(&config.roles, &config.rig, design);
    settings.review = Some(config.review);
    settings.velocity = new_array(start).map(|array| array.describe()).or(settings.velocity);
    let mut setup = Setup::new(source, *rate_hz, settings);
    setup.project_start_s = position.map(|it| it as f64 / rate_hz - config.round_trip_s);
    let info = |input: usize| {
        let mut info = ChannelInfo::new(input as u32 + 1, "", *rate_hz);
        config.full_scale_uv[input].inspect(|&microvolts| info.set_full_scale_uv(microvolts));
        info
    };
    let muscles = (0..config.roles.len()).filter(|&input| config.roles[input].is_muscle());
    let mut take = Take::new(setup, muscles.map(info));
    note_marks(&mut take, marks);
    take
}
