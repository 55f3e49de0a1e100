//! The files that a run writes, and the readers for those that are read back.

pub mod designs;
mod draft;
pub mod errors;
pub mod facets;
pub mod files;
pub mod fingerprint;
pub mod geo;
pub mod gmsh_view;
pub mod names;
pub mod own;
pub mod restart;
pub mod seal;
pub mod series;
pub mod shocks;
pub mod si;
mod slice;
pub mod stagnation;
pub mod summary;
pub mod surface;
pub mod sweep_table;
pub mod tables;
pub mod time;
pub mod verdict;
pub mod view;
mod vtk_cells;
mod vtk_xml;
pub mod vtu;
