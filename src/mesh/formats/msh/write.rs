//! Writes MSH 2.2, with the names by which our scripts pass values on.

use crate::element::{Point, lagrange};
use crate::mesh::formats::kinds::CellKind;
use crate::mesh::groups::group_tags;
use crate::mesh::stacks::SHOCK_LABEL;
use crate::mesh::wall_layers::FINENESS_LABEL;
use crate::mesh::{Cell, Group, Mesh, blend, geo_safe_name, motion};
use indexmap::IndexMap;

/// The elements of a mesh, which share their vertices' numbers.
pub struct Elements<'a> {
    /// A mesh whose periodic sides and wall layers this one has.
    pub like: &'a Mesh,
    pub groups: &'a [Group],
    pub cells: Vec<Cell>,
    /// Each with its group.
    pub faces: Vec<(Cell, usize)>,
    pub creases: Vec<Cell>,
    /// The faces along a shock, and the aspect ratio of their layers.
    pub shock: Option<(Vec<Cell>, f64)>,
}

/// What names a node: the vertices that it is a mean of, with their weights.
type Key = Vec<(usize, i64)>;

impl Elements<'_> {
    pub fn bytes(&self) -> Vec<u8> {
        let (dimension, (tags, mut spare)) = (self.like.dimension(), group_tags(self.groups));
        let [of_cells, of_creases, of_shock] = [(); 3].map(|()| spare.next().unwrap_or_default());
        let name = |dimension: usize, tag: i64, name: &str| format!("{dimension} {tag} \"{name}\"");
        let groups = self.groups.iter().zip(&tags);
        let mut names: Vec<String> =
            groups.map(|(group, &tag)| name(dimension - 1, tag, &geo_safe_name(&group.name))).collect();
        names.push(name(dimension, of_cells, &format!("{FINENESS_LABEL}{}", self.like.wall_layers.fineness)));
        names.extend(
            self.shock.iter().map(|(_, aspect)| name(2, of_shock, &format!("{SHOCK_LABEL}{aspect}"))),
        );

        let all = (self.cells.iter().map(|cell| (cell, of_cells)))
            .chain(self.faces.iter().map(|(face, group)| (face, tags[*group])))
            .chain(self.shock.iter().flat_map(|(faces, _)| faces).map(|face| (face, of_shock)))
            .chain(self.creases.iter().map(|line| (line, of_creases)));
        let mut nodes = IndexMap::<Key, Point>::new();
        let element = |(number, (cell, tag)): (usize, (&Cell, i64))| {
            let kind = CellKind { shape: cell.shape, order: cell.order, complete: true };
            let own = kind.lattice_points().into_iter().map(|node| {
                let entry = nodes.entry(key(cell, node));
                let number = entry.index() + 1;
                entry.or_insert(cell.nodes[lagrange::index(cell.shape, cell.order, node)]);
                format!(" {number}")
            });
            format!("{} {} 2 {tag} {tag}{}", number + 1, kind.type_number(), own.collect::<String>())
        };
        let elements: Vec<String> = all.enumerate().map(element).collect();
        let points = (1..)
            .zip(nodes.values())
            .map(|(number, at)| format!("{number} {:?} {:?} {:?}", at.x, at.y, at.z));
        let sections = [
            ("PhysicalNames", names),
            ("Nodes", points.collect()),
            ("Elements", elements),
            ("Periodic", self.periodic(&nodes, &tags)),
        ];
        let sections = sections.into_iter().filter(|(_, lines)| !lines.is_empty());
        let text: String = sections
            .map(|(name, lines)| format!("${name}\n{}\n{}\n$End{name}\n", lines.len(), lines.join("\n")))
            .collect();
        format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n{text}").into_bytes()
    }

    /// For each motion, the vertices of the boundary that it takes onto others.
    fn periodic(&self, nodes: &IndexMap<Key, Point>, tags: &[i64]) -> Vec<String> {
        let corners = self.faces.iter().flat_map(|(face, group)| {
            let corner = move |&[i, j, k]: &[usize; 3]| {
                (key(face, [i, j, k].map(|part| part * face.order)), tags[*group])
            };
            face.shape.corners().iter().map(corner)
        });
        let corners: IndexMap<usize, i64> =
            corners.filter_map(|(key, tag)| Some((nodes.get_index_of(&key)?, tag))).collect();
        let slack = 1e-9 * self.like.extent();
        let side = |motion| {
            let image = |from: usize| {
                let moved = motion::moved(motion, nodes[from]);
                let miss = |to: &usize| (nodes[*to] - moved).norm();
                corners
                    .keys()
                    .copied()
                    .filter(|to| miss(to) < slack)
                    .min_by(|a, b| miss(a).total_cmp(&miss(b)))
            };
            let pairs: Vec<[usize; 2]> =
                corners.keys().filter_map(|&from| Some([image(from)?, from])).collect();
            let [to, from] = pairs.get(pairs.len() / 2)?.map(|node| corners[&node]);
            let lines: String = pairs.iter().map(|[to, from]| format!("\n{} {}", to + 1, from + 1)).collect();
            Some(format!("{} {to} {from}\n{}{lines}", self.like.dimension() - 1, pairs.len()))
        };
        self.like.motions.iter().filter_map(side).collect()
    }
}

fn key(cell: &Cell, node: [usize; 3]) -> Key {
    let at = Point::from(node.map(|part| part as f64 / cell.order as f64));
    let weights = blend::weights(cell.shape, at);
    let mut key: Key = cell
        .vertices
        .iter()
        .zip(weights)
        .map(|(&vertex, weight)| (vertex, (1e6 * weight).round() as i64))
        .collect();
    key.retain(|(_, weight)| *weight != 0);
    key.sort_unstable();
    key
}
