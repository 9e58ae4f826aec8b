//! Several takes side by side: one table for statistics, and one page.

mod differences;
mod page;
mod table;

use std::fs;
use std::path::{Path, PathBuf};

use crate::files::{REPORT, replace};
use crate::report::overlay::Course;
use crate::text::shortened;
use crate::{ChannelInfo, Error, Summary, Trial, load};

const TABLE: &str = "summary.csv";

/// One take of a comparison, without its rows.
struct Compared {
    /// Counted from 1, in the order of the table.
    number: usize,
    folder: PathBuf,
    summary: Summary,
    /// That without the numbers of unusable channels.
    shown: Summary,
    /// Of each channel.
    courses: Vec<Option<Course>>,
}

impl Compared {
    fn load(folder: &Path) -> Result<Self, Error> {
        let (take, summary) = load(folder).map_err(|error| match error {
            Error::NewerFormat(format) => Error::NewerFolder { folder: folder.into(), format },
            other => other,
        })?;
        let settings = summary.fit_settings();
        let shown = summary.as_shown();
        let courses = take.channels.iter().zip(&shown.channels).map(|(channel, findings)| {
            Some(Course::of(channel, findings.fatigue.as_ref()?, &settings))
        });
        Ok(Self { number: 0, folder: folder.into(), courses: courses.collect(), summary, shown })
    }

    fn trial(&self) -> &Trial {
        &self.summary.setup.trial
    }

    /// The trial, or else the folder's name.
    fn title(&self) -> String {
        let name = self.folder.file_name().unwrap_or(self.folder.as_os_str());
        match self.trial().title() {
            title if title.is_empty() => shortened(&name.to_string_lossy(), Trial::MOST_NAME_CHARS),
            title => title,
        }
    }

    /// What matches a channel with those of other takes: its name, and also its number if that name
    /// is not its alone.
    fn muscle(&self, info: &ChannelInfo) -> String {
        let name = info.name.trim();
        let number = info.channel;
        let namesakes = self.summary.channels.iter().filter(|it| key(&it.info.name) == key(name));
        if name.is_empty() || name == number.to_string() {
            format!("Channel {number}")
        } else if namesakes.count() > 1 {
            format!("{name} (channel {number})")
        } else {
            name.into()
        }
    }
}

/// Names that differ only in case are typed for the same thing.
fn key(name: &str) -> String {
    name.trim().to_lowercase()
}

/// Each value once, in the order of first appearance, with the items that have it.
fn grouped<T>(items: impl IntoIterator<Item = (String, T)>) -> Vec<(String, Vec<T>)> {
    let mut groups: Vec<(String, Vec<T>)> = Vec::new();
    let mut places = std::collections::HashMap::new();
    for (value, item) in items {
        let place = *places.entry(key(&value)).or_insert(groups.len());
        if place == groups.len() {
            groups.push((value, Vec::new()));
        }
        groups[place].1.push(item);
    }
    groups
}

/// Results folders that have been read to be compared.
pub struct Comparison {
    takes: Vec<Compared>,
}

impl Comparison {
    /// The names of the files that it writes.
    pub const FILES: &[&str] = &[TABLE, REPORT];
    /// How its table begins, which tells it from a recording.
    pub const TABLE_START: &str = "take,participant,condition,";

    /// Reads the folders, and orders them by participant, condition and trial. Those that tie keep
    /// their order.
    pub fn load(folders: &[impl AsRef<Path>]) -> Result<Self, Error> {
        let takes = folders.iter().map(|folder| Compared::load(folder.as_ref()));
        let mut takes = takes.collect::<Result<Vec<_>, _>>()?;
        takes.sort_by_cached_key(|take| {
            let trial = take.trial();
            (key(&trial.participant), key(&trial.condition), trial.number)
        });
        takes.iter_mut().zip(1..).for_each(|(take, number)| take.number = number);
        Ok(Self { takes })
    }

    /// Each take's name and findings, in the order that they are numbered in, from 1.
    pub fn takes(&self) -> impl Iterator<Item = (String, &Summary)> {
        self.takes.iter().map(|take| (take.title(), &take.summary))
    }

    /// What makes the takes less comparable. Empty if they were measured alike.
    pub fn warnings(&self) -> Vec<String> {
        differences::all(&self.takes)
    }

    /// Writes or replaces [`Self::FILES`] in a folder that exists.
    pub fn write(&self, folder: &Path) -> Result<(), Error> {
        replace(&folder.join(TABLE), |path| table::write(path, &self.takes))?;
        replace(&folder.join(REPORT), |path| fs::write(path, page::render(self)))
    }
}
