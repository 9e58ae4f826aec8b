//! Writes a generator's signal as WAV, with its truth beside it.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use myobench_dsp::{AmplitudePattern, Generator, GeneratorSettings, Shape, Truth};

/// A signal to write.
#[derive(Clone)]
pub struct Track {
    pub settings: GeneratorSettings,
    pub seconds: f64,
    /// Other settings that take turns with the first, and the length of each turn.
    pub alternate: Option<(GeneratorSettings, f64)>,
}

/// What the user should be told.
#[derive(Default)]
pub struct Rendered {
    pub peak: f32,
    pub out_of_reach: Option<Truth>,
}

/// The WAV, and the tables of truth, of bursts and of firings.
pub fn paths(wav: &Path) -> [PathBuf; 4] {
    let [truth, bursts, firings] =
        ["truth.csv", "bursts.csv", "firings.csv"].map(|it| wav.with_extension(it));
    [wav.into(), truth, bursts, firings]
}

fn table(path: &Path, header: &str) -> Result<BufWriter<File>> {
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(file, "{header}")?;
    Ok(file)
}

/// With `settings.travel` set, a second channel holds the delayed signal.
pub fn write(wav: &Path, track: &Track, rate_hz: u32) -> Result<Rendered> {
    let [_, truth_path, bursts_path, firings_path] = paths(wav);
    let (settings, travel) = (track.settings, track.settings.travel);
    let at_first_electrode = |mut settings: GeneratorSettings| {
        settings.travel = None;
        settings
    };
    let electrodes = [at_first_electrode(settings)].into_iter().chain(travel.map(|_| settings));
    let mut generators =
        electrodes.map(|it| Generator::new(rate_hz.into(), it)).collect::<Result<Vec<_>, _>>()?;
    let (channels, sample_format) = (generators.len() as u16, hound::SampleFormat::Float);
    let mut writer = hound::WavWriter::create(
        wav,
        hound::WavSpec { channels, sample_rate: rate_hz, bits_per_sample: 32, sample_format },
    )?;
    let faults = ["noise_rms", "hum_rms", "artefact_rms"]
        .into_iter()
        .zip(settings.faults.rms())
        .filter(|it| it.1 > 0.0);
    let (fault_names, fault_cells): (String, String) =
        faults.map(|(name, rms)| (format!(",{name}"), format!(",{}", rms as f32))).unzip();
    let velocity_name = if travel.is_some() { ",velocity_m_s" } else { "" };
    let mut truths =
        table(&truth_path, &format!("time_s,mdf_hz,mnf_hz,rms{fault_names}{velocity_name}"))?;
    let has_units = settings.shape == Shape::MotorUnits;
    let mut firings = has_units.then(|| table(&firings_path, "unit,time_s")).transpose()?;
    let steps_per_second = match settings.amplitude_course.pattern {
        AmplitudePattern::Sine | AmplitudePattern::Bursts if !has_units => 200.0,
        _ => 10.0,
    };
    let position = |time_s: f64| (time_s.min(track.seconds) * f64::from(rate_hz)).round() as usize;
    let (mut rendered, mut blocks) = (Rendered::default(), vec![Vec::new(); generators.len()]);
    for step in 0..=(track.seconds * steps_per_second + 1e-6) as u64 {
        let time_s = step as f64 / steps_per_second;
        let mut truth = generators[0].truth();
        if let Some((other, turn_s)) = track.alternate {
            let now = if ((time_s + 1e-6) / turn_s) as u64 % 2 == 1 { other } else { settings };
            generators[0].set(now)?;
            truth = myobench_dsp::Model::new(now.at_rate(rate_hz.into()))?.truth(time_s);
        }
        rendered.out_of_reach =
            rendered.out_of_reach.or(Some(truth).filter(|truth| !truth.in_reach));
        let [mdf, mnf] = [truth.mdf_hz, truth.mnf_hz]
            .map(|hz| if hz.is_nan() { String::new() } else { format!("{hz:.3}") });
        let velocity = travel
            .map_or(String::new(), |it| format!(",{:.4}", it.velocity_at_m_s(truth.target_hz)));
        writeln!(truths, "{time_s},{mdf},{mnf},{}{fault_cells}{velocity}", truth.rms as f32)?;
        let len = position((step + 1) as f64 / steps_per_second) - position(time_s);
        for (generator, block) in generators.iter_mut().zip(&mut blocks) {
            block.resize(len, 0.0);
            generator.process(block);
        }
        for sample in (0..len).flat_map(|index| blocks.iter().map(move |block| block[index])) {
            rendered.peak = rendered.peak.max(sample.abs());
            writer.write_sample(sample)?;
        }
        while let Some((file, firing)) = firings.as_mut().zip(generators[0].take_firing()) {
            if (0.0..track.seconds).contains(&firing.time_s) {
                writeln!(file, "{},{:.6}", firing.unit, firing.time_s)?;
            }
        }
    }
    writer.finalize()?;
    [Some(truths), firings].into_iter().flatten().try_for_each(|mut file| file.flush())?;
    write_bursts(&bursts_path, track).map(|()| rendered)
}

fn write_bursts(path: &Path, track: &Track) -> Result<()> {
    let course = &track.settings.amplitude_course;
    if course.pattern != AmplitudePattern::Bursts {
        return Ok(());
    }
    let mut file = table(path, "onset_s,offset_s")?;
    for (onset_s, offset_s) in course.bursts_s().take_while(|burst| burst.0 < track.seconds) {
        writeln!(file, "{onset_s:.6},{:.6}", offset_s.min(track.seconds))?;
    }
    Ok(file.flush()?)
}
