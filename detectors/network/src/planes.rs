//! What goes into a layer and comes out of it.

use std::ops::Range;

use qrsbench_dsp::Buffer;

/// Zeros either side of each channel, so that no kernel needs an edge case. No layer may reach further.
pub(crate) const MARGIN: usize = 64;
/// Kernels work on up to this many frames at once, and may run past the end by less.
pub(crate) const TILE: usize = 64;
/// In values.
const CACHE_LINE: usize = 16;

/// Channels of equal length.
#[derive(Debug)]
pub struct Planes {
    pub(crate) values: Buffer,
    pub(crate) stride: usize,
    channels: usize,
    frames: usize,
}

impl Planes {
    /// Channels of arbitrary values, for the caller to overwrite.
    pub fn scratch(channels: usize, frames: usize) -> Self {
        // The odd cache line keeps the channels from competing for the same cache sets.
        let stride = (frames + TILE).next_multiple_of(2 * CACHE_LINE) + 2 * MARGIN + CACHE_LINE;
        let mut planes = Self { values: Buffer::scratch(channels * stride), stride, channels, frames };
        planes.clear_margins();
        planes
    }

    /// A copy of some frames.
    pub(crate) fn excerpt(&self, frames: Range<usize>) -> Self {
        let mut excerpt = Self::scratch(self.channels, frames.len());
        for channel in 0..self.channels {
            excerpt.channel_mut(channel).copy_from_slice(&self.channel(channel)[frames.clone()]);
        }
        excerpt
    }

    pub(crate) fn clear_margins(&mut self) {
        for channel in self.values.chunks_mut(self.stride) {
            channel[..MARGIN].fill(0.0);
            channel[MARGIN + self.frames..].fill(0.0);
        }
    }

    /// The number of channels.
    pub fn channels(&self) -> usize {
        self.channels
    }

    /// The length of each channel.
    pub fn frames(&self) -> usize {
        self.frames
    }

    /// One channel's value in each frame.
    pub fn channel(&self, index: usize) -> &[f32] {
        &self.values[index * self.stride + MARGIN..][..self.frames]
    }

    /// [`Planes::channel`], to write to.
    pub fn channel_mut(&mut self, index: usize) -> &mut [f32] {
        &mut self.values[index * self.stride + MARGIN..][..self.frames]
    }
}
