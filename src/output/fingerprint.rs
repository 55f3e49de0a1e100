//! Digests that tell whether the inputs of a result have changed.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// The number of characters in a digest.
pub const DIGEST_LENGTH: usize = 32;

/// The first 128 bits of SHA-256, in hexadecimal.
pub fn digest(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes)[..DIGEST_LENGTH / 2].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Digests of everything that a result depends on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fingerprint {
    pub mesh: String,
    pub case: String,
    /// Of the case keys that the command line overrides.
    pub overrides: String,
}

impl Fingerprint {
    pub fn combined(&self) -> String {
        digest([&self.mesh, &self.case, &self.overrides].map(String::as_str).join(" "))
    }
}
