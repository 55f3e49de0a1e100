//! ParaView's collection of the homotopy iterations, one time step each.

use super::files;
use super::names::{ITERATIONS, SERIES};
use crate::Result;
use std::path::Path;

/// An iteration's file, relative to the round's directory.
pub fn iteration_file(iteration: usize) -> String {
    format!("{ITERATIONS}/{iteration:04}.vtu")
}

/// Lists the first `count` iterations.
pub fn write(directory: &Path, count: usize) -> Result<()> {
    let steps: String = (0..count)
        .map(|step| format!("<DataSet timestep=\"{step}\" part=\"0\" file=\"{}\"/>\n", iteration_file(step)))
        .collect();
    let text = format!(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\" byte_order=\"LittleEndian\">\n\
         <Collection>\n{steps}</Collection>\n</VTKFile>\n"
    );
    files::write(&directory.join(SERIES), text)
}
