//! A source to cite, with the fields of a bibliography.
//!
//! Detectors, configs and run folders give a citation as one line of text. It is taken apart here, once. A field
//! holds only words of that line, and what cannot be told apart with certainty stays together in `note`.

use std::fmt;

use serde::{Deserialize, Serialize};

const MAX_INITIALS: usize = 3;

/// A source to cite. A field is empty if the source does not have it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
#[non_exhaustive]
pub struct Citation {
    /// Each as in `Moody, G. B.`. The last may be `others`.
    pub authors: Vec<String>,
    /// The title of the work.
    pub title: String,
    /// The journal of an article.
    pub journal: String,
    /// The journal's volume.
    pub volume: String,
    /// The volume's issue.
    pub number: String,
    /// The article's pages.
    pub pages: String,
    /// Where a work that is no article was published.
    pub place: String,
    /// The year of publication.
    pub year: String,
    /// Its digital object identifier.
    pub doi: String,
    /// The whole citation, if it has none of the fields above but `doi`.
    pub note: String,
    written: String,
}

impl Citation {
    /// Knows `Authors. Title. Journal volume(number):pages, year.` and `Authors. Title. Place, year.`, each with or
    /// without `doi:` at its end.
    pub fn new(written: &str) -> Self {
        let (text, doi) = match written.trim().rsplit_once(" doi:") {
            Some((text, doi)) if !doi.contains(' ') => (text, doi.trim_end_matches('.')),
            _ => (written.trim(), ""),
        };
        let text = text.trim_end_matches('.');
        let sentences: Vec<&str> = text.split(". ").collect();
        let mut citation = Self { written: written.to_owned(), doi: doi.to_owned(), ..Self::default() };
        match (authors(sentences[0]), &sentences[1..]) {
            (Some(authors), [title, rest @ ..]) if rest.len() <= 1 => {
                (citation.authors, citation.title) = (authors, (*title).to_owned());
                rest.iter().for_each(|last| citation.read_place(last));
            }
            _ => citation.note = text.to_owned(),
        }
        citation
    }

    /// Reads `Journal volume(number):pages, year`, where the number may be missing, or else `Place, year`.
    fn read_place(&mut self, text: &str) {
        let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let with_year = text.rsplit_once(", ").filter(|(_, year)| year.len() == 4 && is_number(year));
        let (place, year) = with_year.unwrap_or((text, ""));
        self.year = year.to_owned();

        let (journal, numbers) = place.rsplit_once(' ').unwrap_or_default();
        let (issue, pages) = numbers.split_once(':').unwrap_or_default();
        let (volume, number) = issue.strip_suffix(')').and_then(|issue| issue.split_once('(')).unwrap_or((issue, ""));
        if with_year.is_some() && is_number(volume) {
            [self.journal, self.volume, self.number, self.pages] = [journal, volume, number, pages].map(str::to_owned);
        } else {
            self.place = place.to_owned();
        }
    }
}

/// `Moody GB, Mark RG et al` as `Moody, G. B.`, `Mark, R. G.` and `others`. It is `None` if any is not such a name.
fn authors(list: &str) -> Option<Vec<String>> {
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

impl fmt::Display for Citation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written)
    }
}

impl From<String> for Citation {
    fn from(written: String) -> Self {
        Self::new(&written)
    }
}

impl From<Citation> for String {
    fn from(citation: Citation) -> Self {
        citation.written
    }
}
