//! One stream's configuration, scene and loudness, with the bytes they came from.

use super::packet::{self, kind};
use super::{Config, Loudness, Method, Scene, Scope, loudness};
use crate::base::bits::{Fields, Traced};
use crate::error::error;
use crate::{Error, Result};

/// The payloads of the packets that make a setup.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Payloads<'a> {
    pub label: u64,
    pub config: &'a [u8],
    pub scene: &'a [u8],
    pub loudness: &'a [u8],
}

/// All that an MHAS stream says about its audio. It serialises as JSON in real units, and displays
/// as one line.
#[derive(Debug, Clone, PartialEq)]
pub struct Setup {
    label: u64,
    payloads: [Vec<u8>; 3],
    config: Config,
    faults: Vec<Error>,
}

impl Setup {
    /// Reads packets such as [`Self::to_bytes`] writes, of the first stream that they configure.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut payloads = Payloads::default();
        for packet in packet::packets(bytes) {
            let packet = packet?;
            if packet.header.kind == kind::CONFIG && payloads.label == 0 {
                payloads.label = packet.header.label;
            }
            if packet.header.label == payloads.label {
                payloads.take(&packet);
            }
        }
        Self::read(payloads, None)
    }

    /// The config packet, and those of the scene and loudness if they came by themselves.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for (kind, payload) in
            [kind::CONFIG, kind::SCENE, kind::LOUDNESS].into_iter().zip(&self.payloads)
        {
            if !payload.is_empty() {
                packet::append(kind, self.label, payload, &mut bytes);
            }
        }
        bytes
    }

    /// The label of its packets.
    pub fn label(&self) -> u64 {
        self.label
    }

    /// 0 for a main stream, and from 1 for auxiliary streams.
    pub fn stream(&self) -> u64 {
        packet::stream_of(self.label)
    }

    /// The decoder's configuration.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The bytes of `mpegh3daConfig()`.
    pub fn config_bytes(&self) -> &[u8] {
        &self.payloads[0]
    }

    /// The scene, from its own packet or from the configuration.
    pub fn scene(&self) -> Option<&Scene> {
        self.config.scene.as_ref()
    }

    /// The loudness of the scene, of groups and of presets.
    pub fn loudness(&self) -> &[Loudness] {
        &self.config.loudness.items
    }

    /// The loudness of the album that the item belongs to.
    pub fn album_loudness(&self) -> &[Loudness] {
        &self.config.loudness.album
    }

    /// The programme loudness of `scope` in LKFS, or else its anchor loudness, with no DRC or downmix.
    pub fn loudness_of(&self, scope: Scope) -> Option<f64> {
        let mut plain = self
            .loudness()
            .iter()
            .filter(|entry| (entry.scope, entry.drc_set, entry.downmix) == (scope, 0, 0));
        plain.find_map(|entry| entry.value(Method::Program).or(entry.value(Method::Anchor)))
    }

    /// The parts that could not be read, and are therefore missing.
    pub fn faults(&self) -> &[Error] {
        &self.faults
    }

    /// Every raw code.
    pub(crate) fn list(&self) -> Result<Fields> {
        let mut fields = Fields::from_iter([("MHASPacketLabel".into(), self.label.into())]);
        Self::read(self.payloads(), Some(&mut fields)).and(Ok(fields))
    }

    pub(super) fn payloads(&self) -> Payloads<'_> {
        let [config, scene, loudness] = &self.payloads;
        Payloads { label: self.label, config, scene, loudness }
    }

    pub(super) fn read(payloads: Payloads<'_>, mut listing: Option<&mut Fields>) -> Result<Self> {
        let mut faults = Vec::new();
        let config = read_payload("mpegh3daConfig", payloads.config, &mut listing, |r| {
            Config::read(r, &mut faults)
        });
        let mut config = config.ok_or_else(|| error!(NotFound, "there is no config packet"))??;
        faults = faults.into_iter().map(|fault| fault.at("mpegh3daConfig")).collect();
        let scene = read_payload("mae_AudioSceneInfo", payloads.scene, &mut listing, Scene::read);
        if let Some(scene) = scene {
            config.scene = scene.map_err(|fault| faults.push(fault)).ok();
        }
        let set = read_payload(
            "mpegh3daLoudnessInfoSet",
            payloads.loudness,
            &mut listing,
            loudness::read_set,
        );
        if let Some(set) = set {
            config.loudness = set.map_err(|fault| faults.push(fault)).unwrap_or_default();
        }
        let bytes = [payloads.config, payloads.scene, payloads.loudness].map(<[u8]>::to_vec);
        Ok(Self { label: payloads.label, payloads: bytes, config, faults })
    }
}

impl<'a> Payloads<'a> {
    pub fn take(&mut self, packet: &packet::Packet<'a>) {
        match packet.header.kind {
            kind::CONFIG => self.config = packet.payload(),
            kind::SCENE => self.scene = packet.payload(),
            kind::LOUDNESS => self.loudness = packet.payload(),
            _ => {}
        }
    }
}

fn read_payload<T>(
    name: &str,
    bytes: &[u8],
    listing: &mut Option<&mut Fields>,
    read: impl FnOnce(&mut Traced<'_>) -> Result<T>,
) -> Option<Result<T>> {
    let mut reader = Traced::new(Some(bytes).filter(|bytes| !bytes.is_empty())?, listing.is_some());
    let outcome = read(&mut reader).map_err(|error| error.at(name));
    if let Some(fields) = listing {
        fields.insert(name.into(), reader.finish().into());
    }
    Some(outcome)
}
