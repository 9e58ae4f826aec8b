//! What a study makes of takes whose trends are known. `tests/hosts/test_statistics.py` holds its
//! statistics to another package's.

use myobench_reference::{assert_near, bursts, ramp, steady, with_bursts};
use myobench_tests::Scratch;

use super::{quiet, rows};

/// A hold of 20 s with an RMS of 0.05.
fn hold(seed: u64, mdf_hz: [f64; 2]) -> Vec<f32> {
    let muscle = [vec![0.0; 4000], ramp(seed, mdf_hz, 20.0, 0.05), vec![0.0; 4000]].concat();
    with_bursts(quiet(seed, 24.0), &muscle, &[[2.0, 22.0]])
}

#[test]
fn the_means_are_the_true_ones_without_what_is_excluded_unusable_or_broken() {
    let scratch = Scratch::default();
    let mut table = String::from("file,participant,condition,trial,name,exclude,notes\n");
    for (person, start_hz) in [(1, 80.0), (2, 100.0), (3, 120.0)] {
        for (condition, end_share) in [("light", 0.9), ("heavy", 0.6)] {
            let file = format!("P{person}/{condition}/emg.wav");
            let seed = 10 * person + u64::from(condition == "heavy");
            scratch.wav(&file, 2000, &[&hold(seed, [start_hz, end_share * start_hz])]);
            table += &format!("{file},P{person},{condition},1,Biceps\n");
        }
    }
    scratch.wav("rising.wav", 2000, &[&hold(1, [60.0, 200.0])]);
    let rectified: Vec<_> = hold(2, [100.0; 2]).iter().map(|sample| sample.abs()).collect();
    scratch.wav("rectified.wav", 2000, &[&rectified]);
    scratch.write("broken.wav", "RIFF");
    table += "rising.wav,P4,heavy,1,Biceps,yes,Electrode <came> off\n\
        rectified.wav,P5,heavy,1,Biceps\nbroken.wav,P6,heavy,1,Biceps\n";
    scratch.write("study.csv", table);

    let outcome = scratch.call("study study.csv");
    assert!(outcome.status == 1 && outcome.messages.contains("row 10: broken.wav"), "{outcome:?}");
    assert!(outcome.output.contains("1 excluded take, 1 unusable take and 1 file that failed"));
    assert!(outcome.output.contains("points higher in “heavy” than in “light”"));
    let value = |table: &str, [condition, measure]: [&str; 2], column: &str| {
        let table = rows(&scratch.read(&format!("study-results/{table}.csv")));
        let row =
            table.iter().rfind(|row| row["condition"] == condition && row["measure"] == measure);
        row.unwrap()[column].parse::<f64>().unwrap()
    };
    assert_eq!(value("groups", ["heavy", "fatigue_index"], "n"), 3.0);
    assert_near!(value("groups", ["heavy", "fatigue_index"], "mean"), 0.4, 0.05);
    assert_near!(value("groups", ["heavy", "mean_mdf_hz"], "mean"), 80.0, 2.0);
    assert_near!(value("groups", ["light", "mean_mdf_hz"], "sd"), 19.0, 2.0);
    assert_near!(value("groups", ["light", "mean_rms"], "mean"), 0.05, 0.002);
    assert_near!(value("differences", ["heavy", "mean_mdf_hz"], "mean"), -15.0, 2.0);
    // The last twentieth of the hold.
    assert_near!(value("courses", ["heavy", "mdf_hz"], "mean"), 61.0, 6.0);
    assert_near!(value("courses", ["heavy", "mdf_percent_of_initial"], "mean"), 61.0, 6.0);

    let takes = rows(&scratch.read("study-results/summary.csv"));
    let states: Vec<_> = takes.iter().map(|row| [&*row["excluded"], &row["verdict"]]).collect();
    assert_eq!(states[5..], [["0", "sound"], ["1", "sound"], ["0", "unusable"]]);
    let page = scratch.read("study-results/report.html");
    let left_out = page.split_once("Left out of the means").unwrap().1;
    assert!(["&lt;came&gt; off", "P5", "broken.wav"].iter().all(|words| left_out.contains(words)));
}

#[test]
fn a_batch_and_a_comparison_have_the_same_cells_and_every_repetition() {
    let scratch = Scratch::default();
    let onsets_s = [2.0, 5.0, 8.0, 11.0, 14.0];
    let repetitions_s = onsets_s.map(|onset_s| [onset_s, onset_s + 2.0]);
    scratch.wav("P1/emg.wav", 2000, &[&bursts(1, &repetitions_s, 18.0, 30.0)]);
    scratch.wav("P2/emg.wav", 2000, &[&steady(2, 80.0, 8.0, 0.05)]);
    scratch.run("analyze P1/emg.wav P2/emg.wav --out all");
    scratch.run("compare all/* --out both");
    let [batch, compared] =
        ["all", "both"].map(|folder| rows(&scratch.read(&format!("{folder}/summary.csv"))));
    assert_eq!([&batch[0]["folder"], &batch[1]["folder"]], ["P1_emg", "P2_emg"]);
    for (batch, compared) in batch.iter().zip(&compared) {
        for (column, cell) in compared {
            assert!(batch[column] == *cell || ["file", "folder"].contains(&&**column), "{column}");
        }
    }
    let released = "file,folder,error,channel,name,unit,warnings,duration_s,bursts,initial_mdf_hz,\
        slope_hz_per_s,slope_ci95_low,slope_ci95_high,slope_percent_per_min,r2,fatigue_index,mains_hz,";
    assert!(scratch.read("all/summary.csv").starts_with(released));
    for folder in ["all", "both"] {
        let repetitions = rows(&scratch.read(&format!("{folder}/repetitions.csv")));
        assert_eq!(repetitions.len(), onsets_s.len());
        for (row, onset_s) in repetitions.iter().zip(onsets_s) {
            assert_near!(row["onset_s"].parse::<f64>().unwrap(), onset_s, 0.03);
        }
    }
}

#[test]
fn two_hundred_takes_are_not_two_hundred_lines() {
    let scratch = Scratch::default();
    scratch.wav("a.wav", 2000, &[&steady(1, 80.0, 6.0, 0.05)]);
    scratch.run("analyze a.wav --out take");
    let row = |index: usize| format!("take,P{},{},{}\n", index / 4, index / 2 % 2, index % 2 + 1);
    let table: String = (0..200).map(row).collect();
    scratch.write("study.csv", format!("file,participant,condition,trial\n{table}"));
    assert!(scratch.run("study study.csv").output.contains("(n = 50)"));
    let page = scratch.read("study-results/report.html");
    let unfolded = page.split("<details>").map(|part| part.rsplit("</details>").next().unwrap());
    assert!(unfolded.collect::<String>().matches("<tr>").count() < 60);
    assert_eq!(page.matches("<figure>").count(), 1);
}
