//! Steady compressible flow with shocks.

mod align;
mod case;
mod cli;
mod element;
mod error;
mod frontal;
mod hdg;
mod mesh;
mod output;
mod physics;
mod run;
mod solver;
mod sweep;
mod viscosity;
mod watch;

pub use error::{Error, Result};

/// The crate's insides, for its own benchmarks and fuzz targets. This is not part of the stable API:
/// anything here may change in any release.
#[doc(hidden)]
pub mod internals {
    macro_rules! expose {
        ($($module:ident),*) => {
            $(pub mod $module {
                #[allow(unused_imports)]
                pub use crate::$module::*;
            })*
        };
    }
    expose!(align, case, element, frontal, hdg, mesh, output, physics, solver, viscosity);
}
