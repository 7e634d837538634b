//! What version 0.1.0 offered and the working code no longer uses. Each item is a view of its successor.
#![allow(deprecated, missing_docs)]

/// Tables and pages of your own.
use std::ops::Range;

use qrsbench_api::{Trace, Waves};
use qrsbench_experiment::contender::Detections;
use qrsbench_records::{Lead, Marks};
use qrsbench_score::{Mistakes, Protocol};

use crate::viewer::{Page, Shown};

#[deprecated = "use the command `inspect`"]
pub struct Inspection<'a> {
    pub record: &'a str,
    pub detector: &'a str,
    pub lead: &'a Lead,
    pub span: Range<usize>,
    pub trace: &'a Trace,
    pub found: &'a [Waves],
    pub reference: Option<(&'a Marks, &'a Mistakes)>,
}

impl Inspection<'_> {
    pub fn page(&self) -> anyhow::Result<String> {
        self.page_with_doubts(&Detections::default())
    }

    pub fn page_with_doubts(&self, doubts: &Detections) -> anyhow::Result<String> {
        let Self { record, lead, trace, .. } = *self;
        let (reference, mistakes) = self.reference.unzip();
        let found = Detections { waves: Some(self.found.to_vec()), ..doubts.clone() };
        let detectors =
            &[Shown { name: self.detector.to_owned(), found, mistakes: mistakes.cloned().unwrap_or_default() }];
        let (span, window_ms) = (self.span.clone(), Protocol::default().window_ms);
        Page { record, lead, given: lead, span, trace, reference, window_ms, detectors }.html()
    }
}

pub mod document {
    use serde::Serialize;

    use crate::content;
    pub use crate::content::{Cell, Figure};
    pub use crate::text::slug;

    #[deprecated = "reports no longer use it"]
    #[derive(Serialize)]
    pub struct Document {
        pub title: String,
        pub summary: String,
        pub sections: Vec<Section>,
    }

    #[deprecated = "reports no longer use it"]
    #[derive(Serialize)]
    pub struct Section {
        pub title: String,
        pub blocks: Vec<Block>,
    }

    #[deprecated = "reports no longer use it"]
    #[derive(Serialize)]
    #[serde(tag = "kind", content = "content", rename_all = "lowercase")]
    pub enum Block {
        Text(String),
        Warning(String),
        Command(String),
        Table(Table),
        Figure(Figure),
    }

    #[deprecated = "reports no longer use it"]
    #[derive(Serialize, Default)]
    pub struct Table {
        pub id: String,
        pub caption: String,
        pub columns: Vec<String>,
        pub rows: Vec<Vec<Cell>>,
        pub headline: bool,
    }

    impl Table {
        pub fn new<S: ToString>(
            id: String,
            caption: String,
            columns: impl IntoIterator<Item = S>,
            rows: Vec<Vec<Cell>>,
        ) -> Self {
            let columns = columns.into_iter().map(|column| column.to_string()).collect();
            Self { id, caption, columns, rows, headline: false }
        }

        pub fn without_empty_columns(self) -> Self {
            let content::Table { columns, rows, .. } = self.content().without_empty_columns();
            Self { columns: columns.into_iter().map(|column| column.heading).collect(), rows, ..self }
        }

        pub fn numeric_columns(&self) -> Vec<bool> {
            self.content().numeric_columns()
        }

        pub(super) fn content(&self) -> content::Table {
            content::Table::new(self.id.clone(), self.caption.clone(), &self.columns, self.rows.clone())
        }
    }

    impl Document {
        pub fn tables(&self) -> Vec<&Table> {
            let blocks = self.sections.iter().flat_map(|section| &section.blocks);
            blocks.filter_map(|block| if let Block::Table(table) = block { Some(table) } else { None }).collect()
        }

        /// There are none, as only a report can make a [`Figure`].
        pub fn figures(&self) -> Vec<&Figure> {
            Vec::new()
        }

        pub(super) fn content(&self) -> content::Document {
            let block = |block: &Block| match block {
                Block::Text(text) | Block::Figure(Figure { caption: text, .. }) => content::Block::Text(text.clone()),
                Block::Warning(text) => content::Block::Warning(text.clone()),
                Block::Command(text) => content::Block::Command(text.clone()),
                Block::Table(table) => content::Block::Table(table.content()),
            };
            let section = |Section { title, blocks }: &Section| content::Section {
                title: title.clone(),
                blocks: blocks.iter().map(block).collect(),
            };
            let sections = self.sections.iter().map(section).collect();
            content::Document { title: self.title.clone(), summary: self.summary.clone(), sections }
        }
    }
}

/// Those tables and pages in each format.
pub mod output {
    use anyhow::Result;

    use super::document::{Document, Table};
    use crate::formats;
    pub use crate::formats::csv_line;
    pub use crate::text::printable;

    pub fn csv(table: &Table) -> Result<String> {
        formats::csv(&table.content())
    }

    pub fn latex(table: &Table) -> String {
        formats::latex(&table.content(), &Default::default())
    }

    pub fn markdown_table(table: &Table) -> String {
        formats::markdown_table(&table.content())
    }

    pub fn terminal(table: &Table, max_rows: usize) -> String {
        formats::terminal(&table.content(), max_rows)
    }

    pub fn markdown(document: &Document) -> String {
        formats::markdown(&document.content())
    }

    pub fn html(document: &Document, svgs: &[String]) -> Result<String> {
        formats::html(&document.content(), svgs, &[], usize::MAX)
    }
}
