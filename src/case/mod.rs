//! YAML to a validated case.
