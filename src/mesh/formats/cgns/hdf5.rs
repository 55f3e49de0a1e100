//! HDF5, the newer container of CGNS: each node is a group, with its label as an attribute.

use super::tree::{Node, Stored, Values, damaged, trimmed};
use crate::Result;
use crate::mesh::MAX_FILE_BYTES;
use hdf5_reader::group::Group;
use hdf5_reader::superblock::{HDF5_MAGIC, Superblock};
use hdf5_reader::{Datatype, Hdf5File, OpenOptions, io::Cursor};

/// MED files are in HDF5 too, and lack this node.
const MARK: &[u8] = b"CGNSLibraryVersion";

pub fn announces(bytes: &[u8]) -> bool {
    bytes.starts_with(&HDF5_MAGIC) && bytes.windows(MARK.len()).any(|window| window == MARK)
}

pub fn is_complete(bytes: &[u8]) -> bool {
    Superblock::parse(&mut Cursor::new(bytes)).map_or(true, |header| header.eof_address <= bytes.len() as u64)
}

/// Links to other files are not followed.
pub fn read(bytes: &[u8]) -> Result<Node> {
    let options = OpenOptions::default().with_max_read_bytes(MAX_FILE_BYTES as usize);
    let file = Hdf5File::from_bytes_with_options(bytes, options).map_err(damaged)?;
    Node::read(&file.root_group().map_err(damaged)?)
}

impl Stored for Group {
    fn name_and_label(&self) -> Result<[String; 2]> {
        let label = self.attribute("label").and_then(|label| label.read_string()).unwrap_or_default();
        Ok([self.name(), &label].map(|text| trimmed(text.as_bytes())))
    }

    fn children(&self) -> Result<Vec<Self>> {
        self.groups().map_err(damaged)
    }

    fn array(&self) -> Result<Option<(Values, Vec<u8>)>> {
        let datasets = self.datasets().map_err(damaged)?;
        let Some(data) = datasets.iter().find(|dataset| dataset.name() == " data") else { return Ok(None) };
        let values = match *data.dtype() {
            Datatype::FixedPoint { size: 1, .. } => Values::Text,
            Datatype::FixedPoint { size, .. } => Values::Integers(size.into()),
            Datatype::FloatingPoint { size, .. } => Values::Reals(size.into()),
            _ => return Ok(None),
        };
        Ok(Some((values, data.read_native_bytes().map_err(damaged)?)))
    }
}
