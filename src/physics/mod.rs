//! Pointwise laws and boundary conditions. Nothing here knows of cells.

mod condition;
pub mod exact;
mod flow;
pub mod formula;

pub use condition::{Condition, Prescribed};
pub use exact::Exact;
pub use flow::{Equations, Flow, Gas, Geometry, Primitive};
