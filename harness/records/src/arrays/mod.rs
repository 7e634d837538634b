//! Files of named arrays: MATLAB's, Octave's and NumPy's.
//!
//! `matlab`, `octave` and `numpy` gather a file's [`Variables`], and `choice` finds the signal or the marks among them.

mod choice;
mod labchart;
mod matlab;
mod numpy;
mod octave;
mod variables;

pub(crate) use matlab::read_matlab;
pub(crate) use numpy::{read_npy, read_npz};
pub(crate) use octave::read_octave;
pub(crate) use variables::Variables;
