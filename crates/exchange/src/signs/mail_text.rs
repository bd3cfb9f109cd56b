//! What a person wrote in a mail, beside its attachments.

use std::borrow::Cow;
use std::collections::HashSet;

use fwacoord_core::{Diagnostic, Severity};
use sha2::{Digest, Sha256};

use super::MOST_QUOTED;
use super::figures::Signs;
use super::html::visible_text;
use crate::encoding::{self, Encoding, Text};
use crate::part::Part;
use crate::values::folding::folded;

/// A station's figures stand within so many words of its name.
const NEAR_WORDS: usize = 60;

/// Why a person must read it.
pub(crate) fn doubts_about_text(part: &Part<'_>, is_html: bool) -> Vec<Diagnostic> {
    let text = match encoding::sniff(part.bytes) {
        Text::Unicode(text) => Some(text),
        _ => part.charset.unwrap_or(Encoding::WINDOWS_CENTRAL).decode(part.bytes),
    };
    let text = text.unwrap_or_else(|| String::from_utf8_lossy(part.bytes));
    let text = if is_html { Cow::from(visible_text(&text)) } else { text };
    doubts(&text)
}

/// One for each doubtful line, with a key of its own, so that a signature is told only once.
fn doubts(text: &str) -> Vec<Diagnostic> {
    let doubt =
        |cause: &str| Diagnostic::new(Severity::Attention, format!("the mail's text {cause}"));
    if text.lines().any(begins_uuencoded_file) {
        return vec![doubt("holds a uuencoded file; ask for it as an attachment")];
    }
    let cure = "read the mail, and ask for such data in an attached table";
    let (mut doubts, mut keys, mut signs) = (Vec::new(), HashSet::new(), Signs::default());
    // From the first line that bears on the present one, to the end of that.
    let mut passage = 0..0;
    for line in text.split_inclusive(['\n', '\r']) {
        let start = passage.end;
        passage = if signs.is_blank() { start } else { passage.start }..start + line.len();
        if line == "\n" && text[..start].ends_with('\r') {
            continue;
        }
        signs.see(line);
        let Some(sign) = signs.take() else { continue };
        // A "22" under "EIRP" is not the same news as a "22" under "Azimuth".
        let stands_alone = Signs::of(line).found.is_some();
        // Nor is "EIRP: 22" the same news under the name of another station.
        let key = key(&[
            name_before(&text[..start]),
            " ",
            if stands_alone { line } else { &text[passage.clone()] },
        ]
        .concat());
        passage.start = start;
        if !keys.insert(key.clone()) {
            continue;
        } else if doubts.len() == MOST_QUOTED {
            // It has no key, since nobody was told what these lines say.
            doubts.push(doubt("has more such lines than are quoted here; read all of it"));
            break;
        }
        doubts.push(doubt(&sign.explained(cure)).about_layout(key));
    }
    doubts
}

/// The last word that could be a station's reference, such as `CZ-101`, if one is near.
fn name_before(text: &str) -> &str {
    let is_name = |word: &&str| {
        word.starts_with(char::is_alphabetic) && word.contains(|c: char| c.is_ascii_digit())
    };
    text.split_whitespace().rev().take(NEAR_WORDS).find(is_name).unwrap_or_default()
}

/// The same for the same words, whatever their case, accents, spacing and marks of quotation.
fn key(lines: &str) -> String {
    let words: Vec<_> = lines
        .split_whitespace()
        .map(|word| word.trim_start_matches('>'))
        .filter(|word| !word.is_empty())
        .collect();
    format!("mail text {}", hex::encode(Sha256::digest(folded(&words.join(" ")))))
}

fn begins_uuencoded_file(line: &str) -> bool {
    let mut words = line.split_whitespace();
    matches!(words.next(), Some("begin" | "begin-base64"))
        && words.next().is_some_and(|mode| mode.len() >= 3 && mode.parse::<u16>().is_ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIGNATURE: &str = "CTU, Sokolovská 219, GPS: 50.1065N, 14.5032E";

    fn keys(text: &str) -> Vec<Option<String>> {
        doubts(text).into_iter().map(|doubt| doubt.layout).collect()
    }

    #[test]
    fn a_signature_keeps_its_key_and_hides_no_other_line() {
        let told = keys(SIGNATURE);
        assert!(matches!(told[..], [Some(_)]));
        let quoted = SIGNATURE.replace(' ', "  ");
        assert_eq!(keys(&format!("New power.\r\n{SIGNATURE}\r\nRoom 12\r\n> {quoted}")), told);
        let below = keys(&format!("{SIGNATURE}\nnow -5 dBW\nnow 5 dBW"));
        assert_eq!(below[0], told[0]);
        assert_eq!(below.iter().flatten().collect::<HashSet<_>>().len(), 3);
    }

    #[test]
    fn a_sign_over_two_lines_is_known_by_both() {
        assert_eq!(keys("The EIRP is\r\nraised to 8").len(), 1);
        assert_ne!(keys("Azimuths 10 and\n120"), keys("Azimuths 10 and\n240"));
        assert_ne!(keys("CZ-1\n\nnow 22 dBW"), keys("CZ-2\n\nnow 22 dBW"));
        assert_ne!(keys("EIRP\n22"), keys("Azimuth\n22"));
        assert_ne!(keys("49.01\n15.35"), keys("48.77\n15.35"));
    }

    #[test]
    fn lines_that_are_left_out_are_news_each_time() {
        let lines = |count| (0..count).map(|power| format!("{power} dBW\n")).collect::<String>();
        assert!(keys(&lines(MOST_QUOTED)).iter().all(Option::is_some));
        assert_eq!(keys(&lines(40))[MOST_QUOTED..], [None]);
    }

    #[test]
    fn a_signature_in_the_plain_text_does_not_hide_the_html() {
        let mail = format!(
            "From: a@cz.example\nMIME-Version: 1.0\nContent-Type: multipart/alternative; boundary=b\n\n\
             --b\nContent-Type: text/plain\n\n{SIGNATURE}\n\
             --b\nContent-Type: text/html\n\n<p>{SIGNATURE}</p><p>now 40 dBW</p>\n--b--\n"
        );
        let contents =
            crate::read("m", &crate::Content::Bytes(mail.into_bytes()), &Default::default());
        let found: Vec<_> =
            contents.diagnostics.into_iter().filter_map(|one| one.layout).map(Some).collect();
        assert_eq!(found, [keys(SIGNATURE), keys("now 40 dBW")].concat());
    }
}
