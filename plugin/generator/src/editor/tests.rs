use myobench_ui::testing::User;
use nice_plug::prelude::Transport;

use super::*;
use crate::player::Player;

fn open() -> (User<GeneratorEditor>, Arc<Parameters>, Player) {
    let parameters = Arc::<Parameters>::default();
    let monitor = Arc::<Monitor>::default();
    let player = Player::new(48_000.0, false, parameters.clone(), monitor.clone()).unwrap();
    (
        User::open(GeneratorEditor::new(parameters.clone(), monitor), GeneratorEditor::SIZE),
        parameters,
        player,
    )
}

fn run(user: &mut User<GeneratorEditor>, player: &mut Player, is_playing: bool) {
    let mut transport = Transport::new(48_000.0);
    transport.playing = is_playing;
    transport.pos_samples = Some(100);
    player.follow(&transport, 480);
    player.play(&mut [&mut [0.0; 480]], 0..480);
    user.pause();
}

#[test]
fn a_drag_is_one_gesture_and_a_double_click_resets() {
    let (mut user, parameters, _) = open();
    user.drag("Median Frequency", [0.0, -65.0]);
    assert!((parameters.frequency.value() - 155.0).abs() < 1.0, "{}", parameters.frequency);
    assert_eq!(
        user.gestures(),
        ["begin Median Frequency", "set Median Frequency", "end Median Frequency"]
    );
    user.double_click("Median Frequency");
    assert!((parameters.frequency.value() - 100.0).abs() < 1e-3);
}

#[test]
fn values_can_be_typed_or_stepped() {
    let (mut user, parameters, _) = open();
    user.type_into("Level", "-30,5 dB");
    assert!((parameters.level.value() + 30.5).abs() < 1e-3);
    user.type_into("Level", "loud");
    assert!((parameters.level.value() + 30.5).abs() < 1e-3);
    user.click("Raise Seed");
    assert_eq!(parameters.seed.value(), 2);
}

#[test]
fn the_fatiguing_preset_is_the_papers_ramp() {
    let (mut user, parameters, _) = open();
    user.click("Presets");
    user.click("Fatiguing");
    let model = Model::new(parameters.settings()).unwrap();
    for (time_s, wanted_hz) in [(0.0, 140.0), (15.0, 90.0), (30.0, 40.0)] {
        assert!((model.truth(time_s).mdf_hz - wanted_hz).abs() < 0.01);
    }
}

#[test]
fn it_says_why_it_is_silent() {
    let (mut user, _, mut player) = open();
    run(&mut user, &mut player, false);
    assert!(user.read("Silent: the transport is stopped").is_some());
    run(&mut user, &mut player, true);
    assert!(user.read("Playing: MDF 100.0 Hz").is_some());
    user.click("Run");
    user.click("MIDI Notes");
    run(&mut user, &mut player, true);
    assert!(user.read("no note is held").is_some());
}

#[test]
fn it_warns_of_clipping_and_of_a_target_out_of_reach() {
    let (mut user, ..) = open();
    user.type_into("Level", "-8");
    assert!(user.read("Peaks will clip").is_some());
    user.double_click("Level");
    user.click("Settings");
    user.type_into("Band High", "150");
    assert!(user.read("100 Hz is out of reach").is_some());
}

#[test]
fn the_reference_takes_the_second_channel_and_says_so_on_a_mono_track() {
    let (mut user, parameters, mut player) = open();
    user.click("Reference");
    assert!(parameters.second_settings().unwrap().is_reference);
    run(&mut user, &mut player, true);
    assert!(user.read("The reference needs a stereo track").is_some());
    player.play(&mut [&mut [0.0; 480], &mut [0.0; 480]], 0..480);
    user.pause();
    assert!(user.read("Playing: MDF 100.0 Hz").is_some());
}
