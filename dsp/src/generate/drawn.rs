//! Any course, as points that are joined by straight lines.

use std::sync::Arc;

use super::generator_setting::{FREQUENCY_HZ, LEVEL_DBFS, POINT_S};
use super::level::{check_level, size_of_level};
use crate::Error;
use crate::numerics::points::interpolate;

/// The target and the level along the timeline, in place of those of the settings. Before its first
/// point and after its last, each holds. Two points at one time are a step.
#[derive(Clone, Debug, PartialEq)]
pub struct DrawnCourse {
    frequency: Arc<[[f64; 2]]>,
    level: Arc<[[f64; 2]]>,
}

impl DrawnCourse {
    /// Each point is a time in seconds, and hertz or dBFS. They must be in order of time, and each
    /// series needs one. A level of -200 dBFS or less is silence.
    pub fn new(frequency: &[[f64; 2]], level: &[[f64; 2]]) -> Result<Self, Error> {
        for series in [frequency, level] {
            let mut earliest_s = POINT_S.lowest;
            for time_s in series.iter().map(|point| point[0]) {
                POINT_S.at_least(earliest_s).check(time_s)?;
                earliest_s = time_s;
            }
            series.first().ok_or(Error::NoPoints)?;
        }
        frequency.iter().try_for_each(|point| FREQUENCY_HZ.check(point[1]))?;
        let floored = |&[time_s, dbfs]: &[f64; 2]| {
            let dbfs = if dbfs < LEVEL_DBFS.lowest { LEVEL_DBFS.lowest } else { dbfs };
            check_level(LEVEL_DBFS.what, dbfs).map(|()| [time_s, dbfs])
        };
        Ok(Self {
            frequency: frequency.into(),
            level: level.iter().map(floored).collect::<Result<_, _>>()?,
        })
    }

    /// The points of the target, in seconds and hertz.
    pub fn frequency_points(&self) -> &[[f64; 2]] {
        &self.frequency
    }

    /// The points of the level, in seconds and dBFS.
    pub fn level_points(&self) -> &[[f64; 2]] {
        &self.level
    }

    pub(super) fn hz_at(&self, time_s: f64) -> f64 {
        interpolate(&self.frequency, time_s)
    }

    pub(super) fn rms_at(&self, time_s: f64) -> f64 {
        let dbfs = interpolate(&self.level, time_s);
        if dbfs > LEVEL_DBFS.lowest { size_of_level(dbfs) } else { 0.0 }
    }
}
