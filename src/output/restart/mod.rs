//! The binary files that a later solve starts from: the restart and the checkpoint.
//!
//! Each is the magic, a little-endian `u32` format, a digest of the rest, and a flat record of named arrays.

mod arrays;
mod flow;
mod format1;
mod history;
pub mod march;
mod mesh;
pub mod parcel;

use super::files;
use super::fingerprint::{DIGEST_LENGTH, digest};
use super::names::{CHECKPOINT, RESTART};
use crate::Result;
use crate::measure::Record;
use crate::mesh::Mesh;
use crate::simulation::Checkpoint;
use crate::solver::Solution;
use arrays::Arrays;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

const MAGIC: &[u8] = b"HUGONIOT";
const FORMAT: u32 = 2;
const LARGEST_FILE: u64 = 8 << 30;

/// A mesh and the last word on its solution.
#[derive(Clone, Debug)]
pub struct Restart {
    pub mesh: Arc<Mesh>,
    pub solution: Solution,
    /// False after a failed solve, whose last iterate is kept only to look at.
    pub usable: bool,
    pub history: Vec<Record>,
}

impl Restart {
    pub fn write(&self, directory: &Path) -> Result<()> {
        let mut arrays = Arrays::default();
        mesh::put(&mut arrays, &self.mesh);
        flow::put_solution(&mut arrays, &self.solution);
        history::put(&mut arrays, &self.history);
        arrays.put("usable", [f64::from(self.usable)]);
        store(&directory.join(RESTART), &arrays)
    }

    pub fn read(directory: &Path) -> Result<Restart> {
        load(&directory.join(RESTART), |arrays| {
            let mesh = mesh::get(arrays)?;
            let (solution, history) = (flow::get_solution(arrays, &mesh)?, history::get(arrays)?);
            Some(Restart { mesh: Arc::new(mesh), solution, usable: arrays.flag("usable")?, history })
        })
    }
}

pub fn write_checkpoint(directory: &Path, checkpoint: &Checkpoint) -> Result<()> {
    let mut arrays = Arrays::default();
    put_checkpoint(&mut arrays, checkpoint);
    store(&directory.join(CHECKPOINT), &arrays)
}

pub fn read_checkpoint(directory: &Path, mesh: &Mesh) -> Result<Checkpoint> {
    load(&directory.join(CHECKPOINT), |arrays| get_checkpoint(arrays, mesh))
}

fn put_checkpoint(arrays: &mut Arrays, checkpoint: &Checkpoint) {
    history::put(arrays, &checkpoint.history);
    flow::put_homotopy(arrays, &checkpoint.homotopy);
    arrays.put("back_pressure", [checkpoint.back_pressure]);
    arrays.put("carried_over", [f64::from(checkpoint.carried_over)]);
}

fn get_checkpoint(arrays: &Arrays, mesh: &Mesh) -> Option<Checkpoint> {
    let history = history::get(arrays)?;
    let homotopy = flow::get_homotopy(arrays, mesh, history.len())?;
    Some(Checkpoint {
        history,
        homotopy,
        carried_over: arrays.flag("carried_over")?,
        back_pressure: flow::get_back_pressure(arrays)?,
    })
}

fn store(path: &Path, arrays: &Arrays) -> Result<()> {
    files::write_with(path, |file| {
        let body = arrays.encode()?;
        file.write_all(&[MAGIC, &FORMAT.to_le_bytes(), digest(&body).as_bytes()].concat())?;
        file.write_all(&body)
    })
}

fn load<T>(path: &Path, build: impl FnOnce(&Arrays) -> Option<T>) -> Result<T> {
    let bytes = files::read(path, LARGEST_FILE)?;
    let header = bytes.strip_prefix(MAGIC).and_then(<[u8]>::split_first_chunk);
    let (format, rest) = header.ok_or_else(|| files::damaged(path, "it does not start as a restart file"))?;
    let flatten = match u32::from_le_bytes(*format) {
        1 => format1::arrays,
        format => files::check_format(path, format, FORMAT).map(|()| Arrays::decode)?,
    };
    let parts =
        rest.split_at_checked(DIGEST_LENGTH).filter(|(checksum, body)| digest(body).as_bytes() == *checksum);
    let (_, mut body) = parts.ok_or_else(|| files::damaged(path, "its checksum is wrong"))?;
    let tree = rmpv::decode::read_value(&mut body).map_err(|error| files::damaged(path, error))?;
    let built = flatten(&tree).and_then(|arrays| build(&arrays));
    built.ok_or_else(|| files::damaged(path, "its arrays do not fit each other or the mesh"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_cut_and_every_flipped_bit_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let (path, mut arrays) = (folder.path().join(RESTART), Arrays::default());
        arrays.put("values", [0.1, -3e300]);
        store(&path, &arrays).unwrap();
        let read = || load(&path, |arrays| Some(arrays.numbers("values").to_vec()));
        assert_eq!(read().unwrap(), [0.1, -3e300]);
        let whole = std::fs::read(&path).unwrap();
        for place in 0..whole.len() {
            let mut flipped = whole.clone();
            flipped[place] ^= 2;
            for bytes in [&flipped, &whole[..place]] {
                std::fs::write(&path, bytes).unwrap();
                let error = read().unwrap_err().to_string();
                assert!(error.contains("damaged") || error.contains("reads format 2"), "{error}");
            }
        }
    }
}
