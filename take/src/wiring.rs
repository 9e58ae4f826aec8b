//! Between a rig, which has inputs, and a take, which has a channel for each muscle among them.

use std::ops::Range;

use myobench_dsp::{Design, Event, RigSettings, Role};
use myobench_results::{ArSetup, EvokedSetup, Settings, VelocitySetup};

/// Describes a rig for the results. `design` is that of its first muscle.
pub fn describe(roles: &[Role], rig: &RigSettings, design: &Design) -> Settings {
    let mut settings = Settings::new(&rig.analysis, design);
    settings.force_channel = force_name(roles);
    settings.reference_channel = name_of(roles, Role::Reference);
    settings.ar = rig.ar.then(ArSetup::default);
    let has_pair = roles.iter().filter(|role| role.is_along_fibres()).count() >= 2;
    settings.velocity = has_pair.then(|| VelocitySetup::new(&rig.velocity, "two inputs"));
    let stimuli =
        if roles.contains(&Role::Trigger) { "a trigger channel" } else { "their artefact" };
    settings.evoked = rig.evoked.map(|evoked| EvokedSetup::new(&evoked, stimuli));
    settings
}

/// What the force is called if its source gives it no name.
pub fn force_name(roles: &[Role]) -> Option<String> {
    name_of(roles, Role::Force)
}

fn name_of(roles: &[Role], wanted: Role) -> Option<String> {
    roles.iter().position(|&role| role == wanted).map(|index| format!("input {}", index + 1))
}

/// The indexes of the take's channels that an event of `input` goes to.
pub fn channels_for(roles: &[Role], input: usize, event: &Event) -> Range<usize> {
    let muscles_before = |end: usize| roles.iter().take(end).filter(|it| it.is_muscle()).count();
    match event {
        // Every muscle is set against the one force, and the one reference.
        Event::Force(_) | Event::Reference(_) => 0..muscles_before(roles.len()),
        // A take has one velocity, which its first channel holds.
        Event::Velocity(_) => 0..1,
        _ => muscles_before(input)..muscles_before(input + 1),
    }
}
