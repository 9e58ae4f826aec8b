//! Fills in the columns that are known only when a take is over. A burst may be recognized long
//! after its frames were written, what is a twitch depends on all the others, and the MVC may have
//! been captured in mid-take.

use std::collections::{BTreeMap, VecDeque};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use super::lines::{Lines, channel_of};
use super::replace;
use crate::cell::Cell;
use crate::rows::{Columns, flag_names};
use crate::stats::Choice;
use crate::{BurstRow, Channel, Error, FrameRow, Take};

const BUFFER_BYTES: usize = 1 << 18;
const FRAME_CELLS: usize = FrameRow::COLUMNS.len();

/// Sets `active`, `percent_mvc` and `left_out` in every row, and adds the `unwritten` ones. The file
/// may hold more rows than the take has kept.
pub(super) fn frames(path: &Path, unwritten: &[FrameRow], take: &Take) -> Result<(), Error> {
    replace(path, |settled| settle_frames(path, unwritten, settled, take))
}

fn settle_frames(from: &Path, unwritten: &[FrameRow], to: &Path, take: &Take) -> io::Result<()> {
    let settings = take.fit_settings();
    let choices = take.channels.iter().map(|it| (it.info.channel, (it, it.choice(&settings))));
    let choices: BTreeMap<_, _> = choices.collect();
    let places = Places::new();

    let mut file = File::create(to)?;
    let mut write_if_full = |text: &mut Vec<u8>| match text.len() < BUFFER_BYTES {
        true => Ok(()),
        false => file.write_all(text).map(|()| text.clear()),
    };
    let mut lines = Lines::open(from)?;
    let mut text = Vec::new();
    while let Some(line) = lines.next()? {
        let choice = channel_of(line).and_then(|number| choices.get(&number));
        match choice.zip(FrameLine::of(line)) {
            Some(((channel, choice), row)) => row.settle(channel, choice, &places, &mut text)?,
            None => text.extend(line),
        }
        text.push(b'\n');
        write_if_full(&mut text)?;
    }
    for row in unwritten {
        let choice = choices.get(&row.channel);
        choice
            .map_or(*row, |(channel, choice)| settled(row, channel, choice))
            .write_line(&mut text);
        write_if_full(&mut text)?;
    }
    file.write_all(&text)
}

fn settled(row: &FrameRow, channel: &Channel, choice: &Choice) -> FrameRow {
    FrameRow {
        active: channel.is_active(row.time_s).into(),
        percent_mvc: channel.percent_mvc(row.rms),
        left_out: choice.reason_against(row),
        ..*row
    }
}

/// Which cell of a frame's row is which.
struct Places {
    time: usize,
    mdf: usize,
    rms: usize,
    active: usize,
    flags: usize,
    percent_mvc: usize,
    left_out: usize,
}

impl Places {
    fn new() -> Self {
        let place = |name: &str| FrameRow::COLUMNS.iter().position(|it| *it == name).unwrap_or(0);
        Self {
            time: place("time_s"),
            mdf: place("mdf_hz"),
            rms: place("rms"),
            active: place("active"),
            flags: place("flags"),
            percent_mvc: place("percent_mvc"),
            left_out: place("left_out"),
        }
    }
}

/// A frame's row, and where each of its cells ends.
struct FrameLine<'a> {
    text: &'a str,
    ends: [usize; FRAME_CELLS],
}

impl<'a> FrameLine<'a> {
    /// `None` unless it has just the cells of a frame.
    fn of(line: &'a [u8]) -> Option<Self> {
        let mut ends = [0; FRAME_CELLS];
        let mut commas = 0;
        // Cells vary in length, so a branch at each comma would be slow.
        for (at, &byte) in line.iter().enumerate() {
            *ends.get_mut(commas)? = at;
            commas += usize::from(byte == b',');
        }
        ends[FRAME_CELLS - 1] = line.len();
        let text = str::from_utf8(line).ok()?;
        (commas == FRAME_CELLS - 1).then_some(Self { text, ends })
    }

    fn start(&self, place: usize) -> usize {
        place.checked_sub(1).map_or(0, |before| self.ends[before] + 1)
    }

    fn cell(&self, place: usize) -> &str {
        &self.text[self.start(place)..self.ends[place]]
    }

    /// Appends it, with the cells that are now known.
    fn settle(
        &self,
        channel: &Channel,
        choice: &Choice,
        places: &Places,
        text: &mut Vec<u8>,
    ) -> io::Result<()> {
        let frame = FrameRow {
            time_s: self.cell(places.time).parse().map_err(io::Error::other)?,
            mdf_hz: self.cell(places.mdf).parse().ok(),
            rms: channel.info.mvc_rms.and_then(|_| self.cell(places.rms).parse().ok()),
            flags: flag_names::parse(self.cell(places.flags)),
            ..FrameRow::default()
        };
        let FrameRow { active, percent_mvc, left_out, .. } = settled(&frame, channel, choice);

        // Copies up to a cell, and passes over it. So the cells must be taken from left to right.
        let mut copied = 0;
        let mut drop_cell = |place: usize, text: &mut Vec<u8>| {
            text.extend(&self.text.as_bytes()[copied..self.start(place)]);
            copied = self.ends[place];
        };
        drop_cell(places.active, text);
        active.write(text);
        if percent_mvc != self.cell(places.percent_mvc).parse().ok() {
            drop_cell(places.percent_mvc, text);
            percent_mvc.map(|percent| write!(text, "{percent}")).transpose()?;
        }
        drop_cell(places.left_out, text);
        left_out.write(text);
        text.extend(&self.text.as_bytes()[copied..]);
        Ok(())
    }
}

/// Writes the table anew, with its twitches marked. A take keeps all of its bursts, but not the
/// order in which its channels gave them, so that comes from the table.
pub(super) fn bursts(path: &Path, take: &Take) -> Result<(), Error> {
    replace(path, |settled| {
        let mut text = (BurstRow::COLUMNS.join(",") + "\n").into_bytes();
        let marked = |it: &Channel| (it.info.channel.to_string(), it.marked_bursts().collect());
        let mut waiting: Vec<(String, VecDeque<_>)> = take.channels.iter().map(marked).collect();
        for line in fs::read_to_string(path).unwrap_or_default().lines() {
            let number = line.split(',').next();
            let of_channel = waiting.iter_mut().find(|(it, _)| Some(it.as_str()) == number);
            if let Some(row) = of_channel.and_then(|(_, rows)| rows.pop_front()) {
                row.write_line(&mut text);
            }
        }
        waiting.into_iter().flat_map(|(_, rows)| rows).for_each(|row| row.write_line(&mut text));
        fs::write(settled, text)
    })
}
