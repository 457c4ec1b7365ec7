//! Packs and channels of every type.

use super::{MILLISECONDS, Master, Track, leaf, time};

const SPEAKERS: &str = "0001";
const MATRIX: &str = "0002";
const OBJECTS: &str = "0003";
const HOA: &str = "0004";

const STEREO: &str = "AP_00010002";
const LEFT: &str = "AC_00010001";
const RIGHT: &str = "AC_00010002";

/// A pack, and the tracks that an object needs for it.
#[derive(Clone)]
pub struct Pack {
    pub id: String,
    pub tracks: Vec<Track>,
}

impl Pack {
    fn of(id: &str, channels: &[impl AsRef<str>]) -> Self {
        let track = |channel: &str| Track {
            channel: channel.into(),
            pack: id.into(),
            owner: String::new(),
        };
        Self { id: id.into(), tracks: channels.iter().map(|each| track(each.as_ref())).collect() }
    }
}

fn position(coordinate: &str, value: impl std::fmt::Display) -> String {
    format!("<position coordinate='{coordinate}'>{value}</position>")
}

/// A block's attributes and its children.
type Block = (String, String);

impl Master {
    pub(super) fn add_pack(&mut self) -> Pack {
        match self.dice.below(10) {
            0 => Pack::of(STEREO, &[LEFT, RIGHT]),
            1 => Pack::of("AP_00050001", &["AC_00050001", "AC_00050002"]),
            2 | 3 => self.add_speakers(),
            4 => self.add_matrix(),
            5 => self.add_ambisonics(),
            _ => self.add_moving(),
        }
    }

    /// Returns the digits of a fresh id, and the attribute that gives the type.
    fn fresh(&mut self, label: &str) -> (String, String) {
        self.latest_number += 1;
        let type_ = match label {
            OBJECTS if self.dice.one_in(4) => "typeDefinition='Objects'".into(),
            _ => format!("typeLabel='{label}'"),
        };
        (format!("{label}{:04X}", self.latest_number), type_)
    }

    fn channel(&mut self, label: &str, blocks: &[Block], more: &str) -> String {
        let (digits, type_) = self.fresh(label);
        self.xml += &format!(
            "<audioChannelFormat audioChannelFormatID='AC_{digits}' audioChannelFormatName='C' {type_}>"
        );
        for (number, (times, body)) in (1..).zip(blocks) {
            self.xml += &format!(
                "<audioBlockFormat audioBlockFormatID='AB_{digits}_{number:08X}' {times}>{body}</audioBlockFormat>"
            );
        }
        self.xml += &format!("{more}</audioChannelFormat>");
        format!("AC_{digits}")
    }

    fn pack(&mut self, label: &str, channels: &[String], more: &str) -> Pack {
        let (digits, type_) = self.fresh(label);
        let references: String =
            channels.iter().map(|id| leaf("audioChannelFormatIDRef", id)).collect();
        self.xml += &format!(
            "<audioPackFormat audioPackFormatID='AP_{digits}' audioPackFormatName='P' {type_}>{references}{more}</audioPackFormat>"
        );
        Pack::of(&format!("AP_{digits}"), channels)
    }

    /// One pack of the channels, or two of which the second is nested in the first.
    fn nest(&mut self, label: &str, channels: &[String], more: &str) -> Pack {
        if channels.len() < 2 || self.dice.one_in(2) {
            return self.pack(label, channels, more);
        }
        let inner_more = self.dice.perhaps(2, more);
        let inner = self.pack(label, &channels[1..], &inner_more);
        let more = leaf("audioPackFormatIDRef", &inner.id) + more;
        let mut outer = self.pack(label, &channels[..1], &more);
        outer.tracks.extend(inner.tracks);
        outer
    }

    /// Loudspeakers that are common ones, or nearly.
    fn add_speakers(&mut self) -> Pack {
        let mut channels = Vec::new();
        for _ in 0..1 + self.dice.below(2) {
            let (label, azimuth, elevation) = self.dice.pick(&[
                ("M+030", 30, 0),
                ("M+045", 45, 0),
                ("U-030", -30, 30),
                ("LFE", 0, -30),
                ("Door", 77, 10),
            ]);
            let body = leaf("speakerLabel", label)
                + &position("azimuth", azimuth)
                + &position("elevation", elevation)
                + &self
                    .dice
                    .perhaps(5, "<position coordinate='azimuth' bound='min'>-30</position>")
                + &self.stray(12, "<gain>0.5</gain>");
            let times = format!("rtime='{}' duration='{}'", time(0), time(MILLISECONDS / 2));
            let times = self.stray(8, &times);
            let cutoff =
                self.dice.perhaps(8, "<frequency typeDefinition='lowPass'>120</frequency>");
            channels.push(self.channel(SPEAKERS, &[(times, body)], &cutoff));
        }
        self.nest(SPEAKERS, &channels, "")
    }

    fn add_matrix(&mut self) -> Pack {
        let [input, output] = [(); 2].map(|()| match self.dice.below(3) {
            0 => self.add_speakers(),
            _ => Pack::of(STEREO, &[LEFT, RIGHT]),
        });
        let mut channels = Vec::new();
        for target in &output.tracks {
            let mut terms = String::new();
            for source in &input.tracks {
                let gain = self.dice.pick(&[0.5, -0.3, 1.0]);
                let delay = self.dice.perhaps(4, "delay='1.5'");
                terms +=
                    &format!("<coefficient gain='{gain}' {delay}>{}</coefficient>", source.channel);
            }
            let body = leaf("outputChannelFormatIDRef", &target.channel) + &leaf("matrix", terms);
            channels.push(self.channel(MATRIX, &[(String::new(), body)], ""));
        }
        let mut more = leaf("inputPackFormatIDRef", &input.id);
        if !self.dice.one_in(6) {
            more += &leaf("outputPackFormatIDRef", &output.id);
        }
        let matrix = self.pack(MATRIX, &channels, &more);
        if self.dice.one_in(4) {
            return matrix;
        }
        Pack::of(&matrix.id, &Vec::from_iter(input.tracks.iter().map(|track| &track.channel)))
    }

    /// The first order, with its normalisation in the pack, in the blocks or nowhere.
    fn add_ambisonics(&mut self) -> Pack {
        if self.dice.one_in(4) {
            return Pack::of("AP_00040001", &[1, 2, 3, 4].map(|acn| format!("AC_0004000{acn}")));
        }
        let normalization = leaf("normalization", self.dice.pick(&["N3D", "SN3D", "FuMa"]));
        let [in_blocks, in_pack] = [(); 2].map(|()| self.dice.perhaps(2, &normalization));
        let mut channels = Vec::new();
        for (order, degree) in [(0, 0), (1, -1), (1, 0), (1, 1)] {
            let body = leaf("order", order) + &leaf("degree", degree) + &in_blocks;
            channels.push(self.channel(HOA, &[(String::new(), body)], ""));
        }
        let mut pack = self.nest(HOA, &channels, &in_pack);
        if self.dice.one_in(3) {
            pack.id = self.pack(HOA, &[], &leaf("audioPackFormatIDRef", &pack.id)).id;
        }
        pack
    }

    fn add_moving(&mut self) -> Pack {
        let mut channels = Vec::new();
        for _ in 0..1 + self.dice.below(2) {
            let blocks = self.moving_blocks();
            channels.push(self.channel(OBJECTS, &blocks, ""));
        }
        let pack = self.nest(OBJECTS, &channels, "");
        // An earlier pack of the same channels makes them shared.
        if self.dice.one_in(5) { self.pack(OBJECTS, &channels, "") } else { pack }
    }

    /// One block without times, or several that may leave gaps, overlap, be out of order or late.
    fn moving_blocks(&mut self) -> Vec<Block> {
        let is_cartesian = self.dice.one_in(4);
        let follows_screen = self.dice.perhaps(3, "<screenRef>1</screenRef>");
        if self.dice.one_in(3) {
            return vec![(String::new(), self.parameters(is_cartesian) + &follows_screen)];
        }
        let mut blocks = Vec::new();
        let mut start = self.dice.pick(&[0, 0, 0, 0, 8, 24, 2 * MILLISECONDS]);
        for _ in 0..1 + self.dice.below(3) {
            let length = self.dice.pick(&[8, 12, 20, 40]);
            let mut times = format!("rtime='{}'", time(start));
            if !self.strays(12) {
                times += &format!(" duration='{}'", time(length));
            }
            blocks.push((times, self.parameters(is_cartesian) + &follows_screen));
            start = start + length + self.dice.pick(&[0, 4, 4, 4, 4, 8]) - 4;
        }
        if self.dice.one_in(8) {
            blocks.reverse();
        }
        blocks
    }

    fn parameters(&mut self, is_cartesian: bool) -> String {
        let mut body = if is_cartesian {
            let x = self.dice.pick(&[-1.0, -0.3, 0.6]);
            leaf("cartesian", 1) + &position("X", x) + &position("Y", 0.8)
        } else {
            position("azimuth", self.dice.below(360) as i32 - 180) + &position("elevation", 0)
        };
        for (rarity, parameter) in [
            (5, "<gain gainUnit='dB'>-6</gain>"),
            (10, "<diffuse>0.5</diffuse>"),
            (6, "<objectDivergence>0.5</objectDivergence>"),
            (4, "<jumpPosition interpolationLength='0.01'>1</jumpPosition>"),
            (8, "<importance>3</importance>"),
        ] {
            body += &self.dice.perhaps(rarity, parameter);
        }
        body
    }
}
