use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::{AR, BURSTS, ENVELOPE, EVOKED, FRAMES, SUMMARY, VELOCITY, exports, replace};
use crate::error::Context;
use crate::rows::Columns;
use crate::{
    ArRow, BurstRow, EnvelopeRow, Error, EvokedRow, FrameRow, Row, Summary, Take, VelocityRow,
    Warning, write_report,
};

/// A results folder that is being written.
pub struct Folder {
    path: PathBuf,
    tables: Vec<(&'static str, csv::Writer<File>)>,
}

impl Folder {
    /// Starts the files of `take` in `path`, which is created if need be. Files that are already
    /// there are an error, and stay as they are.
    pub fn create(path: &Path, take: &Take) -> Result<Self, Error> {
        fs::create_dir_all(path).cannot("create", path)?;
        let mut folder = Self { path: path.into(), tables: Vec::new() };
        let settings = &take.setup.settings;
        let tables = [
            (FRAMES, FrameRow::COLUMNS, true),
            (BURSTS, BurstRow::COLUMNS, true),
            (ENVELOPE, EnvelopeRow::COLUMNS, true),
            (AR, ArRow::COLUMNS, settings.ar.is_some()),
            (VELOCITY, VelocityRow::COLUMNS, settings.velocity.is_some()),
            (EVOKED, EvokedRow::COLUMNS, settings.evoked.is_some()),
        ];
        for (name, columns, _) in tables.into_iter().filter(|table| table.2) {
            let path = path.join(name);
            let file = File::create_new(&path).cannot("create", &path)?;
            let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(file);
            writer.write_record(columns).cannot("write", &path)?;
            folder.tables.push((name, writer));
        }
        folder.checkpoint(take)?;
        Ok(folder)
    }

    /// Starts a folder with the rows that `take` has kept so far.
    pub fn create_with_history(path: &Path, take: &Take) -> Result<Self, Error> {
        let mut folder = Self::create(path, take)?;
        for channel in &take.channels {
            let frames = channel.frames().iter().map(|&frame| {
                Row::Frame(FrameRow { active: channel.is_active(frame.time_s).into(), ..frame })
            });
            let mut rows = frames
                .chain(channel.bursts().iter().copied().map(Row::Burst))
                .chain(channel.envelope.rows().iter().copied().map(Row::Envelope))
                .chain(channel.ar().iter().copied().map(Row::Ar))
                .chain(channel.velocity().iter().copied().map(Row::Velocity))
                .chain(channel.evoked().iter().copied().map(Row::Evoked));
            rows.try_for_each(|row| folder.append(&row))?;
        }
        Ok(folder)
    }

    /// Writes a whole folder from what `take` has kept. A burst under way ends with the take.
    pub fn save(path: &Path, take: &Take) -> Result<Summary, Error> {
        let mut take = take.clone();
        take.channels
            .iter_mut()
            .for_each(|channel| channel.cut_open_burst(&take.setup, take.duration_s));
        let stride = take.channels.iter().map(|channel| channel.frames.stride()).max().unwrap_or(1);
        if stride > 1 {
            let message = format!(
                "Memory holds only one frame in {stride} of so long a take. Turn logging on to keep all."
            );
            take.warnings.push(Warning::new("dropped_frames", message));
        }
        Self::create_with_history(path, &take)?.finish(&take)
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Adds a row that [`Take::push`] returned. It may wait in a buffer until the next flush.
    pub fn append(&mut self, row: &Row) -> Result<(), Error> {
        match row {
            Row::Frame(row) => self.write(FRAMES, row),
            Row::Burst(row) => self.write(BURSTS, row),
            Row::Envelope(row) => self.write(ENVELOPE, row),
            Row::Ar(row) => self.write(AR, row),
            Row::Velocity(row) => self.write(VELOCITY, row),
            Row::Evoked(row) => self.write(EVOKED, row),
        }
    }

    fn write(&mut self, table: &str, row: &impl Columns) -> Result<(), Error> {
        let Some((name, writer)) = self.tables.iter_mut().find(|(name, _)| *name == table) else {
            return Ok(());
        };
        writer.serialize(row).or_else(|error| Err(error).cannot("write", &self.path.join(name)))
    }

    /// Hands all rows to the system, where they outlive this process.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.tables
            .iter_mut()
            .try_for_each(|(name, it)| it.flush().cannot("write", &self.path.join(name)))
    }

    /// Flushes, and writes the summary so far, marked as not complete.
    pub fn checkpoint(&mut self, take: &Take) -> Result<(), Error> {
        self.flush()?;
        self.write_summary(&Summary { complete: false, ..take.summary() })
    }

    /// A checkpoint with the exports and the report, for a take that may or may not go on.
    pub fn checkpoint_with_report(&mut self, take: &Take) -> Result<(), Error> {
        self.checkpoint(take)?;
        let summary = take.summary();
        exports::write(&self.path, take, &summary)?;
        write_report(&self.path, take, &summary)
    }

    /// Completes the files, and adds the exports and the report.
    pub fn finish(mut self, take: &Take) -> Result<Summary, Error> {
        self.flush()?;
        self.tables.clear();
        if take.channels.iter().any(|channel| channel.activity_was_revised) {
            let path = self.path.join(FRAMES);
            replace(&path, |revised| revise_activity(&path, revised, take))?;
        }
        let summary = take.summary();
        exports::write(&self.path, take, &summary)?;
        write_report(&self.path, take, &summary)?;
        // Last, so that `complete` vouches for all the rest.
        self.write_summary(&summary)?;
        Ok(summary)
    }

    fn write_summary(&self, summary: &Summary) -> Result<(), Error> {
        replace(&self.path.join(SUMMARY), |path| {
            fs::write(path, serde_json::to_string_pretty(summary)? + "\n")
        })
    }
}

/// Some bursts are known only after their frames were written, such as one that a take starts in.
fn revise_activity(from: &Path, to: &Path, take: &Take) -> io::Result<()> {
    let (mut reader, mut writer) = (csv::Reader::from_path(from)?, csv::Writer::from_path(to)?);
    let column =
        |name: &str| FrameRow::COLUMNS.iter().position(|column| *column == name).unwrap_or(0);
    let [channel, time, active] = ["channel", "time_s", "active"].map(column);
    writer.write_record(reader.headers()?)?;
    let mut record = csv::StringRecord::new();
    while reader.read_record(&mut record)? {
        let number = record[channel].parse().ok();
        let channel = take.channels.iter().find(|it| Some(it.info.channel) == number);
        let is_active =
            channel.zip(record[time].parse().ok()).is_some_and(|(it, time_s)| it.is_active(time_s));
        let revised = if is_active { "1" } else { "0" };
        writer.write_record(
            record.iter().enumerate().map(|(at, cell)| if at == active { revised } else { cell }),
        )?;
    }
    writer.flush()
}
