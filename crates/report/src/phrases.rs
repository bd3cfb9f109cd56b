//! Figures and names as they stand in a sentence.

use fwacoord_core::{
    Administration, Assignment, Basis, Identity, Line, Metres, Position, one_line,
};
use jiff::Timestamp;

pub(crate) const PFD_UNIT: &str = "dBW/(MHz·m²)";

/// `1 conflict`, `2 conflicts`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `2026-03-01 09:30 UTC`.
pub fn timestamp(time: Timestamp) -> String {
    time.strftime("%Y-%m-%d %H:%M UTC").to_string()
}

pub(crate) fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    (value * scale).round() / scale + 0.0
}

pub(crate) fn position(at: Position) -> String {
    let north = if at.latitude < 0.0 { 'S' } else { 'N' };
    let east = if at.longitude < 0.0 { 'W' } else { 'E' };
    format!("{:.6}°{north} {:.6}°{east}", at.latitude.abs(), at.longitude.abs())
}

/// With digits enough to redo the spreading loss to 0.01 dB. Never with three decimals, which a
/// reader who is used to decimal commas takes for thousands.
pub(crate) fn distance(Metres(metres): Metres) -> String {
    match metres {
        ..5.0 => format!("{:.1} cm", metres * 100.0),
        ..100.0 => format!("{metres:.2} m"),
        ..1000.0 => format!("{metres:.1} m"),
        ..10_000.0 => format!("{metres:.0} m"),
        _ => format!("{:.2} km", metres / 1000.0),
    }
}

/// A length that somebody has given, with at most two decimals for the same reason.
pub(crate) fn length(value: f64, unit: &str) -> String {
    format!("{} {unit}", rounded(value, 2))
}

/// What an officer calls a test line. JSON keeps the agreement's word, `preferential`.
pub(crate) fn line_name(line: Line) -> &'static str {
    if line == Line::Border { "border" } else { "15 km line" }
}

/// The same where the agreement file is at hand, which may give another distance.
pub(crate) fn line_name_in(line: Line, basis: &Basis) -> String {
    match line {
        Line::Border => line_name(line).into(),
        Line::Preferential => {
            format!("{} line", length(basis.preferential_distance().0 / 1000.0, "km"))
        }
    }
}

/// Never `-0.00°`.
pub(crate) fn angle(degrees: f64) -> String {
    format!("{:.2}°", rounded(degrees, 2))
}

/// The reference, with the administration unless the reference already begins with it.
pub(crate) fn reference(station: &Assignment) -> String {
    named(&station.identity())
}

/// A station as we print it: `CZE A1`, or `CZE-7` if its reference begins with its administration.
pub fn named(station: &Identity) -> String {
    let (symbol, reference) = (station.administration, one_line(&station.reference));
    match reference.strip_prefix(symbol.as_str()) {
        Some(rest) if !rest.starts_with(char::is_alphabetic) => reference.into(),
        _ => format!("{symbol} {reference}"),
    }
}

/// Who lies beyond an untested border.
pub(crate) fn beyond(neighbour: Option<Administration>) -> String {
    neighbour.map_or("a non-signatory".into(), String::from)
}

/// `A`, `A and B`, `A, B and 4 more`.
pub(crate) fn listed(names: impl IntoIterator<Item = String>, most: usize) -> String {
    let mut names: Vec<_> = names.into_iter().collect();
    if names.len() > most {
        let more = format!("{} more", names.len() - most);
        names.truncate(most);
        names.push(more);
    }
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

pub(crate) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

pub(crate) fn shortened(text: &str, most: usize) -> String {
    let text = one_line(text);
    text.char_indices()
        .nth(most)
        .map_or_else(|| text.to_string(), |(end, _)| format!("{}…", &text[..end]))
}
