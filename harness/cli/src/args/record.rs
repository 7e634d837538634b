//! RECORD, its leads and its marks.

use std::path::PathBuf;

use anyhow::Result;
use qrsbench_library::record::{Opened, RecordRequest};
use qrsbench_records::text::{BlankRows, Decimal, FirstValue};
use qrsbench_records::{IndexBase, LeadChoice};

use super::data::DataArgs;
use super::values::value;
use crate::console::Console;

#[derive(clap::Args)]
pub struct RecordArgs {
    /// The recording: a WFDB record (with or without .hea or .dat), a record in the data folder such as mitdb/100, a file
    /// (EDF, BDF, CSV, text, .xlsx, .mat, .npy, .npz or WAV, also in gzip), - for standard input, synthetic:NAME, or check:CASE
    pub record: PathBuf,
    /// The lead to use: a number from 0, a name, or `all` [default: 0 in a WFDB record, and otherwise the first lead that
    /// is named as an ECG or looks like one]
    #[arg(long)]
    pub lead: Option<String>,
    #[command(flatten)]
    pub data: DataArgs,
    /// The sampling rate, if the file does not state it
    #[arg(long, value_name = "HZ", help_heading = "Text files")]
    fs: Option<f64>,
    /// The decimal mark, if the file can be read in both ways: point or comma
    #[arg(long, value_name = "MARK", value_parser = value::<Decimal>, help_heading = "Text files")]
    decimal: Option<Decimal>,
    /// What the first number of a single column is: rate or sample
    #[arg(long, value_name = "WHAT", value_parser = value::<FirstValue>, help_heading = "Text files")]
    first_value: Option<FirstValue>,
    /// What an empty row means if there is no time column: gap or skip
    #[arg(long, value_name = "WHAT", value_parser = value::<BlankRows>, help_heading = "Text files")]
    blank_rows: Option<BlankRows>,
    /// The first sample's number in tables and arrays of marks: 0 or 1 [default: 1 in .mat files, 0 in others]
    #[arg(long, value_name = "N", value_parser = value::<IndexBase>, help_heading = "Text files")]
    index_base: Option<IndexBase>,
}

impl RecordArgs {
    pub fn choice(&self) -> LeadChoice {
        self.lead.as_deref().map_or(LeadChoice::Default, LeadChoice::from)
    }

    pub fn open(&self) -> Result<Opened<'static>> {
        self.open_leads(self.choice())
    }

    pub fn open_leads(&self, lead: LeadChoice) -> Result<Opened<'static>> {
        let Self { fs, decimal, first_value, blank_rows, index_base, .. } = *self;
        let (record, data) = (self.record.clone(), self.data.data.clone());
        RecordRequest { record, lead, data, fs, decimal, first_value, blank_rows, index_base }.open(&Console)
    }
}
