//! Table `piece`: all that is large is cut into pieces, and each is kept once and compressed.
//!
//! The cuts depend on the bytes around them and not on their offset. So a list that comes again
//! with ten changes has nearly the same pieces as the last one, and so have its results. A piece
//! that differs a little is kept as its difference from the earlier one, its base.

use fastcdc::v2020::FastCDC;
use flate2::{Compress, Compression, Decompress, FlushCompress, FlushDecompress, Status};
use rusqlite::Error::FromSqlConversionFailure;
use rusqlite::params;
use rusqlite::types::Type;
use sha2::{Digest, Sha256};

use crate::database::Store;
use crate::error::Result;

const LEAST_BYTES: usize = 2 << 10;
const USUAL_BYTES: usize = 8 << 10;
/// Deflate looks no further back into a base.
const MOST_BYTES: usize = 32 << 10;
/// Pieces that begin with so many equal bytes are likely to go on alike.
const HEAD_BYTES: usize = 128;
/// Quick for a piece alone, and thorough enough to find what a base repeats.
const LEVELS: [u32; 2] = [3, 7];

pub(crate) fn damaged(
    cause: impl Into<Box<dyn std::error::Error + Send + Sync>>,
) -> rusqlite::Error {
    FromSqlConversionFailure(0, Type::Blob, cause.into())
}

/// `base` may be empty.
fn deflate(deflater: &mut Compress, piece: &[u8], base: &[u8]) -> rusqlite::Result<Vec<u8>> {
    let mut deflated = Vec::with_capacity(2 * MOST_BYTES);
    deflater.reset();
    deflater.set_dictionary(base).map_err(damaged)?;
    match deflater.compress_vec(piece, &mut deflated, FlushCompress::Finish).map_err(damaged)? {
        Status::StreamEnd => Ok(deflated),
        _ => Err(damaged("a piece has grown by its compression")),
    }
}

fn inflate(deflated: &[u8], base: &[u8]) -> rusqlite::Result<Vec<u8>> {
    let (mut inflater, mut piece) = (Decompress::new(false), Vec::with_capacity(MOST_BYTES));
    inflater.set_dictionary(base).map_err(damaged)?;
    inflater.decompress_vec(deflated, &mut piece, FlushDecompress::Finish).map_err(damaged)?;
    Ok(piece)
}

impl Store {
    /// Returns the ids of the pieces that make up the bytes.
    pub(crate) fn keep_pieces(&self, bytes: &[u8]) -> Result<Vec<i64>> {
        let mut deflaters = LEVELS.map(|level| Compress::new(Compression::new(level), false));
        let cuts = FastCDC::new(bytes, LEAST_BYTES, USUAL_BYTES, MOST_BYTES);
        cuts.map(|cut| self.keep_piece(&bytes[cut.offset..][..cut.length], &mut deflaters))
            .collect()
    }

    fn keep_piece(&self, piece: &[u8], [alone, on_base]: &mut [Compress; 2]) -> Result<i64> {
        let sha256 = &Sha256::digest(piece)[..];
        let sql = "SELECT id FROM piece WHERE sha256 = ?";
        if let Some(known) = self.row(sql, [sha256], |row| row.get(0))? {
            return Ok(known);
        }
        let head = &Sha256::digest(&piece[..piece.len().min(HEAD_BYTES)])[..8];
        let sql = "SELECT id, deflated FROM piece WHERE head = ? ORDER BY id DESC LIMIT 1";
        let alike: Option<(i64, Vec<u8>)> = self.row(sql, [head], |row| row.try_into())?;
        let insert = "INSERT INTO piece (sha256, head, base, deflated) VALUES (?, ?, ?, ?)";
        if let Some((base, deflated)) = alike {
            let difference = deflate(on_base, piece, &inflate(&deflated, &[])?)?;
            // Or it has drifted so far that it serves better as the base of those to come.
            if 2 * difference.len() < deflated.len() {
                return self.insert(insert, params![sha256, None::<i64>, base, difference]);
            }
        }
        self.insert(insert, params![sha256, head, None::<i64>, deflate(alone, piece, &[])?])
    }

    /// Each is held against its checksum.
    pub(crate) fn append_pieces(&self, ids: &[i64], bytes: &mut Vec<u8>) -> rusqlite::Result<()> {
        let mut query = self.connection.prepare_cached(
            "SELECT own.sha256, own.deflated, other.deflated
             FROM piece own LEFT JOIN piece other ON other.id = own.base WHERE own.id = ?",
        )?;
        for id in ids {
            let (sha256, deflated, base): (Vec<u8>, Vec<u8>, Option<Vec<u8>>) =
                query.query_row([id], |row| row.try_into())?;
            let base = base.map(|base| inflate(&base, &[])).transpose()?.unwrap_or_default();
            let piece = inflate(&deflated, &base)?;
            if Sha256::digest(&piece)[..] != sha256 {
                return Err(damaged(format!("piece {id} is damaged; restore a backup")));
            }
            bytes.extend(piece);
        }
        Ok(())
    }
}
