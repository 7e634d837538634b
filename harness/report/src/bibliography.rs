//! The sources that a report cites, each under a key of its own.

use qrsbench_experiment::stored::Citation;

use crate::text::slug;

/// A piece of a paragraph that cites its sources.
pub enum Phrase {
    Words(String),
    /// An index into the bibliography.
    Citation(usize),
}

/// One entry of a bibliography.
pub struct Source {
    pub key: String,
    /// BibTeX's name for its type.
    pub kind: &'static str,
    pub fields: Vec<(&'static str, String)>,
    /// What running text calls it, such as "Moody 2001".
    pub short_name: String,
    citation: Option<Citation>,
}

#[derive(Default)]
pub struct Bibliography {
    pub sources: Vec<Source>,
}

impl Bibliography {
    /// Adds the source, unless it is there already.
    pub fn cite(&mut self, citation: &Citation) -> Phrase {
        match self.sources.iter().position(|source| source.citation.as_ref() == Some(citation)) {
            Some(index) => Phrase::Citation(index),
            None => self.add(Source::of(citation)),
        }
    }

    /// With the fields of the project's `CITATION.cff`.
    pub fn cite_qrsbench(&mut self, version: &str) -> Phrase {
        let fields = [("author", "{The qrsbench developers}"), ("title", "qrsbench")];
        let mut fields = fields.map(|(name, value)| (name, value.to_owned())).to_vec();
        fields.push(("note", format!("Version {version}")));
        self.add(Source { key: "qrsbench".to_owned(), kind: "misc", fields, short_name: String::new(), citation: None })
    }

    fn add(&mut self, mut source: Source) -> Phrase {
        let (first_choice, mut number) = (source.key.clone(), 1);
        while self.sources.iter().any(|known| known.key == source.key) {
            number += 1;
            source.key = format!("{first_choice}-{number}");
        }
        self.sources.push(source);
        Phrase::Citation(self.sources.len() - 1)
    }

    /// The paragraph as plain text. A source with no author or no year is left to the report's list.
    pub fn plain(&self, paragraph: &[Phrase]) -> String {
        let text = |phrase: &Phrase| match phrase {
            Phrase::Words(words) => words.clone(),
            Phrase::Citation(index) => match self.sources[*index].short_name.as_str() {
                "" => String::new(),
                name => format!(" [{name}]"),
            },
        };
        paragraph.iter().map(text).collect()
    }

    /// Each source on a line, after the name that the plain paragraph calls it by.
    pub fn plain_list(&self) -> String {
        let line = |source: &Source| {
            let name = if source.short_name.is_empty() { String::new() } else { format!("[{}] ", source.short_name) };
            Some(format!("{name}{}\n", source.citation.as_ref()?))
        };
        self.sources.iter().filter_map(line).collect()
    }
}

impl Source {
    fn of(citation: &Citation) -> Self {
        let Citation { authors, title, journal, volume, number, pages, place, year, doi, note, .. } = citation.clone();
        let name = authors.first().and_then(|first| first.split(',').next());
        let name = name.or(note.split([' ', '.', ',']).next()).unwrap_or_default().to_owned();
        let key = slug(&deunicode::deunicode(&name)) + &year;
        let short_name = if year.is_empty() { String::new() } else { format!("{name} {year}") };
        let kind = if journal.is_empty() { "misc" } else { "article" };
        let names = ["author", "title", "journal", "volume", "number", "pages", "howpublished", "year", "note", "doi"];
        let values = [authors.join(" and "), title, journal, volume, number, pages, place, year, note, doi];
        let fields = names.into_iter().zip(values).filter(|(_, value)| !value.is_empty()).collect();
        Self { key, kind, fields, short_name, citation: Some(citation.clone()) }
    }
}

#[cfg(test)]
mod tests {
    use qrsbench_records::catalogue;

    use super::*;

    fn fields(citation: &str) -> String {
        let source = Source::of(&Citation::new(citation));
        let fields: Vec<String> = source.fields.iter().map(|(name, value)| format!("{name}={value}")).collect();
        format!("{} {}: {}", source.kind, source.key, fields.join("|"))
    }

    #[test]
    fn only_what_is_certain_gets_a_field_of_its_own() {
        assert_eq!(
            fields("Martínez JP, da Silva H et al. A title: more. Some J 51(4):570-581, 2004. doi:10.1/a_b"),
            "article martinez2004: author=Martínez, J. P. and da Silva, H. and others|title=A title: more|journal=Some J|\
             volume=51|number=4|pages=570-581|year=2004|doi=10.1/a_b"
        );
        assert_eq!(
            fields("Lee S. A title. PhD thesis, Somewhere, 1990."),
            "misc lee1990: author=Lee, S.|title=A title|howpublished=PhD thesis, Somewhere|year=1990"
        );
        assert_eq!(fields("Lee. Thesis, about 2008."), "misc lee: note=Lee. Thesis, about 2008");
        assert_eq!(fields("Lee S. Part 1. Part 2. J 1:2, 1990."), "misc lee: note=Lee S. Part 1. Part 2. J 1:2, 1990");
    }

    #[test]
    fn no_field_of_a_database_is_invented() {
        for citation in catalogue::all().map(|database| database.citation).chain([catalogue::PHYSIONET_CITATION]) {
            for (name, value) in Source::of(&Citation::new(citation)).fields {
                let value = if name == "author" { value.split(',').next().unwrap() } else { &value };
                assert!(citation.contains(value), "{name} = {value} is not in {citation}");
            }
        }
    }
}
