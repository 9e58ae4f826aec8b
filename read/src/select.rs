//! Chooses the signals to analyze, and streams them.

use std::path::Path;

use crate::caution::{Caution, CautionKind};
use crate::error::{Error, Result, refuse, require};
use crate::hints::Hints;
use crate::matrix::Matrix;
use crate::names::{plain, shortened};
use crate::pick::{Label, Pick};
use crate::recording::Recording;
use crate::signal::{self, Signal};

/// An open recording and the signals wanted from it.
pub struct Selection {
    /// What [`Self::read`] gives, in this order.
    pub picks: Vec<Pick>,
    /// The open file.
    pub recording: Recording,
    source: String,
    /// The recording's signals by channel number.
    order: Vec<usize>,
    signals: Vec<Vec<f32>>,
    counts: Vec<u64>,
}

impl Selection {
    /// Opens a file of any supported kind, with nothing picked yet.
    pub fn open(path: &Path, hints: Hints) -> Result<Self> {
        let source = path.file_name().unwrap_or_default().to_string_lossy().into();
        Ok(Self::of(crate::formats::open(path, &hints)?, source))
    }

    /// Opens numbers that are in memory, with nothing picked yet.
    pub fn of_matrix(matrix: &Matrix) -> Result<Self> {
        Ok(Self::of(matrix.open()?, matrix.name.clone()))
    }

    fn of(mut recording: Recording, source: String) -> Self {
        signal::keep_something(&mut recording.signals);
        let order = signal::numbering(&recording.signals);
        for signal in &mut recording.signals {
            signal.left_out = signal.left_out.or(signal.second_look);
        }
        signal::keep_something(&mut recording.signals);
        let signals = vec![Vec::new(); order.len()];
        Self { picks: Vec::new(), recording, source, order, signals, counts: Vec::new() }
    }

    fn numbered(&self, place: usize) -> Pick {
        let signal = &self.recording.signals[self.order[place]];
        let info = Label {
            channel: place as u32 + 1,
            name: signal.name.clone(),
            unit: signal.unit.clone(),
            sample_rate_hz: signal.rate_hz,
        };
        Pick { info, terms: vec![(self.order[place], 1.0)] }
    }

    fn single(&self, wanted: &str) -> Result<Option<Pick>> {
        let wanted = wanted.trim().to_lowercase();
        if let Some(number) =
            wanted.parse().ok().filter(|number| (1..=self.order.len()).contains(number))
        {
            return Ok(Some(self.numbered(number - 1)));
        }
        let spellings = [&wanted, &plain::name_and_unit(&wanted).0].map(|name| shortened(name));
        let places_by = |name_of: fn(&Signal) -> Option<&String>| -> Vec<usize> {
            let is_named = |&place: &usize| {
                let name = name_of(&self.recording.signals[self.order[place]]);
                name.is_some_and(|name| spellings.contains(&name.to_lowercase()))
            };
            (0..self.order.len()).filter(is_named).collect()
        };
        // A heading comes first, so that no name that a header is found to state can hide one.
        let by_heading = places_by(|signal| signal.address.heading());
        let by_name = places_by(|signal| Some(&signal.name));
        if let ([place], _) | (_, [place]) = (&by_heading[..], &by_name[..]) {
            return Ok(Some(self.numbered(*place)));
        }
        require!(
            by_heading.is_empty() && by_name.is_empty(),
            Channel,
            "several channels are named {wanted:?}. Use a number: {}",
            self.listing()
        );
        Ok(None)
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
        refuse!(Channel, "it has no channel {wanted:?}. Its channels are {}", self.listing())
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
            let mut places: Vec<_> = (0..self.order.len())
                .filter(|&place| self.recording.signals[self.order[place]].left_out.is_none())
                .collect();
            if places.is_empty() {
                return Err(Error::NoEmg { left_out: self.left_out() });
            }
            places.sort_by_key(|&place| self.order[place]);
            self.picks = places.into_iter().map(|place| self.numbered(place)).collect();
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

    /// The columns that are not picked for a reason, each with the reason.
    pub fn left_out(&self) -> Vec<String> {
        let is_picked = |index: usize| {
            self.picks.iter().flat_map(|pick| &pick.terms).any(|term| term.0 == index)
        };
        let signals =
            self.recording.signals.iter().enumerate().filter(|&(index, _)| !is_picked(index));
        let named = signals
            .filter_map(|(_, signal)| Some(format!("{} ({})", signal.name, signal.left_out?)));
        named.chain(self.recording.passed_over.iter().cloned()).collect()
    }

    /// The file's name.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// Where the first sample lies on the recorder's timeline, if the file says.
    pub fn start_s(&self) -> Option<f64> {
        self.recording.start_s
    }

    /// Replaces `blocks` with the next samples of each pick. Returns false at the end.
    pub fn read(&mut self, blocks: &mut Vec<Vec<f32>>) -> Result<bool> {
        self.signals.iter_mut().for_each(Vec::clear);
        let has_more = self.recording.reader.read(&mut self.signals)?;
        blocks.resize(self.picks.len(), Vec::new());
        self.counts.resize(self.picks.len(), 0);
        let mut uses = vec![0; self.signals.len()];
        self.picks.iter().flat_map(|pick| &pick.terms).for_each(|&(index, _)| uses[index] += 1);
        for ((pick, block), count) in self.picks.iter().zip(blocks).zip(&mut self.counts) {
            let Some((&(first, _), others)) = pick.terms.split_first() else { continue };
            // The last to need a signal gets it without a copy.
            uses[first] -= 1;
            if uses[first] == 0 {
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
        if !has_more && self.counts.iter().all(|&count| count == 0) {
            return Err(Error::NoSamples);
        }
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

    /// What the user should know about the file and the picks. Whole once all is read.
    pub fn cautions(&self) -> Vec<Caution> {
        let mut cautions = self.recording.cautions.clone();
        if self.recording.reader.is_truncated() {
            let message = format!(
                "The file was cut off or not closed properly. It was read as far as it goes, {:.1} s.",
                self.read_s()
            );
            cautions.push(Caution::new(CautionKind::Truncated, message));
        }
        let of_pick = |pick: &Pick| -> Vec<&Caution> {
            let signals = pick.terms.iter().map(|&(index, _)| &self.recording.signals[index]);
            signals.flat_map(|signal| &signal.cautions).collect()
        };
        let of_picks: Vec<_> = self.picks.iter().map(of_pick).collect();
        for (pick, own) in self.picks.iter().zip(&of_picks) {
            for &caution in own {
                let is_shared = of_picks.iter().all(|others| others.contains(&caution));
                let channel = (!is_shared).then_some(pick.info.channel);
                let caution = Caution { channel, ..caution.clone() };
                if !cautions.contains(&caution) {
                    cautions.push(caution);
                }
            }
        }
        cautions
    }
}
