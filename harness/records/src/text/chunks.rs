//! A file's text in parts of whole lines, so that a long file is never in memory at once.

use encoding_rs::Decoder;

use super::encoding::{encoding_of, refuse_other_than_text, with_plain_line_ends};
use crate::content::Content;
use crate::{Error, Result, limits};

/// The first part is all that the layout is judged by, so it is long.
const FIRST_CHUNK_BYTES: usize = 16 << 20;
const CHUNK_BYTES: usize = 1 << 20;

pub(crate) struct Chunks<'a, 'b> {
    /// `None` once it has all been read.
    content: Option<&'a mut Content<'b>>,
    decoder: Option<Decoder>,
    /// Text that has been decoded and not yet handed out.
    waiting: String,
}

impl<'a, 'b> Chunks<'a, 'b> {
    pub fn of_content(content: &'a mut Content<'b>) -> Self {
        Self { content: Some(content), decoder: None, waiting: String::new() }
    }

    pub fn of_text(text: String) -> Self {
        Self { content: None, decoder: None, waiting: text }
    }

    /// The next lines, with `\n` line ends. `None` at the end.
    pub fn next_lines(&mut self) -> Result<Option<String>> {
        let Some(content) = self.content.take() else {
            return Ok(Some(std::mem::take(&mut self.waiting)).filter(|text| !text.is_empty()));
        };
        let path = content.path;
        let wanted = if self.decoder.is_none() { FIRST_CHUNK_BYTES } else { CHUNK_BYTES };
        let mut has_ended = self.decode_more(content, wanted)?;
        // The lines that a long one follows are of no use without it.
        let mut whole_lines = end_of_last_line(&self.waiting, 0);
        while !has_ended && whole_lines < self.waiting.len() / 2 + 1 {
            let searched = self.waiting.len();
            if searched - whole_lines > limits::LINE_BYTES {
                let limit = limits::LINE_BYTES >> 20;
                let problem =
                    format!("has a line of more than {limit} MiB, which is the limit; save one row for each sample");
                return Err(Error::new(path, problem));
            }
            has_ended = self.decode_more(content, CHUNK_BYTES)?;
            whole_lines = whole_lines.max(end_of_last_line(&self.waiting, searched));
        }
        let rest = if has_ended { String::new() } else { self.waiting.split_off(whole_lines) };
        let lines = std::mem::replace(&mut self.waiting, rest);
        if !has_ended {
            self.content = Some(content);
        }
        Ok(Some(with_plain_line_ends(path, lines.into())?.into_owned()))
    }

    /// Says whether the content has ended.
    fn decode_more(&mut self, content: &mut Content<'_>, count: usize) -> Result<bool> {
        let mut bytes = Vec::new();
        let has_ended = content.read_more(count, &mut bytes)?;
        if self.decoder.is_none() {
            refuse_other_than_text(content.path, &bytes)?;
        }
        let decoder = self.decoder.get_or_insert_with(|| encoding_of(&bytes, has_ended).new_decoder());
        let mut rest = &bytes[..];
        loop {
            // Most text is no longer decoded than it was.
            self.waiting.reserve(rest.len() + 16);
            let (result, used, _) = decoder.decode_to_string(rest, &mut self.waiting, has_ended);
            rest = &rest[used..];
            if result == encoding_rs::CoderResult::InputEmpty {
                return Ok(has_ended);
            }
        }
    }
}

/// The place after the last line end from `start` on, or 0. A `\r` at the very end may be half of one.
fn end_of_last_line(text: &str, start: usize) -> usize {
    let searched = text[start..].trim_end_matches('\r');
    searched.rfind(['\n', '\r']).map_or(0, |place| start + place + 1)
}
