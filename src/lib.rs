//! Compressible flow with shocks: high-order HDG, adaptive viscosity and shock-aligned meshes.
//!
//! A [`Run`] does what `hugoniot solve` does: it reads a case, solves it, aligns the mesh to the shocks
//! with Gmsh, solves again until the tolerance is met, and writes each round's results.
//!
//! ```no_run
//! let solved = hugoniot::Run::new("cylinder-m3.yaml").set("mach", 4).solve()?;
//! println!("cd = {} ± {}", solved.forces().cd, solved.error_estimate().cd);
//! # Ok::<(), hugoniot::Error>(())
//! ```

mod adapt;
mod assets;
mod body;
mod case;
mod cli;
mod document;
mod element;
mod error;
mod estimate;
mod gas;
mod hdg;
mod kinetics;
mod library;
mod linear;
mod measure;
mod mesh;
mod metric;
mod optimize;
mod output;
mod physics;
mod problem;
mod ranks;
mod remesh;
mod report;
mod run;
mod scalar;
mod simulation;
mod solver;
mod sweep;
mod units;
mod viscosity;
mod watch;

pub use error::{Error, Failure, Result};
pub use library::{Coefficients, Run, Solved};

/// The crate's insides, for its own benchmarks and fuzz targets. This is not part of the stable API:
/// anything here may change in any release.
#[doc(hidden)]
pub mod internals {
    pub use crate::cli::{Allocator, main};
    pub use crate::run::memory::reserve_sparingly;

    macro_rules! expose {
        ($($module:ident),*) => {
            $(pub mod $module {
                #[allow(unused_imports)]
                pub use crate::$module::*;
            })*
        };
    }
    expose!(
        adapt, body, case, element, hdg, kinetics, linear, mesh, output, physics, problem, ranks, simulation,
        solver, sweep, viscosity
    );
}
