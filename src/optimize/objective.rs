//! A goal, or a formula of up to four goals.

use crate::element::Point;
use crate::physics::formula::Formula;
use crate::{Error, Result};
use indexmap::IndexSet;

/// What the goals are called in a formula of the place and the time.
const PLACEHOLDERS: [&str; 4] = ["x", "y", "z", "t"];

pub struct Objective {
    formula: Formula,
    pub goals: IndexSet<String>,
}

impl Objective {
    pub fn parse(text: &str) -> Result<Self> {
        let (mut goals, mut plain, mut rest) = (IndexSet::new(), String::new(), text);
        let is_in_word = |symbol: char| symbol.is_alphanumeric() || "_.".contains(symbol);
        while let Some(first) = rest.chars().next() {
            let (word, after) = rest.split_at(
                rest.find(|symbol| !is_in_word(symbol)).unwrap_or(rest.len()).max(first.len_utf8()),
            );
            let is_goal = first.is_alphabetic() && word != "pi" && !after.trim_start().starts_with('(');
            let too_many = || Error::new("the objective has more than four goals", "use fewer");
            plain += if is_goal {
                PLACEHOLDERS.get(goals.insert_full(word.to_owned()).0).ok_or_else(too_many)?
            } else {
                word
            };
            rest = after;
        }
        let wrong = |cause: &str| {
            Error::new(
                format!("the objective is wrong: {cause}"),
                "write a goal, or a formula such as cl / cd",
            )
        };
        let formula = Formula::parse(&format!("({plain})")).map_err(|error| wrong(&error.cause))?;
        if goals.is_empty() { Err(wrong("it names no goal")) } else { Ok(Objective { formula, goals }) }
    }

    pub fn value(&self, goals: &[f64]) -> f64 {
        let at = |index: usize| goals.get(index).copied().unwrap_or(0.0);
        self.formula.at_time(at(3)).at(Point::new(at(0), at(1), at(2)))
    }

    /// By each goal.
    pub fn slopes(&self, goals: &[f64]) -> Vec<f64> {
        let slope = |index: usize| {
            let step = 1e-6 * goals[index].abs().max(1e-6);
            let [ahead, back] = [step, -step].map(|step| {
                let mut moved = goals.to_vec();
                moved[index] += step;
                self.value(&moved)
            });
            (ahead - back) / (2.0 * step)
        };
        (0..self.goals.len()).map(slope).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_of_goals_has_its_value_and_its_slopes() {
        let objective = Objective::parse("cl / cd + 1e-1 * abs(nose.ch) - cl").unwrap();
        assert_eq!(Vec::from_iter(&objective.goals), ["cl", "cd", "nose.ch"]);
        assert_eq!(objective.value(&[1.0, 0.5, -10.0]), 2.0);
        let slopes = objective.slopes(&[1.0, 0.5, -10.0]);
        assert!(
            slopes.iter().zip([1.0, -4.0, -0.1]).all(|(found, exact)| (found - exact).abs() < 1e-8),
            "{slopes:?}"
        );
        assert!(
            ["", "3", "cd +", "a + b + c + d + f", "é("].iter().all(|text| Objective::parse(text).is_err())
        );
    }
}
