use myobench_reference::{Welch, assert_near, db, rms};
use myobench_tests::Scratch;

fn truth_at(scratch: &Scratch, time: &str) -> Vec<f64> {
    let text = scratch.read("a.truth.csv");
    text.lines()
        .find(|line| line.starts_with(&format!("{time},")))
        .unwrap()
        .split(',')
        .map(|it| it.parse().unwrap())
        .collect()
}

#[test]
fn the_truth_file_describes_the_signal() {
    let scratch = Scratch::default();
    scratch.run("generate a.wav --mdf 130:60 --frequency step --amplitude step --falling --level -20 --seconds 600 --rate 2000");
    let samples = scratch.samples("a.wav");
    assert_eq!(samples.len(), 1_200_000);
    assert!(scratch.read("a.truth.csv").starts_with("time_s,mdf_hz,mnf_hz,rms\n"));
    for (half, time, wanted) in
        [(&samples[..600_000], "100", [130.0, 0.1]), (&samples[600_000..], "400", [60.0, 0.025])]
    {
        let (truth, spectrum) = (truth_at(&scratch, time), Welch::of(half, 2000.0));
        assert_eq!([truth[1], truth[3]], wanted);
        assert_near!(spectrum.median_hz(), truth[1], 1.2);
        assert_near!(spectrum.mean_hz(), truth[2], 1.0);
        assert_near!(db(rms(half) / truth[3]), 0.0, 0.15);
    }
}

#[test]
fn bursts_and_faults_are_in_the_truth() {
    let scratch = Scratch::default();
    scratch.run("generate a.wav --amplitude bursts --start 1 --cycle-rate 0.5 --duty 0.6 --hum -40 --seconds 4 --rate 2000");
    assert_eq!(
        scratch.read("a.bursts.csv"),
        "onset_s,offset_s\n1.000000,2.200000\n3.000000,4.000000\n"
    );
    assert_eq!(truth_at(&scratch, "0.5")[3..], [0.0, 0.01]);
    assert_near!(rms(&scratch.samples("a.wav")[..2000]), 0.01, 1e-4);
}

#[test]
fn it_warns_of_what_it_cannot_give_and_overwrites_nothing() {
    let scratch = Scratch::default();
    let messages = scratch.run("generate a.wav --mdf 400 --level -3 --seconds 1").messages;
    assert!(
        messages.contains("out of this band's reach") && messages.contains("clip"),
        "{messages}"
    );
    let before = scratch.samples("a.wav");
    scratch.refuses("generate a.wav", 1, "--force");
    assert!(scratch.samples("a.wav") == before);
    for (flags, words) in [
        ("--mdf 5", "target frequency"),
        ("--rate 100", "--rate"),
        ("--seconds 1e9", "a WAV file holds"),
        ("--level 3", "level"),
    ] {
        scratch.refuses(&format!("generate b.wav {flags}"), 2, words);
    }
    assert!(!scratch.path("b.wav").exists());
}
