//! Which outputs the tolerance covers.

use super::Case;
use super::mapping::Assignment;
use super::values::{Field, choose_among};
use crate::Result;
use crate::mesh::text::quoted;
use crate::mesh::{Beyond, Mesh};
use crate::physics::boundaries::no_slip::{NO_SLIP_WALL, takes_heat};
use crate::solver::wall::Transfer;
use crate::solver::{Forces, Probe, WallGoal};

/// Stands for the heat of every wall.
const HEAT: &str = "heat";
/// What can be a goal at an opening.
const OF_OPENINGS: [&str; 3] = ["mass_flow", "total_pressure", "thrust"];

/// The opening and the quantity of a goal such as `exit.mass_flow`.
fn of_opening(goal: &str) -> Option<(&str, &str)> {
    goal.rsplit_once('.').filter(|(_, quantity)| OF_OPENINGS.contains(quantity))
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
                format!("{}, or an opening's NAME.{}", choose_among(goal, &known), OF_OPENINGS.join(", NAME.")),
            )),
            None => Ok(()),
        }
    }

    /// The indices of the goals that are covered, and all the wall goals.
    pub(super) fn goals(
        &self,
        mesh: &Mesh,
        assignments: &[Assignment],
        probes: &[Probe],
    ) -> Result<(Vec<usize>, Vec<WallGoal>)> {
        let has_walls = assignments.iter().any(|assignment| assignment.condition.is_wall());
        let is_asked = |name: &str, by_default: bool| {
            self.align.goals.as_ref().map_or(by_default, |goals| goals.contains_key(name))
        };
        if let Some(name) =
            Forces::names(mesh.dimension()).iter().find(|name| !has_walls && is_asked(name, false))
        {
            return Err(self.error_at(
                &["align", "goals"],
                format!("{name} is a goal, but no boundary is a wall"),
                "name probes as the goals, or give a boundary the type slip-wall",
            ));
        }
        let wall_goals = wall_goals(mesh, assignments, probes);
        let forces = Forces::names(mesh.dimension())
            .iter()
            .map(|&name| is_asked(name, has_walls && ["cl", "cd"].contains(&name)));
        let walls = wall_goals.iter().map(|goal| match goal.place {
            Some(_) => is_asked(&goal.name, true),
            None => is_asked(HEAT, true) || is_asked(assignments[goal.group].name, true),
        });
        let covered = forces.chain(probes.iter().map(|probe| is_asked(&probe.name, true))).chain(walls);
        Ok((covered.enumerate().filter(|goal| goal.1).map(|goal| goal.0).collect(), wall_goals))
    }
}

/// cf and ch at each probe on a no-slip wall, and each wall's heat, unless the wall is adiabatic.
fn wall_goals(mesh: &Mesh, assignments: &[Assignment], probes: &[Probe]) -> Vec<WallGoal> {
    let mut goals = Vec::new();
    for Probe { name, on_wall: place, .. } in probes {
        let Some(Beyond::Boundary(group)) = place.map(|(face, _)| mesh.faces[face].right) else { continue };
        let goal = |transfer| WallGoal { name: name.clone(), transfer, group, place: *place };
        goals.extend([Transfer::Friction, Transfer::Heat].map(goal));
    }
    for (group, named) in mesh.groups.iter().enumerate() {
        goals.push(WallGoal { name: named.name.clone(), transfer: Transfer::Heat, group, place: None });
    }
    goals.retain(|goal| {
        let condition = &assignments[goal.group].condition;
        takes_heat(condition) || (condition.is(&NO_SLIP_WALL) && goal.transfer == Transfer::Friction)
    });
    goals
}
