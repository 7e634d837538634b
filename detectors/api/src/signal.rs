use crate::Hertz;

/// One lead of ECG, in any unit. A sample that is not finite is missing.
#[derive(Debug, Clone, Copy)]
pub struct Signal<'a> {
    pub samples: &'a [f32],
    pub fs: Hertz,
}

impl<'a> Signal<'a> {
    pub fn new(samples: &'a [f32], fs: Hertz) -> Self {
        Self { samples, fs }
    }

    pub fn len(&self) -> usize {
        self.samples.len()
    }

    pub fn is_empty(&self) -> bool {
        self.samples.is_empty()
    }
}
