//! How files write units, rates and large numbers.

use std::ops::RangeInclusive;

/// The rates in Hz that an ECG may have.
pub(crate) const PLAUSIBLE_RATES: RangeInclusive<f64> = 40.0..=32_000.0;

/// The rates in Hz that ECG devices are commonly set to.
pub(crate) const USUAL_RATES: [f64; 24] = [
    100.0, 125.0, 128.0, 130.0, 200.0, 250.0, 256.0, 257.0, 300.0, 360.0, 400.0, 500.0, 512.0, 600.0, 700.0, 800.0,
    1000.0, 1024.0, 2000.0, 2048.0, 4000.0, 5000.0, 8000.0, 10_000.0,
];

pub(crate) fn millivolts_per(unit: &str) -> Option<f64> {
    match unit.to_lowercase().as_str() {
        "v" | "volt" | "volts" => Some(1e3),
        "mv" | "millivolt" | "millivolts" | "мв" => Some(1.0),
        "uv" | "µv" | "μv" | "microvolt" | "microvolts" | "мкв" | "微伏" => Some(1e-3),
        "nv" => Some(1e-6),
        _ => None,
    }
}

pub(crate) fn seconds_per(unit: &str) -> Option<f64> {
    match unit.to_lowercase().as_str() {
        "s" | "sec" | "secs" | "second" | "seconds" => Some(1.0),
        "ms" | "msec" | "millis" | "millisec" | "millisecond" | "milliseconds" => Some(1e-3),
        "us" | "µs" | "μs" | "usec" | "micros" | "microsec" | "microseconds" => Some(1e-6),
        "ns" | "nanoseconds" => Some(1e-9),
        "min" | "minutes" => Some(60.0),
        "hours" => Some(3600.0),
        _ => None,
    }
}

/// Whether `whole` reads as an integer in groups of three, such as `-1,234`.
pub(crate) fn is_grouped(whole: &str, mark: char) -> bool {
    let mut groups = whole.trim_start_matches(['-', '+']).split(mark);
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let leads =
        groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && digits(first) && !first.starts_with('0'));
    leads && whole.contains(mark) && groups.all(|group| group.len() == 3 && digits(group))
}
