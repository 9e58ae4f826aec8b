use crate::Transport;

/// Calls that some hosts make between blocks, and that must change nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Manners {
    /// None.
    #[default]
    Plain,
    /// Deactivates and activates the plugin whenever the transport stops or starts, as Reaper is
    /// reported to.
    DeactivatesAtStops,
    /// Starts and stops processing around each block, as Element does.
    StopsAfterEachBlock,
}

impl Manners {
    /// All of them.
    pub const ALL: [Self; 3] = [Self::Plain, Self::DeactivatesAtStops, Self::StopsAfterEachBlock];

    /// `was_playing` is that of the last block since activation. It is brought up to date.
    pub(crate) fn reactivates(
        self,
        was_playing: &mut Option<bool>,
        now: Option<Transport>,
    ) -> bool {
        let is_playing = now.is_some_and(|transport| transport.is_playing);
        was_playing.replace(is_playing) == Some(!is_playing) && self == Self::DeactivatesAtStops
    }
}
