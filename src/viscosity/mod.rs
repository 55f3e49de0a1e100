//! The artificial viscosity, and the homotopy that finds the least of it.

mod settings;

pub use settings::{Diffused, Settings, SmoothnessVariable, Variant};
