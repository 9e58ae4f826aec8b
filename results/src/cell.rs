//! The text of a row's cells. It is what the `csv` crate writes, at a fraction of the cost. No cell
//! of a row ever needs quotes.

use myobench_dsp::Flags;

use crate::Reason;

/// A value in a row.
pub(crate) trait Cell {
    fn write(&self, line: &mut Vec<u8>);
}

impl Cell for u8 {
    fn write(&self, line: &mut Vec<u8>) {
        u32::from(*self).write(line);
    }
}

impl Cell for u32 {
    fn write(&self, line: &mut Vec<u8>) {
        line.extend(itoa::Buffer::new().format(*self).as_bytes());
    }
}

impl Cell for f32 {
    fn write(&self, line: &mut Vec<u8>) {
        write_shortest(*self, line);
    }
}

/// The shortest digits that read back as `value`. A positive exponent has no sign.
fn write_shortest(value: impl zmij::Float, line: &mut Vec<u8>) {
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format(value).as_bytes();
    match text {
        [head @ .., b'+', _, _] | [head @ .., b'+', _, _, _] => {
            line.extend(head.iter().chain(&text[head.len() + 1..]));
        }
        _ => line.extend(text),
    }
}

impl Cell for f64 {
    fn write(&self, line: &mut Vec<u8>) {
        write_shortest(*self, line);
    }
}

impl Cell for Flags {
    fn write(&self, line: &mut Vec<u8>) {
        if !self.is_empty() {
            line.extend(flag_names::text(*self).as_bytes());
        }
    }
}

impl Cell for Reason {
    fn write(&self, line: &mut Vec<u8>) {
        line.extend(self.name().as_bytes());
    }
}

impl<T: Cell> Cell for Option<T> {
    fn write(&self, line: &mut Vec<u8>) {
        if let Some(value) = self {
            value.write(line);
        }
    }
}

/// Flags in lower case, with spaces between them.
pub(crate) mod flag_names {
    use myobench_dsp::Flags;
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn text(flags: Flags) -> String {
        flags.iter_names().map(|(name, _)| name.to_lowercase()).collect::<Vec<_>>().join(" ")
    }

    pub fn serialize<S: Serializer>(flags: &Flags, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&text(*flags))
    }

    pub fn parse(text: &str) -> Flags {
        if text.is_empty() {
            return Flags::empty();
        }
        text.to_uppercase().split(' ').filter_map(Flags::from_name).collect()
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Flags, D::Error> {
        Ok(parse(&String::deserialize(deserializer)?))
    }
}

#[cfg(test)]
mod tests {
    use myobench_dsp::Flags;
    use myobench_reference::white;

    use crate::rows::Columns;
    use crate::time::tidy_s;
    use crate::{FrameRow, Reason};

    #[test]
    fn a_row_is_written_as_the_csv_crate_writes_it() {
        let edges = [0.0, -0.0, 1.0, 1e-4, 9.9e-5, 1e9, 999_999_999.999_999, f64::NAN, f64::MAX];
        let sizes = (-12..20).cycle().map(|power| 10_f64.powi(power));
        let draws = white(1, 20_000).into_iter().zip(sizes).map(|(it, size)| f64::from(it) * size);
        for (value, index) in edges.into_iter().chain(draws).zip(0_u32..) {
            let row = FrameRow {
                channel: index,
                time_s: tidy_s(value),
                project_time_s: Some(value),
                rms: Some(value as f32),
                active: index as u8,
                flags: Flags::from_bits_truncate(index as _),
                left_out: [None, Some(Reason::OutsideSpan)][index as usize % 2],
                ..FrameRow::default()
            };
            let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
            writer.serialize(row).unwrap();
            let mut line = Vec::new();
            row.write_line(&mut line);
            assert_eq!(String::from_utf8(line), String::from_utf8(writer.into_inner().unwrap()));
        }
    }
}
