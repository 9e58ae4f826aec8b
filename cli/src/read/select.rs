//! Chooses the signals to analyze, and streams them.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use myobench_results::{ChannelInfo, Settings, Setup, Warning};

use super::{HIGHEST_RATE_HZ, Hints, LOWEST_RATE_HZ, Recording};

/// A weighted sum of a recording's signals.
#[derive(Clone)]
pub struct Pick {
    pub info: ChannelInfo,
    terms: Vec<(usize, f32)>,
}

impl Pick {
    pub fn minus(&self, other: &Self) -> Result<Self> {
        let (a, b) = (&self.info, &other.info);
        ensure!(
            a.sample_rate_hz == b.sample_rate_hz && a.unit == b.unit,
            "{:?} and {:?} differ in rate or unit, so they have no difference",
            a.name,
            b.name
        );
        let negated = other.terms.iter().map(|&(index, weight)| (index, -weight));
        let mut pick =
            Self { info: a.clone(), terms: self.terms.iter().copied().chain(negated).collect() };
        pick.info.name = format!("{} − {}", a.name, b.name);
        Ok(pick)
    }

    pub fn check_rate(&self) -> Result<()> {
        let ChannelInfo { name, sample_rate_hz, .. } = &self.info;
        ensure!(
            (LOWEST_RATE_HZ..=HIGHEST_RATE_HZ).contains(sample_rate_hz),
            "{name:?} has {sample_rate_hz} samples/s, and EMG needs from {LOWEST_RATE_HZ} to {HIGHEST_RATE_HZ}"
        );
        Ok(())
    }
}

/// An open recording and the signals wanted from it.
pub struct Selection {
    pub picks: Vec<Pick>,
    pub recording: Recording,
    source: String,
    /// The recording's signals by channel number: the likely EMG first, then the others.
    order: Vec<usize>,
    signals: Vec<Vec<f32>>,
    counts: Vec<u64>,
}

impl Selection {
    pub fn open(path: &Path, hints: Hints) -> Result<Self> {
        let recording = super::open(path, hints)?;
        let mut order: Vec<_> = (0..recording.signals.len()).collect();
        order.sort_by_key(|&index| recording.signals[index].left_out.is_some());
        let source = path.file_name().unwrap_or_default().to_string_lossy().into();
        let signals = vec![Vec::new(); order.len()];
        Ok(Self { picks: Vec::new(), recording, source, order, signals, counts: Vec::new() })
    }

    fn numbered(&self, place: usize) -> Pick {
        let signal = &self.recording.signals[self.order[place]];
        let mut info = ChannelInfo::new(place as u32 + 1, &signal.name, signal.rate_hz);
        info.unit.clone_from(&signal.unit);
        Pick { info, terms: vec![(self.order[place], 1.0)] }
    }

    fn single(&self, wanted: &str) -> Result<Option<Pick>> {
        let wanted = wanted.trim().to_lowercase();
        if let Some(number) =
            wanted.parse().ok().filter(|number| (1..=self.order.len()).contains(number))
        {
            return Ok(Some(self.numbered(number - 1)));
        }
        let mut named = (0..self.order.len()).map(|place| self.numbered(place)).filter(|pick| {
            let (name, _) = super::roles::name_and_unit(&wanted);
            [&wanted, &name].contains(&&pick.info.name.to_lowercase())
        });
        let first = named.next();
        ensure!(
            named.next().is_none(),
            "several channels are named {wanted:?}. Use a number: {}",
            self.listing()
        );
        Ok(first)
    }

    /// A number, a name, or two of those with a minus sign between them.
    pub fn find(&self, wanted: &str) -> Result<Pick> {
        if let Some(pick) = self.single(wanted)? {
            return Ok(pick);
        }
        for (at, _) in wanted.match_indices('-') {
            if let Some((first, second)) =
                self.single(&wanted[..at])?.zip(self.single(&wanted[at + 1..])?)
            {
                return first.minus(&second);
            }
        }
        bail!("it has no channel {wanted:?}. Its channels are {}", self.listing())
    }

    fn listing(&self) -> String {
        const MOST: usize = 40;
        let entry = |place: usize| {
            format!("{} {:?}", place + 1, self.recording.signals[self.order[place]].name)
        };
        let entries: Vec<_> = (0..self.order.len().min(MOST)).map(entry).collect();
        entries.join(", ") + if self.order.len() > MOST { " and more" } else { "" }
    }

    /// Adds the channels in `wanted`, each a list with commas, or else all that may be EMG.
    pub fn choose(&mut self, wanted: &[String]) -> Result<()> {
        for list in wanted {
            let whole = self.find(list).map(|pick| vec![pick]);
            self.picks
                .extend(whole.or_else(|_| list.split(',').map(|it| self.find(it)).collect())?);
        }
        if wanted.is_empty() {
            let count =
                self.recording.signals.iter().filter(|signal| signal.left_out.is_none()).count();
            ensure!(
                count > 0,
                "nothing in it looks like EMG: {}. Name a --channel",
                self.left_out().join("; ")
            );
            self.picks = (0..count).map(|place| self.numbered(place)).collect();
        }
        // Rows are told apart by their channel's number, which two differences may share.
        let mut spare = self.order.len() as u32;
        for index in 0..self.picks.len() {
            self.picks[index].check_rate()?;
            if self.picks[..index]
                .iter()
                .any(|it| it.info.channel == self.picks[index].info.channel)
            {
                spare += 1;
                self.picks[index].info.channel = spare;
            }
        }
        Ok(())
    }

    fn left_out(&self) -> Vec<String> {
        let is_picked = |index: usize| {
            self.picks.iter().flat_map(|pick| &pick.terms).any(|term| term.0 == index)
        };
        let signals =
            self.recording.signals.iter().enumerate().filter(|&(index, _)| !is_picked(index));
        let named = signals
            .filter_map(|(_, signal)| Some(format!("{} ({})", signal.name, signal.left_out?)));
        named.chain(self.recording.passed_over.iter().cloned()).collect()
    }

    pub fn setup(&self, settings: Settings) -> Setup {
        let rate_hz = self.picks.first().map_or(0.0, |pick| pick.info.sample_rate_hz);
        let mut setup = Setup::new(&self.source, rate_hz, settings);
        setup.left_out = self.left_out();
        setup
    }

    /// Replaces `blocks` with the next samples of each pick. Returns false at the end.
    pub fn read(&mut self, blocks: &mut Vec<Vec<f32>>) -> Result<bool> {
        self.signals.iter_mut().for_each(Vec::clear);
        let has_more = self.recording.reader.read(&mut self.signals)?;
        blocks.resize(self.picks.len(), Vec::new());
        self.counts.resize(self.picks.len(), 0);
        for ((pick, block), count) in self.picks.iter().zip(blocks).zip(&mut self.counts) {
            let (&(first, _), others) =
                pick.terms.split_first().context("a channel has no signal")?;
            // No other pick can need this signal, so it is moved without a copy.
            if self.picks.len() == 1 && others.is_empty() {
                std::mem::swap(block, &mut self.signals[first]);
            } else {
                block.clone_from(&self.signals[first]);
            }
            for &(index, weight) in others {
                block.truncate(self.signals[index].len());
                block
                    .iter_mut()
                    .zip(&self.signals[index])
                    .for_each(|(sum, sample)| *sum += weight * sample);
            }
            *count += block.len() as u64;
        }
        ensure!(has_more || self.counts.iter().any(|&count| count > 0), "it holds no samples");
        Ok(has_more)
    }

    /// Passes on the blocks of the picks, up to `end_s`.
    pub fn stream_until(&mut self, end_s: f64, mut take: impl FnMut(&[Vec<f32>])) -> Result<()> {
        let mut blocks = Vec::new();
        while self.read_s() < end_s && self.read(&mut blocks)? {
            for ((block, pick), count) in blocks.iter_mut().zip(&self.picks).zip(&self.counts) {
                let excess =
                    count.saturating_sub((end_s * pick.info.sample_rate_hz).round() as u64);
                block.truncate(block.len().saturating_sub(excess as usize));
            }
            take(&blocks);
        }
        Ok(())
    }

    /// The length of the longest pick so far.
    pub fn read_s(&self) -> f64 {
        let lengths_s = self
            .picks
            .iter()
            .zip(&self.counts)
            .map(|(it, &count)| count as f64 / it.info.sample_rate_hz);
        lengths_s.fold(0.0, f64::max)
    }

    /// Once all is read.
    pub fn warnings(&self) -> Vec<Warning> {
        let message = format!(
            "The file was cut off or not closed properly. It was read as far as it goes, {:.1} s.",
            self.read_s()
        );
        self.recording
            .reader
            .is_truncated()
            .then(|| Warning::new("truncated", message))
            .into_iter()
            .collect()
    }
}
