//! Dates: `2026-03-01`, `1.3.2026`, `2026. 03. 01.` and `01032026`.

use jiff::civil::Date;

use super::quoted;

fn date(year: &str, month: &str, day: &str) -> Option<Date> {
    let year = year.parse().ok().filter(|year| (1900..2200).contains(year))?;
    Date::new(year, month.parse().ok()?, day.parse().ok()?).ok()
}

/// The year, month and day of an `xs:date`. Its time zone says where the day is, not which.
fn schema_date(text: &str) -> Option<[&str; 3]> {
    let is_zone = |zone: &str| {
        matches!(
            zone.as_bytes(),
            [b'+' | b'-', b'0'..=b'1', b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9']
        )
    };
    let zoned =
        text.split_at_checked(text.len().checked_sub(6)?).filter(|halves| is_zone(halves.1));
    let plain = zoned.map_or(text.strip_suffix('Z').unwrap_or(text), |halves| halves.0);
    let (rest, day) = plain.rsplit_once('-')?;
    let (year, month) = rest.rsplit_once('-')?;
    let is_number = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_digit());
    let is_date = year.len() >= 4 && month.len() == 2 && day.len() == 2;
    (is_date && [year.trim_start_matches('-'), month, day].into_iter().all(is_number))
        .then_some([year, month, day])
}

/// The warning for a date such as 0001-01-01 or 9999-12-31, which programs write for "none".
pub(crate) fn placeholder(text: &str) -> Option<String> {
    let [year, month, day] = schema_date(text)?;
    (date("2000", month, day).is_some() && date(year, "1", "1").is_none())
        .then(|| format!("{} is not in our time, and is taken as blank", quoted(text)))
}

/// A date as people write it, or else why it is none.
pub fn parse(text: &str) -> Result<Date, String> {
    if let Some(date) = schema_date(text).and_then(|[year, month, day]| date(year, month, day)) {
        return Ok(date);
    }
    // A time of day adds nothing.
    let day = match text.find(':') {
        Some(colon) => text[..colon].rsplit_once(['T', ' ']).map_or(text, |(day, _)| day),
        None => text,
    };
    let is_separator = |c: char| matches!(c, '-' | '.' | '/') || c.is_whitespace();
    let parts: Vec<_> = day.split(is_separator).filter(|part| !part.is_empty()).collect();
    let found = match parts[..] {
        [year, month, day] if year.len() == 4 => date(year, month, day),
        [a, b, year] if text.contains('/') => match (date(year, b, a), date(year, a, b)) {
            (Some(european), Some(american)) if european != american => {
                let text = quoted(text);
                return Err(format!(
                    "{text} could be {european} or {american}; write one of those"
                ));
            }
            (european, american) => european.or(american),
        },
        [day, month, year] => date(year, month, day),
        // A spreadsheet drops the leading zero. No month is 19 to 21, so only one reading fits.
        [digits] if digits.is_ascii() && (7..=8).contains(&digits.len()) => {
            let d = format!("{digits:0>8}");
            date(&d[4..], &d[2..4], &d[..2]).or_else(|| date(&d[..4], &d[4..6], &d[6..]))
        }
        _ => None,
    };
    found.ok_or_else(|| format!("{} is no date; write it as 2026-03-01", quoted(text)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_date() {
        for text in [
            "2026-03-01",
            "1.3.2026",
            "01. 03. 2026",
            "2026. 03. 01.",
            "01032026",
            "1032026",
            "20260301",
            "2026/3/1",
            "2026-03-01T10:00:00Z",
            "1.3.2026 0:00",
            "2026-03-01Z",
            "2026-03-01+01:00",
            "2026-03-01-14:00",
        ] {
            assert_eq!(parse(text), Ok(jiff::civil::date(2026, 3, 1)), "{text}");
        }
        assert_eq!(parse("13/03/2026"), parse("3/13/2026"));
    }

    #[test]
    fn doubtful_dates_are_refused() {
        assert!(parse("01/03/2026").unwrap_err().contains("2026-03-01 or 2026-01-03"));
        for text in
            ["1.3.26", "46082", "31.2.2026", "soon", "2026-03-01+1", "2026-02-31Z", "1032ä26"]
        {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
