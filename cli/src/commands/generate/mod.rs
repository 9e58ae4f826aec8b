//! `generate`.

mod faults;
mod flags;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use myobench_dsp::reference::HIGHEST_MDF_HZ;
use myobench_take::protocol::TrackProject;
use myobench_take::render::{self, Rendered};
use myobench_take::{Destination, Staging};

use crate::arguments::usage;
use crate::output::{show, tell};
use crate::remedies::with_flags;
pub use flags::SignalFlags;

const LARGEST_WAV_BYTES: f64 = 4_294_000_000.0;
const BYTES_PER_SAMPLE: f64 = 4.0;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    /// Written as 32-bit float, with OUT.truth.csv beside it
    #[arg(value_name = "OUT.wav")]
    out: PathBuf,
    #[command(flatten)]
    signal: SignalFlags,
    /// Also write OUT.RPP, a Reaper project with the course as envelopes to edit
    #[arg(long, conflicts_with = "velocity")]
    project: bool,
    /// Replace existing files
    #[arg(long)]
    force: bool,
}

pub fn run(Arguments { out, signal, project, force }: &Arguments) -> Result<()> {
    let course = signal.course().map_err(with_flags)?;
    let bytes_per_s = f64::from(signal.rate) * signal.channels() * BYTES_PER_SAMPLE;
    let longest_s = LARGEST_WAV_BYTES / bytes_per_s;
    if signal.seconds(course.as_ref()) > longest_s {
        let length =
            if course.is_some() { "Shorten the course or lower" } else { "Lower --seconds or" };
        Err(usage(format!("a WAV file holds {longest_s:.0} s at this rate. {length} --rate")))?;
    }
    let track = signal.track(course)?;
    let is_wav = out.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("wav"))
        && !out.is_dir();
    let name = out
        .file_name()
        .filter(|_| is_wav)
        .ok_or_else(|| usage("the output's name must end in .wav"))?;
    let destination =
        Destination { folder: out.parent().unwrap_or(Path::new("")).into(), replaces: *force };
    let project = project.then(|| TrackProject::of(&track)).transpose()?;
    let project_name = Path::new(name).with_extension("RPP");
    let mut names = render::Paths::of(name.as_ref()).all().to_vec();
    names.extend(project.as_ref().map(|_| project_name.clone()));
    let staging = Staging::new(&destination, &names).map_err(|error| with_flags(error.into()))?;
    if signal.course_path().is_some_and(|course| staging.would_replace(course)) {
        bail!("the track's files would replace its course. Choose another name");
    }
    let rendered = render::write(&staging.path().join(name), &track, signal.rate);
    let rendered = rendered.with_context(|| format!("cannot write {}", out.display()))?;
    if let Some(project) = &project {
        std::fs::write(staging.path().join(&project_name), &project.text)?;
    }
    staging.commit()?;
    show(&format!("wrote {} and {}", out.display(), render::Paths::of(out).truth.display()));
    if let Some(TrackProject { out_of_range, .. }) = &project {
        show(&format!("wrote {}", out.with_extension("RPP").display()));
        if !out_of_range.is_empty() {
            let names = out_of_range.join(", ");
            tell(&format!(
                "warning: the project differs from the track, which is past the plugin's range of {names}"
            ));
        }
    }
    signal_warnings(&rendered).for_each(|(_, text)| tell(&format!("warning: {text}")));
    Ok(())
}

/// What to know of a signal that was made: a code and a text for each warning.
pub fn signal_warnings(rendered: &Rendered) -> impl Iterator<Item = (&'static str, String)> {
    let out_of_reach = rendered.out_of_reach.map(|truth| {
        let text = format!(
            "{:.0} Hz is out of this band's reach; the signal's median is {:.1} Hz there. \
             The truth has what was made",
            truth.target_hz, truth.mdf_hz
        );
        ("out_of_reach", text)
    });
    let over_full_scale = (rendered.peak > 1.0).then(|| {
        let over_db = 20.0 * rendered.peak.log10();
        let text = format!(
            "peaks pass full scale by {over_db:.1} dB, and would clip if played. Lower --level, or the faults"
        );
        ("over_full_scale", text)
    });
    let unreadable = rendered.unreadable_hz.map(|hz| {
        let text = format!(
            "the median reaches {hz:.0} Hz, and the reference can be read up to {HIGHEST_MDF_HZ} Hz"
        );
        ("reference_too_high", text)
    });
    out_of_reach.into_iter().chain(over_full_scale).chain(unreadable)
}
