//! Finds duplicate nodes, along which a mesh is cut open.

use super::Draft;
use super::boundary::Labels;
use crate::mesh::text;
use crate::{Error, Result};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::collections::BTreeMap;

/// Nodes coincide when they are this close, in heights of their cells.
const COINCIDENT: f64 = 1e-4;

/// What meets at a vertex of the boundary.
struct Rim {
    /// The least distance from it to another corner of its boundary cells.
    spacing: f64,
    /// Whether a physical group holds each of its faces.
    declared: bool,
    piece: usize,
}

impl Draft {
    /// The two sides of a plate without thickness may coincide, if groups say that they are boundaries.
    pub(super) fn check_seams(&mut self, labels: &Labels) -> Result<()> {
        let mesh = &self.mesh;
        let (piece_of, pieces) = mesh.pieces(|_| false);
        let mut rims = BTreeMap::new();
        for (index, _) in mesh.boundary_faces() {
            let face = &mesh.faces[index];
            for vertex in face.vertices {
                let fresh = Rim { spacing: f64::INFINITY, declared: true, piece: piece_of[face.left.cell] };
                let rim = rims.entry(vertex).or_insert(fresh);
                rim.declared &= labels.physical && labels.of_face.contains_key(&index);
                for &other in mesh.cells[face.left.cell].vertices.iter().filter(|&&other| other != vertex) {
                    rim.spacing = rim.spacing.min((mesh.vertices[other] - mesh.vertices[vertex]).norm());
                }
            }
        }
        let place = |vertex: usize| -> [f64; 3] { mesh.vertices[vertex].into() };
        let tree =
            RTree::bulk_load(rims.keys().map(|&vertex| GeomWithData::new(place(vertex), vertex)).collect());
        let mut twins = rims.iter().filter_map(|(&vertex, rim)| {
            let close = tree.locate_within_distance(place(vertex), (COINCIDENT * rim.spacing).powi(2));
            let splits = |other: &Rim| other.piece != rim.piece || !(other.declared && rim.declared);
            let twin =
                close.take(8).map(|near| near.data).find(|near| *near > vertex && splits(&rims[near]))?;
            Some([vertex, twin])
        });
        if let Some(pair) = twins.next() {
            let text::Words { entity, region, .. } = mesh.words();
            let [first, second] = pair.map(|vertex| self.vertex_tags[vertex]);
            return Err(Error::new(
                format!("duplicate nodes split the domain, in {}", text::counted(1 + twins.count(), "place")),
                format!("make neighbouring {region}s share their {entity}s (`Coherence;` or `BooleanFragments`), or merge \
                 the nodes with `Coherence Mesh;`"),
            )
            .at(format!("nodes {first} and {second} at {}", mesh.place(mesh.vertices[pair[0]]))));
        }
        if pieces > 1 {
            self.notes.push(format!("the mesh is in {pieces} pieces that share no {}", mesh.words().face));
        }
        Ok(())
    }
}
