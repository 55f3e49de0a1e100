//! Finds a table's separator, its headings and its rows, among titles and comments.

use super::columns::{Heading, is_unit, resemblance};
use super::{EXAMPLE, numbers, on_line};
use crate::sweep::axis::MAX_POINTS;
use crate::{Error, Result};
use csv::{ReaderBuilder, StringRecord};
use std::cmp::Reverse;

/// The headings are within so many rows of the top.
const MOST_TITLES: usize = 1000;

pub struct Table {
    pub headings: Vec<Heading>,
    pub heading_line: usize,
    pub separator: u8,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub line: usize,
    cells: StringRecord,
}

/// Where the headings are.
struct Head {
    separator: u8,
    /// The rows above them.
    titles: usize,
    width: usize,
}

impl Table {
    pub fn read(text: &str) -> Result<Table> {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        // As East Asian keyboards type them.
        let text = text.replace('（', "(").replace('）', ")");
        let head = Head::find(&text, b"\t;,");
        if head.as_ref().is_none_or(|head| head.width == 1) {
            let tabbed: String = text.lines().map(with_tabs).collect();
            if let Some(head) = Head::find(&tabbed, b"\t") {
                return Table::below(&tabbed, &head, true);
            }
        }
        match head {
            Some(head) => Table::below(&text, &head, false),
            None if text.trim().is_empty() => Err(Error::new("the trajectory is empty", EXAMPLE)),
            None => Err(Error::new("no column has a known heading", EXAMPLE)),
        }
    }

    /// Between spaces an empty cell leaves no trace, so there each row must be full.
    fn below(text: &str, head: &Head, is_spaced: bool) -> Result<Table> {
        let mut rows = rows(text, head.separator).peekable();
        let above = rows.by_ref().take(head.titles).last().filter(Row::has_units);
        let first = rows.next().ok_or_else(|| Error::new("the trajectory is empty", EXAMPLE))?;
        let units = rows.next_if(Row::has_units).or(above);
        let units = units.iter().flat_map(Row::words).chain(std::iter::repeat(""));
        let headings = first.words().zip(units).map(|(text, unit)| Heading::new(text, unit)).collect();
        let mut table =
            Table { headings, heading_line: first.line, separator: head.separator, rows: Vec::new() };
        for row in rows {
            table.check_quotes(&row).map_err(on_line(row.line))?;
            if row.is_comment(&first) {
                continue;
            }
            let fault = if is_spaced && row.cells.len() != head.width {
                Some(("the values do not match the headings in number", "put commas between the columns"))
            } else if row.cells().skip(head.width).any(|cell| !cell.is_empty()) {
                let fix = "write a decimal point, not a comma, and no separator of thousands";
                Some(("the row has more values than there are headings", fix))
            } else {
                None
            };
            if let Some((cause, fix)) = fault {
                return Err(on_line(row.line)(Error::new(cause, fix)));
            }
            if table.rows.len() == MAX_POINTS {
                let cause = format!("the trajectory has more than {MAX_POINTS} points");
                return Err(Error::new(cause, "keep only the rows that you want solved"));
            }
            table.rows.push(row);
        }
        if table.rows.is_empty() {
            return Err(Error::new("the trajectory has 0 points", "give a row for each, under the headings"));
        }
        Ok(table)
    }

    /// A cell in quotes may have several lines, so a stray quote would swallow the rows below it.
    fn check_quotes(&self, row: &Row) -> Result<()> {
        let is_row = |line: &str| {
            let cells = || line.split(char::from(self.separator));
            cells().count() >= self.headings.len() - 1 && cells().any(numbers::is_number)
        };
        if row.cells().flat_map(|cell| cell.lines().skip(1)).any(is_row) {
            return Err(Error::new(
                "a quote opens here, and takes in the next row",
                "close it, or remove it",
            ));
        }
        Ok(())
    }
}

impl Head {
    /// The row that is most like headings, above the first row of numbers. NumPy and OpenRocket put it behind a `#`.
    fn find(text: &str, separators: &[u8]) -> Option<Head> {
        let mut found = Vec::new();
        for (place, &separator) in separators.iter().enumerate() {
            let mut has_headings = false;
            for (titles, row) in rows(text, separator).take(MOST_TITLES).enumerate() {
                let values = row.cells().filter(|cell| numbers::is_number(cell)).count();
                if has_headings && values > 1 {
                    break;
                }
                let (known, width) = (row.words().map(resemblance).sum::<usize>(), row.cells.len());
                // One column shows no separator.
                if known > 0 && (width > 1 || separator == b',') {
                    has_headings |= values == 0 && width > 1;
                    let rank = (values == 0, known, !row.is_marked(), Reverse(place), width, Reverse(titles));
                    found.push((rank, Head { separator, titles, width }));
                }
            }
        }
        found.into_iter().max_by_key(|(rank, _)| *rank).map(|(_, head)| head)
    }
}

impl Row {
    pub fn cell(&self, place: usize) -> &str {
        self.cells.get(place).unwrap_or_default().trim()
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(str::trim)
    }

    fn is_marked(&self) -> bool {
        self.cell(0).starts_with('#')
    }

    /// The cells, without the mark of a comment.
    fn words(&self) -> impl Iterator<Item = &str> {
        self.cells().map(|cell| cell.trim_start_matches('#').trim_start())
    }

    fn has_units(&self) -> bool {
        self.words().any(is_unit) && !self.words().any(numbers::is_number)
    }

    /// A spreadsheet's errors start with `#` too: `#N/A`, `#DIV/0!`, `#####`. So may a row's number, under a `#`.
    fn is_comment(&self, headings: &Row) -> bool {
        let Some(rest) = self.cell(0).strip_prefix('#') else { return false };
        let is_error = rest.starts_with(|first: char| first.is_uppercase() || "#¡¿".contains(first))
            && !rest.contains(|symbol: char| symbol.is_lowercase() || symbol == ' ');
        let is_count = headings.cell(0) == "#" && rest.parse::<u64>().is_ok();
        !((is_error || is_count) && (self.cells.len() > 1 || headings.cells.len() == 1))
    }
}

/// Those that hold more than a rule such as `-----`.
fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let mut builder = ReaderBuilder::new();
    let reader = builder.has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    let row = |cells: StringRecord| {
        // A record's position is before any blank lines above it.
        let start = cells.position()?;
        let blank = text.as_bytes().get(start.byte() as usize..)?.iter().take_while(|&&byte| byte == b'\n');
        Some(Row { line: start.line() as usize + blank.count(), cells })
    };
    let is_filled = |row: &Row| {
        !["#", ""].contains(&row.cells.as_slice().trim_matches(|symbol: char| " \t-=_`".contains(symbol)))
    };
    reader.into_records().flatten().filter_map(row).filter(is_filled)
}

/// A line whose columns are between spaces. Where the last heading has its unit in brackets, all are taken to.
fn with_tabs(line: &str) -> String {
    let has_units = line.trim_end().ends_with([')', ']']);
    let mut tabbed = String::new();
    for word in line.split_ascii_whitespace() {
        let goes_on =
            word.starts_with(['(', '[']) || tabbed == "#" || has_units && !tabbed.ends_with([')', ']']);
        tabbed.extend((!tabbed.is_empty()).then_some(if goes_on { ' ' } else { '\t' }));
        tabbed += word;
    }
    tabbed + "\n"
}
