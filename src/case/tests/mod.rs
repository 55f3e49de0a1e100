//! Tests that go from YAML to a case and a problem, and what they share.

mod binding;
mod flight;
mod manual;
mod reading;
mod solid;

use super::Case;
use crate::Result;
use std::path::Path;

fn parse_with(yaml: impl AsRef<[u8]>, overrides: &[(&str, &str)]) -> Result<Case> {
    let overrides: Vec<_> = overrides.iter().map(|&(key, value)| (key.into(), value.into())).collect();
    Case::parse(yaml.as_ref(), Path::new("case.yaml"), &overrides)
}

fn parse(yaml: impl AsRef<[u8]>) -> Result<Case> {
    parse_with(yaml, &[])
}

#[track_caller]
fn assert_says<T: std::fmt::Debug>(outcome: Result<T>, parts: &[&str]) {
    let message = outcome.unwrap_err().to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}
