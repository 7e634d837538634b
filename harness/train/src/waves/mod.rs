//! Examples for `robust`'s wave network: marked leads, reshaped and disturbed.

mod example;
mod reshape;
mod synthetic;

pub use example::WaveExample;
