//! The block sparse factorization.
