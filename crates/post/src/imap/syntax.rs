//! Strings and folder names as IMAP commands carry them.

use base64::prelude::{BASE64_STANDARD_NO_PAD, Engine};

fn is_printable(c: char) -> bool {
    (' '..='~').contains(&c)
}

/// RFC 3501, 4.3: what cannot be quoted is a literal, and begins a part that the server asks for.
pub(super) fn command_with_strings(name: &str, strings: &[&str]) -> Vec<String> {
    let (mut parts, mut part) = (Vec::new(), name.to_owned());
    for &string in strings {
        if string.chars().all(is_printable) {
            part += &format!(" \"{}\"", string.replace('\\', "\\\\").replace('"', "\\\""));
        } else {
            parts.push(format!("{part} {{{}}}", string.len()));
            part = string.into();
        }
    }
    parts.push(part);
    parts
}

/// RFC 3501, 5.1.3.
pub(super) fn modified_utf7(name: &str) -> String {
    let characters: Vec<_> = name.chars().collect();
    let encode = |run: &[char]| {
        let text = String::from_iter(run);
        if text.starts_with(is_printable) {
            return text.replace('&', "&-");
        }
        let bytes: Vec<_> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        format!("&{}-", BASE64_STANDARD_NO_PAD.encode(bytes).replace('/', ","))
    };
    characters.chunk_by(|&a, &b| is_printable(a) == is_printable(b)).map(encode).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folder_names_are_encoded_as_in_the_rfc() {
        for (name, encoded) in [
            ("~peter/mail/台北/日本語", "~peter/mail/&U,BTFw-/&ZeVnLIqe-"),
            ("Anträge", "Antr&AOQ-ge"),
            ("R&D", "R&-D"),
            ("📡\r\n", "&2D3c4QANAAo-"),
        ] {
            assert_eq!(modified_utf7(name), encoded);
        }
    }

    #[test]
    fn a_string_is_quoted_or_else_a_literal() {
        assert_eq!(command_with_strings("LOGIN", &["a", "b\"\\"]), [r#"LOGIN "a" "b\"\\""#]);
        assert_eq!(command_with_strings("LOGIN", &["ü", "b"]), ["LOGIN {2}", "ü \"b\""]);
        assert_eq!(command_with_strings("LOGIN", &["a\n", "ß"]), ["LOGIN {2}", "a\n {2}", "ß"]);
    }
}
