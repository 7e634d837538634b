//! Whatever two detectors would both write.
//!
//! Filters take a slice and return a [`Buffer`] of the same length, holding the first and last sample beyond the
//! edges. All but [`iir`] are sums over a finite window, so no error builds up however long the signal. They never
//! fuse a multiply with an add or reorder a sum, so every instruction set gives the same bits.

mod buffer;
pub mod decision;
pub mod design;
pub mod filter;
pub mod guard;
pub mod iir;
pub mod kernel;
pub mod locate;
pub mod normalise;
pub mod peaks;
pub mod reduce;
pub mod resample;
pub mod simd;
pub mod slopes;
pub mod stats;

pub use buffer::Buffer;

#[cfg(test)]
fn seeded() -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
