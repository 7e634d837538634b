//! Markdown.

use crate::content::{Block, Document, Table};
use crate::glossary;
use crate::text::printable;

/// The whole report. Its figures are links to `figures/`.
pub fn markdown(document: &Document) -> String {
    let mut parts = vec![format!("# {}", escape(&document.title)), escape(&document.summary)];
    for section in &document.sections {
        parts.push(format!("## {}", escape(&section.title)));
        parts.extend(section.blocks.iter().map(|block| match block {
            Block::Part(title) => format!("### {}", escape(title)),
            Block::Text(text) => escape(text),
            Block::Warning(text) => format!("> {}", escape(text)),
            Block::Command(command) => format!("    {}", printable(command)),
            Block::Table(table) => captioned(table),
            Block::Figure(figure) => format!("![{0}](figures/{0}.svg)\n\n*{1}*", figure.id, escape(&figure.caption)),
        }));
    }
    parts.join("\n\n") + "\n"
}

fn captioned(table: &Table) -> String {
    let parts = [format!("**{}**", escape(&table.caption)), markdown_table(table), escape(&glossary::key(table))];
    parts.join("\n\n").trim_end().to_owned()
}

/// One table, without its caption.
pub fn markdown_table(table: &Table) -> String {
    let line = |cells: Vec<String>| format!("| {} |", cells.join(" | "));
    let rule = table.numeric_columns().into_iter().map(|numeric| if numeric { "--:" } else { "---" }.to_owned());
    let heading = [line(table.columns.iter().map(|column| escape(&column.heading)).collect()), line(rule.collect())];
    let rows = table.rows.iter().map(|row| line(row.iter().map(|cell| escape(&cell.text)).collect()));
    heading.into_iter().chain(rows).collect::<Vec<_>>().join("\n")
}

/// Escapes no more than it must, as the file is also read as it is.
fn escape(text: &str) -> String {
    let chars: Vec<char> = printable(text).trim().chars().collect();
    let mut escaped = String::new();
    for (index, &c) in chars.iter().enumerate() {
        let (before, after) = (chars.get(index.wrapping_sub(1)), chars.get(index + 1));
        let is_markup = match c {
            '\\' | '`' | '*' | '<' | '>' | '|' | '&' | '$' | '~' => true,
            '_' => !(before.is_some_and(|c| c.is_alphanumeric()) && after.is_some_and(|c| c.is_alphanumeric())),
            '(' | '[' | ':' => before == Some(&']'),
            '#' => index == 0 && after.is_some(),
            _ => false,
        };
        escaped.extend(is_markup.then_some('\\').into_iter().chain([c]));
    }
    escaped
}
