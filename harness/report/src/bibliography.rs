//! Citations taken apart into the fields of a bibliography.
//!
//! A field holds only words of its citation. What cannot be told apart with certainty stays together in `note`.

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
    citation: String,
}

#[derive(Default)]
pub struct Bibliography {
    pub sources: Vec<Source>,
}

impl Bibliography {
    /// Adds the source, unless it is there already.
    pub fn cite(&mut self, citation: &str) -> Phrase {
        match self.sources.iter().position(|source| source.citation == citation) {
            Some(index) => Phrase::Citation(index),
            None => self.add(Source::parse(citation)),
        }
    }

    /// With the fields of the project's `CITATION.cff`.
    pub fn cite_qrsbench(&mut self, version: &str) -> Phrase {
        let fields = [("author", "{The qrsbench developers}"), ("title", "qrsbench")];
        let mut fields = fields.map(|(name, value)| (name, value.to_owned())).to_vec();
        fields.push(("note", format!("Version {version}")));
        self.add(Source {
            key: "qrsbench".to_owned(),
            kind: "misc",
            fields,
            short_name: String::new(),
            citation: String::new(),
        })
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
}

impl Source {
    /// Knows `Authors. Title. Journal volume(number):pages, year.` and `Authors. Title. Place, year.`, each with or
    /// without `doi:` at its end.
    fn parse(citation: &str) -> Self {
        let (text, doi) = match citation.trim().rsplit_once(" doi:") {
            Some((text, doi)) if !doi.contains(' ') => (text, Some(doi.trim_end_matches('.'))),
            _ => (citation.trim(), None),
        };
        let text = text.trim_end_matches('.');
        let sentences: Vec<&str> = text.split(". ").collect();
        let authors = authors(sentences[0]);

        let (mut kind, mut fields) = ("misc", Vec::new());
        fields.extend(authors.as_ref().map(|authors| ("author", authors.join(" and "))));
        match (&authors, &sentences[1..]) {
            (Some(_), [title]) => fields.push(("title", (*title).to_owned())),
            (Some(_), [title, last]) => {
                fields.push(("title", (*title).to_owned()));
                let (place, year) = without_year(last);
                match in_journal(place).filter(|_| year.is_some()) {
                    Some(journal) => {
                        kind = "article";
                        fields.extend(journal);
                    }
                    None => fields.push(("howpublished", place.to_owned())),
                }
                fields.extend(year.map(|year| ("year", year.to_owned())));
            }
            _ => fields = vec![("note", text.to_owned())],
        }
        fields.extend(doi.map(|doi| ("doi", doi.to_owned())));

        let field = |wanted: &str| fields.iter().find(|field| field.0 == wanted).map(|field| field.1.as_str());
        let first_word = text.split([' ', '.', ',']).next().unwrap_or_default();
        let name = field("author").and_then(|authors| authors.split(',').next()).unwrap_or(first_word);
        Self {
            key: slug(&deunicode::deunicode(name)) + field("year").unwrap_or_default(),
            short_name: field("year").map(|year| format!("{name} {year}")).unwrap_or_default(),
            kind,
            fields,
            citation: citation.to_owned(),
        }
    }
}

/// `Moody GB, Mark RG et al` as `Moody, G. B.`, `Mark, R. G.` and `others`. It is `None` if any is not such a name.
fn authors(list: &str) -> Option<Vec<String>> {
    const MAX_INITIALS: usize = 3;
    let named = list.strip_suffix(" et al").unwrap_or(list);
    let mut authors = Vec::new();
    for author in named.split(", ") {
        let (surname, initials) = author.rsplit_once(' ')?;
        let is_name =
            surname.chars().all(|c| c.is_alphabetic() || " -'".contains(c)) && surname.split(' ').count() <= 3;
        if !is_name
            || !(1..=MAX_INITIALS).contains(&initials.chars().count())
            || !initials.chars().all(char::is_uppercase)
        {
            return None;
        }
        let initials: Vec<String> = initials.chars().map(|initial| format!("{initial}.")).collect();
        authors.push(format!("{surname}, {}", initials.join(" ")));
    }
    if named != list {
        authors.push("others".to_owned());
    }
    Some(authors)
}

fn without_year(text: &str) -> (&str, Option<&str>) {
    match text.rsplit_once(", ") {
        Some((start, year)) if year.len() == 4 && is_number(year) => (start, Some(year)),
        _ => (text, None),
    }
}

/// The fields of `Journal volume(number):pages`. The number may be missing.
fn in_journal(place: &str) -> Option<Vec<(&'static str, String)>> {
    let (journal, numbers) = place.rsplit_once(' ')?;
    let (issue, pages) = numbers.split_once(':')?;
    let (volume, number) = match issue.split_once('(') {
        Some((volume, number)) => (volume, Some(number.strip_suffix(')')?)),
        None => (issue, None),
    };
    let mut fields = vec![("journal", journal.to_owned()), ("volume", volume.to_owned())];
    fields.extend(number.map(|number| ("number", number.to_owned())));
    fields.push(("pages", pages.to_owned()));
    is_number(volume).then_some(fields)
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use qrsbench_records::catalogue;

    use super::*;

    fn fields(citation: &str) -> String {
        let source = Source::parse(citation);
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
        assert_eq!(fields(""), "misc unnamed: note=");
    }

    #[test]
    fn no_field_of_a_database_is_invented() {
        for citation in catalogue::all().map(|database| database.citation).chain([catalogue::PHYSIONET_CITATION]) {
            for (name, value) in Source::parse(citation).fields {
                let value = if name == "author" { value.split(',').next().unwrap() } else { &value };
                assert!(citation.contains(value), "{name} = {value} is not in {citation}");
            }
        }
    }
}
