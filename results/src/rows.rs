//! The rows of the result tables. Field names are column names, and amplitudes are in the
//! channel's unit.

use myobench_dsp::Flags;
use serde::{Deserialize, Serialize};

use crate::Reason;
use crate::cell::{Cell, flag_names};

/// A new row of one of the tables.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Row {
    /// Of `frames.csv`.
    Frame(FrameRow),
    /// Of `bursts.csv`.
    Burst(BurstRow),
    /// Of `envelope.csv`.
    Envelope(EnvelopeRow),
    /// Of `ar.csv`.
    Ar(ArRow),
    /// Of `velocity.csv`.
    Velocity(VelocityRow),
    /// Of `evoked.csv`.
    Evoked(EvokedRow),
    /// Of `force_level.csv`.
    Force(ForceRow),
    /// Of `reference.csv`.
    Reference(ReferenceRow),
}

impl Row {
    /// Appends it and a line end.
    pub(crate) fn write_line(&self, text: &mut Vec<u8>) {
        match self {
            Self::Frame(row) => row.write_line(text),
            Self::Burst(row) => row.write_line(text),
            Self::Envelope(row) => row.write_line(text),
            Self::Ar(row) => row.write_line(text),
            Self::Velocity(row) => row.write_line(text),
            Self::Evoked(row) => row.write_line(text),
            Self::Force(row) => row.write_line(text),
            Self::Reference(row) => row.write_line(text),
        }
    }
}

macro_rules! row {
    ($(#[$doc:meta])* $name:ident { $($(#[$attribute:meta])* $field:ident: $type:ty,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[serde(default)]
        #[non_exhaustive]
        pub struct $name {
            $(
                #[doc = concat!("The column `", stringify!($field), "`, as `docs/results.md` defines it.")]
                $(#[$attribute])*
                pub $field: $type,
            )*
        }

        impl Columns for $name {
            const COLUMNS: &[&str] = &[$(stringify!($field)),*];

            fn write_line(&self, text: &mut Vec<u8>) {
                $(
                    self.$field.write(text);
                    text.push(b',');
                )*
                text.pop();
                text.push(b'\n');
            }
        }
    };
}

/// A row of a table.
pub(crate) trait Columns {
    /// Lets the table have its header before it has a row.
    const COLUMNS: &[&str];

    /// Appends the row and a line end.
    fn write_line(&self, text: &mut Vec<u8>);
}

row! {
    /// One window.
    FrameRow {
        channel: u32,
        time_s: f64,
        mdf_hz: Option<f32>,
        mnf_hz: Option<f32>,
        rms: Option<f32>,
        active: u8,
        #[serde(with = "flag_names")]
        flags: Flags,
        project_time_s: Option<f64>,
        arv: Option<f32>,
        percent_mvc: Option<f32>,
        peak_hz: Option<f32>,
        low_high_ratio: Option<f32>,
        snr_db: Option<f32>,
        servo_mdf_hz: Option<f32>,
        whitened_rms: Option<f32>,
        left_out: Option<Reason>,
        true_mdf_hz: Option<f32>,
        true_rms: Option<f32>,
    }
}

row! {
    /// One period of activity.
    BurstRow {
        channel: u32,
        onset_s: f64,
        offset_s: f64,
        detected_s: f64,
        mdf_hz: Option<f32>,
        rms: Option<f32>,
        #[serde(with = "flag_names")]
        flags: Flags,
        project_onset_s: Option<f64>,
        mnf_hz: Option<f32>,
        percent_mvc: Option<f32>,
        snr_db: Option<f32>,
        regression_onset_s: Option<f64>,
        twitch: u8,
    }
}

row! {
    /// The outline of a tenth of a second of the cleaned signal.
    EnvelopeRow {
        channel: u32,
        time_s: f64,
        min: Option<f32>,
        max: Option<f32>,
        rms: Option<f32>,
    }
}

row! {
    /// The autoregressive model of one block.
    ArRow {
        channel: u32,
        time_s: f64,
        mdf_hz: f32,
        k1: f32,
        k2: f32,
        k3: f32,
        k4: f32,
        k5: f32,
        j1: Option<f32>,
        j2: Option<f32>,
        j3: Option<f32>,
        j4: Option<f32>,
        j5: Option<f32>,
    }
}

impl ArRow {
    /// Reflection coefficients 1 to 5.
    pub fn reflections(&self) -> [f32; 5] {
        [self.k1, self.k2, self.k3, self.k4, self.k5]
    }

    /// Prediction-error indexes 1 to 5.
    pub fn indexes(&self) -> [Option<f32>; 5] {
        [self.j1, self.j2, self.j3, self.j4, self.j5]
    }
}

row! {
    /// The conduction velocity in one window.
    VelocityRow {
        channel: u32,
        time_s: f64,
        velocity_m_s: Option<f32>,
        delay_ms: Option<f32>,
        correlation: Option<f32>,
        #[serde(with = "flag_names")]
        flags: Flags,
    }
}

row! {
    /// One average of evoked responses.
    EvokedRow {
        channel: u32,
        time_s: f64,
        responses: u32,
        peak_to_peak: f32,
        area_unit_ms: f32,
        latency_ms: Option<f32>,
        duration_ms: Option<f32>,
        mdf_hz: Option<f32>,
        mnf_hz: Option<f32>,
        #[serde(with = "flag_names")]
        flags: Flags,
    }
}

row! {
    /// The mean of one second of the force signal, in its own unit.
    ForceRow {
        time_s: f64,
        force: f32,
    }
}

row! {
    /// What the reference tone says of one window, with its RMS in the input's own unit.
    ReferenceRow {
        time_s: f64,
        true_mdf_hz: Option<f32>,
        true_rms: f32,
    }
}
