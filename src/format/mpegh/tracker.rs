//! Follows the setup of a stream from one access unit to the next.

use std::collections::VecDeque;
use std::sync::Arc;

use super::Setup;
use super::packet::{self, Packet, kind};
use super::setup::Payloads;
use crate::Result;
use crate::error::{ensure, error};

/// The first bit of an audio truncation packet.
const TRUNCATION_IS_ACTIVE: u8 = 0x80;
/// The count of samples in the first two bytes of an audio truncation packet.
const TRUNCATED_SAMPLES_MASK: u16 = 0x1fff;

/// Streams that are merged into one.
pub(super) const MAX_STREAMS: usize = 16;

/// Setups that are remembered after their time, since streams go back and forth between a few. A
/// stream has this many labels to take turns with.
pub(crate) const RECENT_SETUPS: usize = 16;

/// What an access unit is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Update {
    /// Whether it has a config packet, so that decoding can start with it.
    pub is_random_access: bool,
    /// Whether it brings a setup that differs from the one before.
    pub changed: bool,
    /// The samples that it plays, after truncation.
    pub samples: u32,
    /// Their rate in Hz.
    pub sample_rate: u32,
}

/// Keeps the setup of a stream, or of each of several merged ones. What is unchanged is not parsed.
#[derive(Debug, Clone, Default)]
pub struct Tracker {
    setups: Vec<Arc<Setup>>,
    /// Those that were in force before, the latest first.
    recent: VecDeque<Arc<Setup>>,
}

impl Tracker {
    /// The setups, that of the main stream first.
    pub fn setups(&self) -> &[Arc<Setup>] {
        &self.setups
    }

    /// Takes a whole access unit. If that fails, nothing changes.
    ///
    /// A frame whose config has not come gives [`NotFound`](crate::ErrorKind::NotFound).
    pub fn update(&mut self, unit: &[u8]) -> Result<Update> {
        let mut news = Vec::<Payloads<'_>>::new();
        let mut previous = None::<Packet<'_>>;
        let mut frame = None;
        let mut cut = None;
        for packet in packet::packets(unit) {
            let packet = packet?;
            previous.replace(packet).map_or(Ok(()), |crc| crc.check_crc_of(&packet))?;
            let label = packet.header.label;
            match (packet.header.kind, packet.payload()) {
                (kind::FRAME, _) => {
                    frame.get_or_insert(label);
                }
                (kind::TRUNCATION, &[high @ TRUNCATION_IS_ACTIVE..=u8::MAX, low, ..]) => {
                    cut.get_or_insert(u16::from_be_bytes([high, low]) & TRUNCATED_SAMPLES_MASK);
                }
                (kind::CONFIG | kind::SCENE | kind::LOUDNESS, _) => {
                    if !news.iter().any(|known| known.label == label) {
                        ensure!(
                            news.len() < MAX_STREAMS,
                            Limit,
                            "more than {MAX_STREAMS} streams are merged"
                        );
                        news.push(Payloads { label, ..Payloads::default() });
                    }
                    for known in news.iter_mut().filter(|known| known.label == label) {
                        known.take(&packet);
                    }
                }
                _ => {}
            }
        }
        let label = frame.ok_or_else(|| error!(Malformed, "an access unit has no frame"))?;
        let is_random_access = news.iter().any(|new| new.label == label && !new.config.is_empty());
        let next = Some(&news)
            .filter(|news| !news.is_empty())
            .map(|news| self.after(news, is_random_access))
            .transpose()?;
        let setup =
            next.as_ref().unwrap_or(&self.setups).iter().find(|setup| setup.label() == label);
        let config =
            setup.ok_or_else(|| error!(NotFound, "no config has come for label {label}"))?.config();
        let update = Update {
            is_random_access,
            changed: next.as_ref().is_some_and(|next| {
                !next.iter().map(Arc::as_ptr).eq(self.setups.iter().map(Arc::as_ptr))
            }),
            samples: config.frame_length.saturating_sub(cut.unwrap_or(0).into()),
            sample_rate: config.sample_rate,
        };
        if let Some(next) = next {
            for old in std::mem::replace(&mut self.setups, next) {
                if !self.setups.iter().chain(&self.recent).any(|kept| Arc::ptr_eq(kept, &old)) {
                    self.recent.truncate(RECENT_SETUPS - 1);
                    self.recent.push_front(old);
                }
            }
        }
        Ok(update)
    }

    /// The setups once `news` are taken in. A random access point names all streams there are.
    fn after(&self, news: &[Payloads<'_>], is_random_access: bool) -> Result<Vec<Arc<Setup>>> {
        let mut next = if is_random_access { Vec::new() } else { self.setups.clone() };
        for &new in news {
            let known = self.setups.iter().find(|setup| setup.label() == new.label);
            let old = known.map(|setup| setup.payloads()).unwrap_or_default();
            let config = or(new.config, old.config);
            // A loudness packet stands until the config brings other values.
            let kept_loudness = if config == old.config { old.loudness } else { &[] };
            let whole = Payloads {
                label: new.label,
                config,
                scene: or(new.scene, old.scene),
                loudness: or(new.loudness, kept_loudness),
            };
            let setup = match known {
                _ if config.is_empty() => continue,
                Some(known) if whole == old => known.clone(),
                _ => match self.recent.iter().find(|setup| setup.payloads() == whole) {
                    Some(earlier) => earlier.clone(),
                    None => Arc::new(Setup::read(whole, None)?),
                },
            };
            next.retain(|other| other.stream() != setup.stream());
            next.push(setup);
        }
        ensure!(next.len() <= MAX_STREAMS, Limit, "more than {MAX_STREAMS} streams are merged");
        next.sort_by_key(|setup| setup.label());
        Ok(next)
    }
}

fn or<'a>(new: &'a [u8], old: &'a [u8]) -> &'a [u8] {
    if new.is_empty() { old } else { new }
}
