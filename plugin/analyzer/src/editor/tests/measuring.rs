use myobench_reference::{add, assert_near, ramp, sine, steady};

use super::*;

#[test]
fn it_says_what_to_connect_until_there_is_signal_and_then_reads_it() {
    let mut bench = Bench::new(2, AnalyzerEditor::LEAST_SIZE);
    bench.play(&[0.0; 4000]);
    bench.sees("Connect a battery-powered");
    bench.play_pair(&sine(77.0, 2000.0, 2.0, 0.1), &sine(131.0, 2000.0, 2.0, 0.01));
    ["MDF 77 Hz", "MDF 131 Hz", "RMS -20 dBFS", "RMS -40 dBFS", "ACTIVE lit"]
        .iter()
        .for_each(|text| bench.sees(text));
    bench.click("Settings");
    bench.user.type_into("Full Scale 1", "5000");
    bench.click("Settings");
    bench.play(&sine(77.0, 2000.0, 2.0, 0.1));
    bench.sees("RMS 500 µV");
}

#[test]
fn the_clip_light_holds_until_it_is_clicked_and_the_remedy_is_named() {
    let mut bench = Bench::mono();
    bench.play(&[myobench_reference::rest(1, 3.0, 1e-3), steady(1, 80.0, 6.0, 0.1)].concat());
    let button = bench.user.place("Sets 1");
    bench.play(&sine(77.0, 2000.0, 1.0, 0.71));
    bench.play(&steady(2, 80.0, 3.0, 0.1));
    bench.sees("Turn the gain down");
    assert_eq!(bench.user.place("Sets 1"), button);
    bench.click("CLIP lit");
    bench.sees("CLIP dark");
}

#[test]
fn dragging_chooses_the_span_of_the_fit_also_when_zoomed() {
    let mut bench = Bench::mono();
    bench.play(&[steady(1, 120.0, 30.0, 0.05), ramp(1, [120.0, 60.0], 30.0, 0.05)].concat());
    bench.sees("Fatigue index");
    bench.user.drag("Trend 1", [480.0, 0.0]);
    bench.settle();
    let fatigue = bench.findings().fatigue.unwrap();
    assert_near!(fatigue.span_s[0], 30.0, 0.5);
    assert_near!(fatigue.slope_hz_per_s, -2.0, 0.4);
    bench.click("Fit all");
    assert_near!(bench.findings().fatigue.unwrap().span_s[0], 0.0, 0.01);
    // To half the width, and then to the start.
    bench.user.turn_wheel("Trend 1", 200.0 * std::f32::consts::LN_2);
    bench.user.drag_with(egui::PointerButton::Secondary, "Trend 1", [1000.0, 0.0]);
    bench.user.drag("Trend 1", [400.0, 0.0]);
    bench.settle();
    assert_near!(bench.findings().fatigue.unwrap().span_s[0], 15.0, 0.5);
}

#[test]
fn a_mono_track_has_one_column_until_a_second_muscle_joins() {
    let mut bench = Bench::new(2, AnalyzerEditor::SIZE);
    let first = sine(77.0, 2000.0, 3.0, 0.1);
    for second in [&vec![0.0; first.len()], &first] {
        bench.play_pair(&first, second);
        assert_eq!(bench.user.read("Muscle 2"), None);
        assert_near!(f64::from(bench.user.place("Trend 1").x), 560.0, 30.0);
    }
    bench.play_pair(&first, &sine(131.0, 2000.0, 3.0, 0.1));
    bench.sees("MDF 131 Hz");
}

#[test]
fn each_method_gets_a_tab_only_while_it_is_on() {
    let mut bench = Bench::new(2, AnalyzerEditor::SIZE);
    assert_eq!(bench.user.read("Velocity"), None);
    let clicks = [
        "Settings",
        "Input 2",
        "Along the Fibres",
        "Further methods",
        "AR Model",
        "Whitened RMS",
        "Evoked Responses",
        "Settings",
    ];
    clicks.iter().for_each(|label| bench.click(label));
    let mut first = steady(4, 90.0, 6.0, 0.02);
    let second = [&[0.0; 5], &first[..11_995]].concat();
    add(&mut first, 11_000, &[0.5]);
    bench.play_pair(&first, &second);
    bench.click("Amplitude");
    bench.sees("Amplitude, FS");
    bench.click("Evoked");
    bench.sees("Average response");
    bench.click("Velocity");
    bench.sees("Median 4.00 m/s");
    ["AR", "Mark reference"].iter().for_each(|label| bench.click(label));
    bench.play_pair(&first, &second);
    assert!(bench.view().findings.as_ref().unwrap().channels[0].ar.last().unwrap().j1.is_some());
}

#[test]
fn a_frame_draws_no_more_after_an_hour_than_after_a_minute() {
    let mut bench = Bench::mono();
    let minute = steady(5, 80.0, 60.0, 0.05);
    let vertices = |bench: &Bench| -> usize {
        // An hour is too long to review from memory, and the words that say so do not count.
        let mut shapes = bench.user.harness.output().shapes.clone();
        shapes.retain(|clipped| !matches!(clipped.shape, egui::Shape::Text(_)));
        let meshes = bench.user.harness.ctx.tessellate(shapes, 1.0);
        meshes
            .iter()
            .map(|it| {
                if let egui::epaint::Primitive::Mesh(mesh) = &it.primitive {
                    mesh.vertices.len()
                } else {
                    0
                }
            })
            .sum()
    };
    bench.play(&minute);
    let after_a_minute = vertices(&bench);
    bench.play(&minute.repeat(59));
    assert_near!(bench.view().findings.as_ref().unwrap().summary.duration_s, 3600.0, 0.2);
    assert!(
        10 * vertices(&bench) < 11 * after_a_minute,
        "{} against {after_a_minute}",
        vertices(&bench)
    );
}
