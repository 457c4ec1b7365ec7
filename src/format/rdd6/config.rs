//! Programme configurations and frame rates (6.1.2).

use std::sync::LazyLock;

use crate::base::bits::{Code, coded_enum};
use crate::base::time::FrameRate;

coded_enum! {
    /// `program_config`: how up to eight channels divide into programmes (table 6-2).
    pub enum ProgramConfig {
        0 => P51_2 "5.1+2",
        1 => P51_1_1 "5.1+1+1",
        2 => P4_4 "4+4",
        3 => P4_2_2 "4+2+2",
        4 => P4_2_1_1 "4+2+1+1",
        5 => P4_1_1_1_1 "4+1+1+1+1",
        6 => P2_2_2_2 "2+2+2+2",
        7 => P2_2_2_1_1 "2+2+2+1+1",
        8 => P2_2_1_1_1_1 "2+2+1+1+1+1",
        9 => P2_1_1_1_1_1_1 "2+1+1+1+1+1+1",
        10 => P1_1_1_1_1_1_1_1 "1+1+1+1+1+1+1+1",
        11 => P51 "5.1",
        12 => P4_2 "4+2",
        13 => P4_1_1 "4+1+1",
        14 => P2_2_2 "2+2+2",
        15 => P2_2_1_1 "2+2+1+1",
        16 => P2_1_1_1_1 "2+1+1+1+1",
        17 => P1_1_1_1_1_1 "1+1+1+1+1+1",
        18 => P4 "4",
        19 => P2_2 "2+2",
        20 => P2_1_1 "2+1+1",
        21 => P1_1_1_1 "1+1+1+1",
        22 => P71 "7.1",
        23 => P71Screen "7.1_screen",
    }
}

impl ProgramConfig {
    /// The programmes in order. A reserved code has none.
    pub fn programs(self) -> impl Iterator<Item = ProgramLayout> {
        self.layouts().iter().copied()
    }

    /// The number of channels in all programmes.
    pub fn channel_count(self) -> usize {
        self.programs().map(ProgramLayout::channel_count).sum()
    }

    /// The parts of the name. Every frame asks for them, so each name is taken apart only once.
    fn layouts(self) -> &'static [ProgramLayout] {
        static BY_CODE: LazyLock<Vec<Vec<ProgramLayout>>> = LazyLock::new(|| {
            let named = |part| ProgramLayout::NAMES.iter().find(|(_, name)| *name == part);
            let parts = |name: &'static str| name.split('+').filter_map(named).map(|&(it, _)| it);
            ProgramConfig::NAMES.iter().map(|(_, name)| parts(name).collect()).collect()
        });
        match self {
            Self::Reserved(_) => &[],
            _ => &BY_CODE[self.code() as usize],
        }
    }
}

coded_enum! {
    /// The channels of one programme within a [`ProgramConfig`].
    pub enum ProgramLayout {
        0 => Mono "1",
        1 => Stereo "2",
        2 => Lcrs "4",
        3 => Surround51 "5.1",
        4 => Surround71 "7.1",
        5 => Screen71 "7.1_screen",
    }
}

impl ProgramLayout {
    /// The number of channels, with the LFE.
    pub fn channel_count(self) -> usize {
        match self {
            Self::Mono => 1,
            Self::Stereo => 2,
            Self::Lcrs => 4,
            Self::Surround51 => 6,
            Self::Surround71 | Self::Screen71 => 8,
            Self::Reserved(_) => 0,
        }
    }
}

coded_enum! {
    /// `frame_rate_code`: metadata frames per second (table 6-3).
    pub enum FrameRateCode {
        1 => Fps23_98 "23.98",
        2 => Fps24 "24",
        3 => Fps25 "25",
        4 => Fps29_97 "29.97",
        5 => Fps30 "30",
    }
}

impl FrameRateCode {
    /// The code for a rate, if it has one.
    pub fn from_rate(rate: FrameRate) -> Option<Self> {
        Self::NAMES.iter().map(|(code, _)| *code).find(|code| code.rate() == Some(rate))
    }

    /// The code for every frame of a source, or else for every second or fourth.
    pub(crate) fn for_source(rate: FrameRate) -> Self {
        let (numerator, denominator) = rate.fraction();
        [1, 2, 4]
            .into_iter()
            .find_map(|step| {
                Self::from_rate(FrameRate::new(numerator, denominator.checked_mul(step)?)?)
            })
            .unwrap_or(Self::Fps25)
    }

    /// The exact rate, unless the code is reserved.
    pub fn rate(self) -> Option<FrameRate> {
        match self {
            Self::Fps23_98 => Some(FrameRate::fractional(24)),
            Self::Fps24 => Some(FrameRate::whole(24)),
            Self::Fps25 => Some(FrameRate::whole(25)),
            Self::Fps29_97 => Some(FrameRate::fractional(30)),
            Self::Fps30 => Some(FrameRate::whole(30)),
            Self::Reserved(_) => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::bits::Code;

    #[test]
    fn counts_are_those_of_table_6_2() {
        let programs = [2, 3, 2, 3, 4, 5, 4, 5, 6, 7, 8, 1, 2, 3, 3, 4, 5, 6, 1, 2, 3, 4, 1, 1, 0];
        let channels = [8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 6, 6, 6, 6, 6, 6, 6, 4, 4, 4, 4, 8, 8, 0];
        for (code, counts) in (0..).zip(programs.into_iter().zip(channels)) {
            let config = ProgramConfig::from_code(code);
            assert_eq!((config.programs().count(), config.channel_count()), counts, "{config}");
        }
    }
}
