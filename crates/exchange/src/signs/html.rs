//! The words that a person sees in an HTML mail. They are only searched, never shown as a page.

const UNSEEN: [&str; 2] = ["style", "script"];
const WITHIN_A_WORD: [&str; 9] = ["a", "b", "i", "u", "em", "strong", "span", "font", "sup"];

pub(super) fn visible_text(html: &str) -> String {
    let (mut text, mut rest, mut unseen) = (String::new(), html, None);
    while let Some((before, tag)) = rest.split_once('<') {
        if unseen.is_none() {
            push_decoded(before, &mut text);
        }
        if !tag.starts_with(|c: char| c.is_ascii_alphabetic() || "/!?".contains(c)) {
            text.push('<');
            rest = tag;
            continue;
        }
        let end = if tag.starts_with("!--") { "-->" } else { ">" };
        rest = tag.split_once(end).map_or("", |halves| halves.1);
        let name = tag.trim_start_matches('/').split(|c: char| !c.is_ascii_alphanumeric()).next();
        let among = |names: &[&'static str]| {
            names
                .iter()
                .copied()
                .find(|known| name.is_some_and(|name| name.eq_ignore_ascii_case(known)))
        };
        match (among(&UNSEEN), among(&["td", "th"])) {
            (Some(name), _) => unseen = (!tag.starts_with('/')).then_some(name),
            (_, Some(_)) => text.push('\t'),
            _ if among(&WITHIN_A_WORD).is_none() => text.push('\n'),
            _ => {}
        }
    }
    push_decoded(rest, &mut text);
    text
}

fn push_decoded(source: &str, text: &mut String) {
    let mut pieces = source.split('&');
    let mut push =
        |words: &str| text.extend(words.chars().map(|c| if c.is_whitespace() { ' ' } else { c }));
    push(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.split_once(';').and_then(|(name, rest)| Some((entity(name)?, rest))) {
            Some((character, rest)) => {
                [character.encode_utf8(&mut [0; 4]), rest].into_iter().for_each(&mut push)
            }
            None => ["&", piece].into_iter().for_each(&mut push),
        }
    }
}

fn entity(name: &str) -> Option<char> {
    match (name, name.strip_prefix('#')) {
        (_, Some(code)) => char::from_u32(match code.strip_prefix(['x', 'X']) {
            Some(hex) => u32::from_str_radix(hex, 16).ok()?,
            None => code.parse().ok()?,
        }),
        ("deg", _) => Some('°'),
        ("minus" | "ndash", _) => Some('-'),
        // Accents do not count, so `ouml` may be `o`.
        _ if ["uml", "acute", "caron"].iter().any(|accent| name.get(1..) == Some(accent)) => {
            name.chars().next()
        }
        _ => name.bytes().all(|byte| byte.is_ascii_alphabetic()).then_some(' '),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_a_person_sees_is_left() {
        let html = "<style>p {margin: 49.05pt 16.2pt}</style><!-- a > 5 dBW --><p width=\"24703\">\
                    H&ouml;he <b>24</b>703&nbsp;MHz\n< 5&#176;<td>a</td>";
        assert_eq!(visible_text(html).trim(), "Hohe 24703 MHz < 5°\ta");
    }
}
