//! Finds nodes by tag, and checks their coordinates.

use crate::element::Point;
use crate::mesh::formats::Listing;
use crate::mesh::text;
use crate::{Error, Result};
use nalgebra::Vector3;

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
        let [x, y, _] = self.0[index].1;
        (index, Point::new(x, y))
    }

    /// The nodes of the cells must exist, be finite and lie in a plane z = constant.
    fn check_coordinates(&self, listing: &Listing) -> Result<()> {
        let (mut low, mut high) = (Vector3::repeat(f64::INFINITY), Vector3::repeat(f64::NEG_INFINITY));
        for cell in &listing.cells {
            for &tag in &cell.nodes {
                let Some(index) = self.find(tag) else {
                    let cause = format!("it uses node {tag}, which the file does not list");
                    let fix = "save the whole mesh again, in one file";
                    return Err(Error::new(cause, fix).at(format!("cell {}", cell.tag)));
                };
                let node = Vector3::from(self.0[index].1);
                if let Some(bad) = node.iter().find(|value| value.is_nan() || value.abs() > MAX_COORDINATE) {
                    let cause = format!("the coordinate {bad:e} is not a number within ±{MAX_COORDINATE:e}");
                    return Err(
                        Error::new(cause, "check the geometry and mesh it again").at(format!("node {tag}"))
                    );
                }
                (low, high) = (low.inf(&node), high.sup(&node));
            }
        }
        let size = high - low;
        if size.z <= 1e-6 * size.xy().norm() {
            return Ok(());
        }
        let cause = format!(
            "the cells do not lie in a plane z = constant: z runs from {} to {}, as on a 3D surface",
            text::number(low.z),
            text::number(high.z)
        );
        Err(Error::new(cause, "draw the domain in the x-y plane, or rotate it there"))
    }
}
