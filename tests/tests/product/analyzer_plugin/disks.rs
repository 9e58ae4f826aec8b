//! Disks that fail, stall or lose files in the middle of a take.

use std::fs;
use std::path::{Path, PathBuf};
#[cfg(unix)]
use std::process::Command;

use myobench_host::Plugin;
use myobench_reference::sine;
use myobench_tests::{
    Results, Scratch, eventually, finished, folder_with_frames, logging_analyzer, takes,
};

fn play(plugin: &mut Plugin, seconds: usize) {
    let tone = sine(77.0, 2000.0, 1.0, 0.1).repeat(seconds);
    let mut signals = [tone.clone()];
    plugin.run(&mut signals, 100).unwrap();
    assert!(signals == [tone]);
}

/// Another sample rate does, while a mere stop would not.
fn end_take(plugin: &mut Plugin) {
    [4000.0, 2000.0].into_iter().for_each(|rate_hz| plugin.activate(rate_hz, 1).unwrap());
}

/// A take of 2 s so far, whose log is at rest: when audio pauses, the report is written last.
fn paused_take(logs: &Path) -> (Plugin, PathBuf) {
    let mut plugin = logging_analyzer(logs, 2000.0, 1, &[]);
    play(&mut plugin, 2);
    let folder = folder_with_frames(logs, 1);
    eventually(|| folder.join("report.html").exists().then_some(()));
    (plugin, folder)
}

/// Nothing can be renamed onto a folder, as nothing can onto a file that Windows holds open.
fn block(file: &Path) {
    fs::remove_file(file).and_then(|()| fs::create_dir(file)).unwrap();
}

#[track_caller]
fn assert_whole(take: &Results, seconds: usize) {
    assert_eq!(take.summary["complete"], true);
    assert_eq!(take.column("frames", "mdf_hz").len(), 10 * seconds - 9);
    assert!(take.text("report.html").contains("Methods"));
    assert!(!take.warnings().contains(&"dropped_frames"));
}

#[test]
fn a_blocked_checkpoint_stops_no_row_and_the_folder_is_completed_once_it_is_free() {
    let scratch = Scratch::default();
    let logs = scratch.path("logs");
    let (mut plugin, folder) = paused_take(&logs);
    block(&folder.join("summary.json"));
    play(&mut plugin, 3);
    // Long enough for the checkpoint of a pause to be tried.
    std::thread::sleep(std::time::Duration::from_secs(2));
    play(&mut plugin, 62);
    folder_with_frames(&logs, 650);
    fs::remove_dir(folder.join("summary.json")).unwrap();
    drop(plugin);
    assert_whole(&finished(&folder), 67);
    assert_eq!(takes(&logs).len(), 1);
}

#[test]
fn a_folder_that_cannot_be_completed_is_saved_anew_from_memory() {
    let harms: [fn(&Path); 4] = [
        |folder| block(&folder.join("report.html")),
        // Only the reviewed results cannot be put there.
        |folder| fs::write(folder.join(".myobench-summary.json.part"), "").unwrap(),
        |folder| fs::remove_file(folder.join("frames.csv")).unwrap(),
        |folder| fs::remove_dir_all(folder).unwrap(),
    ];
    for harm in harms {
        let scratch = Scratch::default();
        let (mut plugin, folder) = paused_take(&scratch.path("logs"));
        harm(&folder);
        play(&mut plugin, 8);
        let name = folder.file_name().unwrap().display();
        let is_left = folder.exists();
        let anew =
            if is_left { folder.with_file_name(format!("{name}-2")) } else { folder.clone() };
        drop(plugin);
        assert_whole(&finished(&anew), 10);
        let read_note = || fs::read_to_string(folder.join("unfinished.txt")).ok();
        let note = if is_left { eventually(read_note) } else { read_note().unwrap_or_default() };
        assert_eq!(note.contains(anew.to_str().unwrap()), is_left, "{note}");
        scratch.run("compare logs --out both");
        assert_eq!(scratch.read("both/summary.csv").lines().count(), 2, "it is one take");
    }
}

#[test]
fn takes_wait_in_memory_for_a_log_folder_that_cannot_be_made_yet() {
    let scratch = Scratch::default();
    scratch.write("logs", "a file where the folder should be");
    let logs = scratch.path("logs/below");
    let mut plugin = logging_analyzer(&logs, 2000.0, 1, &[]);
    play(&mut plugin, 3);
    end_take(&mut plugin);
    play(&mut plugin, 4);
    fs::remove_file(scratch.path("logs")).unwrap();
    play(&mut plugin, 1);
    let folders = eventually(|| {
        let mut folders: Vec<_> = logs.read_dir().ok()?.flatten().map(|it| it.path()).collect();
        folders.sort();
        (folders.len() == 2).then_some(folders)
    });
    drop(plugin);
    assert_whole(&finished(&folders[0]), 3);
    assert_whole(&finished(&folders[1]), 5);
}

/// Writing to a pipe that nobody reads blocks, as a stalled disk does. Returns the pipe.
#[cfg(unix)]
fn stall(plugin: &mut Plugin, folder: &Path) -> PathBuf {
    let pipe = folder.join("report.html.part");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    // This is the last file before the report.
    fs::remove_file(folder.join("bursts.reaper.csv")).unwrap();
    play(plugin, 1);
    eventually(|| folder.join("bursts.reaper.csv").exists().then_some(()));
    pipe
}

#[cfg(unix)]
#[test]
fn a_stalled_disk_loses_nothing_and_holds_up_neither_the_next_take_nor_the_host() {
    let scratch = Scratch::default();
    let logs = scratch.path("logs");
    let (mut plugin, folder) = paused_take(&logs);
    let pipe = stall(&mut plugin, &folder);
    play(&mut plugin, 1200);
    end_take(&mut plugin);
    play(&mut plugin, 4);
    // Nothing ends the stall before this returns, and the library is unloaded.
    drop(plugin);
    let next = eventually(|| logs.read_dir().ok()?.flatten().find(|it| it.path() != folder));
    assert_whole(&finished(&next.path()), 4);
    assert_eq!(Results::open(&folder).summary["complete"], false);
    fs::read(&pipe).unwrap();
    assert_whole(&finished(&folder), 1203);
}
