//! Finds nodes by tag, and checks their coordinates.

use crate::element::Point;
use crate::mesh::formats::listing::Listing;
use crate::{Error, Result};

/// Squares and products of coordinates up to this size stay finite.
const MAX_COORDINATE: f64 = 1e30;

/// The nodes in order of tag.
pub struct Nodes(Vec<(i64, [f64; 3])>);

impl Nodes {
    pub fn new(listing: &Listing) -> Result<Self> {
        let mut nodes = listing.nodes.clone();
        nodes.sort_by_key(|node| node.0);
        nodes.dedup();
        if let Some(pair) = nodes.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let error =
                Error::new("the node is listed twice, in different places", "give each node its own tag");
            return Err(error.at(format!("node {}", pair[0].0)));
        }
        let nodes = Nodes(nodes);
        nodes.check_coordinates(listing)?;
        Ok(nodes)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The node's place in the order of tags.
    pub fn find(&self, tag: i64) -> Option<usize> {
        // Most files number their nodes without gaps.
        let guess = tag.wrapping_sub(self.0.first()?.0) as usize;
        if self.0.get(guess).is_some_and(|node| node.0 == tag) {
            return Some(guess);
        }
        self.0.binary_search_by_key(&tag, |node| node.0).ok()
    }

    /// The position of a node that a cell uses.
    pub fn point(&self, tag: i64) -> (usize, Point) {
        let index = self.find(tag).expect("the nodes of all cells were found in Nodes::new");
        (index, self.0[index].1.into())
    }

    /// The same without its place.
    pub fn position(&self, tag: i64) -> Point {
        self.point(tag).1
    }

    /// Moves every node to its place in the plane that is solved.
    pub fn flatten(&mut self, place: impl Fn(i64, Point) -> Point) {
        for (tag, node) in &mut self.0 {
            let point = place(*tag, (*node).into());
            *node = [point.x, point.y, 0.0];
        }
    }

    /// The nodes of the elements must exist and be finite.
    fn check_coordinates(&self, listing: &Listing) -> Result<()> {
        let cells = listing.cells.iter().map(|cell| (cell.tag, &cell.nodes));
        for (cell, tags) in cells.chain(listing.solids.iter().map(|solid| (solid.tag, &solid.nodes))) {
            for &tag in tags {
                let Some(index) = self.find(tag) else {
                    let cause = format!("it uses node {tag}, which the file does not list");
                    let fix = "save the whole mesh again, in one file";
                    return Err(Error::new(cause, fix).at(format!("cell {cell}")));
                };
                let node = self.0[index].1;
                if let Some(bad) = node.iter().find(|value| value.is_nan() || value.abs() > MAX_COORDINATE) {
                    let cause = format!("the coordinate {bad:e} is not a number within ±{MAX_COORDINATE:e}");
                    return Err(
                        Error::new(cause, "check the geometry and mesh it again").at(format!("node {tag}"))
                    );
                }
            }
        }
        Ok(())
    }
}
