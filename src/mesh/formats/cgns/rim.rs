//! The faces around a zone, and their names.
//!
//! Meshers name them in a boundary condition, by elements or by vertices, or only in a section of elements.

use super::tree::{Node, damaged};
use super::zone::{Face, Zone, indices_between};
use crate::mesh::formats::scanner::MAX_COUNT;
use crate::{Error, Result};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Faces that have the same names. Those without a name may meet others, of this zone or of another.
pub struct Patch<'a> {
    pub names: Vec<&'a str>,
    pub faces: Vec<Face>,
}

/// The faces that a boundary condition or a connection covers.
struct Claim<'a> {
    names: Vec<&'a str>,
    faces: Vec<Face>,
    /// A list of vertices also covers a neighbour's face whose corners all lie on its edge.
    is_exact: bool,
}

/// `families` has the other names that each family goes by. `room` is how many indices ranges may still stand for.
pub fn patches<'a>(
    zone: &Zone<'a>,
    families: &HashMap<&str, Vec<&'a str>>,
    room: &mut usize,
) -> Result<Vec<Patch<'a>>> {
    let rim = Rim::new(zone);
    let lists = zone.node.all("ZoneBC_t").chain(zone.node.all("ZoneGridConnectivity_t"));
    let mut claims = Vec::new();
    for node in lists.flat_map(|list| &list.children).filter(|node| !node.children.is_empty()) {
        claims.push(rim.claim(node, families, room).map_err(|error| node.locate(error))?);
    }
    claims.sort_by_key(|claim| (!claim.is_exact, if claim.is_exact { 0 } else { claim.faces.len() }));
    let sections = zone.sections.iter().map(|(name, faces)| Claim {
        names: vec![name],
        faces: faces.iter().map(|(_, face)| *face).collect(),
        is_exact: false,
    });
    // For each face, the claims that hold it.
    let mut holders: BTreeMap<Face, Vec<usize>> = rim.faces.keys().map(|&face| (face, Vec::new())).collect();
    claims.extend(sections);
    for (index, claim) in claims.iter().enumerate() {
        for &face in &claim.faces {
            if let Some(own) = holders.get_mut(&sorted(face))
                && (own.is_empty() || claim.is_exact && own.last() != Some(&index))
            {
                own.push(index);
            }
        }
    }
    let mut patches = BTreeMap::<Vec<usize>, Vec<Face>>::new();
    holders.into_iter().for_each(|(face, own)| patches.entry(own).or_default().push(rim.faces[&face]));
    let names = |own: Vec<usize>| own.into_iter().flat_map(|index| claims[index].names.clone()).collect();
    Ok(patches.into_iter().map(|(own, faces)| Patch { names: names(own), faces }).collect())
}

/// What identifies a face.
fn sorted(mut face: Face) -> Face {
    face.sort_unstable();
    face
}

struct Rim<'a, 'z> {
    zone: &'z Zone<'a>,
    /// The faces that have a cell on one side only, by their sorted corners.
    faces: BTreeMap<Face, Face>,
    /// The faces that the sections list, by their element numbers.
    listed: HashMap<i64, Face>,
    /// The sections, by their sorted corner nodes and by their element numbers.
    sections: HashMap<BTreeSet<i64>, usize>,
}

impl<'a, 'z> Rim<'a, 'z> {
    fn new(zone: &'z Zone<'a>) -> Self {
        let mut faces = BTreeMap::new();
        for cell in &zone.cells {
            for side in 0..cell.kind.shape.sides() {
                let face: Face =
                    cell.kind.shape.side(side).iter().map(|&corner| cell.nodes[corner]).collect();
                if faces.remove(&sorted(face)).is_none() {
                    faces.insert(sorted(face), face);
                }
            }
        }
        let mut sections = HashMap::new();
        for (index, (_, own)) in zone.sections.iter().enumerate() {
            sections.entry(own.iter().map(|(number, _)| *number).collect()).or_insert(index);
            sections.insert(own.iter().flat_map(|(_, face)| *face).collect(), index);
        }
        let listed = zone.sections.iter().flat_map(|(_, own)| own.iter().copied()).collect();
        Rim { zone, faces, listed, sections }
    }

    fn claim(
        &self,
        node: &'a Node,
        families: &HashMap<&str, Vec<&'a str>>,
        room: &mut usize,
    ) -> Result<Claim<'a>> {
        let mut lists = ["ElementRange", "ElementList", "PointRange", "PointList"].into_iter();
        let list = lists.find_map(|name| node.child(name)).ok_or_else(|| damaged("it lists no points"))?;
        let location = node.child("GridLocation").map_or("Vertex", |location| &location.text);
        let (numbers, is_structured) = (self.numbers(list, location, room)?, self.zone.extents.len() > 1);
        let by_elements = !is_structured && (location != "Vertex" || list.name.starts_with("Element"));
        // Some files list elements and do not say so.
        let section = self.sections.get(&numbers).map(|&index| &self.zone.sections[index]);
        let faces = match section {
            _ if by_elements => {
                numbers.iter().filter_map(|number| self.listed.get(number).copied()).collect()
            }
            Some((_, faces)) => faces.iter().map(|(_, face)| *face).collect(),
            None => self.among(&numbers),
        };
        let family = node.all("FamilyName_t").next().map(|family| family.text.as_str());
        let is_periodic = node.child("GridConnectivityProperty").is_some();
        let names = match family.filter(|name| !["", "Unspecified"].contains(name)) {
            _ if node.text.starts_with("BCDegenerate") || node.label != "BC_t" && !is_periodic => Vec::new(),
            Some(name) => families.get(name).cloned().unwrap_or_else(|| vec![name]),
            None => section.map(|(name, _)| *name).into_iter().chain([node.name.as_str()]).collect(),
        };
        Ok(Claim { names, faces, is_exact: by_elements || section.is_some() })
    }

    /// The faces whose corners are all among these nodes.
    fn among(&self, nodes: &BTreeSet<i64>) -> Vec<Face> {
        let alone = |node: i64| Face::from_iter([node]);
        let from = nodes.iter().flat_map(|&node| self.faces.range(alone(node)..alone(node + 1)));
        from.map(|(_, face)| *face).filter(|face| face.iter().all(|corner| nodes.contains(corner))).collect()
    }

    /// The numbers that a list or a range stands for. A structured zone's faces give their corners.
    fn numbers(&self, list: &Node, location: &str, room: &mut usize) -> Result<BTreeSet<i64>> {
        let (indices, rank) = (list.integers(), self.zone.extents.len());
        let normal =
            ["IFaceCenter", "JFaceCenter", "KFaceCenter"].iter().position(|&known| known == location);
        if rank > 1 && normal.is_none() && location != "Vertex" {
            let cause =
                format!("it is given at {location:?} in a structured zone, which leaves its side open");
            return Err(Error::new(cause, "export the boundary conditions at the vertices"));
        }
        let mut numbers = BTreeSet::new();
        for ends in indices.chunks_exact(if list.name.ends_with("Range") { 2 * rank } else { rank }) {
            let pairs = || ends.iter().zip(&ends[ends.len() - rank..]).enumerate();
            let wider = |axis: usize| i64::from(rank > 1 && normal.is_some_and(|normal| normal != axis));
            let low: Vec<i64> = pairs().map(|(_, (&a, &b))| a.min(b)).collect();
            let high: Vec<i64> = pairs().map(|(axis, (&a, &b))| a.max(b) + wider(axis)).collect();
            if rank > 1 && (0..rank).any(|axis| low[axis] < 1 || high[axis] > self.zone.extents[axis]) {
                return Err(damaged("it reaches beyond its zone"));
            }
            let count: f64 = low.iter().zip(&high).map(|(low, high)| (high - low + 1) as f64).product();
            *room = room.checked_sub(count as usize).ok_or_else(|| {
                damaged(format!("the boundaries have more points than the limit of {MAX_COUNT}"))
            })?;
            numbers.extend(indices_between(&low, &high).map(|indices| self.zone.number(indices)));
        }
        Ok(numbers)
    }
}
