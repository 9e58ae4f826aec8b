use myobench_reference::{assert_near, rest, sine};

use super::*;

fn tone(seconds: f64, rms: f64) -> Vec<f32> {
    sine(77.0, 2000.0, seconds, rms)
}

impl Bench {
    /// Three seconds to get set, five to contract, and one more.
    fn attempt(&mut self, button: &str, rms: f64) {
        self.click(button);
        self.play(&[tone(3.0, 0.001), tone(5.0, rms), tone(1.0, 0.001)].concat());
    }
}

#[test]
fn three_guided_attempts_give_percent_of_the_best_though_each_is_double_clicked() {
    let mut bench = Bench::new(2, AnalyzerEditor::LEAST_SIZE);
    bench.play(&tone(2.0, 0.01));
    bench.click("Capture MVC");
    bench.sees("Channel 1 now -40.0 dBFS");
    let cancel = bench.user.place("Cancel");
    for (attempt, level) in [(1, 0.1), (2, 0.2), (3, 0.15)] {
        bench.user.double_click(&format!("Start attempt {attempt} of 3"));
        bench.settle();
        bench.sees("Get set");
        assert_eq!(bench.user.place("Cancel"), cancel);
        // What is done while getting set does not count.
        bench.play(&[tone(2.0, 0.5), tone(3.0, level)].concat());
        bench.sees("CONTRACT");
        bench.play(&tone(4.0, level));
    }
    assert_eq!(bench.user.place("Cancel"), cancel);
    bench.click("Use it");
    bench.play(&tone(2.0, 0.05));
    bench.sees("RMS 25 %MVC");
}

#[test]
fn an_attempt_that_is_redone_is_replaced_and_two_are_enough() {
    let mut bench = Bench::mono();
    bench.play(&tone(2.0, 0.001));
    bench.click("Capture MVC");
    bench.attempt("Start attempt 1 of 3", 0.75);
    bench.attempt("Start attempt 2 of 3", 0.2);
    bench.sees("Attempt 1 clipped");
    bench.attempt("Redo 1", 0.1);
    assert_eq!(bench.user.read("Attempt 1 clipped"), None);
    bench.click("Use it");
    bench.play(&tone(2.0, 0.05));
    bench.sees("RMS 25 %MVC");
    bench.click("Signal");
    bench.sees("Signal, %MVC");
}

#[test]
fn a_known_value_can_be_typed_before_there_is_a_signal_but_no_impossible_one() {
    let mut bench = Bench::mono();
    bench.click("Settings");
    bench.user.type_into("Full Scale 1", "5000");
    bench.clicks(&["Input 2", "Unused", "Settings", "Capture MVC"]);
    for text in ["5001", "0", "-400", "NaN", "much"] {
        bench.fill("Known MVC 1", text);
        bench.click("Use it");
        bench.sees("type an RMS in µV, up to 5000");
    }
    bench.fill("Known MVC 1", "1000,0");
    bench.click("Use it");
    bench.play(&tone(2.0, 0.05));
    bench.sees("RMS 25 %MVC");
}

#[test]
fn each_participant_has_their_own_mvc_which_a_take_names() {
    let mut bench = Bench::mono();
    bench.click("Study");
    for (code, dbfs) in [("P01", "-20"), ("P02", "-26.0206")] {
        bench.fill("Participant code", code);
        bench.play(&tone(2.0, 0.05));
        bench.sees("This participant has no MVC yet");
        assert_eq!(bench.findings().info.mvc_rms, None);
        bench.set_mvc(dbfs);
    }
    for (code, percent) in [("P01", 50), ("P02", 100)] {
        bench.fill("Participant code", code);
        bench.play(&tone(2.0, 0.05));
        bench.sees(&format!("RMS {percent} %MVC"));
        let origin = bench.summary().setup.mvc.unwrap();
        assert!(origin.participant == code && origin.captured_at.is_some());
    }
}

#[test]
fn a_mistyped_code_can_hand_its_mvc_on() {
    let mut bench = Bench::mono();
    bench.play(&tone(2.0, 0.001));
    bench.click("Study");
    bench.fill("Participant code", "PO1");
    bench.set_mvc("-20");
    bench.fill("Participant code", "P01");
    bench.click("Same person as PO1");
    bench.play(&tone(2.0, 0.05));
    bench.sees("RMS 50 %MVC");
    assert_eq!(bench.summary().setup.mvc.unwrap().participant, "P01");
}

#[test]
fn an_attempt_without_a_contraction_does_not_count() {
    let mut bench = Bench::mono();
    bench.play(&rest(1, 4.0, 1e-3));
    bench.clicks(&["Capture MVC", "Start attempt 1 of 3"]);
    bench.play(&rest(2, 9.0, 1e-3));
    bench.sees("did not contract");
    bench.click("Use it");
    assert_eq!(lock(&bench.plugin.parameters.stored).mvc_rms(0), None);
    bench.attempt("Start attempt 1 of 3", 0.2);
    bench.click("Use it");
    assert_near!(lock(&bench.plugin.parameters.stored).mvc_rms(0).unwrap(), 0.2, 0.002);
}

#[test]
fn attempts_are_kept_on_disk_and_one_after_a_trial_is_a_share_of_the_first() {
    let mut bench = Bench::for_participant();
    bench.click("Capture MVC");
    bench.attempt("Start attempt 1 of 3", 0.1);
    bench.attempt("Start attempt 2 of 3", 0.2);
    bench.click("Use it");
    bench.record(&super::trials::effort(3.0, 110.0));
    bench.click("Capture MVC");
    bench.attempt("Start attempt 1 of 3", 0.15);
    bench.sees("After trial 1: Channel 1 75 % of the first MVC");
    bench.click("Only note it");
    assert_near!(lock(&bench.plugin.parameters.stored).mvc_rms(0).unwrap(), 0.2, 0.002);

    let sheets = bench.logs.path().join("MVCs").read_dir().unwrap();
    let texts = sheets.map(|sheet| std::fs::read_to_string(sheet.unwrap().path()).unwrap());
    let cells = |text: String| text.lines().nth(1).unwrap().split(',').map(String::from).collect();
    let mut rows: Vec<Vec<_>> = texts.map(cells).collect();
    rows.sort_by_key(|row| row[2].clone());
    let [first, later] = &rows[..] else { panic!("there are not two sheets") };
    assert_eq!(
        [&first[0], &first[2], &first[11], &later[2], &later[11]],
        ["P01", "", "1", "1", "0"]
    );
    assert!(first[1].starts_with("20"), "it has no date");
    for (cell, wanted) in [(&first[6], 0.1), (&first[7], 0.2), (&first[9], 0.2), (&later[10], 75.0)]
    {
        assert_near!(cell.parse::<f64>().unwrap(), wanted, 0.01 * wanted);
    }
}
