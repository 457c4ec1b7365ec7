//! Mixing on a second thread, while the first reads and writes the files.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::Scope;

use crate::carriage::wave::Format;
use crate::render::{Renderer, count_clipped, samples};

/// The audio that is gathered before it changes threads, which costs a wake-up each way.
const BATCH_BYTES: usize = 1 << 20;

/// The audio that is mixed before it is encoded, so that its floats stay in the cache.
const PIECE_BYTES: usize = 1 << 15;

/// A renderer whose output is the bytes of a file.
pub(super) struct Encoder {
    pub renderer: Renderer,
    pub clipped: u64,
    format: Format,
    rendered: Vec<f32>,
}

impl Encoder {
    pub fn new(renderer: Renderer, format: Format) -> Self {
        Self { renderer, clipped: 0, format, rendered: Vec::new() }
    }

    /// Appends the output that `audio` completes.
    pub fn push(&mut self, audio: &[u8], output: &mut Vec<u8>) {
        for piece in audio.chunks(PIECE_BYTES) {
            self.renderer.mixer.push(piece, &mut self.rendered);
            self.encode(output);
        }
    }

    /// Appends the output that is still held.
    pub fn finish(&mut self, output: &mut Vec<u8>) {
        self.renderer.mixer.finish(&mut self.rendered);
        self.encode(output);
    }

    fn encode(&mut self, output: &mut Vec<u8>) {
        self.clipped += count_clipped(&self.rendered);
        samples::write(self.format, &self.rendered, output);
        self.rendered.clear();
    }
}

#[derive(Default)]
struct Batch {
    audio: Vec<u8>,
    output: Vec<u8>,
}

/// Feeds an encoder, through a second thread if there is one. The output is the same either way.
pub(super) struct Relay<'a> {
    encoder: &'a Mutex<Encoder>,
    thread: Option<MixingThread>,
    gathering: Batch,
}

struct MixingThread {
    to_mix: SyncSender<Batch>,
    mixed: Receiver<Batch>,
    /// Whether it has a batch. It never has more than one.
    is_busy: bool,
}

impl<'a> Relay<'a> {
    pub fn new(encoder: &'a Mutex<Encoder>) -> Self {
        Self { encoder, thread: None, gathering: Batch::default() }
    }

    /// Starts the second thread, if the system allows. It ends when the relay is dropped.
    pub fn start_thread(&mut self, scope: &'a Scope<'a, '_>) {
        let (to_mix, batches) = sync_channel::<Batch>(1);
        let (done, mixed) = sync_channel(1);
        let encoder = self.encoder;
        let mix = move || {
            for mut batch in batches {
                lock(encoder).push(&batch.audio, &mut batch.output);
                // Nobody takes the batch if the job has failed meanwhile.
                let _ = done.send(batch);
            }
        };
        if std::thread::Builder::new().spawn_scoped(scope, mix).is_ok() {
            self.thread = Some(MixingThread { to_mix, mixed, is_busy: false });
        }
    }

    /// Takes audio, and appends the output that is ready.
    pub fn push(&mut self, audio: &[u8], output: &mut Vec<u8>) {
        let Some(thread) = &mut self.thread else {
            return lock(self.encoder).push(audio, output);
        };
        self.gathering.audio.extend_from_slice(audio);
        if self.gathering.audio.len() >= BATCH_BYTES {
            let free = thread.collect(output);
            let full = std::mem::replace(&mut self.gathering, free);
            thread.is_busy = thread.to_mix.send(full).is_ok();
        }
    }

    /// Appends the output of all the audio so far, and gives the encoder as that leaves it.
    pub fn catch_up(&mut self, output: &mut Vec<u8>) -> MutexGuard<'a, Encoder> {
        if let Some(thread) = &mut self.thread {
            thread.collect(output);
        }
        let mut encoder = lock(self.encoder);
        encoder.push(&self.gathering.audio, output);
        self.gathering.audio.clear();
        encoder
    }
}

impl MixingThread {
    /// Waits for its batch, if it has one, and appends the output. Returns an empty batch.
    fn collect(&mut self, output: &mut Vec<u8>) -> Batch {
        if !std::mem::take(&mut self.is_busy) {
            return Batch::default();
        }
        // The channel closes early only if the thread panics, which its scope passes on.
        let mut batch = self.mixed.recv().unwrap_or_default();
        output.append(&mut batch.output);
        batch.audio.clear();
        batch
    }
}

fn lock(encoder: &Mutex<Encoder>) -> MutexGuard<'_, Encoder> {
    encoder.lock().unwrap_or_else(PoisonError::into_inner)
}
