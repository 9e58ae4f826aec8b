//! Leaves out the signals that no word marks as something else, but that are no muscle's: settings,
//! labels, idle inputs and force in volts. It moves no channel number, so its rules may change.

use crate::grid::{Heading, Texture};
use crate::names::hints;
use crate::role::Role;
use crate::signal::Signal;

/// A slower sensor's values are held at least this many times as long as the EMG's.
const LEAST_HOLD: u64 = 4;
/// The same where the EMG's own values are held, and a quiet muscle changes less than a busy one.
const LEAST_HOLD_BESIDE_HELD: u64 = 50;
/// A mean frequency this many times under the EMG's is about 5 Hz.
const LEAST_SLOWNESS: f64 = 20.0;

/// What a file states about a signal, and what its values are like.
pub struct Evidence<'a> {
    pub heading: &'a Heading,
    pub texture: &'a Texture,
}

pub fn at_names(signals: &mut [Signal]) {
    let names: Vec<_> = signals.iter().map(|signal| signal.name.as_str()).collect();
    let are_motion = hints::are_motion(&names);
    for (signal, is_motion) in signals.iter_mut().zip(are_motion) {
        signal.second_look = is_motion.then_some(Role::Motion);
    }
}

/// A signal is judged against the others, so the liveliest always stays.
pub fn at_names_and_values(signals: &mut [Signal], evidence: &[Evidence]) {
    at_names(signals);
    let is_open = |&index: &usize| signals[index].left_out.or(signals[index].second_look).is_none();
    let open: Vec<_> = (0..signals.len()).filter(is_open).collect();
    let textures = || open.iter().map(|&index| evidence[index].texture);
    let most_changes = textures().map(Texture::changes).max().unwrap_or(0);
    let least_hold =
        if textures().any(Texture::is_lively) { LEAST_HOLD } else { LEAST_HOLD_BESIDE_HELD };
    let (idle, live): (Vec<usize>, Vec<usize>) = open.iter().partition(|&&index| {
        let texture = evidence[index].texture;
        !texture.is_lively() && least_hold * texture.changes() < most_changes
    });
    let live_evidence: Vec<_> = live.iter().map(|&index| &evidence[index]).collect();
    let has_only_emg = live_evidence.iter().all(|other| hints::says_emg(&other.heading.name));

    for &index in &idle {
        let own = &evidence[index];
        let is_not_idle = |other: &usize| idle.binary_search(other).is_err();
        let neighbours = [(0..index).rfind(is_not_idle), (index..signals.len()).find(is_not_idle)];
        let is_amid_live = neighbours.into_iter().all(|other| {
            other.is_some_and(|other| {
                live.contains(&other) && evidence[other].heading.unit == own.heading.unit
            })
        });
        let is_alike = |other: &&Evidence| {
            own.is_named_like(other)
                || own.rests_like(other)
                || own.is_in_volts_like(other) && !has_only_emg
        };
        // A silent muscle must be reported. It may flicker, but it does not move in steps.
        let is_of_their_kind = !own.texture.moves_in_steps()
            && !hints::is_setting(&own.heading.name)
            && (own.heading.is_channel || is_amid_live || live_evidence.iter().any(is_alike));
        if !is_of_their_kind && !own.is_muscle() {
            let role = if own.texture.changes() == 0 { Role::Constant } else { Role::Stepwise };
            signals[index].second_look = Some(role);
        }
    }
    // Drift makes a muscle smooth too, so this takes a name or a unit that sets it apart.
    for &index in live.iter().filter(|&&index| !evidence[index].is_muscle()) {
        let own = &evidence[index];
        let mut rougher =
            live_evidence.iter().filter(|other| other.is_far_rougher_than(own)).peekable();
        let is_apart =
            |other: &&Evidence| other.is_muscle() || other.heading.unit != own.heading.unit;
        if rougher.peek().is_some() && rougher.all(is_apart) {
            signals[index].second_look = Some(Role::Smooth);
        }
    }
    // Of one sensor's axes, the least loaded has the most noise, and so seems the roughest.
    let is_smooth = |index: &usize| signals[*index].second_look == Some(Role::Smooth);
    let smooth: Vec<_> = live.iter().copied().filter(is_smooth).collect();
    for &index in live.iter().filter(|&&index| !evidence[index].is_muscle()) {
        let mut beside = smooth.iter().filter(|other| other.abs_diff(index) == 1);
        if beside.any(|&other| evidence[index].moves_like(&evidence[other])) {
            signals[index].second_look = Some(Role::Smooth);
        }
    }
}

impl Evidence<'_> {
    fn is_muscle(&self) -> bool {
        hints::is_muscle(&self.heading.name)
    }

    fn is_named_like(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|evidence| hints::stem(&evidence.heading.name));
        own.is_some() && own == others && self.heading.unit == other.heading.unit
    }

    fn is_in_volts_like(&self, other: &Self) -> bool {
        self.heading.unit.ends_with('V') && self.heading.unit == other.heading.unit
    }

    /// Whether it rests on the other's offset, such as the middle of a converter's range.
    fn rests_like(&self, other: &Self) -> bool {
        let (offset, deviation) = (other.texture.mean(), other.texture.deviation());
        offset.abs() > 2.0 * deviation && (self.texture.mean() - offset).abs() < deviation
    }

    /// Whether it is nearer to the other than to what that is far smoother than.
    fn moves_like(&self, other: &Self) -> bool {
        self.heading.unit == other.heading.unit
            && self.texture.roughness() < LEAST_SLOWNESS.sqrt() * other.texture.roughness()
    }

    fn is_far_rougher_than(&self, other: &Self) -> bool {
        self.texture.roughness() > LEAST_SLOWNESS * other.texture.roughness()
    }
}
