//! Pointwise laws and boundary conditions. Nothing here knows of cells.

pub mod boundary;
mod condition;
pub mod exact;
mod flow;
pub mod formula;
pub mod law;

pub use condition::{Condition, Prescribed};
pub use exact::Exact;
pub use flow::{Equations, Flow, Gas, Geometry, Primitive};
