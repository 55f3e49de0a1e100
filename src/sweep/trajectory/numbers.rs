//! Numbers as each country writes them: `30,500.5`, `30.500,5`, `30 500,5` or `30'500.5`.

use super::columns::{Column, Scale};
use super::table::{Row, Table};
use crate::mesh::text::{quoted, significant};
use crate::units::Unit;
use crate::{Error, Result};

/// These group thousands wherever they stand.
const SPACES: [char; 6] = [' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’'];

#[derive(Clone, Copy, PartialEq)]
pub enum DecimalMark {
    Point,
    Comma,
    /// The table does not tell.
    Either,
}

impl DecimalMark {
    /// The one that the table's numbers show, as `900,5` does. Between commas it is a point otherwise.
    pub fn of(table: &Table) -> Self {
        let shown = table.rows.iter().flat_map(Row::cells).map(readings);
        let seen = shown.fold([false; 2], |[points, commas], [point, comma]| {
            [points || point.is_some() && comma.is_none(), commas || comma.is_some() && point.is_none()]
        });
        match seen {
            [true, false] => DecimalMark::Point,
            [false, true] => DecimalMark::Comma,
            [false, false] if table.separator == b',' => DecimalMark::Point,
            _ => DecimalMark::Either,
        }
    }
}

pub fn is_number(cell: &str) -> bool {
    readings(cell) != [None; 2]
}

/// Its value with a decimal point, and with a decimal comma.
fn readings(cell: &str) -> [Option<f64>; 2] {
    [('.', ','), (',', '.')].map(|(decimal, grouping)| {
        let text = cell.trim().replace('−', "-");
        let (whole, rest) = text.split_at(text.find([decimal, 'e', 'E']).unwrap_or(text.len()));
        let is_mark = |symbol| symbol == grouping || SPACES.contains(&symbol);
        let mut groups = whole.trim_start_matches(['-', '+']).split(is_mark);
        let first = groups.next().unwrap_or_default();
        let leads =
            (1..=3).contains(&first.len()) && !first.starts_with('0') && !rest.starts_with(['e', 'E']);
        if !groups.all(|group| leads && group.len() == 3) || rest.contains(grouping) {
            return None;
        }
        (whole.replace(is_mark, "") + &rest.replace(decimal, "."))
            .parse()
            .ok()
            .filter(|value: &f64| value.is_finite())
    })
}

/// In SI, as YAML. A cell may carry a unit of its own.
pub fn value(column: &Column, cell: &str, mark: DecimalMark) -> Result<String> {
    // A simulator's word for what has no value, as the angle of attack under a parachute. Only that point fails.
    if cell.eq_ignore_ascii_case("nan") {
        return Ok("NaN".into());
    }
    let key = column.quantity.key;
    let own = cell.ends_with(|last: char| !last.is_ascii_digit()).then(|| Unit::split(cell)).flatten();
    let own = own.filter(|(_, unit)| Some(unit.dimension) == column.quantity.dimension);
    let (digits, scale) = own.map_or((cell, column.scale), |(digits, unit)| (digits, Scale::Unit(unit)));
    let value = match readings(digits)
        .map(|value| Some(scale.apply(value?)).filter(|value| value.is_finite()))
    {
        [Some(point), Some(comma)] if point != comma => {
            let [small, large] = if point.abs() < comma.abs() { [point, comma] } else { [comma, point] };
            match mark {
                _ if large.abs() >= column.quantity.beyond && column.quantity.dimension.is_none() => small,
                DecimalMark::Point => point,
                DecimalMark::Comma => comma,
                DecimalMark::Either if large.abs() >= column.quantity.beyond => small,
                DecimalMark::Either => {
                    let cause = format!(
                        "`{key}` is {}, which is ambiguous: the separator may be of decimals or of thousands",
                        quoted(cell)
                    );
                    return Err(Error::new(
                        cause,
                        "write no separator of thousands, and other than three decimals",
                    ));
                }
            }
        }
        [Some(value), _] | [_, Some(value)] => value,
        [None, None] => {
            let cause = format!("`{key}` is {}, which is not a number of its kind", quoted(cell));
            return Err(Error::new(cause, "write a number such as 30.5, and put its unit in the heading"));
        }
    };
    Ok(significant(value, 12))
}
