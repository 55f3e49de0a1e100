//! Reads numbers from a part of a file, in text or in binary.

use crate::mesh::text;
use crate::{Error, Result};
use std::ops::Range;

/// The most nodes, elements or entities that a header may count.
pub const MAX_COUNT: usize = 10_000_000;

/// How numbers are stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    Text,
    Binary { big_endian: bool, size_bytes: usize },
}

pub struct Scanner<'a> {
    /// The file up to the end of this part.
    bytes: &'a [u8],
    next: usize,
    pub storage: Storage,
}

const SAVE_AGAIN: &str = "the file is damaged or was edited: save it again from the mesher";

impl<'a> Scanner<'a> {
    pub fn new(file: &'a [u8], part: Range<usize>, storage: Storage) -> Self {
        Scanner { bytes: &file[..part.end], next: part.start, storage }
    }

    pub fn position(&self) -> usize {
        self.next
    }

    /// Puts the current place on an error.
    pub fn locate(&self, error: Error) -> Error {
        if self.storage != Storage::Text {
            return error.at(format!("byte {}", self.next));
        }
        let count = |end: u8| self.bytes[..self.next].iter().filter(|&&byte| byte == end).count();
        error.at(format!("line {}", 1 + count(b'\n').max(count(b'\r'))))
    }

    pub fn damaged(&self, cause: impl Into<String>) -> Error {
        self.locate(Error::new(cause, SAVE_AGAIN))
    }

    /// Whether only white space is left.
    pub fn is_spent(&self) -> bool {
        self.bytes[self.next..].trim_ascii_start().is_empty()
    }

    /// The range of the next line that is not blank, without its ending.
    pub fn line(&mut self) -> Option<Range<usize>> {
        let line = self.run_until(|byte| byte == b'\n' || byte == b'\r');
        (!line.is_empty()).then_some(line)
    }

    /// Moves past the end of this line, where binary data may begin.
    pub fn end_line(&mut self) {
        for ending in [b' ', b'\r', b'\n'] {
            self.next += usize::from(self.bytes.get(self.next) == Some(&ending));
        }
    }

    pub fn word(&mut self) -> Result<&'a [u8]> {
        let word = self.run_until(|byte| byte.is_ascii_whitespace());
        if word.is_empty() { Err(self.exhausted()) } else { Ok(&self.bytes[word]) }
    }

    /// Moves past this word, if it comes next.
    pub fn accept(&mut self, word: &[u8]) -> bool {
        self.bytes[self.next..].trim_ascii_start().starts_with(word) && self.word().is_ok()
    }

    /// The rest of this line.
    pub fn rest_of_line(&mut self) -> &'a [u8] {
        let rest = &self.bytes[self.next..];
        let length = rest.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(rest.len());
        self.next += length;
        rest[..length].trim_ascii()
    }

    /// A C `int`.
    pub fn int(&mut self) -> Result<i64> {
        match self.storage {
            Storage::Text => self.whole_number(),
            Storage::Binary { big_endian, .. } => Ok(i64::from(self.bits(4, big_endian)? as i32)),
        }
    }

    /// A C `size_t`.
    pub fn size(&mut self) -> Result<i64> {
        match self.storage {
            Storage::Text => self.whole_number(),
            Storage::Binary { big_endian, size_bytes } => Ok(self.bits(size_bytes, big_endian)? as i64),
        }
    }

    /// A `size_t` that counts what follows.
    pub fn count(&mut self) -> Result<usize> {
        let count = self.size()?;
        self.within_limit(count)
    }

    /// An `int` that counts what follows.
    pub fn int_count(&mut self) -> Result<usize> {
        let count = self.int()?;
        self.within_limit(count)
    }

    pub fn float(&mut self) -> Result<f64> {
        if let Storage::Binary { big_endian, .. } = self.storage {
            return Ok(f64::from_bits(self.bits(8, big_endian)?));
        }
        let word = self.word()?;
        let text = str::from_utf8(word).unwrap_or_default();
        // Fortran writes 1.5D+00.
        text.parse()
            .or_else(|_| text.replace(['D', 'd'], "e").parse())
            .map_err(|_| self.not_a("number", word))
    }

    pub fn point(&mut self) -> Result<[f64; 3]> {
        Ok([self.float()?, self.float()?, self.float()?])
    }

    /// Reads and drops `count` values.
    pub fn skip<T>(&mut self, count: usize, read: fn(&mut Self) -> Result<T>) -> Result<()> {
        (0..count).try_for_each(|_| read(self).map(drop))
    }

    /// Checks that the counts covered everything.
    pub fn finish(&mut self) -> Result<()> {
        if self.is_spent() {
            return Ok(());
        }
        self.line();
        Err(self.damaged("the section holds more than its header counts"))
    }

    fn within_limit(&self, count: i64) -> Result<usize> {
        usize::try_from(count).ok().filter(|&count| count <= MAX_COUNT).ok_or_else(|| {
            let cause = format!("the count {count} is outside the limits of 0 and {MAX_COUNT}");
            self.locate(Error::new(cause, "use a coarser mesh, or save the file again if it is damaged"))
        })
    }

    /// Skips white space, then takes bytes up to one that `ends` the run.
    fn run_until(&mut self, ends: impl Fn(u8) -> bool) -> Range<usize> {
        let rest = self.bytes[self.next..].trim_ascii_start();
        let start = self.bytes.len() - rest.len();
        self.next = start + rest.iter().position(|&byte| ends(byte)).unwrap_or(rest.len());
        start..self.next
    }

    fn whole_number(&mut self) -> Result<i64> {
        let word = self.word()?;
        str::from_utf8(word)
            .ok()
            .and_then(|text| text.parse().ok())
            .ok_or_else(|| self.not_a("whole number", word))
    }

    fn bits(&mut self, length: usize, big_endian: bool) -> Result<u64> {
        let bytes = self.bytes.get(self.next..self.next + length).ok_or_else(|| self.exhausted())?;
        self.next += length;
        let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        Ok(if big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) })
    }

    fn exhausted(&self) -> Error {
        self.damaged("numbers are missing here: there are fewer than the header counts or the element needs")
    }

    fn not_a(&self, expected: &str, word: &[u8]) -> Error {
        let word = text::decode(&word[..word.len().min(100)]);
        if word.contains(',') && word.replacen(',', ".", 1).parse::<f64>().is_ok() {
            let cause = format!("{} has a decimal comma", text::quoted(&word));
            return self
                .locate(Error::new(cause, "save the mesh with decimal points, as under LC_NUMERIC=C"));
        }
        self.damaged(format!("expected a {expected}, found {}", text::quoted(&word)))
    }
}
