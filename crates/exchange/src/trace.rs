//! Which Authentication-Results of a mail our own server wrote, and which came with the mail.
//!
//! A sender can write any header under any name, but only below the Received header with which our
//! server took the mail from outside (RFC 8601, sections 4.1 and 7.1).

use std::net::IpAddr;

use crate::authentication::{Results, prove, reports_dmarc_failure, words};

/// Microsoft 365 writes one header, under either of these names.
const MICROSOFT: [&str; 2] = ["", "mx.microsoft.com"];

/// The value of a header that servers add on the way.
#[derive(Clone, Debug)]
pub(crate) enum Trace {
    Received(String),
    Results(String),
}

/// The results under our server's name, from the topmost one down to the next Received.
struct Block {
    results: Vec<Results>,
    /// Whether they stand where no sender can write. If not, only the first is ours.
    is_all_ours: bool,
}

/// Whether our server saw proof of `domain`, and if not, why not. `headers` are from the top.
pub(crate) fn verify(headers: &[Trace], server: &str, domain: &str) -> Result<(), String> {
    let Block { results, is_all_ours } = block(headers, &server.to_ascii_lowercase())?;
    let ours = if is_all_ours { &results[..] } else { &results[..1] };
    // A failure is heeded even where the sender might have written it: that can only hold a mail.
    if reports_dmarc_failure(&results) || !prove(ours, domain) {
        let doubt = if prove(&results, domain) {
            "; a lower Authentication-Results shows one, but the sender could have written that"
        } else {
            ""
        };
        return Err(format!("our mail server saw no DMARC, DKIM or SPF pass for {domain}{doubt}"));
    }
    Ok(())
}

fn block(headers: &[Trace], server: &str) -> Result<Block, String> {
    let (mut results, mut other, mut is_inside) = (Vec::new(), None, true);
    for header in headers {
        let text = match header {
            Trace::Results(text) => text,
            Trace::Received(text) if results.is_empty() => {
                // The lowest of these is the earliest. If it is an inner one, the entry lies below.
                is_inside = is_inner_hop(text, server);
                continue;
            }
            Trace::Received(_) => return Ok(Block { results, is_all_ours: is_inside }),
        };
        // One that cannot be read may be our server's, and must not uncover a forged one below.
        let parsed = Results::parse(text).ok_or("its Authentication-Results cannot be read")?;
        let is_microsoft = MICROSOFT.contains(&server);
        if parsed.server == server || (is_microsoft && MICROSOFT.contains(&&*parsed.server)) {
            results.push(parsed);
        } else {
            other.get_or_insert(parsed.server);
        }
        // Microsoft's is the topmost. Below a name that we do not know lies only the sender's.
        if is_microsoft {
            break;
        }
    }
    match other {
        _ if !results.is_empty() => Ok(Block { results, is_all_ours: false }),
        None => Err(format!("it has no Authentication-Results from {server:?}")),
        Some(other) => Err(format!(
            "it has no Authentication-Results from {server:?}; the topmost is from {:?}",
            other.chars().take(100).collect::<String>()
        )),
    }
}

/// Whether a Received header that was written on our side tells of a step within our mail system.
fn is_inner_hop(received: &str, server: &str) -> bool {
    let words = words(received);
    // In pairs, since the client chooses the word after `from`.
    let clause = |name| words.chunks_exact(2).find(|pair| pair[0] == name).map(|pair| &*pair[1]);
    let addresses: Vec<_> = (received
        .split(|c: char| !c.is_ascii_alphanumeric() && !".:".contains(c)))
    .filter_map(|word| word.trim_start_matches("IPv6:").parse::<IpAddr>().ok())
    .map(|address| address.to_canonical())
    .collect();
    let is_private = |address: &IpAddr| match address {
        IpAddr::V4(address) => address.is_private() || address.is_loopback(),
        IpAddr::V6(address) => address.is_unique_local() || address.is_loopback(),
    };
    let is_delivery = clause("with").is_some_and(|protocol| protocol.starts_with("lmtp"));
    let is_handed_on = clause("from") == Some(server)
        && clause("by").is_some_and(|host| host != server)
        && addresses.iter().all(is_private);
    is_delivery || is_handed_on
}

#[cfg(test)]
mod tests {
    use super::*;

    const ENTRY: &str = "from mail.cz.example (unknown [192.0.2.1])\r\n\tby mx.example (Postfix) \
                         with ESMTP id AAF0E990650; Mon, 2 Mar 2026 10:00:00 +0100";
    const NONE: &str = "mx.example; dmarc=none (p=none dis=none) header.from=cz.example";
    const FAIL: &str = "mx.example; dmarc=fail header.from=cz.example";
    const SPF: &str = "mx.example; spf=pass smtp.mailfrom=cz.example";
    const DKIM: &str = "mx.example; dkim=pass (2048-bit key) header.d=cz.example";

    fn is_believed(server: &str, headers: &[&str]) -> bool {
        let trace = |text: &&str| {
            let kind = if text.starts_with("from ") { Trace::Received } else { Trace::Results };
            kind((*text).into())
        };
        verify(&headers.iter().map(trace).collect::<Vec<_>>(), server, "cz.example").is_ok()
    }

    #[test]
    fn all_headers_above_the_entry_are_read() {
        let other_signature = "mx.example; dkim=pass header.d=list.example";
        assert!(is_believed("mx.example", &[NONE, SPF, ENTRY]));
        assert!(is_believed("mx.example", &[NONE, "scanner; none", other_signature, DKIM, ENTRY]));
        assert!(is_believed("mx.example", &[SPF, ENTRY, FAIL]));
        assert!(!is_believed("mx.example", &[SPF, FAIL, ENTRY]));
        assert!(!is_believed("mx.example", &[ENTRY, SPF, FAIL]));
        for inner in [
            "from mx.example by mx.example with LMTP id 1; date",
            "from mx.example ([IPv6:::1]) by localhost (amavisd-new, port 10024) with ESMTP; date",
            "from mx.example (10.0.0.1) by store.example (10.0.0.2) with Microsoft SMTP Server",
        ] {
            assert!(is_believed("mx.example", &[ENTRY, inner, NONE, DKIM, ENTRY]), "{inner}");
        }
    }

    #[test]
    fn none_that_the_sender_could_have_written_is() {
        assert!(!is_believed("mx.example", &[NONE, ENTRY, DKIM, ENTRY]));
        assert!(!is_believed("mx.example", &[NONE, DKIM]));
        assert!(!is_believed("mx.example", &["mx.example; dkim=none", DKIM, ENTRY]));
        assert!(!is_believed("mx.example", &[&SPF.replace("cz.", "evil."), SPF, ENTRY]));
        // Where our server writes below its Received, the sender's headers follow at once.
        for entry in [
            ENTRY,
            "from evil.example by mx.example; date",
            "from localhost (localhost [127.0.0.1]) by mx.example with ESMTP; date",
            "from [127.0.0.1] (unknown [192.0.2.1]) by mx.example with ESMTP; date",
            "from mx.example (unknown [IPv6:2001:db8::1]) by gate.example with ESMTP; date",
            "from mx.example (proxy [10.0.0.1]) by mx.example with ESMTP; date",
            "from with (with lmtp [192.0.2.1]) by mx.example with ESMTP; date",
        ] {
            assert!(!is_believed("mx.example", &[entry, NONE, DKIM, ENTRY]), "{entry}");
            assert!(is_believed("mx.example", &[entry, DKIM]), "{entry}");
        }
    }

    #[test]
    fn microsoft_has_one_header_with_or_without_a_name() {
        let results = |name: &str, result: &str| {
            format!("{name}spf={result} (sender IP is 192.0.2.1) smtp.mailfrom=cz.example;")
        };
        let forms = ["", "mx.microsoft.com 1; "];
        for (server, top) in MICROSOFT.into_iter().flat_map(|server| forms.map(|top| (server, top)))
        {
            assert!(is_believed(server, &[ENTRY, &results(top, "pass"), ENTRY]));
            for forged in forms.map(|name| format!("{name}dkim=pass header.d=cz.example")) {
                assert!(!is_believed(server, &[&results(top, "fail"), &forged, ENTRY]));
                assert!(!is_believed(server, &[&results("mx.renamed 1; ", "fail"), &forged]));
            }
        }
        assert!(!is_believed("mx.example", &[&results("", "pass")]));
    }
}
