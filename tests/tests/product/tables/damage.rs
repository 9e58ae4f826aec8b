//! Small damage costs a table its damaged samples, and no more.

use myobench_reference::assert_near;
use myobench_tests::Scratch;

use super::{assert_tone, clean, read, rows};

#[test]
fn a_row_of_totals_is_a_footer() {
    // Three seconds of the tone add up to nothing, which leaves its offset.
    let timed = "t (ms),EMG\n".to_string() + &rows(|at, value| format!("{at},{}", 9.5 + value));
    let bare = "EMG\n".to_string() + &rows(|_, value| (9.5 + value).to_string());
    let texts = [
        timed.clone() + "Total,28500\n",
        timed.clone() + ",28500\n,9.5\n",
        timed + "4498500,28500\n",
        bare + "28500\n",
    ];
    for text in texts {
        assert_tone(&text, "--rate 1000", ["EMG", "a.u."], 0.5);
        let left_out = read(text, "--rate 1000").1.summary["left_out"].to_string();
        assert!(left_out.contains("the last lines, from line 3002"), "{left_out}");
    }
}

#[test]
fn a_damaged_cell_is_a_missing_sample_and_its_line_is_named() {
    for damage in ["\n0.100,oops", "\n0.100,1.2.", "\n0.100,7,", "\n0.1x0,"] {
        let (_scratch, results) = read(clean().replace("\n0.100,", damage), "");
        assert_eq!(
            (results.number("/sample_rate_hz"), results.number("/duration_s")),
            (1000.0, 3.0)
        );
        assert!(
            results.summary["channels"][0]["warnings"].to_string().contains("in line 102."),
            "{damage}"
        );
        assert_near!(results.column("frames", "mdf_hz")[20], 77.0, 0.2);
    }
}

#[test]
fn further_cells_in_some_rows_are_passed_over() {
    for first in [0, 3] {
        let row =
            |at, value| format!("{at},{value}{}", if at % 10 == first { ",0.25,9.5" } else { "" });
        let text = "t (ms),EMG\n".to_string() + &rows(row);
        assert_tone(&text, "", ["EMG", "a.u."], 0.5);
        assert!(read(text, "").1.summary["left_out"].to_string().contains("in 300 rows"));
    }
}

#[test]
fn channels_and_names_have_their_limits() {
    let scratch = Scratch::default();
    let row = |at: usize| format!("{}.5,", at * 7 % 5).repeat(1025) + "\n";
    scratch.write("a.csv", (0..20).map(row).collect::<String>());
    scratch.refuses("analyze a.csv --rate 1000", 1, "1025 channels, and the limit is 1024");
    let name = "x".repeat(199) + "…";
    assert_tone(clean().replace("Bíceps", &"x".repeat(5000)), "", [&name, "µV"], 0.5);
}
