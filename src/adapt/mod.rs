//! Finds the shocks and slip lines in a solution, and lays out the next mesh by the shares of its error.

pub mod band;
mod boundary_layer;
mod bounds;
mod clearance;
mod cut;
mod demand;
mod layout;
mod outline;
mod plane;
pub mod ratios;
pub mod regions;
mod requests;
pub mod sizes;
pub mod solid;
mod spline;
mod thinning;
mod trace;
mod track;

pub use layout::Layout;

use crate::element::Point;
use crate::mesh::Mesh;
use crate::metric::{Metric, MetricField};
use crate::physics::boundaries::no_slip::NO_SLIP_WALL;
use crate::physics::boundary::Role;
use crate::problem::Problem;
use crate::solver::Solution;
use cut::{Cut, Kind, Surveyor};
use outline::Outline;
use requests::{Evidence, MOST_SPLITTING, MOST_THINNING};
use track::Track;

pub const MAX_CAUTION: usize = 2;
/// A round aims at this share of the tolerance.
const AIM: f64 = 0.5;

/// A shock or a slip line of a solution.
#[derive(Clone, Debug)]
pub struct Feature {
    cuts: Vec<Cut>,
    track: Track,
}

impl Feature {
    fn kind(&self) -> Kind {
        self.cuts[0].kind
    }

    pub fn is_shock(&self) -> bool {
        self.kind() == Kind::Shock
    }

    /// Whether the mesh has layers along most of it.
    pub fn is_aligned(&self) -> bool {
        let length = |pair: &[Cut]| (pair[1].position - pair[0].position).norm();
        let in_layers: f64 = self.cuts.windows(2).filter(|pair| pair[0].in_layer).map(length).sum();
        in_layers > 0.5 * self.cuts.windows(2).map(length).sum::<f64>()
    }

    /// At least 200 points in order, each with its arc length.
    pub fn points(&self) -> Vec<(f64, Point)> {
        self.track.points(1001)
    }
}

/// What the next mesh is for.
#[derive(Clone, Copy, Debug)]
pub struct Aim {
    /// The round that the next mesh will be, from 1.
    pub round: usize,
    /// The one that it will be solved at.
    pub degree: usize,
    pub tolerance: f64,
    /// The overall error estimate of the solution at hand.
    pub error: f64,
    /// As many as the memory holds.
    pub most_cells: f64,
    /// 0 at first; each retry after a bad mesh or a failed solve adds 1, up to [`MAX_CAUTION`].
    pub caution: usize,
}

impl Aim {
    /// What the error should fall to, as a share of itself.
    fn share(&self) -> f64 {
        AIM * (self.tolerance / self.error).min(1.0)
    }

    /// The most that a cell may grow. Its error can be small by luck, and near the tolerance that loses what refining gains.
    fn coarsening(&self) -> f64 {
        (self.error / self.tolerance).powf(0.25).clamp(1.0, MOST_SPLITTING)
    }

    fn most_thinning(&self) -> f64 {
        MOST_THINNING.powf(self.reach())
    }

    /// From 0 to 1. It shortens the longest steps.
    fn reach(&self) -> f64 {
        (1.0 + 0.5 * self.caution as f64).recip()
    }
}

/// What a solution has that the next mesh can follow.
pub enum Found {
    Curves(Vec<Feature>),
    Sheets(solid::Shocks),
}

impl Found {
    pub fn new(mesh: &Mesh, problem: &Problem, solution: &Solution) -> Self {
        match mesh.dimension() {
            // Layers cannot follow what moves.
            2 if problem.timing.is_some() => Found::Curves(Vec::new()),
            _ if problem.timing.is_some() => Found::Sheets(solid::Shocks::default()),
            2 => Found::Curves(find_features(mesh, solution)),
            _ => Found::Sheets(solid::Shocks::find(mesh, problem, solution)),
        }
    }

    /// The numbers of shocks, of those that the mesh has layers along, and of slip lines.
    pub fn counts(&self, mesh: &Mesh) -> [usize; 3] {
        match self {
            Found::Curves(features) => {
                let shocks = || features.iter().filter(|feature| feature.is_shock());
                [
                    shocks().count(),
                    shocks().filter(|shock| shock.is_aligned()).count(),
                    features.len() - shocks().count(),
                ]
            }
            Found::Sheets(shocks) => {
                [shocks.sheets.len(), usize::from(mesh.shock_layers.is_some()).min(shocks.sheets.len()), 0]
            }
        }
    }
}

/// The shocks come first.
pub fn find_features(mesh: &Mesh, solution: &Solution) -> Vec<Feature> {
    let chains = trace::chains(&mut Surveyor::new(mesh, solution));
    let tracks = track::tracks(&chains, &Outline::new(mesh), false);
    chains.into_iter().zip(tracks).filter_map(|(cuts, track)| Some(Feature { cuts, track: track? })).collect()
}

/// Lays out the next mesh inside the boundary of `first`, the first mesh of the lineage. The error says why
/// there can be none.
pub fn plan(
    first: &Mesh,
    mesh: &Mesh,
    problem: &Problem,
    solution: &Solution,
    features: &[Feature],
    aim: Aim,
) -> Result<(Layout, Vec<Metric>), String> {
    let kind = |group: usize| {
        let mut all = mesh.groups.iter().zip(&problem.conditions);
        all.find(|(own, _)| own.name == first.groups[group].name).map(|(_, condition)| condition)
    };
    let outline = Outline::of_loops(first.true_loops())
        .with_links(mesh, &problem.links)
        .with_walls(|group| kind(group).is_some_and(|condition| condition.kind.role != Role::Opening))
        .with_boundary_layers(|group| kind(group).is_some_and(|condition| condition.is(&NO_SLIP_WALL)));
    let shares = thinning::Shares::new(Evidence::new(first, mesh, solution, aim)?, features);
    let refinement =
        shares.refine(&features.iter().map(|own| own.track.polyline.clone()).collect::<Vec<_>>());
    let chains = shares.cuts(refinement.price);
    let tracks: Vec<Track> = track::tracks(&chains, &outline, true).into_iter().flatten().collect();
    let field = MetricField::new(mesh, &refinement.metric);
    let layout = Layout::new(
        aim.round,
        aim.caution,
        &first.groups,
        &outline,
        &tracks,
        bounds::largest(first),
        &field,
    )?;
    let refinement = shares.refine(&layout.bands.iter().map(band::Band::reach).collect::<Vec<_>>());
    let fineness = solution.law.viscous_flow().map(|_| refinement.fineness);
    Ok((Layout { origin: first.origin(), fineness, ..layout }, refinement.metric))
}

/// Lays out a coarse mesh of the same domain, graded as this one is.
pub fn coarsened(mesh: &Mesh, problem: &Problem) -> Result<(Layout, Vec<Metric>), String> {
    let (outline, metric) =
        (Outline::of_loops(mesh.true_loops()).with_links(mesh, &problem.links), bounds::coarse(mesh));
    let layout = Layout::new(
        1,
        0,
        &mesh.groups,
        &outline,
        &[],
        bounds::largest(mesh),
        &MetricField::new(mesh, &metric),
    )?;
    Ok((Layout { origin: mesh.origin(), ..layout }, metric))
}

#[cfg(test)]
mod tests;
