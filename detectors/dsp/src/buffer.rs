//! Memory for samples that is used again and again.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

/// Beyond these totals the oldest buffers go back to the system, so that one long signal does not pin its memory.
const MAX_POOLED_SAMPLES: usize = 8 << 20;
const MAX_POOLED_BUFFERS: usize = 32;
/// Buffers are made in multiples of this many samples, so that one serves for pieces of about the same length.
const GRAIN: usize = 1 << 12;
/// A buffer serves for down to this fraction of its length. Smaller needs would leave the large ones without.
const MAX_OVERSIZE: usize = 4;
/// In samples.
const CACHE_LINE: usize = 16;

thread_local! {
    static POOL: RefCell<Vec<Vec<f32>>> = const { RefCell::new(Vec::new()) };
}

/// Samples in recycled memory. Faulting in fresh pages costs more than a filter stage does, and the buffer freed
/// last is still in cache.
#[derive(Debug)]
pub struct Buffer {
    storage: Vec<f32>,
    start: usize,
    len: usize,
}

impl Buffer {
    /// `len` samples of arbitrary value, for the caller to overwrite.
    pub fn scratch(len: usize) -> Self {
        let needed = (len + CACHE_LINE).next_multiple_of(GRAIN);
        let fits = |storage: &Vec<f32>| storage.len() >= needed && storage.len() / MAX_OVERSIZE <= needed;
        let recycled = POOL.with_borrow_mut(|pool| pool.iter().rposition(fits).map(|index| pool.remove(index)));
        let storage = recycled.unwrap_or_else(|| vec![0.0; needed]);
        // A vector that straddles two cache lines takes twice as long to load or store.
        let start = storage.as_ptr().align_offset(4 * CACHE_LINE).min(CACHE_LINE);
        Self { storage, start, len }
    }

    /// `len` zeros.
    pub fn zeroed(len: usize) -> Self {
        let mut buffer = Self::scratch(len);
        buffer.fill(0.0);
        buffer
    }

    /// A copy of `samples`.
    pub fn copy_of(samples: &[f32]) -> Self {
        let mut buffer = Self::scratch(samples.len());
        buffer.copy_from_slice(samples);
        buffer
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        if self.storage.len() <= MAX_POOLED_SAMPLES {
            // The pool is gone if the thread is ending; the storage is then simply freed.
            let _ = POOL.try_with(|pool| {
                let mut pool = pool.borrow_mut();
                pool.push(std::mem::take(&mut self.storage));
                while pool.len() > MAX_POOLED_BUFFERS || pool.iter().map(Vec::len).sum::<usize>() > MAX_POOLED_SAMPLES {
                    pool.remove(0);
                }
            });
        }
    }
}

impl Deref for Buffer {
    type Target = [f32];

    #[inline]
    fn deref(&self) -> &[f32] {
        &self.storage[self.start..self.start + self.len]
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.storage[self.start..self.start + self.len]
    }
}
