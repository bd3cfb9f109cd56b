//! Authentication-Results (RFC 8601): did our own mail server see proof of the From address?

/// One `method=result` with its properties.
struct Method(Vec<(String, String)>);

impl Method {
    fn is(&self, method: &str, result: &str) -> bool {
        self.0
            .first()
            .is_some_and(|(name, value)| name.split('/').next() == Some(method) && value == result)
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

impl Results {
    /// Microsoft 365 names no server; its results have an empty one.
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

    /// Whether DMARC, DKIM or SPF passed for `domain`, which is in lower case.
    pub(crate) fn proves(&self, domain: &str) -> bool {
        // A domain vouches for its subdomains. The reverse needs the owner's word, which is DMARC.
        let is_aligned = |proven: &str| {
            proven == domain || (proven.contains('.') && domain.ends_with(&format!(".{proven}")))
        };
        let passed = |name, property| {
            let mut passes = self.methods.iter().filter(|method| method.is(name, "pass"));
            passes.any(|method| method.domain(property).is_some_and(is_aligned))
        };
        !self.methods.iter().any(|method| method.is("dmarc", "fail"))
            && (passed("dmarc", "header.from")
                || passed("dkim", "header.d")
                || passed("dkim", "header.i")
                || passed("spf", "smtp.mailfrom"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn proves(results: &str) -> bool {
        Results::parse(&format!("mx.example; {results}"))
            .is_some_and(|r| r.proves("ctu.cz.example"))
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
