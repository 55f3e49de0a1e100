//! The laws that a case can name. A new one is a file here and a line in [`LAWS`].

pub mod burgers;
pub mod euler;
pub mod navier_stokes;
pub mod reacting;
pub mod spalart_allmaras;

use super::law::LawType;

/// The first is the default.
pub static LAWS: &[&LawType] = &[&euler::EULER, &navier_stokes::NAVIER_STOKES, &burgers::BURGERS];

pub fn named(name: &str) -> Option<&'static LawType> {
    LAWS.iter().copied().find(|kind| kind.name == name)
}
