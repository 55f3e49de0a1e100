//! The hybridizable discontinuous Galerkin discretization and Newton's method, for any law.

pub mod field;
mod jacobian;
pub mod newton;
pub mod space;
pub mod system;
mod tables;
pub mod unknowns;
pub mod vortex;

#[cfg(test)]
mod tests;
