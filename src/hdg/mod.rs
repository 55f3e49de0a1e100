//! The hybridizable discontinuous Galerkin discretization and Newton's method, for any law.

pub mod field;
