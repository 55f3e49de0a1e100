//! ADF, the older of the two containers of CGNS: tagged records that point to each other.

use super::tree::{Node, Stored, Values, damaged, trimmed};
use crate::Result;

const BLOCK: usize = 4096;
const POINTER: usize = 12;
/// A table or a chunk of data opens with its tag and a pointer to its end.
const OPENING: usize = 4 + POINTER;

/// Where the file's header has its version's letter, its byte order, and pointers to the root and to the last byte.
const VERSION: usize = 25;
const BYTE_ORDER: usize = 100;
const ROOT: usize = 134;
const END: usize = 146;

/// Where a node's header has each of its fields.
const NAME: usize = 4;
const LABEL: usize = 36;
const CHILD_COUNT: usize = 68;
const CHILD_TABLE: usize = 84;
const TYPE: usize = 96;
const RANK: usize = 128;
const EXTENTS: usize = 130;
const CHUNK_COUNT: usize = 226;
const CHUNKS: usize = 230;

pub fn announces(bytes: &[u8]) -> bool {
    bytes.get(4..).is_some_and(|rest| rest.starts_with(b"ADF Database Version"))
}

pub fn is_complete(file: &[u8]) -> bool {
    Record { file, start: 0 }.follow(END).is_ok_and(|last| last.start < file.len())
}

pub fn read(file: &[u8]) -> Result<Node> {
    Node::read(&Record { file, start: 0 }.follow(ROOT)?.tagged(b"NoDe")?)
}

#[derive(Clone, Copy)]
struct Record<'a> {
    file: &'a [u8],
    start: usize,
}

impl<'a> Record<'a> {
    fn bytes(self, offset: usize, length: usize) -> Result<&'a [u8]> {
        let rest = self.file.get(self.start.saturating_add(offset)..);
        rest.and_then(|rest| rest.get(..length)).ok_or_else(|| damaged("a record lies beyond its end"))
    }

    fn tagged(self, tag: &[u8]) -> Result<Self> {
        let fault = || damaged("a record lacks its tag").at(format!("byte {}", self.start));
        (self.bytes(0, tag.len())? == tag).then_some(self).ok_or_else(fault)
    }

    fn is_big_endian(self) -> bool {
        self.file.get(BYTE_ORDER) == Some(&b'B')
    }

    fn hexadecimal(self, offset: usize, digits: usize) -> Result<usize> {
        usize::from_str_radix(&trimmed(self.bytes(offset, digits)?), 16)
            .map_err(|_| damaged("a count is no number").at(format!("byte {}", self.start + offset)))
    }

    /// Version A writes it in hexadecimal digits, and version B in binary.
    fn size(self, offset: usize, length: usize) -> Result<usize> {
        if self.file.get(VERSION) != Some(&b'B') {
            return self.hexadecimal(offset, length);
        }
        let (bytes, push) = (self.bytes(offset, length)?.iter(), |sum, &byte| sum << 8 | usize::from(byte));
        Ok(if self.is_big_endian() { bytes.fold(0, push) } else { bytes.rev().fold(0, push) })
    }

    /// A pointer is a block and a place in it.
    fn follow(self, offset: usize) -> Result<Self> {
        let start = self.size(offset, 8)?.saturating_mul(BLOCK).saturating_add(self.size(offset + 8, 4)?);
        Ok(Record { start, ..self })
    }
}

impl Stored for Record<'_> {
    fn name_and_label(&self) -> Result<[String; 2]> {
        Ok([trimmed(self.bytes(NAME, 32)?), trimmed(self.bytes(LABEL, 32)?)])
    }

    /// Each row of the table is a name and a pointer.
    fn children(&self) -> Result<Vec<Self>> {
        let child = |row: usize| {
            let table = self.follow(CHILD_TABLE)?.tagged(b"SNTb")?;
            table.follow(OPENING + row * (32 + POINTER) + 32)?.tagged(b"NoDe")
        };
        (0..self.hexadecimal(CHILD_COUNT, 8)?).map(child).collect()
    }

    fn array(&self) -> Result<Option<(Values, Vec<u8>)>> {
        let (values, width) = match self.bytes(TYPE, 2)? {
            b"C1" => (Values::Text, 1),
            b"I4" => (Values::Integers(4), 4),
            b"I8" => (Values::Integers(8), 8),
            b"R4" => (Values::Reals(4), 4),
            b"R8" => (Values::Reals(8), 8),
            _ => return Ok(None),
        };
        let mut length: usize = width;
        for axis in 0..self.hexadecimal(RANK, 2)? {
            length = length.saturating_mul(self.size(EXTENTS + 8 * axis, 8)?);
        }
        // Several chunks have a table, whose rows point to the start and the end of each.
        let (count, mut bytes) = (self.hexadecimal(CHUNK_COUNT, 4)?, Vec::new());
        for row in 0..count {
            let mut chunk = self.follow(CHUNKS)?;
            if count > 1 {
                chunk = chunk.tagged(b"DCtb")?.follow(OPENING + 2 * POINTER * row)?;
            }
            let held = chunk.tagged(b"DaTa")?.follow(4)?.start.saturating_sub(chunk.start + OPENING);
            bytes.extend(chunk.bytes(OPENING, held.min(length.min(self.file.len()) - bytes.len()))?);
        }
        if self.is_big_endian() != cfg!(target_endian = "big") {
            bytes.chunks_mut(width).for_each(<[u8]>::reverse);
        }
        Ok(Some((values, bytes)))
    }
}
