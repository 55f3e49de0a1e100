//! Tables over flight conditions.
