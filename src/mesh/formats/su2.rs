//! SU2's text format: blocks that start with `KEY= count`, and one item per line.

use super::kinds::CellKind;
use super::scanner::{Scanner, Storage};
use super::{Line, ListedCell, Listing, cut_short, three_dimensional};
use crate::element::Shape;
use crate::{Error, Result};
use std::ops::Range;
use std::rc::Rc;

/// VTK's numbers for the element types.
const LINE: i64 = 3;
const TRIANGLE: i64 = 5;
const QUADRILATERAL: i64 = 9;

pub fn is_keyword_line(line: &[u8]) -> bool {
    let key = line.split(|&byte| byte == b'=').next().unwrap_or_default();
    key.len() < line.len() && matches!(key.trim_ascii(), b"NDIME" | b"NZONE")
}

struct Reader<'a> {
    file: &'a [u8],
    lines: Scanner<'a>,
    listing: Listing,
}

pub fn parse(file: &[u8]) -> Result<Listing> {
    // A copy in progress may reserve its space with zeros.
    let file = &file[..file.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
    let lines = Scanner::new(file, 0..file.len(), Storage::Text);
    let mut reader = Reader { file, lines, listing: Listing::default() };
    let outcome = reader.blocks();
    // A fault in a last line that has no ending is where the writing stopped.
    let is_open = reader.lines.position() == file.len() && !file.ends_with(b"\n") && !file.ends_with(b"\r");
    if is_open && (outcome.is_err() || !reader.ends_on_an_edge()) {
        return Err(reader.lines.locate(cut_short("in the middle of a line")));
    }
    outcome.map(|()| reader.listing)
}

impl<'a> Reader<'a> {
    /// Reads the three blocks in any order. What follows them, such as deformation boxes, is skipped.
    fn blocks(&mut self) -> Result<()> {
        let mut missing = vec!["NELEM", "NPOIN", "NMARK"];
        while let Some(awaited) = missing.first() {
            let (key, mut value) = self.keyword(&format!("before {awaited}="))?;
            match key {
                b"NDIME" if value.int()? != 2 => return Err(value.locate(three_dimensional())),
                b"NZONE" if value.int()? != 1 => {
                    let error =
                        Error::new("the mesh has several zones", "save one zone as a mesh of its own");
                    return Err(value.locate(error));
                }
                b"NELEM" => (0..value.count()?).try_for_each(|index| self.cell(index as i64))?,
                b"NPOIN" => (0..value.count()?).try_for_each(|index| self.node(index as i64))?,
                b"NMARK" => (1..=value.count()?).try_for_each(|tag| self.marker(tag as i64))?,
                _ => {}
            }
            missing.retain(|block| block.as_bytes() != key);
        }
        Ok(())
    }

    fn cell(&mut self, tag: i64) -> Result<()> {
        let mut item = self.item("among the elements")?;
        let shape = match item.int()? {
            TRIANGLE => Shape::Triangle,
            QUADRILATERAL => Shape::Quadrilateral,
            10 | 12..=14 => return Err(item.locate(three_dimensional())),
            other => {
                let cause = format!("element type {other} is neither a triangle (5) nor a quadrilateral (9)");
                return Err(item.locate(Error::new(cause, "save curved meshes in Gmsh's format")));
            }
        };
        let nodes = (0..shape.sides()).map(|_| item.int()).collect::<Result<_>>()?;
        self.listing.cells.push(ListedCell { tag, kind: CellKind::straight(shape), nodes });
        Ok(())
    }

    /// Elements refer to a point by its place in the list, whatever index follows it.
    fn node(&mut self, tag: i64) -> Result<()> {
        let mut item = self.item("among the points")?;
        self.listing.nodes.push((tag, [item.float()?, item.float()?, 0.0]));
        Ok(())
    }

    fn marker(&mut self, tag: i64) -> Result<()> {
        let name = self.value_of("MARKER_TAG")?.rest_of_line();
        if !name.is_empty() {
            self.listing.add_name(tag, name);
        }
        let groups: Rc<[i64]> = Rc::new([tag]);
        for _ in 0..self.value_of("MARKER_ELEMS")?.count()? {
            let mut item = self.item("inside a marker")?;
            if item.int()? != LINE {
                return Err(item.damaged("a marker of a 2D mesh holds only lines, of type 3"));
            }
            self.listing.lines.push(Line {
                ends: [item.int()?, item.int()?],
                groups: groups.clone(),
                curve: tag,
            });
        }
        Ok(())
    }

    fn value_of(&mut self, expected: &str) -> Result<Scanner<'a>> {
        let (key, value) = self.keyword(&format!("before a marker's {expected}="))?;
        if key == expected.as_bytes() {
            Ok(value)
        } else {
            Err(value.damaged(format!("expected {expected}=")))
        }
    }

    /// The next `KEY= value` line. Any other text between blocks is a comment.
    fn keyword(&mut self, place: &str) -> Result<(&'a [u8], Scanner<'a>)> {
        loop {
            let line = self.line(place)?;
            if let Some(equals) = line.clone().find(|&at| self.file[at] == b'=') {
                let value = Scanner::new(self.file, equals + 1..line.end, Storage::Text);
                return Ok((self.file[line.start..equals].trim_ascii(), value));
            }
            let mut numbers = Scanner::new(self.file, line, Storage::Text);
            if numbers.skip(2, Scanner::float).is_ok() {
                return Err(self.lines.damaged("the block holds more than its header counts"));
            }
        }
    }

    /// Whether the last line of a marker is an edge of a cell, which it is not once it loses a digit.
    fn ends_on_an_edge(&self) -> bool {
        let Listing { lines, cells, .. } = &self.listing;
        lines.last().is_none_or(|&Line { ends: [a, b], .. }| {
            let joins = |nodes: &[i64], corner: usize| {
                [[a, b], [b, a]].contains(&[nodes[corner], nodes[(corner + 1) % nodes.len()]])
            };
            cells.iter().any(|cell| (0..cell.nodes.len()).any(|corner| joins(&cell.nodes, corner)))
        })
    }

    fn item(&mut self, place: &str) -> Result<Scanner<'a>> {
        Ok(Scanner::new(self.file, self.line(place)?, Storage::Text))
    }

    /// The next line that is not a comment; `place` says where the file ends if there is none.
    fn line(&mut self, place: &str) -> Result<Range<usize>> {
        std::iter::from_fn(|| self.lines.line())
            .find(|line| self.file[line.start] != b'%')
            .ok_or_else(|| self.lines.locate(cut_short(place)))
    }
}
