//! The chains of elements that a script can pick. Add new ones at the end, since an input names a
//! chain by its place.

use super::material::Kind::{self, *};

#[derive(Clone, Copy)]
pub struct Chain {
    pub input: Kind,
    /// As for `gst-launch-1.0`, except that a `document` is named and not spelt out.
    pub elements: &'static str,
    /// A request pad of the last element, and what it is fed.
    pub side: Option<(&'static str, Kind)>,
}

const fn chain(input: Kind, elements: &'static str) -> Chain {
    Chain { input, elements, side: None }
}

const fn with_meta(input: Kind, elements: &'static str, meta: Kind) -> Chain {
    Chain { input, elements, side: Some(("meta", meta)) }
}

pub const CHAINS: &[Chain] = &[
    chain(Rdd6, "rdd6parse"),
    chain(Rdd6, "rdd6parse ! vancmetainsert ! vancmetaextract"),
    chain(Rdd6, "rdd6parse ! audiometaconvert to=adm"),
    chain(Video, "vancmetainsert document=rdd6 ! vancmetaextract"),
    chain(Video, "vancmetainsert document=rdd6 carriage=st2038"),
    with_meta(Video, "vancmetainsert", Rdd6),
    with_meta(Video, "vancmetainsert", Ac3),
    chain(V210, "vancmetaextract"),
    chain(V210, "vancmetainsert carriage=raster overrides=dialnorm=-9"),
    with_meta(V210, "vancmetainsert carriage=raster", Rdd6),
    chain(St2038, "vancmetaextract ! audiometaconvert"),
    chain(St2038, "vancmetainsert overrides=dialnorm=-9"),
    with_meta(St2038, "vancmetainsert document=rdd6", Rdd6),
    chain(Video, "vancmetainsert document=rdd6 ! vancmetaextract ! audiometaoverlay"),
    with_meta(Video, "audiometaoverlay", AudioWithPmd),
    chain(Audio, "pmdinsert document=pmd ! pmdparse"),
    with_meta(Audio, "pmdinsert", Klv),
    chain(Klv, "pmdparse ! audiometaconvert to=rdd6"),
    chain(PmdBursts, "pmdparse ! pmdinsert overrides=loudness=-20"),
    chain(PmdBursts, "pmdparse ! audiometaconvert to=adm ! sadminsert"),
    chain(AudioWithPmd, "audiometarender"),
    chain(AudioWithPmd, "audiometaloudness rewrite=true"),
    chain(Audio, "sadminsert document=adm"),
    with_meta(Audio, "sadminsert", Sadm),
    chain(SadmBursts, "sadmparse ! admprofile"),
    chain(SadmBursts, "sadmparse ! audiometaconvert to=pmd"),
    chain(SadmBursts, "sadmparse ! bw64mux"),
    chain(DolbyE, "dolbyeparse ! audiometaconvert"),
    chain(St302, "st302parse ! dolbyeparse"),
    chain(Wave, "bw64parse"),
    chain(AudioWithAdm, "admprofile conform=true ! bw64mux"),
    chain(AudioWithAdm, "audiometarender"),
    chain(AudioWithAdm, "audiometaloudness"),
    with_meta(Audio, "audiometaloudness", St2038),
    chain(Ac3, "ac3metaparse ! audiometaconvert"),
    chain(Ac3, "ac3metaparse ! ac3metainsert document=rdd6"),
    with_meta(Ac3, "ac3metainsert", Rdd6),
    chain(Mhas, "mhasparse ! mhasdescriptor"),
    chain(MhasUnits, "mhasdescriptor"),
    chain(MhasUnits, "queue ! mhastsmux"),
    Chain { input: MhasUnits, elements: "queue ! mhastsmux", side: Some(("ts", Transport)) },
    chain(Transport, "mhastsdemux ! mhasparse"),
    chain(PmdBursts, "rtpam824pay"),
    chain(Am824, "rtpam824depay ! pmdparse"),
    chain(Sadm, "rtpfmdpay"),
    chain(Fmd, "rtpfmddepay"),
    chain(Mxf, "mxfancdemux"),
];
