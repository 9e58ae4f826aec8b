//! What is kept between runs, in one file.

use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use myobench_analyzer::standalone::State;
use myobench_results::internal::rename_patiently;
use serde::{Deserialize, Serialize};

use crate::input::Choice;

const FORMAT: u32 = 1;
const NAME: &str = "settings.json";

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    format: u32,
    pub input: Option<Choice>,
    /// What a DAW would keep of the analyzer.
    pub analyzer: Option<State>,
}

impl Settings {
    pub fn new(input: Option<Choice>, analyzer: State) -> Self {
        Self { format: FORMAT, input, analyzer: Some(analyzer) }
    }
}

/// The right to write them, which one program has at a time.
pub struct SettingsFile {
    path: PathBuf,
    written: String,
    _lock: File,
}

/// What was found in the folder.
pub struct Opened {
    pub settings: Settings,
    /// `None` if nothing may be saved.
    pub file: Option<SettingsFile>,
    /// For the user.
    pub problem: Option<String>,
}

impl SettingsFile {
    /// Settings that cannot be read are never written over.
    pub fn open(folder: &Path) -> Opened {
        let path = folder.join(NAME);
        let unsaved = |settings, cause: String| Opened {
            settings,
            file: None,
            problem: Some(format!("{cause}, so this window's settings are not saved. Takes are.")),
        };
        let text = match fs::read(&path) {
            Ok(text) => text,
            Err(error) if error.kind() == ErrorKind::NotFound => b"{}".into(),
            Err(error) => {
                return unsaved(
                    Settings::default(),
                    format!("Cannot read {}: {error}", path.display()),
                );
            }
        };
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&text);
        let format = serde_json::from_slice::<serde_json::Value>(text).ok();
        if format.and_then(|all| all["format"].as_u64()) > Some(FORMAT.into()) {
            return unsaved(
                Settings::default(),
                format!("{} is a newer Myobench's", path.display()),
            );
        }
        let read = serde_json::from_slice::<Settings>(text);
        let file = match lock_in(folder) {
            Ok(lock) => Some(Self { path: path.clone(), written: String::new(), _lock: lock }),
            // Without its input, or both would log the same efforts.
            Err(cause) => {
                return unsaved(Settings { input: None, ..read.unwrap_or_default() }, cause);
            }
        };
        match read.map_err(|error| (error, set_aside(&path))) {
            Ok(settings) => Opened { settings, file, problem: None },
            Err((error, Ok(kept))) => {
                let problem = format!(
                    "The settings could not be read ({error}), and start afresh. The old ones are in {}",
                    kept.display()
                );
                Opened { settings: Settings::default(), file, problem: Some(problem) }
            }
            Err((error, Err(_))) => {
                unsaved(Settings::default(), format!("Cannot read {}: {error}", path.display()))
            }
        }
    }

    /// If they have changed. A crash leaves the old ones or the new.
    pub fn save(&mut self, settings: &Settings) -> Result<(), String> {
        let text = serde_json::to_string_pretty(settings).map_err(|error| error.to_string())?;
        if text == self.written {
            return Ok(());
        }
        let draft = self.path.with_extension("new");
        let write = || {
            let mut file = File::create(&draft)?;
            file.write_all(text.as_bytes())?;
            file.sync_all()?;
            drop(file);
            rename_patiently(&draft, &self.path)
        };
        write().map_err(|error| format!("Cannot save {}: {error}", self.path.display()))?;
        self.written = text;
        Ok(())
    }
}

fn lock_in(folder: &Path) -> Result<File, String> {
    let lock = fs::create_dir_all(folder).and_then(|()| File::create(folder.join("settings.lock")));
    let lock = lock.map_err(|error| format!("Cannot write in {}: {error}", folder.display()))?;
    match lock.try_lock() {
        Err(TryLockError::WouldBlock) => Err("Myobench is open in another window".into()),
        // Some network drives have no locks.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(lock),
    }
}

fn set_aside(path: &Path) -> std::io::Result<PathBuf> {
    let mut names =
        (1..).map(|number: u32| path.with_extension(format!("unreadable-{number}.json")));
    let kept = names.find(|name| !name.exists()).ok_or(ErrorKind::AlreadyExists)?;
    rename_patiently(path, &kept).map(|()| kept)
}
