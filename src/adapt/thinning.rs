//! Gives the error of the cells at a shock or a slip line to its cuts, and turns that into the thickness of its layers.

use super::Feature;
use super::cut::{Cut, Kind};
use super::demand::Demand;
use super::plane::distance_to_polyline;
use super::ratios::{NOTABLE, PROFILE, THINNEST};
use super::requests::{Evidence, Refinement, Role};
use crate::element::Point;
use crate::mesh::origin::least_size;

/// A layer is no thinner than this share of a feature's width and drift, so that it stays inside.
const UNCERTAINTY: f64 = 0.2;

/// The cells' roles, and what the features' cuts demand.
pub struct Shares<'a> {
    evidence: Evidence<'a>,
    features: &'a [Feature],
    /// For each cell, the feature whose profile it holds or feels, and its nearest cut.
    owners: Vec<Option<(usize, usize)>>,
    along: Vec<Vec<Demand>>,
    astray: Vec<Vec<f64>>,
}

impl<'a> Shares<'a> {
    pub fn new(mut evidence: Evidence<'a>, features: &'a [Feature]) -> Self {
        let cells = 0..evidence.mesh.cells.len();
        let owners: Vec<_> = cells.clone().map(|cell| owner(&evidence, features, cell)).collect();
        let is_in_shock = |&cell: &usize| owners[cell].is_some_and(|(owner, _)| features[owner].is_shock());
        evidence.charge_to_shocks(&cells.filter(is_in_shock).collect::<Vec<_>>(), |_| false);
        let (along, astray) = features
            .iter()
            .enumerate()
            .map(|(index, own)| along(&evidence, (index, &own.cuts), &owners))
            .unzip();
        Shares { evidence, features, owners, along, astray }
    }

    /// The next mesh, if it has layers along these polylines. Wherever it has none, the metric must follow the features.
    pub fn refine(&self, lines: &[Vec<Point>]) -> Refinement {
        let Shares { evidence, owners, astray, .. } = self;
        let is_alongside = |cell: usize| {
            let (centre, reach) = (evidence.mesh.centre(cell), PROFILE * evidence.mesh.span(cell));
            let to_ends =
                |line: &[Point]| (line[0] - centre).norm().min((line[line.len() - 1] - centre).norm());
            lines
                .iter()
                .any(|line| distance_to_polyline(centre, line) < reach.min((1.0 - 1e-9) * to_ends(line)))
        };
        let role = |cell: usize| match (owners[cell], evidence.is_layer(cell)) {
            (None, false) => Role::Free,
            // The user's own layers are for another method.
            (_, true) if evidence.aim.round == 1 => Role::Layer(1.0),
            _ if !is_alongside(cell) => Role::Free,
            (Some((feature, cut)), true) => Role::Layer(astray[feature][cut]),
            (Some(_), false) => Role::Crossed,
            (None, true) => Role::Layer(1.0),
        };
        evidence.refine(&(0..owners.len()).map(role).collect::<Vec<_>>(), &self.along.concat())
    }

    /// Each cut, with its thickness at a price and where it will then stand.
    pub fn cuts(&self, price: f64) -> Vec<Vec<Cut>> {
        thinned(self.features, &self.along, price)
    }
}

/// The feature whose profile a cell holds or feels, and its nearest cut.
fn owner(evidence: &Evidence, features: &[Feature], cell: usize) -> Option<(usize, usize)> {
    let (centre, jacobian) = evidence.mesh.cells[cell].map(evidence.mesh.cells[cell].shape.centre());
    let margin = |(index, feature): (usize, &Feature)| {
        let rough = distance_to_polyline(centre, &feature.track.polyline);
        (rough < 2.0 * PROFILE * jacobian.columns(0, 2).norm()).then_some(())?;
        let (place, cut) = feature.cuts.iter().enumerate().min_by(|a, b| {
            (a.1.position - centre).norm_squared().total_cmp(&(b.1.position - centre).norm_squared())
        })?;
        let is_alongside = (cut.position - centre).norm() < cut.cell_length;
        let distance = if is_alongside { feature.track.distance_near(place, centre) } else { rough };
        let across = (jacobian.transpose() * cut.normal).norm();
        let width = if is_alongside { cut.width } else { cut.width.min(across) };
        Some((distance / (across / NOTABLE + PROFILE * width), (index, place)))
    };
    let nearest = features.iter().enumerate().filter_map(margin).min_by(|a, b| a.0.total_cmp(&b.0));
    nearest.filter(|(margin, _)| *margin < 1.0).map(|(_, owner)| owner)
}

/// A demand for each cut of a feature, from the cells that it owns. Also the share of their discretization's
/// error that thinner layers would not remove: a shock that strays across its layers needs shorter ones.
fn along(
    evidence: &Evidence,
    (feature, cuts): (usize, &[Cut]),
    owners: &[Option<(usize, usize)>],
) -> (Vec<Demand>, Vec<f64>) {
    let [discretization, viscosity] = [0, 1].map(|part| {
        let mut errors = vec![0.0; cuts.len()];
        for (cell, owner) in owners.iter().enumerate() {
            if let Some((_, cut)) = owner.filter(|owner| owner.0 == feature) {
                errors[cut] += evidence.errors(cell)[part];
            }
        }
        super::spline::moving_mean(&errors)
    });
    let astray: Vec<f64> = (0..cuts.len())
        .map(|cut| match cuts[cut] {
            Cut { kind: Kind::Shock, in_layer: true, .. } => {
                (1.0 - viscosity[cut] / discretization[cut]).max(0.0)
            }
            _ => 0.0,
        })
        .collect();
    let errors = (0..cuts.len()).map(|cut| viscosity[cut] + (1.0 - astray[cut]) * discretization[cut]);
    let demand = |(error, cut): (f64, &Cut)| {
        // A feature that has no layers yet gets some, for the picture.
        let least = if cut.in_layer { NOTABLE.recip() } else { NOTABLE };
        Demand {
            error,
            rate: 1.0,
            // Thinning by e takes about one more layer on each side.
            cells: 2.0,
            dimension: 0,
            limits: [least, evidence.aim.most_thinning().max(least)],
        }
    };
    (errors.zip(cuts).map(demand).collect(), astray)
}

/// Each cut, moved to where it will stand with the next mesh's errors.
fn thinned(features: &[Feature], along: &[Vec<Demand>], price: f64) -> Vec<Vec<Cut>> {
    let shocks = || {
        along
            .iter()
            .zip(features)
            .filter(|(_, feature)| feature.kind() == Kind::Shock)
            .flat_map(|(demands, _)| demands)
    };
    let left = shocks().map(|demand| demand.error / demand.refinement(price)).sum::<f64>()
        / shocks().map(|demand| demand.error).sum::<f64>();
    let shift = if left.is_finite() { (1.0 - left).max(0.0) } else { 0.0 };
    let thinnest = THINNEST * features.iter().map(|feature| feature.track.curve.length()).fold(0.0, f64::max);
    let thin = |(cut, demand): (&Cut, &Demand)| {
        let [wander, drift] = cut.shifts;
        let uncertainty = (UNCERTAINTY * cut.width.max(drift.abs())).max(0.5 * wander.abs());
        let thickness = (cut.cell_width / demand.refinement(price))
            .max(uncertainty)
            .max(thinnest.max(least_size(cut.position)));
        Cut { position: cut.position + cut.normal * (shift * drift + wander), thickness, ..*cut }
    };
    along
        .iter()
        .zip(features)
        .map(|(demands, feature)| feature.cuts.iter().zip(demands).map(thin).collect())
        .collect()
}
