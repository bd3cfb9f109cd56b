//! The columns `packed`: which pieces make up a file, a result or a mail.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use rusqlite::Row;
use serde::{Deserialize, Serialize};

use crate::columns::json_or_null;
use crate::database::Store;
use crate::error::Result;
use crate::pieces::damaged;

/// A shorter one is not worth a stretch of its own.
const LEAST_ATTACHMENT_BYTES: usize = 2 << 10;
/// What a full line of base64 in a mail stands for (RFC 2045).
const BYTES_A_LINE: usize = 57;
const LINE_END: &[u8] = b"\r\n";

/// A stretch of bytes, as the ids of its pieces.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Stretch {
    Plain(Vec<i64>),
    /// Kept decoded, so that an attachment shares its pieces with the file itself.
    Base64(Vec<i64>),
}

/// What a line stands for, if it is a full line of base64.
fn decoded(line: &[u8]) -> Option<Vec<u8>> {
    let digits = line.strip_suffix(LINE_END).filter(|it| it.len() == BYTES_A_LINE / 3 * 4)?;
    STANDARD.decode(digits).ok().filter(|bytes| bytes.len() == BYTES_A_LINE)
}

impl Store {
    /// Keeps the bytes, and returns the text from which [`Self::unpacked`] gives them again.
    pub(crate) fn pack(&self, bytes: &[u8]) -> Result<String> {
        Ok(serde_json::to_string(&[Stretch::Plain(self.keep_pieces(bytes)?)])?)
    }

    /// The same for what may be a mail.
    pub(crate) fn pack_mail(&self, bytes: &[u8]) -> Result<String> {
        let (mut stretches, mut attachment) = (Vec::new(), Vec::new());
        let (mut plain_from, mut attachment_from, mut start) = (0, 0, 0);
        for end in memchr::memchr_iter(b'\n', bytes).map(|at| at + 1).chain([bytes.len()]) {
            if let Some(line) = decoded(&bytes[start..end]) {
                attachment.extend(line);
            } else {
                if attachment.len() >= LEAST_ATTACHMENT_BYTES {
                    stretches.push(Stretch::Plain(
                        self.keep_pieces(&bytes[plain_from..attachment_from])?,
                    ));
                    stretches.push(Stretch::Base64(self.keep_pieces(&attachment)?));
                    plain_from = start;
                }
                attachment.clear();
                attachment_from = end;
            }
            start = end;
        }
        stretches.push(Stretch::Plain(self.keep_pieces(&bytes[plain_from..])?));
        Ok(serde_json::to_string(&stretches)?)
    }

    /// The bytes that the column after `column` has packed. Before schema 3, `column` held them.
    pub(crate) fn unpacked(
        &self,
        row: &Row<'_>,
        column: usize,
    ) -> rusqlite::Result<Option<Vec<u8>>> {
        let Some(stretches) = json_or_null::<Vec<Stretch>>(row, column + 1)? else {
            return Ok(row.get_ref(column)?.as_bytes_or_null()?.map(Vec::from));
        };
        let mut bytes = Vec::new();
        for stretch in stretches {
            match stretch {
                Stretch::Plain(ids) => self.append_pieces(&ids, &mut bytes)?,
                Stretch::Base64(ids) => {
                    let mut attachment = Vec::new();
                    self.append_pieces(&ids, &mut attachment)?;
                    for line in attachment.chunks(BYTES_A_LINE) {
                        bytes.extend_from_slice(STANDARD.encode(line).as_bytes());
                        bytes.extend_from_slice(LINE_END);
                    }
                }
            }
        }
        Ok(Some(bytes))
    }

    /// [`Self::unpacked`], for a text.
    pub(crate) fn unpacked_text(
        &self,
        row: &Row<'_>,
        column: usize,
    ) -> rusqlite::Result<Option<String>> {
        self.unpacked(row, column)?.map(String::from_utf8).transpose().map_err(damaged)
    }
}
