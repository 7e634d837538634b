//! Commands that a user can paste into a shell.

use std::path::Path;

/// A command line in which this system's shell takes each of `words` as it stands.
pub fn shell_words<S: AsRef<str>>(words: impl IntoIterator<Item = S>) -> String {
    let quoted: Vec<String> = words.into_iter().map(|word| Shell::OWN.quote(word.as_ref())).collect();
    quoted.join(" ")
}

/// The words of a command line, or `None` if a quote is not closed. The backslashes of a Windows path stay.
pub fn split_words(line: &str) -> Option<Vec<String>> {
    Shell::OWN.split(line)
}

#[derive(Clone, Copy, PartialEq)]
enum Shell {
    Posix,
    /// PowerShell and, as far as the two agree, cmd.
    Windows,
}

impl Shell {
    const OWN: Self = if cfg!(windows) { Self::Windows } else { Self::Posix };

    fn quote(self, word: &str) -> String {
        let harmless = if self == Self::Windows { r",-_./\:" } else { ",-_./" };
        if !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || harmless.contains(c)) {
            return word.to_owned();
        }
        match self {
            Self::Posix => shlex::try_quote(word).unwrap_or_default().into_owned(),
            // PowerShell acts on these even in double quotes. cmd knows no other quotes.
            Self::Windows if word.contains(['$', '`', '"']) => format!("'{}'", word.replace('\'', "''")),
            Self::Windows => format!("\"{word}\""),
        }
    }

    fn split(self, line: &str) -> Option<Vec<String>> {
        let mut words = Vec::new();
        let mut word: Option<String> = None;
        let mut open_quote = None;
        let mut chars = line.chars().peekable();
        while let Some(c) = chars.next() {
            if c.is_whitespace() && open_quote.is_none() {
                words.extend(word.take());
                continue;
            }
            let word = word.get_or_insert_default();
            if c == '\\' && chars.peek().is_some_and(|&next| self.escapes(next, open_quote)) {
                word.extend(chars.next());
            } else if open_quote == Some(c) {
                open_quote = None;
            } else if open_quote.is_none() && (c == '"' || c == '\'') {
                open_quote = Some(c);
            } else {
                word.push(c);
            }
        }
        words.extend(word);
        open_quote.is_none().then_some(words)
    }

    /// Whether a backslash before `next` is an escape, and not a character of the word.
    fn escapes(self, next: char, open_quote: Option<char>) -> bool {
        match (self, open_quote) {
            (Self::Windows, _) | (_, Some('\'')) => false,
            (Self::Posix, Some(_)) => "\"\\$`".contains(next),
            (Self::Posix, None) => !next.is_alphanumeric() && !"._".contains(next),
        }
    }
}

/// The command that gets `records` (all if empty) of a database into `data`.
pub fn fetch_command(database: &str, records: &[String], data: Option<&Path>) -> String {
    let mut words = vec!["qrsbench".to_owned(), "fetch".to_owned(), database.to_owned()];
    if !records.is_empty() {
        words.extend(["--records".to_owned(), records.join(",")]);
    }
    if let Some(data) = data {
        words.extend(["--data".to_owned(), data.display().to_string()]);
    }
    shell_words(words)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_windows_path_keeps_its_backslashes() {
        for shell in [Shell::Posix, Shell::Windows] {
            let words = shell.split(r#"C:\tools\node.exe  "D:\my work\x.js" ..\.venv ''"#).unwrap();
            assert_eq!(words, [r"C:\tools\node.exe", r"D:\my work\x.js", r"..\.venv", ""]);
            assert_eq!(shell.split("node 'x.js"), None);
        }
        assert_eq!(Shell::Windows.split(r#"\\server\x.exe "C:\a b\""#).unwrap(), [r"\\server\x.exe", r"C:\a b\"]);
        assert_eq!(Shell::Posix.split(r#"my\ program "say \"hi\"""#).unwrap(), ["my program", r#"say "hi""#]);
    }

    #[test]
    fn a_quoted_word_is_read_back_as_it_was() {
        for shell in [Shell::Posix, Shell::Windows] {
            for word in [r"C:\Users\Zoë\runs", r"\\server\my data", "it's", "$HOME", "a\"b", "chen[alpha=0.1]", ""] {
                assert_eq!(shell.split(&shell.quote(word)).unwrap(), [word]);
            }
        }
        let quoted = [r"C:\runs", r"C:\my runs", "$x"].map(|word| Shell::Windows.quote(word));
        assert_eq!(quoted, [r"C:\runs", r#""C:\my runs""#, "'$x'"]);
    }
}
