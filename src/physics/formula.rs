//! Boundary values that are numbers or formulas in x, y, z and t, and may end in a unit.

use crate::element::Point;
use crate::units::{Dimension, Unit};
use crate::{Error, Result};
use std::fmt;
use std::sync::Arc;

/// The most characters in a formula.
pub const MAX_LENGTH: usize = 1000;
/// The deepest nesting of brackets, signs and powers.
pub const MAX_DEPTH: usize = 32;

/// It shows as the text that it was parsed from.
#[derive(Clone, Debug)]
pub struct Formula {
    text: Arc<str>,
    term: Arc<Term>,
    /// That of its unit. Its value is then in SI.
    pub dimension: Option<Dimension>,
    factor: f64,
    /// The value of t.
    time: f64,
}

type Unary = fn(f64) -> f64;
type Binary = fn(f64, f64) -> f64;

#[derive(Debug)]
enum Term {
    Number(f64),
    Coordinate(usize),
    Unary(Unary, Box<Term>),
    Binary(Binary, Box<[Term; 2]>),
}

const UNARY: [(&str, Unary); 17] = [
    ("step", |z| if z.is_nan() { z } else { f64::from(z >= 0.0) }),
    ("abs", f64::abs),
    ("sqrt", f64::sqrt),
    ("exp", f64::exp),
    ("log", f64::ln),
    ("ln", f64::ln),
    ("log10", f64::log10),
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("asin", f64::asin),
    ("acos", f64::acos),
    ("atan", f64::atan),
    ("sinh", f64::sinh),
    ("cosh", f64::cosh),
    ("tanh", f64::tanh),
    ("floor", f64::floor),
];
const BINARY: [(&str, Binary); 5] =
    [("min", f64::min), ("max", f64::max), ("pow", f64::powf), ("atan2", f64::atan2), ("hypot", f64::hypot)];

impl Formula {
    pub fn constant(value: f64) -> Self {
        Formula {
            text: format!("{value:?}").into(),
            term: Arc::new(Term::Number(value)),
            dimension: None,
            factor: 1.0,
            time: 0.0,
        }
    }

    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim();
        if text.chars().count() > MAX_LENGTH {
            let cause = format!("the formula is longer than the limit of {MAX_LENGTH} characters");
            return Err(Error::new(cause, "shorten it, or split the boundary into several groups"));
        }
        if let Some(value) = text.parse().ok().filter(|value: &f64| value.is_finite()) {
            return Ok(Formula::constant(value));
        }
        let (head, unit) = Unit::split(text).map_or((text, None), |(head, unit)| (head, Some(unit)));
        let mut parser = Parser { text: head, rest: head, depth: 0 };
        let mut term = parser.sum()?;
        parser.close(None)?;
        if let Some(unit) = unit {
            term = Term::Binary(|a, b| a + b, Box::new([term, Term::Number(unit.offset)]));
        }
        let (dimension, factor) = (unit.map(|unit| unit.dimension), unit.map_or(1.0, |unit| unit.factor));
        Ok(Formula { text: text.into(), term: Arc::new(term), dimension, factor, time: 0.0 })
    }

    /// The same text, whose values are over a unit.
    pub fn over(self, unit: f64) -> Self {
        Formula { factor: self.factor / unit, ..self }
    }

    pub fn at(&self, point: Point) -> f64 {
        self.factor * self.term.at([point.x, point.y, point.z, self.time])
    }

    pub fn at_time(&self, time: f64) -> Self {
        Formula { time, ..self.clone() }
    }

    /// Whether it uses t.
    pub fn varies(&self) -> bool {
        self.term.uses(3)
    }

    pub fn uses_z(&self) -> bool {
        self.term.uses(2)
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

impl Term {
    fn uses(&self, coordinate: usize) -> bool {
        match self {
            Term::Number(_) => false,
            Term::Coordinate(axis) => *axis == coordinate,
            Term::Unary(_, argument) => argument.uses(coordinate),
            Term::Binary(_, arguments) => arguments.iter().any(|term| term.uses(coordinate)),
        }
    }

    fn at(&self, point: [f64; 4]) -> f64 {
        match self {
            Term::Number(value) => *value,
            Term::Coordinate(axis) => point[*axis],
            Term::Unary(function, argument) => function(argument.at(point)),
            Term::Binary(function, arguments) => function(arguments[0].at(point), arguments[1].at(point)),
        }
    }
}

/// Recursive descent, from the loosest operators to the tightest.
struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    depth: usize,
}

impl Parser<'_> {
    fn sum(&mut self) -> Result<Term> {
        self.chain(&[("+", |a, b| a + b), ("-", |a, b| a - b), ("−", |a, b| a - b)], Self::product)
    }

    fn product(&mut self) -> Result<Term> {
        self.chain(&[("*", |a, b| a * b), ("/", |a, b| a / b)], Self::signed)
    }

    /// Operands joined from left to right.
    fn chain(
        &mut self,
        operators: &[(&str, Binary)],
        operand: fn(&mut Self) -> Result<Term>,
    ) -> Result<Term> {
        let mut term = operand(self)?;
        while let Some(&(_, operator)) = operators.iter().find(|(symbol, _)| self.take(symbol)) {
            term = Term::Binary(operator, Box::new([term, operand(self)?]));
        }
        Ok(term)
    }

    /// −x^2 is −(x^2), and 2^3^2 is 2^9. Every recursion passes through here.
    fn signed(&mut self) -> Result<Term> {
        if self.depth > MAX_DEPTH {
            return Err(
                self.error(&format!("nests deeper than the limit of {MAX_DEPTH}"), "use fewer brackets")
            );
        }
        self.depth += 1;
        let term = if self.take("-") || self.take("−") {
            Term::Unary(|a| -a, Box::new(self.signed()?))
        } else if self.take("+") {
            self.signed()?
        } else {
            let base = self.atom()?;
            let raised = self.take("^") || self.take("**");
            if raised { Term::Binary(f64::powf, Box::new([base, self.signed()?])) } else { base }
        };
        self.depth -= 1;
        Ok(term)
    }

    fn atom(&mut self) -> Result<Term> {
        if self.take("(") {
            return self.argument(")");
        }
        match self.rest.chars().next() {
            Some('0'..='9' | '.') => self.number(),
            Some(letter) if letter.is_alphabetic() => self.named(),
            _ => Err(self.error("lacks a value", "put a number, x, y or a function there")),
        }
    }

    fn number(&mut self) -> Result<Term> {
        let run = self.rest.find(|letter| !"0123456789.eE+-".contains(letter)).unwrap_or(self.rest.len());
        let longest =
            (1..=run).rev().find_map(|length| Some((length, self.rest[..length].parse::<f64>().ok()?)));
        let Some((length, value)) = longest.filter(|(_, value)| value.is_finite()) else {
            return Err(self.error("has a number that cannot be read", "write it as in 0.5 or 1.2e-3"));
        };
        self.rest = &self.rest[length..];
        Ok(Term::Number(value))
    }

    fn named(&mut self) -> Result<Term> {
        let length = self.rest.find(|letter: char| !letter.is_alphanumeric()).unwrap_or(self.rest.len());
        let name = self.rest[..length].to_lowercase();
        let unary = UNARY.iter().find(|known| known.0 == name);
        let binary = BINARY.iter().find(|known| known.0 == name);
        let value = match name.as_str() {
            "x" => Some(Term::Coordinate(0)),
            "y" => Some(Term::Coordinate(1)),
            "z" => Some(Term::Coordinate(2)),
            "t" => Some(Term::Coordinate(3)),
            "pi" | "π" => Some(Term::Number(std::f64::consts::PI)),
            _ => None,
        };
        if value.is_none() && unary.is_none() && binary.is_none() {
            let functions: Vec<&str> = UNARY.iter().map(|f| f.0).chain(BINARY.iter().map(|f| f.0)).collect();
            let fix = format!("use numbers, x, y, z, t, pi and the functions {}", functions.join(", "));
            return Err(self.error(&format!("has the unknown name {name:?}"), &fix));
        }
        self.rest = &self.rest[length..];
        match (value, unary, binary) {
            (Some(value), ..) => Ok(value),
            (_, Some(unary), _) if self.take("(") => Ok(Term::Unary(unary.1, Box::new(self.argument(")")?))),
            (.., Some(binary)) if self.take("(") => {
                Ok(Term::Binary(binary.1, Box::new([self.argument(",")?, self.argument(")")?])))
            }
            _ => Err(self.error("lacks a bracket", &format!("write {name}(...)"))),
        }
    }

    fn argument(&mut self, closing: &str) -> Result<Term> {
        let term = self.sum()?;
        self.close(Some(closing))?;
        Ok(term)
    }

    /// Expects the `closing` symbol, or else the end of the formula.
    fn close(&mut self, closing: Option<&str>) -> Result<()> {
        if closing.map_or(self.rest.trim().is_empty(), |symbol| self.take(symbol)) {
            return Ok(());
        }
        Err(match (self.rest.trim_start().as_bytes(), closing) {
            ([b',', b'0'..=b'9', ..], _) => self.error("has a decimal comma", "write a point, as in 0.5"),
            ([b',', ..], _) => self.error("has one value too many", "remove the comma and what follows it"),
            ([b')', ..], Some(_)) => {
                self.error("lacks a second argument", "give two values, as in min(x, 1)")
            }
            ([b')', ..], None) | ([], _) => self.error("has unmatched brackets", "close each bracket once"),
            _ => self.error(
                "lacks an operator",
                "join values with + - * / or ^, as in 2*x, and check any unit's spelling",
            ),
        })
    }

    fn take(&mut self, symbol: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn error(&self, fault: &str, fix: &str) -> Error {
        let column = self.text[..self.text.len() - self.rest.len()].chars().count() + 1;
        Error::new(format!("the formula {:?} {fault} at character {column}", self.text), fix)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::element::planar;

    #[test]
    fn operators_have_their_usual_precedence() {
        let point = planar(3.0, -0.5);
        for (text, value) in [
            ("-x^2", -9.0),
            ("2^3^2", 512.0),
            ("2**-1*x", 1.5),
            ("x - 1 - 1", 1.0),
            ("12 / x / 2", 2.0),
            ("1 + 2*x^2", 19.0),
            ("1e1-2E-1+.2", 10.0),
            ("2*(y+1)^2*step(-y) + step(y) + step(0)", 1.5),
            ("max(x, min(4,5)) − Cos(Pi)", 5.0),
            ("log(exp(x)) * sqrt(abs(8*y))", 6.0),
            ("atan2(1, 0) / pi", 0.5),
            ("(x - 1) hPa", 200.0),
        ] {
            assert!((Formula::parse(text).unwrap().at(point) - value).abs() < 1e-14, "{text}");
        }
    }

    #[test]
    fn faults_are_named_and_placed() {
        for (text, fault) in [
            ("2x", "lacks an operator at character 2"),
            ("1,5*x", "decimal comma at character 2"),
            ("sin(x", "unmatched brackets"),
            ("x)", "unmatched brackets"),
            ("sin x", "lacks a bracket"),
            ("min(x)", "second argument"),
            ("sin(x, y)", "too many"),
            ("1 + w", "unknown name \"w\" at character 5"),
            ("nan", "unknown name"),
            ("1e999", "cannot be read"),
            ("x *", "lacks a value"),
            ("", "lacks a value"),
        ] {
            let error = Formula::parse(text).unwrap_err();
            assert!(error.cause.contains(fault), "{text}: {error}");
        }
    }

    #[test]
    fn limits_hold_exactly() {
        let nested = |depth| Formula::parse(&format!("{}x{}", "(".repeat(depth), ")".repeat(depth)));
        assert!(nested(MAX_DEPTH).is_ok());
        assert!(nested(MAX_DEPTH + 1).unwrap_err().cause.contains("nests deeper"));
        assert!(Formula::parse(&format!("{}x", "-".repeat(900))).is_err());
        let long = format!("10{}", "+1".repeat(499));
        assert_eq!(Formula::parse(&long).unwrap().at(Point::zeros()), 509.0);
        assert!(Formula::parse(&format!("{long}0")).unwrap_err().cause.contains("longer"));
    }

    #[test]
    fn a_formula_parses_back_from_its_text() {
        for formula in
            [Formula::constant(-1e-300), Formula::constant(0.1 + 0.2), Formula::parse(" x*y ").unwrap()]
        {
            assert_eq!(Formula::parse(&formula.to_string()).unwrap(), formula);
        }
        assert_eq!(Formula::parse("1.20").unwrap(), Formula::constant(1.2));
    }
}
