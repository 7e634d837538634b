//! The methods paragraph in LaTeX, and the BibTeX file that it cites.

use super::latex::breakable;
use super::tex_text::escape;
use crate::bibliography::{Bibliography, Phrase, Source};

pub fn latex_paragraph(paragraph: &[Phrase], bibliography: &Bibliography) -> String {
    let mut tex = String::new();
    for phrase in paragraph {
        tex += &match phrase {
            Phrase::Words(words) => breakable(words),
            Phrase::Citation(index) => format!("~\\cite{{{}}}", bibliography.sources[*index].key),
        };
    }
    // One sentence on each line is easier to edit. Long names need looser spacing than usual.
    format!(
        "% Cites references.bib.\n\\begin{{sloppypar}}\n{}\n\\end{{sloppypar}}\n",
        tex.replace(". ", ".\n").trim_end()
    )
}

pub fn bibtex(bibliography: &Bibliography) -> String {
    bibliography.sources.iter().map(entry).collect::<Vec<_>>().join("\n")
}

fn entry(source: &Source) -> String {
    let mut entry = format!("@{}{{{},\n", source.kind, source.key);
    for (name, value) in &source.fields {
        // BibTeX counts braces even after a backslash.
        let text = escape(&value.replace('{', "(").replace('}', ")"));
        let text = match *name {
            // The inner braces keep a style from changing the capitals of ECG or QRS.
            "title" => format!("{{{text}}}"),
            "author" if value.starts_with('{') => value.clone(),
            "pages" => text.replace('-', "--"),
            "doi" => value.replace(['{', '}', '\\'], ""),
            _ => text,
        };
        entry += &format!("  {name} = {{{text}}},\n");
    }
    // BibTeX sorts an entry that has no author by this.
    if source.fields.iter().all(|field| field.0 != "author") {
        entry += &format!("  key = {{{}}},\n", source.key);
    }
    entry + "}\n"
}
