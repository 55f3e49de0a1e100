//! A closing comment that marks a script or a mesh as made by hugoniot and unchanged since.
//!
//! The seal decides only what may be replaced. Anyone can write one, so it never decides what may run.

use super::fingerprint::{DIGEST_LENGTH, digest};

/// The text around the label and the digest.
pub struct Seal {
    opening: &'static str,
    closing: &'static str,
}

pub const SCRIPT: Seal =
    Seal { opening: "\n// Once edited, this script is never overwritten. Checksum:", closing: "\n" };
pub const MESH: Seal = Seal { opening: "$Comments\nhugoniot ", closing: "\n$EndComments\n" };

const LONGEST_SEAL: usize = 256;

impl Seal {
    /// Appends the seal. `label` is a short line that [`Seal::label`] gives back.
    pub fn apply(&self, mut bytes: Vec<u8>, label: &str) -> Vec<u8> {
        bytes.extend([self.opening, label, " "].concat().bytes());
        let checksum = digest(&bytes);
        bytes.extend(checksum.bytes().chain(self.closing.bytes()));
        bytes
    }

    /// The label, if the file is as it was when it was sealed.
    pub fn label<'a>(&self, bytes: &'a [u8]) -> Option<&'a str> {
        let rest = bytes.strip_suffix(self.closing.as_bytes())?;
        let (covered, checksum) = rest.split_at(rest.len().checked_sub(DIGEST_LENGTH)?);
        let tail = &covered[covered.len().saturating_sub(LONGEST_SEAL)..];
        let start = tail.windows(self.opening.len()).rposition(|text| text == self.opening.as_bytes())?;
        let label = str::from_utf8(&tail[start + self.opening.len()..]).ok()?.strip_suffix(' ')?;
        (digest(covered).as_bytes() == checksum).then_some(label)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_edit_breaks_the_seal() {
        for (seal, label) in [(SCRIPT, ""), (MESH, "parent 1")] {
            let sealed = seal.apply(b"size = 0.1;\n".to_vec(), label);
            assert_eq!(seal.label(&sealed), Some(label));
            assert_eq!(seal.label(&[&sealed[..], b"size = 2;\n"].concat()), None);
            for place in 0..sealed.len() {
                let mut edited = sealed.clone();
                edited[place] ^= 1;
                assert_eq!(seal.label(&edited), None);
                assert_eq!(seal.label(&sealed[..place]), None);
            }
        }
    }
}
