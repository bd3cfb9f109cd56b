//! Single values as people type them. Whatever can be read in two ways is an error.

pub(crate) mod coordinate;
pub(crate) mod date;
pub(crate) mod emission;
pub(crate) mod folding;
pub(crate) mod formula;
pub(crate) mod number;
pub(crate) mod terms;
pub(crate) mod unit;

/// Without the blanks round it, invisible ones included.
pub(crate) fn trimmed(text: &str) -> &str {
    text.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}' | '\u{1a}')
    })
}

/// A value for an error message: in quotes, and not too long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}
