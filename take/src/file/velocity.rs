//! Conduction velocity from a row of electrodes in a file.

use myobench_dsp::{Event, Rig, RigSettings, Role, VelocitySettings};
use myobench_read::Pick;
use myobench_results::{ReviewSettings, Summary, Take, Trial, Warning, WarningCode};

use super::crosstalk;
use super::source::{Source, channel_of, claim, inputs_of, note_end, setup_of};
use crate::error::unsuitable;
use crate::{Array, Cancel, Destination, Montage, Recorder, Result, wiring};

/// What to measure.
pub struct Velocity {
    /// The channels, in their order on the skin.
    pub channels: Vec<String>,
    /// What they hold.
    pub montage: Montage,
    /// How neighbours are compared.
    pub settings: VelocitySettings,
    /// The take's place in a study.
    pub trial: Trial,
}

/// The signals that can be formed from the channels given.
struct Differentials {
    singles: Vec<Pick>,
    doubles: Vec<Pick>,
}

impl Differentials {
    fn of(given: &[Pick], montage: Montage) -> Result<Self> {
        let differences = |picks: &[Pick]| -> Result<Vec<Pick>> {
            picks.windows(2).map(|pair| Ok(pair[0].minus(&pair[1])?)).collect()
        };
        let once = differences(given)?;
        Ok(match montage {
            Montage::Monopolar => Self { doubles: differences(&once)?, singles: once },
            Montage::Single => Self { singles: given.into(), doubles: once },
            Montage::Double => Self { singles: Vec::new(), doubles: given.into() },
        })
    }

    /// The row whose neighbours are compared.
    fn row(&self) -> &[Pick] {
        if self.doubles.len() >= 2 { &self.doubles } else { &self.singles }
    }

    /// The middle of each kind. They get the usual analysis, which the crosstalk check compares.
    fn middles(&self) -> Vec<Pick> {
        let middle = |(picks, kind): (&Vec<Pick>, &str)| {
            let mut pick =
                picks.get(self.doubles.len() / 2).or(picks.get(picks.len() / 2))?.clone();
            let first = pick.info.name.split(" − ").next()?;
            pick.info.name = format!("{kind} differential from {first}");
            Some(pick)
        };
        let kinds = [(&self.singles, "Single"), (&self.doubles, "Double")];
        let mut middles: Vec<_> = kinds.into_iter().filter_map(middle).collect();
        middles.iter_mut().zip(1..).for_each(|(pick, number)| pick.info.channel = number);
        middles
    }
}

fn is_of_a_low_cut(warning: &Warning) -> bool {
    warning.is(WarningCode::NarrowBand) && warning.message.contains("little below")
}

impl Velocity {
    /// Writes the results folder.
    pub fn run(&self, source: &Source, destination: &Destination) -> Result<Summary> {
        let staging = claim(destination, &source.path)?;
        let mut selection = source.open()?;
        let given = self.channels.iter().map(|wanted| Ok(selection.find(wanted)?));
        let given = given.collect::<Result<Vec<_>>>()?;
        let numbers: Vec<_> = given.iter().map(|pick| pick.info.channel).collect();
        let mut array = Array::new(self.montage, numbers.clone(), self.settings)
            .ok_or_else(|| unsuitable("too few channels are given for this montage"))?;
        if (0..numbers.len()).any(|index| numbers[..index].contains(&numbers[index])) {
            return Err(unsuitable("a channel is given twice"));
        }
        given[0].check_rate()?;

        let differentials = Differentials::of(&given, self.montage)?;
        let row = differentials.row();
        let middles = differentials.middles();
        let infos =
            middles.iter().map(|pick| channel_of(pick, None)).collect::<Result<Vec<_>>>()?;
        let mut roles = vec![Role::Muscle; middles.len()];
        roles.resize(middles.len() + row.len(), Role::AlongFibres);
        selection.picks = [&middles, row].concat();

        let mut settings = RigSettings::default();
        settings.velocity = self.settings;
        settings.analysis.band = self.settings.band;
        settings.analysis.mains = self.settings.mains;
        settings.analysis.full_scale_known = selection.recording.is_audio;
        let inputs = inputs_of(&selection.picks, &roles);
        let rig = Rig::new(&inputs, settings)?;
        let design = rig.lanes()[0].design().expect("the first input is a muscle");
        let mut described = wiring::describe(&roles, &settings, &design);
        described.velocity = Some(array.describe());
        described.review = Some(ReviewSettings::default());
        let setup = setup_of(&selection, described, source.dated(&self.trial));
        let is_audio = selection.recording.is_audio;
        let mut recorder = Recorder::of_recording(Take::new(setup, infos), &inputs, is_audio);
        array.holder = 1;
        recorder.array = Some(array);

        let to_place_in_row = |input: usize, event: &mut Event| match event {
            Event::Velocity(_) => input - middles.len(),
            _ => input,
        };
        recorder.record_all(rig, |blocks| Ok(selection.read(blocks)?), to_place_in_row)?;
        note_end(&selection, &mut recorder.take);
        let mut take = recorder.reviewed(Cancel::default())?;
        // A difference of neighbours is a high-pass itself, which is no fault of the recording.
        let formed = take.channels.iter_mut().skip(self.montage as usize);
        formed.for_each(|channel| channel.warnings.retain(|it| !is_of_a_low_cut(it)));
        let check = crosstalk::check(&take, self.settings.spacing_mm);
        take.warnings.extend(check.as_ref().and_then(crosstalk::warning));
        take.array.get_or_insert_default().crosstalk = check;
        Ok(staging.publish(&take)?)
    }
}
