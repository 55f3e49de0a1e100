//! The boundary conditions that a case can ask for.

use super::Exact;
use super::formula::Formula;

#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    SlipWall,
    Symmetry,
    Axis,
    Farfield,
    SupersonicInflow,
    SupersonicOutflow,
    /// Flow enters along the normal from a reservoir. Ratios are to the freestream's total values.
    TotalInflow {
        total_pressure_ratio: Formula,
        total_temperature_ratio: Formula,
    },
    /// The ratio is to the freestream's pressure.
    PressureOutlet {
        pressure_ratio: Formula,
    },
    Prescribed(Prescribed),
    Exact(Exact),
}

/// The state outside a boundary. Only the waves that enter the domain are taken from it.
#[derive(Clone, Debug, PartialEq)]
pub enum Prescribed {
    Euler { density: Formula, velocity: [Formula; 2], pressure: Formula },
    Burgers { u: Formula },
}

impl Condition {
    /// Whether no flow crosses the boundary.
    pub fn is_closed(&self) -> bool {
        matches!(self, Condition::SlipWall | Condition::Symmetry | Condition::Axis)
    }
}
