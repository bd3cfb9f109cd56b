//! Planet MSI: lines of keyword and value, then a horizontal and a vertical cut of the pattern.

use fwacoord_core::{Db, Diagnostic, Megahertz, Pattern};

use super::notation::pattern_of;
use crate::encoding::{LineCounter, lines};
use crate::values::number::{tidy, ungrouped};
use crate::values::{quoted, trimmed};

pub(crate) const BELONGS_IN_LIBRARY: &str = "it is an antenna's pattern (Planet MSI); put it in the \
                                             antenna library, and name it under antenna_model";
/// The gain of a half-wave dipole, which is the format's reference unless it says dBi.
const DIPOLE_DBI: f64 = 2.15;
/// A cut that stays further below the peak has passed over or under a tilted beam.
const MOST_OFF_PEAK_DB: f64 = 0.5;

/// What a vendor's file says of an antenna.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AntennaModel {
    /// As the file has it, which need not be the file's name.
    pub name: Option<String>,
    /// At which it was measured.
    pub frequency: Option<Megahertz>,
    /// In dBi.
    pub gain: Option<Db>,
    /// The horizontal cut. The vertical one is not used, since tilt earns no credit.
    pub pattern: Pattern,
}

/// A line's first word, and the rest.
fn entry(line: &str) -> (&str, &str) {
    let line = trimmed(line);
    line.split_once(char::is_whitespace).map_or((line, ""), |(key, rest)| (key, trimmed(rest)))
}

fn point(line: &str) -> Option<(f64, f64)> {
    let (angle, db) = entry(line);
    ungrouped(angle).zip(ungrouped(db))
}

/// Whether a cut begins among the first lines.
pub(crate) fn is_msi(text: &str) -> bool {
    let head: Vec<_> = lines(text).take(50).map(|line| line.1).collect();
    let is_cut =
        |word: &str| ["HORIZONTAL", "VERTICAL"].iter().any(|c| c.eq_ignore_ascii_case(word));
    head.windows(2).any(|pair| is_cut(entry(pair[0]).0) && point(pair[1]).is_some())
}

pub(super) fn read(text: &str) -> Result<AntennaModel, Diagnostic> {
    let mut counter = LineCounter::new(text);
    let lines: Vec<_> = lines(text).map(|(offset, line)| (counter.line_at(offset), line)).collect();
    let value = |key: &'static str| {
        let mut found = (0..lines.len()).filter(|&i| entry(lines[i].1).0.eq_ignore_ascii_case(key));
        match (found.next(), found.next()) {
            (_, Some(again)) => Err(fault(lines[again].0, key, "given twice".into())),
            (first, None) => {
                Ok(first.map(|index| (index, lines[index].0, entry(lines[index].1).1)))
            }
        }
    };
    let missing = || Diagnostic::error("missing").in_field("HORIZONTAL");
    let (index, line, count) = value("HORIZONTAL")?.ok_or_else(missing)?;
    let gain = value("GAIN")?.filter(|found| !found.2.is_empty());
    Ok(AntennaModel {
        name: value("NAME")?.map(|found| found.2.into()).filter(|name: &String| !name.is_empty()),
        frequency: value("FREQUENCY")?.and_then(|found| frequency(found.2)),
        gain: (gain.map(|(_, line, text)| dbi(text).map_err(|cause| fault(line, "GAIN", cause))))
            .transpose()?,
        pattern: cut(&lines[index + 1..], line, count)?,
    })
}

fn fault(line: usize, key: &str, cause: String) -> Diagnostic {
    Diagnostic::error(cause).at_line(line).in_field(key)
}

/// A number, and its unit in lower case.
fn quantity(text: &str) -> Option<(f64, String)> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    Some((ungrouped(digits.trim_end())?, text[digits.len()..].to_lowercase()))
}

/// It serves only for a warning, so a range or a remark in its place is passed over.
fn frequency(text: &str) -> Option<Megahertz> {
    let (number, unit) = quantity(text)?;
    let factor = [("", 1.0), ("mhz", 1.0), ("ghz", 1e3)].into_iter().find(|u| u.0 == unit)?.1;
    Some(Megahertz(tidy(number * factor))).filter(|frequency| frequency.0 > 0.0)
}

fn dbi(text: &str) -> Result<Db, String> {
    let gain = quantity(text).and_then(|(gain, unit)| match unit.as_str() {
        "dbi" => Some(gain),
        "" | "dbd" => Some(tidy(gain + DIPOLE_DBI)),
        _ => None,
    });
    (gain.filter(|gain| (-20.0..=80.0).contains(gain)).map(Db))
        .ok_or_else(|| format!("{} is no gain such as 38.5 dBi or 36.35 dBd", quoted(text)))
}

/// The points that follow the heading on `line`, which announces their `count`.
fn cut(rest: &[(usize, &str)], line: usize, count: &str) -> Result<Pattern, Diagnostic> {
    let fault = |line, cause| fault(line, "HORIZONTAL", cause);
    let rows = rest.iter().take_while(|row| !trimmed(row.1).starts_with(char::is_alphabetic));
    let points = rows.map(|&(line, text)| {
        point(text).ok_or_else(|| fault(line, format!("{} is no angle and value", quoted(text))))
    });
    let points = points.collect::<Result<Vec<_>, _>>()?;
    if !count.is_empty() && ungrouped(count) != Some(points.len() as f64) {
        let cause = format!("announces {} points, but {} follow", quoted(count), points.len());
        return Err(fault(line, cause));
    }
    let pattern = pattern_of(points).map_err(|cause| fault(line, cause))?;
    let points = pattern.points().iter();
    let least = points.clone().map(|point| point.1).fold(f64::INFINITY, f64::min);
    let ahead = pattern.attenuation(0.0);
    if ahead > least + MOST_OFF_PEAK_DB && points.clone().all(|point| point.1 <= ahead) {
        let cause = "it is weakest at 0°, so it holds gains and not attenuation below the peak";
        return Err(fault(line, cause.into()));
    } else if least <= MOST_OFF_PEAK_DB {
        return Ok(pattern);
    }
    pattern_of(points.map(|&(angle, db)| (angle, tidy(db - least))).collect())
        .map_err(|cause| fault(line, cause))
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &str = "\r\nNAME\tHorn 26\r\nFrequency 26 GHz\r\nGAIN 16,35 dBd\r\nCOMMENT made up\r\n\
                        HORIZONTAL 4\r\n0.0 0\r\n90.0 20,5\r\n180.0 412\r\n270.0 18\r\n\
                        VERTICAL 2\r\n0 0\r\n180 40\r\n";

    #[test]
    fn the_horizontal_cut_is_read_with_its_gain_in_dbi() {
        let model = read(FILE).unwrap();
        assert!(is_msi(FILE) && !is_msi("polarisation\nhorizontal\nvertical\n"));
        assert_eq!(model.pattern.to_string(), "0:0 90:20.5 180:200 270:18");
        assert_eq!(
            (model.name.as_deref(), model.frequency, model.gain),
            (Some("Horn 26"), Some(Megahertz(26_000.0)), Some(Db(18.5)))
        );
        for (gain, dbi) in [("16.35", 18.5), ("20dBi", 20.0)] {
            assert_eq!(read(&FILE.replace("16,35 dBd", gain)).unwrap().gain, Some(Db(dbi)));
        }
    }

    #[test]
    fn a_cut_that_misses_a_tilted_beam_earns_no_credit() {
        let model = read("HORIZONTAL 3\n0 -6\n120 -26\n240 -30.1").unwrap();
        assert_eq!(model.pattern.to_string(), "0:0 120:20 240:24.1");
    }

    #[test]
    fn a_fault_has_its_line_and_keyword() {
        for (old, new, line, cause) in [
            ("270.0 18\r\n", "", 6, "announces \"4\" points, but 3 follow"),
            ("20,5", "20 5", 8, "is no angle and value"),
            ("dBd", "dB", 4, "is no gain"),
            ("VERTICAL", "HORIZONTAL", 11, "given twice"),
            ("0.0 0\r\n90.0 20,5\r\n180.0 412", "0 38\r\n90 9\r\n180 1", 6, "holds gains"),
        ] {
            let fault = read(&FILE.replace(old, new)).unwrap_err();
            assert_eq!(fault.line, Some(line), "{fault}");
            assert!(fault.cause.contains(cause), "{fault}");
        }
    }
}
