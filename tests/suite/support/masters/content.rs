//! Objects, contents and programmes.

use super::formats::Pack;
use super::{MILLISECONDS, Master, Track, leaf, time};

const OFFSET: &str = "<positionOffset coordinate='azimuth'>20</positionOffset>";
const OTHER_OFFSET: &str = "<positionOffset coordinate='azimuth'>-40</positionOffset>";
const MOVABLE: &str = "<audioObjectInteraction onOffInteract='1' positionInteract='1'>\
    <positionInteractionRange coordinate='azimuth' bound='min'>-30</positionInteractionRange>\
    <positionInteractionRange coordinate='azimuth' bound='max'>30</positionInteractionRange>\
    </audioObjectInteraction>";

impl Master {
    /// Object `number` of `count`. It may hold the next one, or have it as its alternative.
    pub(super) fn add_object(&mut self, number: usize, count: usize, packs: &[Pack]) {
        let id = format!("AO_100{number}");
        let mut body = String::new();
        let first = self.dice.below(packs.len());
        for pack in packs[first..].iter().take(self.dice.pick(&[1, 1, 1, 2])) {
            body += &leaf("audioPackFormatIDRef", &pack.id);
            for track in &pack.tracks {
                body += &self.add_track(&id, track);
            }
        }
        if self.strays(15) {
            let stray = Track {
                channel: "AC_00010003".into(),
                pack: "AP_00010001".into(),
                owner: id.clone(),
            };
            body += &self.add_track(&id, &stray);
        }
        let next = format!("AO_100{}", number + 1);
        let is_alternative = self.alternatives.contains(&format!("Object {number}"));
        if number < count && self.dice.one_in(3) {
            body += &leaf("audioObjectIDRef", next);
        } else if number < count && !is_alternative && self.dice.one_in(4) {
            body += &leaf("audioComplementaryObjectIDRef", next);
            self.alternatives.push(format!("Object {}", number + 1));
        }
        body += &self.stray(6, "<gain>0.25</gain>");
        body += &self.stray(10, OFFSET);
        if self.strays(5) {
            let set = format!("AVS_100{number}_0001");
            let values = self.dice.pick(&["<gain>0.5</gain>", OTHER_OFFSET]);
            body += &format!(
                "<alternativeValueSet alternativeValueSetID='{set}'>{values}</alternativeValueSet>"
            );
            self.value_sets.push(set);
        }
        let mut attributes = self.object_times();
        if self.dice.one_in(20) {
            attributes += " interact='1'";
            body += MOVABLE;
        }
        self.xml += &format!(
            "<audioObject audioObjectID='{id}' audioObjectName='Object {number}' {attributes}>{body}</audioObject>"
        );
    }

    /// Returns the reference to a new track, or now and then to a silent one.
    fn add_track(&mut self, owner: &str, track: &Track) -> String {
        if !self.tracks.is_empty() && self.dice.one_in(30) {
            return leaf("audioTrackUIDRef", "ATU_00000000");
        }
        self.tracks.push(Track { owner: owner.into(), ..track.clone() });
        leaf("audioTrackUIDRef", format!("ATU_{:08X}", self.tracks.len()))
    }

    /// Either end may be open, and the object may start after the audio.
    fn object_times(&mut self) -> String {
        if self.is_tidy || self.dice.one_in(2) {
            return String::new();
        }
        let start = time(self.dice.pick(&[0, 0, 4, 8, 16, 20, MILLISECONDS, 2 * MILLISECONDS]));
        let duration = time(self.dice.pick(&[8, 20, 20, 24, MILLISECONDS, 2 * MILLISECONDS]));
        match self.dice.below(5) {
            0 => format!("start='{start}'"),
            1 => format!("duration='{duration}'"),
            _ => format!("start='{start}' duration='{duration}'"),
        }
    }

    /// Contents that may share objects, or leave some out. Returns how many.
    pub(super) fn add_contents(&mut self, objects: usize) -> usize {
        let count = self.dice.below(4);
        for number in 1..=count {
            let first = self.dice.pick(&[1, 1, 2, 3]).min(objects);
            let mut body = String::new();
            for object in (first..=objects).take(1 + self.dice.below(4)) {
                body += &leaf("audioObjectIDRef", format!("AO_100{object}"));
            }
            if self.is_tidy && number == count {
                body = (1..=objects)
                    .map(|each| leaf("audioObjectIDRef", format!("AO_100{each}")))
                    .collect();
            }
            body += &self.picked_values(6);
            self.xml += &format!(
                "<audioContent audioContentID='ACO_100{number}' audioContentName='C'>{body}</audioContent>"
            );
        }
        count
    }

    /// Programmes that share contents, and differ in their screens and their alternative values.
    pub(super) fn add_programmes(&mut self, contents: usize) {
        let count = if contents == 0 { 0 } else { self.dice.below(4) };
        for number in 1..=count {
            let mut body = String::new();
            let first = if self.strays(3) { contents } else { 1 };
            for content in first..=contents {
                body += &leaf("audioContentIDRef", format!("ACO_100{content}"));
            }
            body += &self.picked_values(2);
            if let Some(width) = self.dice.pick(&[None, Some(20), Some(58), Some(90)]) {
                body += &format!(
                    "<audioProgrammeReferenceScreen aspectRatio='1.78'>\
                     <screenCentrePosition azimuth='0' elevation='0' distance='1'/>\
                     <screenWidth azimuth='{width}'/></audioProgrammeReferenceScreen>"
                );
            }
            let id = format!("APR_100{number}");
            self.xml += &format!(
                "<audioProgramme audioProgrammeID='{id}' audioProgrammeName='P'>{body}</audioProgramme>"
            );
            self.programmes.push(id);
        }
    }

    fn picked_values(&mut self, rarity: usize) -> String {
        let references = self.value_sets.iter().map(|set| leaf("alternativeValueSetIDRef", set));
        references.map(|reference| self.dice.perhaps(rarity, &reference)).collect()
    }
}
