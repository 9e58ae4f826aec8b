//! The thread that does what `myobench analyze`, `compare` or `study` would, with their defaults.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex};

use anyhow::{Context, Result, bail, ensure};
use myobench_command::{explain, recordings_under, study};
use myobench_live::link::lock;
use myobench_read::Hints;
use myobench_results::internal::{REPORT, holds_results};
use myobench_results::{Trial, load_summary};
use myobench_take::file::{Analysis, Recording, Source, rebuild_report};
use myobench_take::folders::{folder_name, folder_names};
use myobench_take::{Destination, Error, compare};

use super::question::{Answer, Question, Topic};

/// More than the window has room for are in the comparison's page, or were passed over anyway.
const MOST_REMARKS: usize = 6;

pub enum Event {
    Ask(Question, Sender<Answer>),
    Done(Result<Outcome, String>),
}

#[derive(Default)]
pub struct Outcome {
    /// Results folders.
    pub takes: Vec<PathBuf>,
    /// What the system is to show.
    pub document: Option<PathBuf>,
    pub text: String,
    pub has_failures: bool,
}

#[derive(Clone, Default)]
pub struct Progress {
    pub text: String,
    /// From 0 to 1, if it is known.
    pub share: Option<f32>,
}

pub struct Job {
    /// Where results go.
    pub root: PathBuf,
    pub events: Sender<Event>,
    pub progress: Arc<Mutex<Progress>>,
    pub cancel: Arc<AtomicBool>,
}

/// What the user has said of a file.
#[derive(Clone, Default)]
struct Said {
    hints: Hints,
    channels: Vec<String>,
}

impl Job {
    pub fn run(self, paths: &[PathBuf]) {
        let outcome = self.open(paths).map_err(|error| explain(&error));
        let outcome = if self.cancel.load(Relaxed) { Ok(Outcome::default()) } else { outcome };
        _ = self.events.send(Event::Done(outcome));
    }

    fn tell(&self, text: &str) {
        lock(&self.progress).text = text.into();
    }

    fn open(&self, paths: &[PathBuf]) -> Result<Outcome> {
        if let Some(absent) = paths.iter().find(|path| !path.exists()) {
            bail!("there is no {}", absent.display());
        }
        let mut takes: Vec<_> = paths.iter().flat_map(|path| results_at(path)).collect();
        let others: Vec<_> = paths.iter().filter(|path| results_of(path).is_none()).collect();
        if let [table] = paths
            && takes.is_empty()
            && study::is_table(table)
        {
            return self.run_study(table);
        }
        let remarks = Mutex::new(Vec::new());
        let mut recordings = Vec::new();
        for path in others {
            let remark = |line: &str| lock(&remarks).push(line.to_owned());
            let found =
                if path.is_dir() { recordings_under(path, &remark)? } else { vec![path.clone()] };
            let (logged, files): (Vec<_>, Vec<_>) = found.into_iter().partition(|it| it.is_dir());
            takes.extend(logged);
            recordings.extend(files);
        }
        takes.sort();
        takes.dedup();
        ensure!(
            takes.len() + recordings.len() > 0,
            "there is no recording in {}",
            name_of(&paths[0])
        );
        if let [folder] = paths
            && recordings.len() > 1
            && let Answer::WriteTable =
                self.ask(folder, String::new(), Topic::Folder(recordings.len()), false)?
        {
            let (table, rows) = study::write_template(folder, None, &|_| {})?;
            let text = format!(
                "{} has {rows} rows. Fill it in, save it, and open it here.",
                table.display()
            );
            return Ok(Outcome { document: Some(table), text, ..Outcome::default() });
        }
        // One that a crash has cut off still awaits its review.
        for take in takes.iter().filter(|take| load_summary(take).is_ok_and(|own| own.provisional))
        {
            rebuild_report(take)?;
        }
        match (&takes[..], &recordings[..]) {
            ([_], []) => Ok(Outcome { takes, ..Outcome::default() }),
            ([], [file]) => {
                let folder = self.new_folder(file);
                self.measure(file, &folder, &mut Said::default(), [0, 1]).context(name_of(file))?;
                let text = format!("The results are in {}", folder.display());
                Ok(Outcome { takes: vec![folder], text, ..Outcome::default() })
            }
            _ => self.run_batch(&paths[0], takes, &recordings, lock(&remarks).clone()),
        }
    }

    /// One that is not there yet, so that nothing is replaced.
    fn new_folder(&self, input: &Path) -> PathBuf {
        let name = format!("{}-results", folder_name(input, &Trial::default()));
        let mut folder = self.root.join(&name);
        for number in 2_u32.. {
            if !folder.exists() {
                break;
            }
            folder = self.root.join(format!("{name}-{number}"));
        }
        folder
    }

    fn run_batch(
        &self,
        first: &Path,
        mut takes: Vec<PathBuf>,
        recordings: &[PathBuf],
        remarks: Vec<String>,
    ) -> Result<Outcome> {
        let home =
            self.new_folder(if first.is_dir() { first } else { first.parent().unwrap_or(first) });
        let unlabelled = Trial::default();
        let names =
            folder_names(&recordings.iter().map(|file| (&**file, &unlabelled)).collect::<Vec<_>>());
        let (mut failures, mut said_of_all) = (Vec::new(), Said::default());
        for (index, (file, name)) in recordings.iter().zip(names).enumerate() {
            let folder = home.join(name);
            match self.measure(file, &folder, &mut said_of_all, [index, recordings.len()]) {
                Ok(()) => takes.push(folder),
                Err(error) if self.cancel.load(Relaxed) => return Err(error),
                Err(error) => failures.push(format!("{}: {error:#}", name_of(file))),
            }
        }
        ensure!(!takes.is_empty(), "none could be analyzed.\n{}", shortened(failures));
        self.tell("Comparing");
        compare(&takes, &Destination { folder: home.clone(), replaces: false })?;
        let all = takes.len() + failures.len();
        let headline = format!("{} of {all} are compared in {}", takes.len(), home.display());
        let has_failures = !failures.is_empty();
        let text = shortened([vec![headline], failures, remarks].concat());
        Ok(Outcome { takes, document: Some(home.join(REPORT)), text, has_failures })
    }

    /// Asks for what the file leaves unsaid. It is file `index` of `count`. What was said of all
    /// files is used only where it is needed, so that it overrules no file that speaks for itself.
    fn measure(
        &self,
        file: &Path,
        folder: &Path,
        said_of_all: &mut Said,
        [index, count]: [usize; 2],
    ) -> Result<()> {
        self.tell(&format!("Analyzing {}", name_of(file)));
        let advance = |share: f64| {
            lock(&self.progress).share = Some(((index as f64 + share) / count as f64) as f32);
        };
        let mut said = Said::default();
        let mut tried = Vec::new();
        let sheets = myobench_read::sheets_of_numbers(file);
        let mut doubt = (sheets.len() > 1).then(|| (String::new(), Topic::Sheet(sheets)));
        loop {
            if let Some((problem, topic)) = doubt {
                let is_new = !tried.contains(&std::mem::discriminant(&topic));
                tried.push(std::mem::discriminant(&topic));
                if !(is_new && said.borrow_from(said_of_all, &topic)) {
                    match self.ask(file, problem, topic.clone(), index + 1 < count)? {
                        Answer::Text { text, is_for_all } => {
                            said.take(&topic, &text);
                            if is_for_all {
                                said_of_all.take(&topic, &text);
                            }
                        }
                        _ => bail!("it was skipped"),
                    }
                }
            }
            let analysis = Analysis {
                channels: said.channels.clone(),
                cancel: self.cancel.clone(),
                ..Analysis::default()
            };
            let source = Source { path: file.into(), hints: said.hints.clone() };
            let destination = Destination { folder: folder.into(), replaces: false };
            doubt = match analysis.run(Recording::File(&source), &destination, &advance) {
                Ok(_) => return Ok(()),
                Err(error) => Some(doubt_in(&error).ok_or(error)?),
            };
        }
    }

    fn ask(&self, path: &Path, problem: String, topic: Topic, has_more: bool) -> Result<Answer> {
        let (reply, answer) = channel();
        let question = Question::new(name_of(path), problem, topic, has_more);
        _ = self.events.send(Event::Ask(question, reply));
        answer.recv().map_err(|_| {
            self.cancel.store(true, Relaxed);
            Error::Cancelled.into()
        })
    }

    fn run_study(&self, table: &Path) -> Result<Outcome> {
        let destination = study::destination(table, None, false);
        let outcome =
            study::carry_out(table, &destination, &self.cancel, &|line| self.tell(line), None)?;
        let home = destination.folder;
        let headline = format!("The study's results are in {}", home.display());
        let failed = outcome.failures.iter();
        let failures = failed
            .map(|failure| format!("Row {}, {}: {}", failure.row, failure.file, failure.cause));
        let text = shortened([headline].into_iter().chain(failures).collect());
        // Its takes stay out of the window's table, since the study's own labels them.
        let has_failures = !outcome.failures.is_empty();
        Ok(Outcome { document: Some(home.join(REPORT)), text, has_failures, takes: Vec::new() })
    }
}

impl Said {
    fn take(&mut self, topic: &Topic, text: &str) {
        let list = || text.split([',', ';']).map(|item| item.trim().to_owned()).collect();
        match topic {
            Topic::Rate(_) => self.hints.rate_hz = Topic::rate_in(text),
            Topic::Decimal => self.hints.decimal = Some(Topic::decimal_in(text)),
            Topic::Sheet(_) => self.hints.sheet = Some(text.into()),
            Topic::Variables => self.hints.variables = list(),
            Topic::Channels => self.channels = list(),
            Topic::Folder(_) => {}
        }
    }

    /// Returns whether `other` had an answer on this.
    fn borrow_from(&mut self, other: &Self, topic: &Topic) -> bool {
        let (own, theirs) = (&mut self.hints, other.hints.clone());
        match topic {
            Topic::Rate(_) => theirs.rate_hz.map(|rate_hz| own.rate_hz = Some(rate_hz)),
            Topic::Decimal => theirs.decimal.map(|decimal| own.decimal = Some(decimal)),
            Topic::Sheet(names) => {
                theirs.sheet.filter(|name| names.contains(name)).map(|name| own.sheet = Some(name))
            }
            Topic::Variables => {
                (!theirs.variables.is_empty()).then(|| own.variables = theirs.variables)
            }
            Topic::Channels => {
                (!other.channels.is_empty()).then(|| self.channels.clone_from(&other.channels))
            }
            Topic::Folder(_) => None,
        }
        .is_some()
    }
}

/// The problem, and what would settle it, if an answer can.
fn doubt_in(error: &Error) -> Option<(String, Topic)> {
    match error {
        Error::About { cause, .. } => doubt_in(cause),
        Error::Read(error) => Some((error.to_string(), Topic::of(error)?)),
        _ => None,
    }
}

/// The results folder that `path` is, or is a file of.
fn results_of(path: &Path) -> Option<PathBuf> {
    let is_own = myobench_results::RESULT_FILES.iter().any(|name| path.ends_with(name))
        || path.ends_with(myobench_take::SIGNAL_FILE);
    let folder = if is_own { path.parent()? } else { path };
    holds_results(folder).then(|| folder.to_owned())
}

/// That, or else those that it holds, unless they lie beside recordings, which they may be of.
fn results_at(path: &Path) -> Vec<PathBuf> {
    if let Some(folder) = results_of(path) {
        return vec![folder];
    } else if recordings_under(path, &|_| {}).is_ok_and(|found| found.iter().any(|it| it.is_file()))
    {
        return Vec::new();
    }
    let inside = path.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    inside.filter(|folder| holds_results(folder)).collect()
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

fn shortened(mut lines: Vec<String>) -> String {
    if lines.len() > MOST_REMARKS {
        let more = lines.split_off(MOST_REMARKS - 1).len();
        lines.push(format!("and {more} more"));
    }
    lines.join("\n")
}
