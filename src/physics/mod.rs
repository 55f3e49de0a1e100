//! Pointwise laws and boundary conditions. Nothing here knows of cells.

pub mod boundaries;
pub mod boundary;
pub mod exact;
pub mod formula;
pub mod freestream;
pub mod law;
pub mod laws;
mod terms;

pub use boundary::Condition;
pub use exact::Exact;
pub use law::Law;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Geometry {
    #[default]
    Planar,
    /// A body of revolution about y = 0.
    Axisymmetric,
}
