//! The commands as users run them, with the real Gmsh. The flows are coarse, so these tests say nothing
//! about accuracy. `scripts/test` runs those with `either_gmsh` in their names on both Gmsh versions.

mod bodies;
mod cgns;
mod clean;
mod defaults;
mod dependencies;
mod design;
mod endurance;
mod fixtures;
mod formats;
mod geometry;
mod hot_air;
mod intake;
mod meshing;
mod reacting;
mod rounds;
mod shortfall;
mod slurm;
mod solid;
mod solve;
#[path = "../support/mod.rs"]
mod support;
mod sweep;
mod tools;
mod trajectory;
mod turbulent;
mod unsteady;
mod users_files;
mod viscous;
mod watch;
