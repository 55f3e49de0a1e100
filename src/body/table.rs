//! Tables of points: an airfoil in Selig's or Lednicer's order, or a profile's x and r.

use super::Outline;
use crate::element::{Point, planar};
use crate::mesh::text::{self, quoted};
use crate::{Error, Result};

pub const MAX_BYTES: u64 = 1 << 20;
const MOST_POINTS: usize = 5000;

/// The cells of a line. A comma is a decimal one where something else parts them.
fn cells(line: &str) -> Vec<String> {
    let line = line.split('#').next().unwrap_or_default().replace('−', "-");
    let trim =
        |cell: &str| cell.trim_matches(|symbol: char| symbol.is_whitespace() || symbol == '"').to_owned();
    let filled = |cells: Vec<String>| cells.into_iter().filter(|cell| !cell.is_empty()).collect::<Vec<_>>();
    let words = filled(line.replace("\",\"", ";").split([';', '\t', ' ', '\u{a0}']).map(trim).collect());
    match words.len() > 1 && words.iter().all(|word| !word.starts_with(',') && !word.ends_with(',')) {
        true => words.iter().map(|word| word.replace(',', ".")).collect(),
        false => filled(line.split(',').map(trim).collect()),
    }
}

fn numbers(line: &str) -> Option<Vec<f64>> {
    cells(line).iter().map(|cell| cell.replace(['d', 'D'], "e").parse().ok()).collect()
}

fn lines(bytes: &[u8]) -> Vec<String> {
    let text = text::decode(&text::narrow(bytes)).replace("\r\n", "\n");
    text.split(['\n', '\r']).map(String::from).collect()
}

/// The first letters of a line's headings, without their units.
fn headings(line: &str) -> Vec<String> {
    let line = line.to_lowercase();
    let words = line.split(|symbol: char| !symbol.is_alphabetic());
    words.filter(|word| ["x", "y", "r", "radius"].contains(word)).map(|word| word[..1].to_owned()).collect()
}

/// Text may stand before the first point and after the last.
fn points(lines: &[String]) -> Result<Vec<Point>> {
    let (mut points, mut stray, mut is_headed) = (Vec::new(), None, false);
    for (number, line) in (1..).zip(lines) {
        let is_heading = ["xr", "rx", "xy"].contains(&headings(line).concat().as_str());
        is_headed |= is_heading;
        let is_row = is_headed && !is_heading && cells(line).iter().any(|cell| cell.parse::<f64>().is_ok());
        let fault = |number: usize, cause: String| {
            Err(Error::new(cause, "give two finite numbers on each line").at(format!("line {number}")))
        };
        match (numbers(line).as_deref(), stray) {
            (Some([]), _) => {}
            (Some([_, _]), Some((number, line))) => {
                return fault(number, format!("{} is not a point", quoted(line)));
            }
            (Some(&[x, y]), None) if x.abs() < 1e12 && y.abs() < 1e12 => points.push(planar(x, y)),
            _ if is_row && points.is_empty() => {
                return fault(number, format!("{} is not a point", quoted(line)));
            }
            _ if points.is_empty() && !matches!(numbers(line).as_deref(), Some([_, _])) => {}
            // A last row that is cut short or mistyped is no remark.
            _ if cells(line).first().is_some_and(|cell| cell.parse::<f64>().is_ok()) => {
                return fault(number, format!("{} is not a point", quoted(line)));
            }
            _ => stray = stray.or(Some((number, line.as_str()))),
        }
    }
    match points.len() {
        0 => Err(Error::new("the table has no points", "give two numbers on each line")),
        1..=MOST_POINTS => Ok(points),
        _ => Err(Error::new(format!("the table has more than {MOST_POINTS} points"), "keep only every few")),
    }
}

/// Whether a file's first bytes look like a body's table, and not like any other.
pub fn is_table(head: &[u8], is_csv: bool) -> bool {
    let lines = lines(head);
    match is_csv {
        true => lines.iter().take(5).any(|line| headings(line) == ["x", "r"]),
        false => lines.iter().filter(|line| matches!(numbers(line).as_deref(), Some([_, _]))).count() > 2,
    }
}

/// The headings x and r make a profile, and x and y an airfoil. Without any, only a CSV file is a profile.
pub fn read(bytes: &[u8], is_csv: bool, is_blunt: bool) -> Result<Outline> {
    let lines = lines(bytes);
    let mut points = points(&lines)?;
    let above = lines.iter().take_while(|line| !matches!(numbers(line).as_deref(), Some([_, _])));
    let named = above
        .map(|line| headings(line).concat())
        .filter(|own| ["xr", "rx", "xy"].contains(&own.as_str()))
        .last();
    if named.as_deref() == Some("rx") {
        points.iter_mut().for_each(|point| point.swap_rows(0, 1));
    }
    if named.map_or(is_csv, |own| own != "xy") {
        return Outline::of_profile(points);
    }
    // Lednicer's format opens with the number of points on each side, and lists both from the nose.
    let [upper, lower] = [points[0].x, points[0].y];
    if [upper, lower].iter().all(|count| *count >= 2.0 && count.fract() == 0.0) {
        if upper + lower + 1.0 == points.len() as f64 {
            points.remove(0);
            points[..upper as usize].reverse();
        } else if (points[0] - points[points.len() - 1]).norm() > 0.5 * points[0].norm() {
            let cause = format!("it announces {upper} + {lower} points and has {}", points.len() - 1);
            return Err(Error::new(cause, "correct that line"));
        }
    }
    Outline::of_airfoil(points, is_blunt)
}
