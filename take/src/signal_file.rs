//! `signal.wav`, written as the take goes on.
//!
//! A crate's writer could not go on after a failed write, so this one keeps no buffer of its own:
//! it always writes from the kept signal, at the place where the file is known to be good.

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use myobench_dsp::Role;
use myobench_results::internal::rename_patiently;

use crate::error::About;
use crate::{KeptSignal, Result, SIGNAL_FILE};

const SAMPLE_BYTES: u64 = size_of::<f32>() as u64;
const HEADER_BYTES: u64 = 58;
const FORMAT_FLOAT: u16 = 3;
const FRAMES_PER_WRITE: usize = 1 << 16;

/// The file of a take that is being logged or saved. It is locked while this exists, so that no
/// other program finishes the take while it goes on.
pub struct SignalFile {
    path: PathBuf,
    file: File,
    channels: usize,
    frames: usize,
}

impl SignalFile {
    /// A file that is in `folder` already is an error, and stays as it is.
    pub fn create(folder: &Path) -> Result<Self> {
        Self::at(folder.join(SIGNAL_FILE))
    }

    /// Writes all of `kept` anew. The file that is in `folder` stays until the new one is whole.
    pub fn replace(folder: &Path, kept: &KeptSignal) -> Result<Self> {
        let path = folder.join(SIGNAL_FILE);
        let unfinished = path.with_added_extension("part");
        _ = fs::remove_file(&unfinished);
        let write = || {
            let mut new = Self::at(unfinished.clone())?;
            new.catch_up(kept)?;
            let renamed = new.sync().and_then(|()| rename_patiently(&unfinished, &path));
            renamed.about(|| format!("cannot write {}", path.display()))?;
            Ok(Self { path, ..new })
        };
        write().inspect_err(|_| _ = fs::remove_file(&unfinished))
    }

    /// Waits until the disk has what was written.
    pub fn sync(&self) -> io::Result<()> {
        self.file.sync_all()
    }

    fn at(path: PathBuf) -> Result<Self> {
        let file = File::create_new(&path).about(|| format!("cannot create {}", path.display()))?;
        // Some network drives have no locks, which is no reason to lose the signal.
        _ = file.try_lock();
        Ok(Self { path, file, channels: 0, frames: 0 })
    }

    /// Whether a running take is still writing the file in `folder`.
    pub(crate) fn is_in_use(folder: &Path) -> bool {
        let Ok(file) = File::open(folder.join(SIGNAL_FILE)) else { return false };
        matches!(file.try_lock_shared(), Err(std::fs::TryLockError::WouldBlock))
    }

    /// Writes what the file lacks, and leaves it readable. If that fails it can be called again. If
    /// it gains a channel, it is written anew. Returns the roles of its channels, for
    /// [`Setup::kept_roles`](myobench_results::Setup::kept_roles).
    pub fn catch_up(&mut self, kept: &KeptSignal) -> Result<Vec<String>> {
        let inputs = &kept.inputs;
        // Unused inputs at the end take no room.
        let channels = inputs.iter().rposition(|it| it.role != Role::Unused).map_or(0, |it| it + 1);
        let written = self.write(kept, channels);
        written.about(|| format!("cannot write {}", self.path.display()))?;
        Ok(inputs[..channels].iter().map(|input| input.role.name().into()).collect())
    }

    fn write(&mut self, kept: &KeptSignal, channels: usize) -> io::Result<()> {
        let rate_hz = kept.inputs.first().map_or(0.0, |input| input.rate_hz);
        if channels != self.channels {
            self.frames = 0;
            self.write_header(channels, rate_hz)?;
            self.file.set_len(HEADER_BYTES)?;
            self.channels = channels;
        }
        let inputs = &kept.inputs[..channels];
        let used = inputs.iter().filter(|input| input.role != Role::Unused);
        let all_frames = used.map(|input| input.count()).min().unwrap_or(0);
        while self.frames < all_frames {
            let frames = self.frames..all_frames.min(self.frames + FRAMES_PER_WRITE);
            let signals = inputs.iter().map(|input| input.read(frames.clone()));
            let signals = signals.collect::<io::Result<Vec<_>>>()?;
            let frame =
                |at: usize| signals.iter().map(move |it| it.get(at).copied().unwrap_or(0.0));
            let bytes: Vec<_> =
                (0..frames.len()).flat_map(frame).flat_map(f32::to_le_bytes).collect();
            let data_bytes = (frames.start * channels) as u64 * SAMPLE_BYTES;
            self.file.seek(SeekFrom::Start(HEADER_BYTES + data_bytes))?;
            self.file.write_all(&bytes)?;
            self.frames = frames.end;
        }
        self.write_header(channels, rate_hz)
    }

    /// WAV states whole rates only. The summary has the exact one.
    fn write_header(&mut self, channels: usize, rate_hz: f64) -> io::Result<()> {
        let frame_bytes = channels as u64 * SAMPLE_BYTES;
        let data_bytes = self.frames as u64 * frame_bytes;
        let riff_bytes = u32::try_from(HEADER_BYTES - 8 + data_bytes)
            .map_err(|_| io::Error::other("a WAV file holds 4 GB at most"))?;
        let rate_hz = rate_hz.round() as u32;
        let fields: [&[u8]; 16] = [
            b"RIFF",
            &riff_bytes.to_le_bytes(),
            b"WAVEfmt ",
            &18_u32.to_le_bytes(),
            &FORMAT_FLOAT.to_le_bytes(),
            &(channels as u16).to_le_bytes(),
            &rate_hz.to_le_bytes(),
            &(rate_hz * frame_bytes as u32).to_le_bytes(),
            &(frame_bytes as u16).to_le_bytes(),
            &32_u16.to_le_bytes(),
            &0_u16.to_le_bytes(),
            b"fact",
            &4_u32.to_le_bytes(),
            &(self.frames as u32).to_le_bytes(),
            b"data",
            &(data_bytes as u32).to_le_bytes(),
        ];
        self.file.rewind()?;
        self.file.write_all(&fields.concat())
    }
}

#[cfg(test)]
mod tests {
    use myobench_dsp::Input;

    use super::*;

    #[test]
    fn it_is_readable_after_each_step_and_gains_an_input_that_joins() {
        let folder = tempfile::tempdir().unwrap();
        let read = || {
            let reader = hound::WavReader::open(folder.path().join(SIGNAL_FILE)).unwrap();
            (reader.spec().sample_rate, reader.into_samples().map(Result::unwrap).collect())
        };
        let inputs = [Role::Muscle, Role::Unused, Role::Unused].map(|it| Input::new(44_100.0, it));
        let mut kept = KeptSignal::new(&inputs, true, 1.0);
        let mut file = SignalFile::create(folder.path()).unwrap();
        kept.inputs[0].extend(&[0.5, 0.25]).unwrap();
        assert_eq!(file.catch_up(&kept).unwrap(), ["muscle"]);
        #[cfg(unix)]
        assert_eq!(read(), (2005, vec![0.5_f32, 0.25]));

        kept.inputs[0].extend(&[0.125]).unwrap();
        kept.inputs[1].extend(&[1.0, 2.0, 3.0, 4.0]).unwrap();
        kept.inputs[1].role = Role::Force;
        assert_eq!(file.catch_up(&kept).unwrap(), ["muscle", "force"]);
        assert!(SignalFile::is_in_use(folder.path()) && SignalFile::create(folder.path()).is_err());
        drop(file);
        assert!(!SignalFile::is_in_use(folder.path()));
        assert_eq!(read(), (2005, vec![0.5_f32, 1.0, 0.25, 2.0, 0.125, 3.0]));

        // The old file outlives an attempt to replace it that fails.
        let obstacle = folder.path().join("signal.wav.part");
        kept.inputs[0].extend(&[0.0625]).unwrap();
        fs::create_dir(&obstacle).unwrap();
        assert!(SignalFile::replace(folder.path(), &kept).is_err() && read().1.len() == 6);
        fs::remove_dir(&obstacle).unwrap();
        drop(SignalFile::replace(folder.path(), &kept).unwrap());
        assert_eq!(read().1[6..], [0.0625, 4.0]);
    }
}
