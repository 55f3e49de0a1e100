//! Reads YAML, for cases and for reaction mechanisms.

pub mod tree;
pub mod values;
