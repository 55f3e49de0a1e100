//! STL files, in text or binary.

use super::Facets;
use crate::element::Point;
use crate::mesh::text;
use crate::{Error, Result};
use std::io::Cursor;

pub fn read_stl(bytes: &[u8]) -> Result<Facets> {
    let damaged = |error: std::io::Error| {
        Error::new(format!("the STL file is damaged or cut short: {error}"), "export it again")
    };
    // Some programs open a binary file with "solid" too, so its length tells.
    let count = bytes.get(80..).and_then(|rest| rest.first_chunk()).map(|&count| u32::from_le_bytes(count));
    let plain = match count.is_some_and(|count| bytes.len() as u64 == 84 + 50 * u64::from(count)) {
        true => [&[0; 80], &bytes[80..]].concat(),
        false => {
            let text = text::decode(&text::narrow(bytes)).to_lowercase();
            // An assembly has a solid for each part.
            let facets = text
                .split(['\n', '\r'])
                .map(str::trim)
                .filter(|line| !line.contains("solid") && !line.is_empty());
            let lines: Vec<&str> =
                ["solid body"].into_iter().chain(facets).chain(["endsolid body\n"]).collect();
            lines.join("\n").into_bytes()
        }
    };
    let mut cursor = Cursor::new(plain);
    let corners =
        |facet: stl_io::Triangle| (0, facet.vertices.map(|corner| Point::from(corner.0.map(f64::from))));
    let facets = stl_io::create_stl_reader(&mut cursor).map_err(damaged)?.map(|facet| facet.map(corners));
    Facets::new(&facets.collect::<std::io::Result<Vec<_>>>().map_err(damaged)?)?.uncrossed()
}
