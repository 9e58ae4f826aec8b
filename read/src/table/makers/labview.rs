//! LabVIEW's measurement files. Each line of a header begins with a key, and many go on with
//! numbers. The time column may be empty, and a header may come again before each segment.

use super::naming::{set_name, set_unit};
use crate::caution::{Caution, CautionKind};
use crate::grid::Header;
use crate::table::cells::{Cell, key_of, parse};
use crate::table::lines::Line;
use crate::table::notes::Notes;

/// "Delta_X" has six decimals.
const INTERVAL_ROUNDING_S: f64 = 0.5e-6;

pub fn is_its_file(sample: &[Line]) -> bool {
    sample.first().is_some_and(|line| key_of(&line.text) == "LabVIEW Measurement")
}

pub fn is_header(line: &str) -> bool {
    key_of(line).starts_with(|letter: char| letter.is_alphabetic() || letter == '*')
        && parse(key_of(line), None) == Cell::Text
}

/// The roundest rate that the interval could be a rounding of: 0.000488 is 2,048.
fn rate_hz(interval_s: f64) -> f64 {
    let exact_hz = 1.0 / interval_s;
    let round =
        [(exact_hz / 100.0).round() * 100.0, exact_hz.log2().round().exp2(), exact_hz.round()];
    let fits = |rate_hz: &f64| (1.0 / rate_hz - interval_s).abs() <= INTERVAL_ROUNDING_S;
    round.into_iter().find(fits).unwrap_or(exact_hz)
}

pub fn amend(notes: &Notes, header: &mut Header) {
    let Some(at) =
        notes.position("X_Value").filter(|_| notes.with("LabVIEW Measurement").is_some())
    else {
        return;
    };
    let has_no_time = notes.says("X_Columns", "No");
    for (index, (column, name)) in header.columns.iter_mut().zip(&notes.0[at].cells).enumerate() {
        let stated = |key: &str| notes.list(key).get(index.checked_sub(1)?);
        if name == "X_Value" {
            set_name(column, if has_no_time { "" } else { "Time (s)" });
            continue;
        }
        set_name(column, name);
        stated("Y_Unit_Label").inspect(|unit| set_unit(column, unit));
        // A time column has more digits.
        if let Some(Cell::Number(interval_s)) = stated("Delta_X").map(|it| parse(it, None))
            && has_no_time
            && interval_s > 0.0
        {
            column.rate_hz = Some(rate_hz(interval_s));
        }
    }
    if has_no_time && notes.says("Multi_Headings", "Yes") {
        let message = "The file is written in segments with no time column. They were joined as \
            if no time passed between them.";
        header.cautions.push(Caution::new(CautionKind::DoubtfulLayout, message));
    }
}
