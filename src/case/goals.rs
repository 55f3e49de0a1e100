//! Which outputs the tolerance covers.

use super::Case;
use super::mapping::Assignment;
use super::values::{Field, choose_among};
use crate::Result;
use crate::measure::Forces;
use crate::mesh::text::quoted;
use crate::mesh::{Beyond, Mesh};
use crate::physics::boundaries::no_slip::{NO_SLIP_WALL, takes_heat};
use crate::physics::boundaries::outlet::PRESSURE_OUTLET;
use crate::physics::boundaries::reservoir::TOTAL_INFLOW;
use crate::physics::boundaries::supersonic::OUTFLOW;
use crate::physics::{Condition, Geometry, Law};
use crate::problem::goals::{Crossing, Goal, Output, Property, Transfer};
use crate::problem::{Probe, domain};

/// Stands for the heat of every wall.
const HEAT: &str = "heat";

/// The opening and the quantity of a goal such as `exit.mass_flow`.
fn of_opening(goal: &str) -> Option<(&str, Crossing)> {
    let (name, quantity) = goal.rsplit_once('.')?;
    Some((name, Crossing::ALL.into_iter().find(|crossing| crossing.name() == quantity)?))
}

impl Case {
    pub(super) fn check_goals(&self, field: &Field) -> Result<()> {
        let heated = self.boundaries.iter().filter(|(_, condition)| takes_heat(condition));
        let heated: Vec<&str> = heated.map(|(name, _)| name.as_str()).collect();
        let named = Forces::NAMES.into_iter().chain(self.probes.keys().map(String::as_str));
        let known: Vec<&str> = named.chain(heated.first().map(|_| HEAT)).chain(heated.clone()).collect();
        let mut goals = self.align.goals.iter().flat_map(|goals| goals.keys());
        match goals.find(|goal| !known.contains(&goal.as_str()) && of_opening(goal).is_none()) {
            Some(goal) => Err(field.error(
                format!(
                    "has {}, which is no coefficient and no probe, nor the heat of a wall with a temperature or an emissivity",
                    quoted(goal)
                ),
                format!("{}, or an opening's NAME.{}", choose_among(goal, &known), Crossing::ALL.map(Crossing::name).join(", NAME.")),
            )),
            None => Ok(()),
        }
    }

    /// The tolerance of the goal with this name, if it is covered: its own, or else the `usual` one.
    fn tolerance_of(&self, name: &str, by_default: bool, usual: f64) -> Option<f64> {
        match &self.align.goals {
            Some(goals) => goals.get(name).map(|own| own.unwrap_or(usual)),
            None => by_default.then_some(usual),
        }
    }

    /// Every output whose error is estimated.
    pub(super) fn goals(
        &self,
        mesh: &Mesh,
        law: &dyn Law,
        assignments: &[Assignment],
        probes: &[Probe],
    ) -> Result<Vec<Goal>> {
        let conditions: Vec<Condition> = assignments.iter().map(|own| own.condition.clone()).collect();
        let mut goals = self.force_goals(mesh, &conditions)?;
        goals.extend(probes.iter().enumerate().map(|(index, Probe { name, .. })| {
            Goal::new(name, Output::Level(index), self.tolerance_of(name, true, self.align.tolerance))
        }));
        goals.extend(self.gas_goals(law, probes));
        goals.extend(self.wall_goals(mesh, assignments, probes));
        goals.extend(self.opening_goals(mesh, law, &conditions)?);
        if self.is_unsteady() {
            goals.iter_mut().for_each(|goal| goal.tolerance = None);
        }
        if goals.iter().all(|goal| goal.tolerance.is_none()) {
            goals.push(Goal::new("mean", Output::Mean, Some(self.align.tolerance)));
        }
        Ok(goals)
    }

    /// Where the case gives no reference, the tolerance holds on coefficients that are formed with the body's own size.
    fn force_goals(&self, mesh: &Mesh, conditions: &[Condition]) -> Result<Vec<Goal>> {
        let (reference, size) = (self.reference(), domain::body_size(mesh, conditions, self.geometry));
        let is_planar = mesh.dimension() == 2 && self.geometry != Geometry::Axisymmetric;
        let [length, area] = size.unwrap_or([reference.length, reference.area]);
        let arm = if self.names_length() { 1.0 } else { length / reference.length };
        let scale = match is_planar {
            true => arm,
            false if self.names_area() || self.names_length() => 1.0,
            false => area / reference.area,
        };
        let goal = |(index, &name): (usize, &&str)| {
            let tolerance =
                self.tolerance_of(name, size.is_some() && ["cl", "cd"].contains(&name), self.align.tolerance);
            let tolerance =
                tolerance.or(self.trim.as_ref().filter(|trim| trim.0 == name).map(|_| self.align.tolerance));
            if tolerance.is_some() && size.is_none() {
                return Err(self.error_at(
                    &["align", "goals"],
                    format!("{name} is a goal, but no boundary is a wall"),
                    "name probes as the goals, or give a boundary the type slip-wall",
                ));
            }
            let factor = if ["cl", "cd", "cy"].contains(&name) { scale } else { scale * arm };
            Ok(Goal::new(name, Output::Force(index), tolerance.map(|own| own * factor)))
        };
        Forces::names(mesh.dimension()).iter().enumerate().map(goal).collect()
    }

    /// A reacting gas's temperatures at each probe off the walls, and in 2D its species. On a slip wall they have no limit,
    /// as the gas takes for ever to pass a stagnation point.
    fn gas_goals(&self, law: &dyn Law, probes: &[Probe]) -> Vec<Goal> {
        let Some(reacting) = law.gas_flow().and_then(|euler| euler.reacting.as_ref()) else {
            return Vec::new();
        };
        let mut properties = vec![(Property::Temperature, "temperature".to_owned())];
        properties.extend(
            reacting
                .chemistry
                .vibration()
                .map(|_| (Property::VibrationalTemperature, "vibrational_temperature".into())),
        );
        let species = reacting.chemistry.species().iter().enumerate().filter(|_| law.dimension() == 2);
        properties.extend(
            species
                .map(|(index, own)| (Property::MoleFraction(index), format!("mole_fractions.{}", own.name))),
        );
        let of_probe = |(index, Probe { name, .. }): (usize, &Probe)| -> Vec<Goal> {
            let goal = |(property, title): &(Property, String)| Goal {
                property: Some(title.clone()),
                ..Goal::new(
                    name,
                    Output::Gas(index, *property),
                    self.tolerance_of(name, true, self.align.wall_tolerance),
                )
            };
            properties.iter().map(goal).collect()
        };
        probes.iter().enumerate().filter(|own| own.1.on_wall.is_none()).flat_map(of_probe).collect()
    }

    /// cf and ch at each probe on a no-slip wall, and each wall's heat, unless the wall is adiabatic.
    fn wall_goals(&self, mesh: &Mesh, assignments: &[Assignment], probes: &[Probe]) -> Vec<Goal> {
        let (mut goals, tolerance_of) =
            (Vec::new(), |name| self.tolerance_of(name, true, self.align.wall_tolerance));
        let mut add = |name: &str, transfer, group: usize, place, tolerance| {
            let condition = &assignments[group].condition;
            if takes_heat(condition) || (condition.is(&NO_SLIP_WALL) && transfer == Transfer::Friction) {
                goals.push(Goal::new(name, Output::Wall { transfer, group, place }, tolerance));
            }
        };
        for Probe { name, on_wall: place, .. } in probes {
            let Some(Beyond::Boundary(group)) = place.map(|(face, _)| mesh.faces[face].right) else {
                continue;
            };
            for transfer in [Transfer::Friction, Transfer::Heat] {
                add(name, transfer, group, *place, tolerance_of(name));
            }
        }
        for (group, named) in mesh.groups.iter().enumerate() {
            add(
                &named.name,
                Transfer::Heat,
                group,
                None,
                tolerance_of(assignments[group].name).or(tolerance_of(HEAT)),
            );
        }
        goals
    }

    /// Those that the case names. By default, those of each outlet and nozzle's exit that is no part of an open stream.
    fn opening_goals(&self, mesh: &Mesh, law: &dyn Law, conditions: &[Condition]) -> Result<Vec<Goal>> {
        let goal = |group: usize, crossing, own: Option<f64>| {
            Goal::new(
                &mesh.groups[group].name,
                Output::Opening { crossing, group },
                own.or(Some(self.align.tolerance)),
            )
        };
        let Some(asked) = &self.align.goals else {
            let around = domain::surroundings(mesh, conditions);
            let is_nozzle = conditions.iter().any(|condition| condition.is(&TOTAL_INFLOW));
            let is_exit = |&group: &usize| {
                (conditions[group].is(&PRESSURE_OUTLET) || (is_nozzle && conditions[group].is(&OUTFLOW)))
                    && !around.iter().any(|&face| mesh.faces[face].group() == Some(group))
            };
            let exits = (0..conditions.len()).filter(is_exit);
            return Ok(exits
                .flat_map(|group| Crossing::ALL.map(|crossing| goal(group, crossing, None)))
                .collect());
        };
        let is_open = |group: usize| {
            !conditions[group].is_closed() && !conditions[group].is_periodic() && law.gas_flow().is_some()
        };
        let named = |(key, (name, crossing), own): (&String, (&str, Crossing), Option<f64>)| {
            let openings = || mesh.group_names().filter(|(group, _)| is_open(*group));
            let found = openings().find(|(_, known)| known.name == name || known.tag.to_string() == name);
            found.map(|(group, _)| goal(group, crossing, own)).ok_or_else(|| {
                let known: Vec<&str> = openings().map(|(_, known)| known.name.as_str()).collect();
                self.error_at(
                    &["align", "goals"],
                    format!(
                        "{} is a goal, but {} is no boundary that gas crosses",
                        quoted(key),
                        quoted(name)
                    ),
                    if known.is_empty() { "remove it".into() } else { choose_among(name, &known) },
                )
            })
        };
        let others = asked.iter().filter(|(key, _)| !self.probes.contains_key(*key));
        others.filter_map(|(key, &own)| Some((key, of_opening(key)?, own))).map(named).collect()
    }
}
