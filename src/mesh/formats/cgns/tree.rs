//! The tree of nodes that a CGNS file is, whether ADF or HDF5 stores it.

use crate::mesh::{MAX_FILE_BYTES, text};
use crate::{Error, Result};

/// The labels of the nodes that describe a mesh. No others are read.
const LABELS: [&str; 17] = [
    "CGNSBase_t",
    "Family_t",
    "FamilyName_t",
    "Zone_t",
    "ZoneType_t",
    "GridCoordinates_t",
    "DataArray_t",
    "Elements_t",
    "IndexRange_t",
    "IndexArray_t",
    "GridLocation_t",
    "ZoneBC_t",
    "BC_t",
    "ZoneGridConnectivity_t",
    "GridConnectivity_t",
    "GridConnectivity1to1_t",
    "GridConnectivityProperty_t",
];
/// The depth of the deepest of them.
const DEPTH: usize = 5;
/// What a node counts for against the limit on bytes, so that links to a shared subtree cannot multiply it.
const NODE_BYTES: u64 = 256;

#[derive(Default)]
pub struct Node {
    pub name: String,
    pub label: String,
    pub text: String,
    /// In Fortran's order. Every index within the limits is exact.
    pub numbers: Vec<f64>,
    pub children: Vec<Node>,
}

/// How an array holds its values.
#[derive(Clone, Copy)]
pub enum Values {
    Text,
    Integers(usize),
    Reals(usize),
}

/// A node in its file.
pub trait Stored: Sized {
    fn name_and_label(&self) -> Result<[String; 2]>;
    fn children(&self) -> Result<Vec<Self>>;
    /// Its array in this machine's byte order, if it has one.
    fn array(&self) -> Result<Option<(Values, Vec<u8>)>>;
}

pub fn damaged(what: impl std::fmt::Display) -> Error {
    Error::new(
        format!("the CGNS file is damaged: {what}"),
        "export the mesh again; `cgnscheck` tests such a file",
    )
}

impl Node {
    pub fn read(root: &impl Stored) -> Result<Node> {
        let mut room = 2 * MAX_FILE_BYTES;
        Ok(Node { children: read_children(root, DEPTH, &mut room)?, ..Node::default() })
    }

    pub fn all<'a>(&'a self, label: &'a str) -> impl Iterator<Item = &'a Node> {
        self.children.iter().filter(move |child| child.label == label)
    }

    pub fn child(&self, name: &str) -> Option<&Node> {
        self.children.iter().find(|child| child.name == name)
    }

    /// A child that the standard asks for.
    pub fn required(&self, name: &str) -> Result<&Node> {
        self.child(name).ok_or_else(|| {
            let fix = "export the whole mesh in Cartesian coordinates, as one file without links";
            self.locate(Error::new(format!("it has no {name}"), fix))
        })
    }

    pub fn integers(&self) -> Vec<i64> {
        self.numbers.iter().map(|&number| number.clamp(-1e15, 1e15) as i64).collect()
    }

    pub fn locate(&self, error: Error) -> Error {
        error.at(format!("{} {}", self.label, text::quoted(&self.name)))
    }
}

fn read_children(parent: &impl Stored, depth: usize, room: &mut u64) -> Result<Vec<Node>> {
    let spend = |room: &mut u64, bytes: u64| {
        let cause = format!("unpacked, the mesh is larger than the limit of {} MiB", MAX_FILE_BYTES >> 19);
        room.checked_sub(bytes).map(|left| *room = left).ok_or_else(|| Error::new(cause, "use fewer cells"))
    };
    let mut nodes = Vec::new();
    for child in if depth > 0 { parent.children()? } else { Vec::new() } {
        spend(room, NODE_BYTES)?;
        let [name, label] = child.name_and_label()?;
        if !LABELS.contains(&label.as_str()) {
            continue;
        }
        let mut node = Node { name, label, ..Node::default() };
        if let Some((values, bytes)) = child.array()? {
            spend(room, bytes.len() as u64)?;
            match values {
                Values::Text => node.text = trimmed(&bytes),
                Values::Integers(4) => node.numbers = each(&bytes, |bytes| i32::from_ne_bytes(bytes).into()),
                Values::Integers(8) => node.numbers = each(&bytes, |bytes| i64::from_ne_bytes(bytes) as f64),
                Values::Reals(4) => node.numbers = each(&bytes, |bytes| f32::from_ne_bytes(bytes).into()),
                Values::Reals(8) => node.numbers = each(&bytes, f64::from_ne_bytes),
                _ => return Err(node.locate(damaged("its numbers have neither 32 nor 64 bits"))),
            }
        }
        node.children = read_children(&child, depth - 1, room)?;
        nodes.push(node);
    }
    Ok(nodes)
}

fn each<const N: usize>(bytes: &[u8], number: impl Fn([u8; N]) -> f64) -> Vec<f64> {
    bytes.as_chunks().0.iter().copied().map(number).collect()
}

/// Text without the blanks or zeros that pad it.
pub fn trimmed(bytes: &[u8]) -> String {
    text::decode(bytes.split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii()).into_owned()
}
