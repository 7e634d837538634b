//! Examples for `robust`'s wave network: marked leads, reshaped and disturbed.

mod example;
mod reshape;
mod strip;

pub use example::WaveExample;
pub use strip::Strip;
