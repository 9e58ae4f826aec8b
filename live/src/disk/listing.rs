//! The disk's side of the folder chooser.

use std::path::{Path, PathBuf};

use myobench_results::safe_folder_name;

use crate::view::{Listing, Standing};

const MOST_LISTED: usize = 500;

pub fn list(path: PathBuf) -> Listing {
    let standing = match path.ancestors().find(|it| it.exists()) {
        Some(nearest) if !nearest.is_dir() => Standing::File,
        Some(nearest) if nearest == path => Standing::Folder,
        Some(_) => Standing::Missing,
        None => Standing::NoSuchDrive,
    };
    let entries =
        path.read_dir().into_iter().flatten().flatten().filter(|entry| entry.path().is_dir());
    let names = entries
        .filter_map(|entry| entry.file_name().into_string().ok())
        .filter(|name| !name.starts_with('.'));
    let mut folders: Vec<_> = names.take(MOST_LISTED).collect();
    folders.sort_by_key(|name| name.to_lowercase());
    Listing { path, standing, folders, error: None }
}

/// Lists the new folder, or else the old one with the cause.
pub fn make_folder(below: PathBuf, name: &str) -> Listing {
    let path = below.join(name);
    let make = |path: &Path| std::fs::create_dir_all(path).map_err(|error| error.to_string());
    match check_name(name).and_then(|()| make(&path)) {
        Ok(()) => list(path),
        Err(cause) => {
            Listing { error: Some(format!("Cannot make that folder: {cause}.")), ..list(below) }
        }
    }
}

/// A study's folders travel between systems, so a name must suit them all.
fn check_name(name: &str) -> Result<(), String> {
    match safe_folder_name(name) {
        safe if safe == name => Ok(()),
        safe if safe.is_empty() => Err("its name needs a letter or a digit".into()),
        safe => Err(format!("not every system takes its name. Try {safe}")),
    }
}
