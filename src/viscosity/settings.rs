//! The `homotopy` block of a case.

use crate::physics::law::Diffused;

/// A value left as `None` comes from the mesh and the flow, and may change as the homotopy goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub variant: Variant,
    pub viscosity: Diffused,
    /// The starting viscosity; positive.
    pub lambda1: Option<f64>,
    /// The starting smoothing length, in cells; at least 1.
    pub lambda2: Option<f64>,
    /// The factor on λ₁ per iteration; between 0 and 1.
    pub zeta: Option<f64>,
    /// The value of η̄ below which there is no viscosity; between 0 and 1.
    pub threshold: Option<f64>,
    /// How many times σ may exceed its least earlier value; above 1.
    pub smoothness_limit: f64,
    pub smoothness_variable: SmoothnessVariable,
    /// At least 1.
    pub max_iterations: usize,
}

impl Settings {
    /// The η̄ that bounds the shock region. In time and in the paper's homotopy, the viscosity ends there too.
    pub fn shock_threshold(&self) -> f64 {
        self.threshold.unwrap_or(0.2)
    }

    /// That at which a steady flow's viscosity ends. A local one needs its tail, which damps the ripples behind a shock.
    pub fn steady_threshold(&self) -> f64 {
        self.threshold.or(self.lambda1.is_none().then_some(0.03)).unwrap_or(self.shock_threshold())
    }
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            variant: Variant::Relaxed,
            viscosity: Diffused::Enthalpy,
            lambda1: None,
            lambda2: None,
            zeta: None,
            threshold: None,
            smoothness_limit: 5.0,
            smoothness_variable: SmoothnessVariable::Density,
            max_iterations: 30,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    /// η comes from the previous iterate.
    Relaxed,
    /// η and the flow converge together at each λ.
    Coupled,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SmoothnessVariable {
    Density,
    Pressure,
}
