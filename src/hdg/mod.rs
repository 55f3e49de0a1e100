//! The hybridizable discontinuous Galerkin discretization, for any law.

pub mod boundary;
pub mod contact;
pub mod coupling;
mod diffusion;
pub mod enrichment;
pub mod field;
mod forces;
pub mod gauge;
pub mod ignition;
mod jacobian;
pub mod linearization;
pub mod load;
mod periodic;
mod residual;
pub mod space;
pub mod system;
mod tables;
pub mod unknowns;
mod vortex;
mod wall_distance;

#[cfg(test)]
mod tests;
