use myobench_reference::{add, bursts, rest, sine, steady};
use nice_plug::prelude::Plugin;

use super::*;

const FOOTER: [&str; 5] = ["Start trial", "Capture MVC", "New take", "Take in view", "Show folder"];

impl Bench {
    fn mark_rest(&mut self) {
        self.clicks(&["Settings", "Mark rest", "Settings"]);
        self.play(&rest(9, 0.01, 1e-3));
    }
}

#[test]
fn a_marked_rest_lights_the_lamp_in_a_take_that_starts_active_also_in_a_new_engine() {
    let mut bench = Bench::mono();
    bench.play(&rest(3, 3.0, 1e-3));
    bench.mark_rest();
    bench.sees("now count as rest");
    // Off and on again, with another layout, and by way of a rate that cannot be analyzed.
    for activations in [&[(2000.0, 1)][..], &[(2000.0, 2)], &[(100.0, 2), (2000.0, 1)]] {
        bench.plugin.deactivate();
        activations.iter().for_each(|&(rate_hz, inputs)| bench.plugin.start(rate_hz, inputs));
        bench.play(&steady(3, 80.0, 2.0, 0.01));
        bench.sees("ACTIVE lit");
    }
    bench.clicks(&["Settings", "Learn rest"]);
    bench.click("New take");
    bench.play(&steady(3, 80.0, 2.0, 0.01));
    bench.sees("ACTIVE dark");
}

#[test]
fn mark_rest_refuses_a_contraction_and_takes_any_real_rest() {
    let mut with_heart = rest(4, 6.0, 1e-3);
    (0..12).for_each(|beat| add(&mut with_heart, 1000 * beat, &sine(25.0, 2000.0, 0.08, 0.02)));
    let stretches = [
        (bursts(4, &[[3.0, 9.0]], 6.0, 20.0), false),
        (bursts(4, &[[3.0, 5.0]], 6.0, 20.0), false),
        (steady(4, 80.0, 6.0, 0.05), false),
        (bursts(4, &[[1.0, 3.5]], 6.0, 30.0), true),
        (with_heart, true),
        // Noise that has risen, and an amplifier that was switched on.
        ([rest(4, 3.0, 3e-3), rest(4, 3.0, 7e-3)].concat(), true),
        ([rest(4, 3.0, 1e-5), rest(4, 3.0, 1e-3)].concat(), true),
    ];
    for (case, (signal, is_rest)) in stretches.into_iter().enumerate() {
        let mut bench = Bench::mono();
        bench.play(&signal);
        bench.mark_rest();
        assert_eq!(bench.view().status.has_rest, is_rest, "case {case}");
        bench.sees(if is_rest { "now count as rest" } else { "Channel 1 was contracting" });
    }
}

#[test]
fn the_footers_buttons_lie_inside_the_window_and_never_move() {
    for size in [AnalyzerEditor::LEAST_SIZE, AnalyzerEditor::SIZE] {
        let mut bench = Bench::new(2, size);
        bench.settle();
        let places = FOOTER.map(|label| bench.user.place(label));
        assert!(places.iter().all(|it| it.x < size[0] - 30.0 && it.y < size[1] - 15.0));
        bench.play_pair(&rest(5, 6.0, 1e-3), &rest(6, 6.0, 1e-3));
        bench.mark_rest();
        bench.clicks(&["Study", "Mark", "Takes"]);
        bench.is_playing = false;
        bench.play(&rest(5, 1.0, 1e-3));
        assert_eq!(FOOTER.map(|label| bench.user.place(label)), places);
    }
}
