//! The system's own choosers of files.

use std::path::PathBuf;
use std::pin::Pin;
use std::sync::mpsc::{Receiver, channel};

use myobench_app::{Desktop, Wanted};
use rfd::{AsyncFileDialog, FileHandle};

pub struct SystemDesktop;

impl Desktop for SystemDesktop {
    /// macOS wants the chooser made on this thread. Another waits for it, so that the window goes on.
    fn choose(&self, wanted: Wanted) -> Receiver<Vec<PathBuf>> {
        let dialog = AsyncFileDialog::new();
        let chosen: Pin<Box<dyn Future<Output = Option<Vec<FileHandle>>> + Send>> = match wanted {
            Wanted::Files => Box::pin(dialog.set_title("Open recordings or a study").pick_files()),
            Wanted::Folder => {
                let folder = dialog.set_title("Open a folder or a take").pick_folder();
                Box::pin(async { folder.await.map(|folder| vec![folder]) })
            }
        };
        let (sender, receiver) = channel();
        std::thread::spawn(move || {
            let files = pollster::block_on(chosen).unwrap_or_default();
            _ = sender.send(files.into_iter().map(PathBuf::from).collect());
        });
        receiver
    }
}
