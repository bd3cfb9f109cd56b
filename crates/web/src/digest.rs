//! One checksum for seals, guards and versions.

use sha2::{Digest, Sha256};

/// Tells one content from any other. With a secret among the parts, only its holder can make it.
pub(crate) fn digest(parts: &[impl AsRef<[u8]>]) -> String {
    let add =
        |sum: Sha256, part: &[u8]| sum.chain_update(part.len().to_le_bytes()).chain_update(part);
    hex::encode(parts.iter().map(AsRef::as_ref).fold(Sha256::new(), add).finalize())
}
