//! How work tells its caller what it finds along the way.

/// Hears how a run is going, from any of its threads.
pub trait Observer: Sync {
    /// This share of the run has just been done.
    fn advance(&self, _share: f64) {}
    /// Something may be wrong with an input or a result.
    fn warn(&self, _message: &str) {}
    /// Something was inferred about an input.
    fn note(&self, _message: &str) {}
    /// Once this is true, no further job starts. What has been stored stays, and a later run continues from there.
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// Hears nothing.
impl Observer for () {}
