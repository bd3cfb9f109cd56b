//! Opaque-signed S/MIME (RFC 8551, 3.5.2): the content lies inside the signature, in clear.
//!
//! The signature is not checked. A sender is proved by our mail server, as for any other mail.

const SEQUENCE: u8 = 0x30;
const FIRST_EXPLICIT: u8 = 0xa0;
const OCTETS: u8 = 0x04;
const CONSTRUCTED: u8 = 0x20;
/// The object identifier of signed data (RFC 5652, 5.1), with its tag and length.
const SIGNED_DATA: &[u8] = b"\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02";
/// Real signatures nest three or four values of indefinite length.
const DEEPEST: usize = 16;

/// What a signature holds.
pub(crate) enum Signed {
    Content(Vec<u8>),
    /// It signs something that lies beside it.
    Detached,
    Damaged,
}

/// `None` unless the bytes are signed data, in DER or BER.
pub(crate) fn unwrap_signed(bytes: &[u8]) -> Option<Signed> {
    Some(content(signed_data(bytes)?).unwrap_or(Signed::Damaged))
}

pub(super) fn signed_data(bytes: &[u8]) -> Option<&[u8]> {
    enter(bytes, SEQUENCE)?.strip_prefix(SIGNED_DATA)
}

fn content(bytes: &[u8]) -> Option<Signed> {
    let version = enter(enter(bytes, FIRST_EXPLICIT)?, SEQUENCE)?;
    let digests = walk(version, 0, &mut |_| ())?;
    let (_, length, inside) = header(walk(digests, 0, &mut |_| ())?)?;
    let after_type = walk(inside, 0, &mut |_| ())?;
    if length == Some(inside.len() - after_type.len()) || after_type.starts_with(&[0, 0]) {
        return Some(Signed::Detached);
    }
    let octets = enter(after_type, FIRST_EXPLICIT)?;
    let mut content = Vec::new();
    walk(octets, 0, &mut |piece| content.extend_from_slice(piece))?;
    (octets.first()? & !CONSTRUCTED == OCTETS).then_some(Signed::Content(content))
}

/// A value's tag, its length unless that is indefinite, and all that follows (X.690, 8.1).
fn header(bytes: &[u8]) -> Option<(u8, Option<usize>, &[u8])> {
    let (&[tag, first], rest) = bytes.split_first_chunk()?;
    Some(match first {
        ..0x80 => (tag, Some(first.into()), rest),
        0x80 => (tag, None, rest),
        _ => {
            let (digits, rest) = rest.split_at_checked(usize::from(first & 0x7f))?;
            let add = |sum: usize, &digit: &u8| Some(sum.checked_mul(256)? + usize::from(digit));
            (tag, Some(digits.iter().try_fold(0, add)?), rest)
        }
    })
}

fn enter(bytes: &[u8], tag: u8) -> Option<&[u8]> {
    header(bytes).filter(|header| header.0 == tag).map(|header| header.2)
}

/// Gives `each` the primitive pieces of the first value, and returns what follows that value.
fn walk<'a>(bytes: &'a [u8], depth: usize, each: &mut impl FnMut(&[u8])) -> Option<&'a [u8]> {
    let (tag, length, mut rest) = header(bytes).filter(|_| depth < DEEPEST)?;
    let Some(length) = length else {
        while !rest.starts_with(&[0, 0]) {
            rest = walk(rest, depth + 1, each)?;
        }
        return rest.get(2..);
    };
    let (mut inside, after) = rest.split_at_checked(length)?;
    if tag & CONSTRUCTED == 0 {
        each(inside);
    }
    while tag & CONSTRUCTED != 0 && !inside.is_empty() {
        inside = walk(inside, depth + 1, each)?;
    }
    Some(after)
}
