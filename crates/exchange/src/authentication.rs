//! Authentication-Results (RFC 8601): did our own mail server see proof of the From address?

/// One `method=result` with its properties.
struct Method(Vec<(String, String)>);

impl Method {
    fn result_of(&self, method: &str) -> Option<&str> {
        let (name, result) = self.0.first()?;
        (name.split('/').next() == Some(method)).then_some(result)
    }

    /// The domain in a property. A property that stands twice proves nothing.
    fn domain(&self, property: &str) -> Option<&str> {
        let mut values = self.0.iter().skip(1).filter(|pair| pair.0 == property);
        let value = values.next().filter(|_| values.next().is_none())?;
        value.1.rsplit('@').next().map(|domain| domain.trim_end_matches('.'))
    }
}

/// A header's value, taken apart.
pub(crate) struct Results {
    pub(crate) server: String,
    methods: Vec<Method>,
}

#[derive(PartialEq)]
enum Token {
    Word(String),
    Equals,
    Semicolon,
}

/// Without comments, where a sender's own words may stand. `None` if a quote or comment is open.
fn tokens(header: &str) -> Option<Vec<Token>> {
    let (mut tokens, mut word) = (Vec::new(), String::new());
    let (mut comments, mut in_quotes) = (0, false);
    let mut characters = header.chars();
    while let Some(c) = characters.next() {
        match c {
            '\\' if comments > 0 => drop(characters.next()),
            '\\' if in_quotes => word.extend(characters.next()),
            '"' if comments == 0 => in_quotes = !in_quotes,
            _ if in_quotes => word.push(c),
            ')' if comments > 0 => comments -= 1,
            _ if comments > 0 => comments += usize::from(c == '('),
            // A value may hold `=` itself, as a signature or a rewritten address does.
            '=' if tokens.last() == Some(&Token::Equals) => word.push(c),
            '(' | ';' | '=' | ' ' | '\t' | '\r' | '\n' => {
                if !word.is_empty() {
                    tokens.push(Token::Word(std::mem::take(&mut word).to_ascii_lowercase()));
                }
                match c {
                    '(' => comments = 1,
                    ';' => tokens.push(Token::Semicolon),
                    '=' => tokens.push(Token::Equals),
                    _ => {}
                }
            }
            _ => word.push(c),
        }
    }
    tokens.extend((!word.is_empty()).then(|| Token::Word(word.to_ascii_lowercase())));
    (comments == 0 && !in_quotes).then_some(tokens)
}

/// The words of a header up to its first semicolon, in lower case and without comments.
pub(crate) fn words(header: &str) -> Vec<String> {
    let word = |token| if let Token::Word(word) = token { Some(word) } else { None };
    tokens(header).into_iter().flatten().map_while(word).collect()
}

impl Results {
    /// Microsoft 365 may name no server; such results have an empty one.
    pub(crate) fn parse(header: &str) -> Option<Self> {
        let tokens = tokens(header)?;
        let server = match &tokens[..] {
            [_, Token::Equals, ..] => String::new(),
            [Token::Word(server), ..] => server.clone(),
            _ => return None,
        };
        let pair = |window: &[Token]| match window {
            [Token::Word(name), Token::Equals, Token::Word(value)] => {
                Some((name.clone(), value.clone()))
            }
            _ => None,
        };
        let clauses = tokens.split(|token| *token == Token::Semicolon);
        let methods = clauses.map(|clause| Method(clause.windows(3).filter_map(pair).collect()));
        Some(Self { server, methods: methods.collect() })
    }

    fn outcomes<'a>(&'a self, method: &'a str) -> impl Iterator<Item = &'a str> {
        self.methods.iter().filter_map(move |one| one.result_of(method))
    }
}

/// A domain vouches for its subdomains within one organisation (RFC 7489, 3.1), so a public suffix
/// vouches for nobody. The reverse needs the owner's word, which is DMARC.
fn is_aligned(proven: &str, domain: &str) -> bool {
    (proven == domain || domain.ends_with(&format!(".{proven}")))
        && psl::domain_str(proven).is_some_and(|owner| psl::domain_str(domain) == Some(owner))
}

/// Whether the topmost header that speaks of DMARC reports a failure.
pub(crate) fn reports_dmarc_failure(headers: &[Results]) -> bool {
    let first = headers.iter().find(|header| header.outcomes("dmarc").next().is_some());
    first.is_some_and(|header| header.outcomes("dmarc").any(|outcome| outcome == "fail"))
}

/// Whether DMARC, DKIM or SPF passed for `domain`, which is in lower case, and DMARC did not fail.
pub(crate) fn prove(headers: &[Results], domain: &str) -> bool {
    let passed = |name, property| {
        // A method has one verdict, which no lower header overrules. Only signatures are many.
        let is_last_word = |header: &Results| {
            header.outcomes(name).any(|outcome| name != "dkim" || outcome == "none")
        };
        let counted = headers.split_inclusive(is_last_word).next().unwrap_or_default();
        (counted.iter().flat_map(|header| &header.methods))
            .filter(|method| method.result_of(name) == Some("pass"))
            .any(|method| method.domain(property).is_some_and(|proven| is_aligned(proven, domain)))
    };
    !headers.iter().flat_map(|header| header.outcomes("dmarc")).any(|outcome| outcome == "fail")
        && (passed("dmarc", "header.from")
            || passed("dkim", "header.d")
            || passed("dkim", "header.i")
            || passed("spf", "smtp.mailfrom"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn proves(results: &str) -> bool {
        Results::parse(&format!("mx.example; {results}"))
            .is_some_and(|results| prove(&[results], "ctu.cz.example"))
    }

    #[test]
    fn a_public_suffix_vouches_for_nobody() {
        assert!(is_aligned("office.gv.at", "office.gv.at"));
        assert!(is_aligned("office.gv.at", "radio.office.gv.at"));
        for (proven, domain) in [
            ("gv.at", "office.gv.at"),
            ("gv.at", "gv.at"),
            ("at", "office.at"),
            ("co.hu", "radio.office.co.hu"),
            ("amazonaws.com", "office.s3.amazonaws.com"),
        ] {
            assert!(!is_aligned(proven, domain), "{proven} for {domain}");
        }
    }

    #[test]
    fn an_aligned_pass_proves_the_address() {
        for results in [
            "dmarc=pass (p=reject) header.from=ctu.cz.example",
            "spf=fail smtp.mailfrom=a@b.example;\r\n dkim=pass header.b=\"a/b=\" header.d=CZ.example",
            "dkim = pass header.i=@ctu.cz.example header.b=abc==",
            "SPF=Pass smtp.mailfrom=SRS0=x=y@ctu.cz.example",
        ] {
            assert!(proves(results), "{results}");
        }
    }

    #[test]
    fn nothing_else_does() {
        for results in [
            "none",
            "dmarc=pass",
            "dkim=pass header.d=evil.example",
            "dkim=pass header.d=example",
            "dkim=pass header.d=z.example",
            "dkim=pass header.d=evil.ctu.cz.example",
            "dkim=pass header.d=ctu.cz.example.evil.example",
            "dkim=fail header.d=ctu.cz.example; dkim=pass header.d=evil.example",
            "spf=pass smtp.helo=ctu.cz.example",
            "spf=pass smtp.mailfrom=\"a@ctu.cz.example\"@evil.example",
            "spf=fail (x; dkim=pass header.d=ctu.cz.example) smtp.mailfrom=a@evil.example",
            "spf=fail smtp.mailfrom=\"; dkim=pass header.d=ctu.cz.example \"@evil.example",
            "spf=fail reason=dkim=pass header.d=ctu.cz.example",
            "spf=pass smtp.mailfrom=ctu.cz.example smtp.mailfrom=evil.example",
            "spf=pass smtp.mailfrom=a@ctu.cz.example; dmarc=fail header.from=ctu.cz.example",
            "dkim=pass header.d=ctu.cz.example (unclosed",
        ] {
            assert!(!proves(results), "{results}");
        }
    }
}
