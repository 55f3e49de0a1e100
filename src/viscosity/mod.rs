//! The artificial viscosity: where shocks need it, where constraints raise it, and how fast it may fall.

pub mod constraints;
pub mod field;
mod helmholtz;
pub mod limiter;
pub mod moving;
pub mod quality;
pub mod regularizer;
pub mod sensor;
mod settings;
mod shear;
#[cfg(test)]
mod tests;

pub use settings::{Settings, SmoothnessVariable, Variant};
