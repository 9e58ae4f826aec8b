use std::fs;
use std::path::{Path, PathBuf};

use super::table::Table;
use super::{
    AR, BURSTS, ENVELOPE, EVOKED, FORCE_LEVEL, FRAMES, SUMMARY, VELOCITY, exports, markers,
    replace, settle,
};
use crate::error::Context;
use crate::rows::Columns;
use crate::threads::side_by_side;
use crate::{
    ArRow, BurstRow, Channel, EnvelopeRow, Error, EvokedRow, ForceRow, FrameRow, Marker, Row,
    Summary, Take, VelocityRow, WarningCode, write_report,
};

/// About 8 MB.
const MOST_HELD_FRAMES: usize = 1 << 16;

/// A results folder that is being written. A write that fails loses no row, and can be tried again.
pub struct Folder {
    path: PathBuf,
    tables: Vec<Table>,
    /// The frames that follow those of the table, if any are held back.
    held_frames: Option<Vec<FrameRow>>,
    /// How many frames each of those that came from memory stands for.
    history_stride: u64,
    /// Those that are on disk.
    markers: Vec<Marker>,
}

impl Folder {
    /// Starts the files of `take` in `path`, which is created if need be. Files that are already
    /// there are an error, and stay as they are.
    pub fn create(path: &Path, take: &Take) -> Result<Self, Error> {
        let mut folder = Self::with_empty_tables(path, take)?;
        folder.checkpoint(take)?;
        Ok(folder)
    }

    /// Starts the folder of a `take` whose review has begun, with the rows of its `live` folder that
    /// still stand. Those of channels that are measured again are to follow.
    pub fn revise(path: &Path, live: &Path, take: &Take) -> Result<Self, Error> {
        let mut folder = Self::with_empty_tables(path, take)?;
        for table in &mut folder.tables {
            let is_measured_again = |channel: &&Channel| {
                [FRAMES, BURSTS, ENVELOPE].contains(&table.name)
                    && channel.review().is_some_and(|review| review.measured_again)
            };
            let stale = take.channels.iter().filter(is_measured_again);
            let stale: Vec<_> = stale.map(|channel| channel.info.channel).collect();
            let from = live.join(table.name);
            // Not every folder with a force has its table.
            let is_absent = table.name == FORCE_LEVEL && !from.exists();
            if stale.len() < take.channels.len() && !is_absent {
                table.copy_rows(&from, &stale)?;
            }
        }
        Ok(folder)
    }

    fn with_empty_tables(path: &Path, take: &Take) -> Result<Self, Error> {
        fs::create_dir_all(path).cannot("create", path)?;
        let mut folder = Self {
            path: path.into(),
            tables: Vec::new(),
            held_frames: None,
            history_stride: 1,
            markers: Vec::new(),
        };
        let settings = &take.setup.settings;
        let tables = [
            (FRAMES, FrameRow::COLUMNS, true),
            (BURSTS, BurstRow::COLUMNS, true),
            (ENVELOPE, EnvelopeRow::COLUMNS, true),
            (AR, ArRow::COLUMNS, settings.ar.is_some()),
            (VELOCITY, VelocityRow::COLUMNS, settings.velocity.is_some()),
            (EVOKED, EvokedRow::COLUMNS, settings.evoked.is_some()),
            (FORCE_LEVEL, ForceRow::COLUMNS, settings.force_channel.is_some()),
        ];
        for (name, columns, _) in tables.into_iter().filter(|table| table.2) {
            folder.tables.push(Table::create(path, name, columns)?);
        }
        Ok(folder)
    }

    /// Starts a folder with the rows that `take` has kept so far.
    pub fn create_with_history(path: &Path, take: &Take) -> Result<Self, Error> {
        let mut folder = Self::create(path, take)?;
        for channel in &take.channels {
            folder.history_stride = folder.history_stride.max(channel.frames.stride());
            let frames = channel.frames().iter().copied().map(Row::Frame);
            let mut rows = frames
                .chain(channel.bursts().iter().copied().map(Row::Burst))
                .chain(channel.envelope.rows().iter().copied().map(Row::Envelope))
                .chain(channel.ar().iter().copied().map(Row::Ar))
                .chain(channel.velocity().iter().copied().map(Row::Velocity))
                .chain(channel.evoked().iter().copied().map(Row::Evoked));
            rows.try_for_each(|row| folder.append(&row))?;
        }
        for &[time_s, force] in take.channels.first().map_or(&[][..], |it| it.force.rows()) {
            folder.append(&Row::Force(ForceRow { time_s, force: force as f32 }))?;
        }
        Ok(folder)
    }

    /// Writes a whole folder from what `take` has kept. A burst under way ends with the take.
    pub fn save(path: &Path, take: &Take) -> Result<Summary, Error> {
        let mut take = take.clone();
        take.channels
            .iter_mut()
            .for_each(|channel| channel.cut_open_burst(&take.setup, take.duration_s));
        Self::create_with_history(path, &take)?.finish(&take)
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// For a folder that is of no use unless it is finished. Its latest frames wait in memory, so
    /// that those of a short take are written only once, when all their columns are known.
    pub fn holding_frames_back(mut self) -> Self {
        self.held_frames.get_or_insert_with(|| Vec::with_capacity(MOST_HELD_FRAMES));
        self
    }

    /// Adds a row that [`Take::push`] returned. It may wait in a buffer until the next flush.
    pub fn append(&mut self, row: &Row) -> Result<(), Error> {
        match row {
            Row::Frame(row) => self.add_frame(row),
            Row::Burst(row) => self.write(BURSTS, row),
            Row::Envelope(row) => self.write(ENVELOPE, row),
            Row::Ar(row) => self.write(AR, row),
            Row::Velocity(row) => self.write(VELOCITY, row),
            Row::Evoked(row) => self.write(EVOKED, row),
            Row::Force(row) => self.write(FORCE_LEVEL, row),
        }
    }

    /// Puts a take's markers on disk at once, if they have changed. Every checkpoint does so too.
    pub fn write_markers(&mut self, markers: &[Marker]) -> Result<(), Error> {
        if self.markers != markers {
            markers::write(&self.path, markers)?;
            self.markers = markers.into();
        }
        Ok(())
    }

    fn add_frame(&mut self, row: &FrameRow) -> Result<(), Error> {
        let Some(held) = &mut self.held_frames else { return self.write(FRAMES, row) };
        held.push(*row);
        if held.len() < MOST_HELD_FRAMES { Ok(()) } else { self.release_frames() }
    }

    /// From here on none is held back: the table has to be read again anyway.
    fn release_frames(&mut self) -> Result<(), Error> {
        let held = self.held_frames.take().unwrap_or_default();
        held.iter().map(|row| self.write(FRAMES, row)).fold(Ok(()), Result::and)
    }

    fn write(&mut self, name: &str, row: &impl Columns) -> Result<(), Error> {
        let table = self.tables.iter_mut().find(|table| table.name == name);
        table.map_or(Ok(()), |table| table.append(row))
    }

    /// Hands all rows to the system, where they outlive this process.
    pub fn flush(&mut self) -> Result<(), Error> {
        // One that fails must not hold the others back.
        let released = self.release_frames();
        self.tables.iter_mut().map(Table::flush).fold(released, Result::and)
    }

    /// Flushes, and writes the summary so far, marked as not complete.
    pub fn checkpoint(&mut self, take: &Take) -> Result<(), Error> {
        self.flush()?;
        self.write_markers(&take.markers)?;
        self.write_summary(&Summary { complete: false, ..take.summary() })
    }

    /// A checkpoint with the exports and the report, for a take that may or may not go on.
    pub fn checkpoint_with_report(&mut self, take: &Take) -> Result<(), Error> {
        self.flush()?;
        self.write_markers(&take.markers)?;
        let summary = take.summary();
        self.write_summary(&Summary { complete: false, ..summary.clone() })?;
        exports::write(&self.path, take, &summary)?;
        write_report(&self.path, take, &summary)
    }

    /// Completes the files, and adds the exports and the report.
    pub fn finish(mut self, take: &Take) -> Result<Summary, Error> {
        self.try_to_finish(take)
    }

    /// Like [`Self::finish`], and can be called again if it fails.
    pub fn try_to_finish(&mut self, take: &Take) -> Result<Summary, Error> {
        self.tables.iter_mut().try_for_each(Table::close)?;
        self.write_markers(&take.markers)?;
        let held = self.held_frames.as_deref().unwrap_or_default();
        let settle_frames = || settle::frames(&self.path.join(FRAMES), held, take);
        let (settled, summary) = side_by_side(settle_frames, || self.describe(take));
        settled?;
        self.held_frames = None;
        settle::bursts(&self.path.join(BURSTS), take)?;
        let summary = summary?;
        // Last, so that `complete` vouches for all the rest.
        self.write_summary(&summary)?;
        Ok(summary)
    }

    /// Writes the exports and the report, and returns the summary that they show.
    fn describe(&self, take: &Take) -> Result<Summary, Error> {
        let mut summary = take.summary();
        if self.history_stride > 1 {
            let message = format!(
                "Memory holds only one frame in {} of so long a take. Log the take to keep all.",
                self.history_stride
            );
            for channel in &mut summary.channels {
                channel.warnings.insert(0, WarningCode::DroppedFrames.with(&message));
                channel.judge();
            }
        }
        let (exported, reported) = side_by_side(
            || exports::write(&self.path, take, &summary),
            || write_report(&self.path, take, &summary),
        );
        exported.and(reported).map(|()| summary)
    }

    fn write_summary(&self, summary: &Summary) -> Result<(), Error> {
        replace(&self.path.join(SUMMARY), |path| {
            fs::write(path, serde_json::to_string_pretty(summary)? + "\n")
        })
    }
}
