//! From a body's shape and its flight to the script of a domain around it.

mod facets;
mod naca;
mod outline;
mod plane;
mod polyhedron;
mod solid;
mod stl;
mod symmetry;
pub mod table;
#[cfg(test)]
mod tests;

pub use facets::{Facets, SHARP};
pub use naca::naca;
pub use outline::{Kind, Outline};
pub use solid::Solid;
pub use stl::read_stl;

use crate::Result;
use crate::element::Point;
use indexmap::IndexMap;
use std::f64::consts::PI;

pub const CAD: [&str; 5] = ["step", "stp", "iges", "igs", "brep"];
pub const TABLES: [&str; 2] = ["dat", "csv"];

/// Above this Mach number a bow shock stands near, and no wave comes back from behind.
const SUPERSONIC: f64 = 1.2;
/// The radius of a subsonic far field in the body's lengths: in the plane, and around a solid.
const FAR: [f64; 2] = [150.0, 12.0];

#[derive(Clone, Debug)]
pub enum Body {
    Drawn(Outline),
    Solid(Box<Solid>),
}

/// What the domain depends on, besides the shape.
#[derive(Clone, Debug)]
pub struct Flight {
    pub mach: f64,
    /// The angles of attack and of sideslip, in degrees. `None` for one that stays zero.
    pub angles: [Option<f64>; 2],
    /// The axis that the first turns the wind towards, in 3D.
    pub up: usize,
    pub is_viscous: bool,
    /// Whether a solid must stay one, even if it is round.
    pub is_solid: bool,
    /// A factor on the distances to the open boundaries.
    pub room: f64,
}

pub struct Domain {
    pub script: String,
    /// Keys of the case with their values in YAML, for where it gives none.
    pub defaults: Vec<(&'static str, String)>,
    /// Whether it only lists facets, between whose corners the shape is not known.
    pub is_faceted: bool,
    pub notes: Vec<String>,
}

/// The distances from a body's box to the open boundaries.
struct Margins {
    ahead: f64,
    across: f64,
    behind: f64,
    /// Whether the domain may end in the plane of a base.
    may_cut: bool,
}

impl Flight {
    fn is_axial(&self) -> bool {
        self.angles == [None; 2]
    }

    fn is_supersonic(&self) -> bool {
        self.mach >= SUPERSONIC
    }

    /// For a body of this length and width, in the plane or in space.
    fn margins(&self, length: f64, width: f64, is_plane: bool) -> Margins {
        if !self.is_supersonic() {
            let far = self.room * FAR[usize::from(!is_plane)] * length.max(width);
            return Margins { ahead: far, across: far, behind: far, may_cut: false };
        }
        let [aoa, sideslip] = self.angles.map(|angle| angle.unwrap_or(0.0).to_radians());
        let width = width + length * aoa.sin().hypot(sideslip.sin());
        let beta = (self.mach.powi(2) - 1.0).sqrt();
        // Somewhat more than the standoff of a flat face.
        let ahead =
            self.room * width * if is_plane { 1.0 + 3.0 / beta.powi(2) } else { 0.45 + 0.7 / beta.powi(2) };
        Margins {
            ahead,
            // A wave that the side reflects then passes behind the body.
            across: self.room * (width + 0.6 * length / beta) + ahead,
            behind: self.room * width * if self.is_viscous { 5.0 } else { 0.7 },
            // Behind a short body's bow shock the flow at the base may still be subsonic.
            may_cut: !self.is_viscous && self.room == 1.0 && (self.mach >= 3.0 || length > 1.5 * width),
        }
    }
}

impl Body {
    /// The one that shape parameters change, if there is any.
    pub fn outline(&self) -> Option<&Outline> {
        match self {
            Body::Drawn(outline) => Some(outline),
            Body::Solid(solid) => solid.profile.as_ref().filter(|_| solid.source.is_err()),
        }
    }

    /// `shape` has the values of an outline's shape parameters.
    pub fn domain(&self, flight: &Flight, shape: &IndexMap<String, f64>) -> Result<Domain> {
        match (self.outline(), self) {
            (Some(outline), _) if outline.kind == Kind::Profile && !flight.is_axial() => {
                solid::around_profile(outline, shape, flight)
            }
            (Some(outline), _) | (None, Body::Drawn(outline)) => plane::around(outline, shape, flight),
            (None, Body::Solid(solid)) => match &solid.profile {
                Some(profile) if flight.is_axial() && !flight.is_solid => {
                    plane::around(profile, shape, flight)
                }
                _ => Ok(solid.domain(flight)),
            },
        }
    }
}

/// The frontal area and its diameter, which are the default reference of all but a plane body.
fn frontal_reference(area: f64) -> Vec<(&'static str, String)> {
    vec![
        ("reference.area", format!("{area:?}")),
        ("reference.length", format!("{:?}", (4.0 * area / PI).sqrt())),
    ]
}

/// The box around some points.
pub fn bounds(points: impl IntoIterator<Item = Point>) -> [Point; 2] {
    let widest = [Point::repeat(f64::INFINITY), Point::repeat(f64::NEG_INFINITY)];
    points.into_iter().fold(widest, |[low, high], point| [low.inf(&point), high.sup(&point)])
}

fn list(tags: impl IntoIterator<Item = impl ToString>) -> String {
    tags.into_iter().map(|tag| tag.to_string()).collect::<Vec<_>>().join(", ")
}
