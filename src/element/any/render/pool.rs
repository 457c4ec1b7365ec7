//! Output buffers that are used again.

use gst::FlowError;
use gst::prelude::*;

#[derive(Default)]
pub struct Pool {
    pool: Option<gst::BufferPool>,
    /// The size of its buffers.
    room: usize,
}

impl Pool {
    pub fn acquire(&mut self, size: usize) -> Result<gst::Buffer, FlowError> {
        if self.room < size {
            self.deactivate();
            self.room = size.next_power_of_two();
        }
        let pool = self.pool.get_or_insert_with(|| {
            let pool = gst::BufferPool::new();
            let mut config = pool.config();
            config.set_params(None, self.room.try_into().unwrap_or(0), 0, 0);
            // A pool that has failed to start gives no buffer.
            let _ = pool.set_config(config).and_then(|()| pool.set_active(true));
            pool
        });
        let buffer = pool.acquire_buffer(None).ok().filter(|buffer| buffer.size() >= size);
        let mut buffer = buffer.ok_or(FlowError::Error)?;
        buffer.make_mut().set_size(size);
        Ok(buffer)
    }

    fn deactivate(&mut self) {
        if let Some(pool) = self.pool.take() {
            let _ = pool.set_active(false);
        }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.deactivate();
    }
}
