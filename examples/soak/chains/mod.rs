//! The chains: their elements, what goes in, and how the frames that come out are read.

mod ac3;
mod fields;
mod mpegh;
mod pmd;
mod rtp;
mod vanc;

use gstaudiometa::time::FrameRate;

use crate::media::video_rate;
use crate::playlist::Block;
use crate::rig::Rig;

#[derive(Clone, Copy)]
pub struct Kind {
    pub name: &'static str,
    /// The rate of the frames that are counted.
    pub rate: fn() -> FrameRate,
    pub build: fn(&mut Rig) -> Chain,
}

pub const ALL: [Kind; 8] = [
    Kind { name: "dolby-e", rate: video_rate, build: vanc::from_dolby_e },
    Kind { name: "vanc", rate: video_rate, build: pmd::from_vanc },
    Kind { name: "pmd", rate: video_rate, build: pmd::from_a_document },
    Kind { name: "master", rate: video_rate, build: vanc::from_masters },
    Kind { name: "mpegh", rate: mpegh::rate, build: mpegh::through_transport },
    Kind { name: "ac3", rate: ac3::rate, build: ac3::from_rdd6 },
    Kind { name: "rtp-am824", rate: video_rate, build: rtp::am824 },
    Kind { name: "rtp-fmd", rate: video_rate, build: rtp::fast_metadata },
];

/// How each block of the playlist is pushed into a running chain.
pub struct Chain {
    /// Pushes the input that brings the metadata.
    pub push_leading: Box<dyn FnMut(&Block)>,
    /// Pushes the input that waits for that metadata.
    pub push_trailing: Box<dyn FnMut(&Block)>,
}

impl Chain {
    fn with_one_input(push: impl FnMut(&Block) + 'static) -> Self {
        Self::with_two_inputs(push, |_| {})
    }

    fn with_two_inputs(
        leading: impl FnMut(&Block) + 'static,
        trailing: impl FnMut(&Block) + 'static,
    ) -> Self {
        Self { push_leading: Box::new(leading), push_trailing: Box::new(trailing) }
    }
}
