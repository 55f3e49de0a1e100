//! The binary files that a later solve starts from: the restart and the checkpoint.
//!
//! Each is the magic, a little-endian `u32` format, a digest of the rest, and MessagePack with named fields.

use super::files;
use super::fingerprint::{DIGEST_LENGTH, digest};
use super::names::{CHECKPOINT, RESTART};
use crate::Result;
use crate::mesh::Mesh;
use crate::physics::{Equations, Geometry};
use crate::solver::{Checkpoint, Record, Solution};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

const MAGIC: &[u8] = b"HUGONIOT";
const FORMAT: u32 = 1;
const LARGEST_FILE: u64 = 8 << 30;

/// A mesh and the last word on its solution.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Restart {
    pub mesh: Arc<Mesh>,
    pub equations: Equations,
    pub geometry: Geometry,
    pub solution: Solution,
    /// False after a failed solve, whose last iterate is kept only to look at.
    pub usable: bool,
    pub history: Vec<Record>,
}

impl Restart {
    pub fn write(&self, directory: &Path) -> Result<()> {
        store(&directory.join(RESTART), self)
    }

    pub fn read(directory: &Path) -> Result<Restart> {
        let path = directory.join(RESTART);
        let restart: Restart = load(&path)?;
        if restart.mesh.is_consistent() && restart.solution.fits(&restart.mesh) {
            Ok(restart)
        } else {
            Err(files::damaged(&path, "its solution does not fit its mesh"))
        }
    }
}

pub fn write_checkpoint(directory: &Path, checkpoint: &Checkpoint) -> Result<()> {
    store(&directory.join(CHECKPOINT), checkpoint)
}

pub fn read_checkpoint(directory: &Path, mesh: &Mesh) -> Result<Checkpoint> {
    let path = directory.join(CHECKPOINT);
    let checkpoint: Checkpoint = load(&path)?;
    if checkpoint.fits(mesh) {
        Ok(checkpoint)
    } else {
        Err(files::damaged(&path, "it does not fit the mesh"))
    }
}

fn store(path: &Path, value: &impl Serialize) -> Result<()> {
    files::write_with(path, |file| {
        let body = rmp_serde::to_vec_named(value).map_err(io::Error::other)?;
        file.write_all(&[MAGIC, &FORMAT.to_le_bytes(), digest(&body).as_bytes()].concat())?;
        file.write_all(&body)
    })
}

fn load<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let bytes = files::read(path, LARGEST_FILE)?;
    let header = bytes.strip_prefix(MAGIC).and_then(<[u8]>::split_first_chunk);
    let (format, rest) = header.ok_or_else(|| files::damaged(path, "it does not start as a restart file"))?;
    files::check_format(path, u32::from_le_bytes(*format), FORMAT)?;
    match rest.split_at_checked(DIGEST_LENGTH) {
        Some((checksum, body)) if digest(body).as_bytes() == checksum => {
            rmp_serde::from_slice(body).map_err(|error| files::damaged(path, error))
        }
        _ => Err(files::damaged(path, "its checksum is wrong")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_cut_and_every_flipped_bit_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(RESTART);
        let values = vec![0.1, -3e300];
        store(&path, &values).unwrap();
        assert_eq!(load::<Vec<f64>>(&path).unwrap(), values);
        let whole = std::fs::read(&path).unwrap();
        for place in 0..whole.len() {
            let mut flipped = whole.clone();
            flipped[place] ^= 2;
            for bytes in [&flipped, &whole[..place]] {
                std::fs::write(&path, bytes).unwrap();
                let error = load::<Vec<f64>>(&path).unwrap_err().to_string();
                assert!(error.contains("damaged") || error.contains("reads format 1"), "{error}");
            }
        }
    }
}
