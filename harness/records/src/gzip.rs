//! Unpacking gzip as the program of that name does: several members are one file, and zeros after them are padding.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

pub(crate) struct Unpacker<R> {
    /// `None` only for a moment, between two members.
    member: Option<GzDecoder<BufReader<R>>>,
}

impl<R: Read> Unpacker<R> {
    pub fn new(packed: R) -> Self {
        Self { member: Some(GzDecoder::new(BufReader::new(packed))) }
    }

    pub fn into_inner(self) -> R {
        self.member.expect("a member is always put back").into_inner().into_inner()
    }
}

impl<R: Read> Read for Unpacker<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() || !has_more_after_zeros(member.get_mut())? {
                return Ok(count);
            }
            self.member = self.member.take().map(|ended| GzDecoder::new(ended.into_inner()));
        }
        Ok(0)
    }
}

/// Skips zeros, and says whether anything follows them.
fn has_more_after_zeros(packed: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let waiting = packed.fill_buf()?;
        let zeros = waiting.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!waiting.is_empty());
        }
        packed.consume(zeros);
    }
}
