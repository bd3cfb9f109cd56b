//! gzip, which holds one file.

use std::io::Read;

use flate2::bufread::GzDecoder;

use crate::limits::{Budget, Limit};

pub(crate) fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x1f\x8b")
}

/// The file, or why there is none.
pub(crate) fn gunzip(
    mut bytes: &[u8],
    budget: &mut Budget,
) -> Result<Result<Vec<u8>, String>, Limit> {
    let mut file = Vec::new();
    // Pieces that were packed one by one make one file. A mail program may add a line end.
    while !bytes.iter().all(|byte| byte.is_ascii_whitespace() || *byte == 0) {
        budget.parts = budget.parts.checked_sub(1).ok_or(Limit::Parts)?;
        let mut piece = GzDecoder::new(&mut bytes).take(budget.unpacked_bytes + 1);
        let read = piece.read_to_end(&mut file);
        budget.unpacked_bytes = piece.limit().checked_sub(1).ok_or(Limit::Unpacked)?;
        if let Err(error) = read {
            return Ok(Err(format!("the gzip is damaged or cut short ({error})")));
        }
    }
    Ok(Ok(file))
}
