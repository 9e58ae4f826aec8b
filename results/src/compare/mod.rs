//! Several takes side by side: tables for statistics, the means over people, and one page.

mod cells;
mod differences;
mod entry;
mod figure;
mod files;
mod finding;
mod group_tables;
mod groups;
mod measures;
mod page;
mod parts;
mod table;

use std::path::Path;

pub use entry::{Entry, Missing};
pub use files::{BATCH_FILES, is_of_many_takes, write_batch};

use crate::threads::map_side_by_side;
use crate::{Error, Summary};

fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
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
    takes: Vec<Entry>,
    missing: Vec<Missing>,
    /// In the order that they are shown in. A difference is a later one less an earlier.
    conditions: Vec<String>,
}

impl Comparison {
    /// The names of the files that it writes.
    pub const FILES: &[&str] = files::COMPARISON_FILES;
    /// How its table begins, which tells it from a recording.
    pub const TABLE_START: &str = "take,participant,condition,";

    /// Reads the folders, and orders them by participant, condition and trial. Those that tie keep
    /// their order. Conditions are shown in the order that they were recorded in, if that is known.
    pub fn load(folders: &[impl AsRef<Path>]) -> Result<Self, Error> {
        let folders: Vec<_> = folders.iter().map(AsRef::as_ref).collect();
        let takes = map_side_by_side(&folders, |folder| Entry::load(folder));
        let takes = takes.into_iter().collect::<Result<Vec<_>, _>>()?;
        let mut in_time: Vec<_> = takes.iter().collect();
        if takes.iter().all(|take| take.trial().recorded_at.is_some()) {
            in_time.sort_by_key(|take| &take.trial().recorded_at);
        }
        let conditions = conditions_of(in_time);
        Ok(Self::new(takes, Vec::new(), conditions))
    }

    /// Of a study, whose table has the conditions in their order. It may change in any release.
    #[doc(hidden)]
    pub fn of_study(takes: Vec<Entry>, missing: Vec<Missing>) -> Self {
        let conditions = conditions_of(&takes);
        Self::new(takes, missing, conditions)
    }

    fn new(mut takes: Vec<Entry>, missing: Vec<Missing>, conditions: Vec<String>) -> Self {
        takes.sort_by_cached_key(|take| {
            let trial = take.trial();
            (key(&trial.participant), key(&trial.condition), trial.number)
        });
        takes.iter_mut().zip(1..).for_each(|(take, number)| take.number = number);
        groups::name_muscles(&mut takes);
        Self { takes, missing, conditions }
    }

    fn place_of_condition(&self, take: &Entry) -> usize {
        let condition = key(&take.trial().condition);
        self.conditions.iter().position(|name| key(name) == condition).unwrap_or(0)
    }

    /// Each take's name and findings, in the order that they are numbered in, from 1.
    pub fn takes(&self) -> impl Iterator<Item = (String, &Summary)> {
        self.takes.iter().map(|take| (take.title(), &take.summary))
    }

    /// What its page opens with: a paragraph for each muscle, and what the means leave out.
    pub fn findings(&self) -> Vec<String> {
        let paragraphs = finding::paragraphs(self, &self.muscles()).into_iter();
        paragraphs.map(|paragraph| paragraph.join(" ").trim().into()).collect()
    }

    /// What makes the takes less comparable. Empty if they were measured alike.
    pub fn warnings(&self) -> Vec<String> {
        differences::all(&self.takes, &self.muscles())
    }

    /// Writes or replaces [`Self::FILES`] in a folder that exists.
    pub fn write(&self, folder: &Path) -> Result<(), Error> {
        files::write_comparison(folder, self)
    }
}

fn conditions_of<'a>(takes: impl IntoIterator<Item = &'a Entry>) -> Vec<String> {
    let conditions = takes.into_iter().map(|take| (take.trial().condition.trim().into(), ()));
    grouped(conditions).into_iter().map(|(name, _)| name).collect()
}
