//! Which audio channels the programmes of a configuration are on.

use std::str::FromStr;

use super::{ProgramConfig, ProgramLayout};
use crate::base::text;
use crate::{Error, Result};

/// The order of a configuration's programmes on its eight channels.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChannelOrder {
    /// One after another.
    #[default]
    Smpte,
    /// As on Dolby E equipment, which has channels 7 and 8 follow a first programme of two or four.
    DolbyE,
}

impl FromStr for ChannelOrder {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        text::keyword(name, &[(Self::Smpte, "smpte"), (Self::DolbyE, "dolby-e")])
    }
}

/// Where a stream's programmes are in the audio.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Placement {
    /// The channel, from 0, at which the first programme starts.
    pub first_channel: usize,
    pub order: ChannelOrder,
}

impl Placement {
    /// The channel, from 0, of the one at `index` when the programmes are counted through.
    pub fn channel(self, config: ProgramConfig, index: usize) -> usize {
        let order = match (self.order, config.programs().next()) {
            (ChannelOrder::DolbyE, Some(ProgramLayout::Stereo)) => [0, 1, 6, 7, 2, 3, 4, 5],
            (ChannelOrder::DolbyE, Some(ProgramLayout::Lcrs)) => [0, 1, 2, 3, 6, 7, 4, 5],
            _ => [0, 1, 2, 3, 4, 5, 6, 7],
        };
        self.first_channel + order.get(index).copied().unwrap_or(index)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dolby_e_differs_in_fifteen_configurations() {
        let channels = |order, config: ProgramConfig| {
            let placement = Placement { first_channel: 0, order };
            Vec::from_iter(
                (0..config.channel_count()).map(|index| 1 + placement.channel(config, index)),
            )
        };
        let differing = ProgramConfig::NAMES.iter().filter(|(config, _)| {
            channels(ChannelOrder::Smpte, *config) != channels(ChannelOrder::DolbyE, *config)
        });
        assert_eq!(differing.count(), 15);
        assert_eq!(channels(ChannelOrder::DolbyE, ProgramConfig::P2_2_2), [1, 2, 7, 8, 3, 4]);
        assert_eq!(channels(ChannelOrder::DolbyE, ProgramConfig::P4_2_2), [1, 2, 3, 4, 7, 8, 5, 6]);
    }
}
