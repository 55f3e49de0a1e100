//! `--vary KEY=A,B,C`: case keys and the values that they take together.

use std::str::FromStr;

/// The most points in a sweep.
pub const MAX_POINTS: usize = 100_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub keys: Vec<String>,
    /// A value for each key, in YAML. Only a trajectory may have a row twice.
    pub rows: Vec<Vec<String>>,
    /// The argument as it was typed.
    pub text: String,
}

impl FromStr for Axis {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('=').filter(|(key, _)| !key.trim().is_empty());
        let (key, list) = parts.ok_or("expected KEY=A,B,C or KEY=FIRST:LAST:STEP, such as mach=3,4,5")?;
        let mut values = indexmap::IndexSet::new();
        for item in split_items(list) {
            if item.is_empty() {
                return Err("a value is empty: remove the extra comma".to_owned());
            }
            values.extend(expand(item)?);
            if values.len() > MAX_POINTS {
                return Err(format!("there are more than {MAX_POINTS} values"));
            }
        }
        Ok(Axis {
            keys: vec![key.trim().to_owned()],
            rows: values.into_iter().map(|value| vec![value]).collect(),
            text: text.to_owned(),
        })
    }
}

/// Splits at the commas that are outside brackets and quotes.
fn split_items(list: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut quote) = (0_usize, None);
    let is_separator = move |symbol: char| {
        match (quote, symbol) {
            (Some(open), _) if symbol == open => quote = None,
            (None, '"' | '\'') => quote = Some(symbol),
            (None, '[' | '{' | '(') => depth += 1,
            (None, ']' | '}' | ')') => depth = depth.saturating_sub(1),
            _ => {}
        }
        symbol == ',' && depth == 0 && quote.is_none()
    };
    list.split(is_separator).map(str::trim)
}

/// The values of FIRST:LAST:STEP, both ends included and the step 1 by default, or else the item itself.
fn expand(item: &str) -> Result<Vec<String>, String> {
    let numbers: Result<Vec<f64>, _> = item.split(':').map(|part| part.trim().parse()).collect();
    let (first, last, step) = match numbers.as_deref() {
        Ok(&[first, last]) => (first, last, 1_f64.copysign(last - first)),
        Ok(&[first, last, step]) => (first, last, step),
        Ok([_]) | Err(_) => return Ok(vec![item.to_owned()]),
        Ok(_) => return Err(format!("`{item}` is not a range: write FIRST:LAST:STEP")),
    };
    let steps = ((last - first) / step + 1e-9).floor();
    if !(step.is_finite() && (0.0..MAX_POINTS as f64).contains(&steps)) {
        return Err(format!(
            "`{item}` does not get from {first} to {last} in under {MAX_POINTS} steps: write FIRST:LAST:STEP"
        ));
    }
    // Rounding to the decimals of the operands gives 0.3, where the sum is 0.30000000000000004.
    let decimals_of = |number: f64| number.to_string().split_once('.').map_or(0, |(_, digits)| digits.len());
    let decimals = decimals_of(first).max(decimals_of(step));
    let tidy = |value: f64| (format!("{value:.decimals$}").parse().unwrap_or(value) + 0.0).to_string();
    Ok((0..=steps as usize).map(|index| tidy(first + index as f64 * step)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(list: &str) -> Result<String, String> {
        format!("key={list}").parse::<Axis>().map(|axis| axis.rows.concat().join(" | "))
    }

    #[test]
    fn lists_and_ranges_give_tidy_values() {
        assert_eq!(values("3, 4,3").unwrap(), "3 | 4");
        assert_eq!(values("-0.3:0.3:0.1").unwrap(), "-0.3 | -0.2 | -0.1 | 0 | 0.1 | 0.2 | 0.3");
        assert_eq!(values("3:1,0:5:2.25").unwrap(), "3 | 2 | 1 | 0 | 2.25 | 4.5");
        assert_eq!(values("[0, 1],{a: 1, b: 2},'x,y'").unwrap(), "[0, 1] | {a: 1, b: 2} | 'x,y'");
    }

    #[test]
    fn ranges_that_never_end_are_refused() {
        for list in
            ["", "1,,2", "0:1:0", "1:1:0", "0:1:-1", "0:1:1e-9", "0:inf", "0:1:inf", "nan:1", "1:2:3:4"]
        {
            assert!(values(list).is_err(), "{list}");
        }
    }
}
