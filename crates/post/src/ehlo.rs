//! The name that we give in EHLO: a full one, or else an address literal (RFC 5321, 4.1.4).

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use lettre::transport::smtp::extension::ClientId;

fn is_full_name(name: &str) -> bool {
    let is_label = |label: &str| {
        (1..=63).contains(&label.len())
            && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
            && label.trim_matches('-') == label
    };
    name.len() <= 253
        && name.split('.').all(is_label)
        && name.rsplit_once('.').is_some_and(|(_, top)| top.contains(char::is_alphabetic))
}

/// Whether EHLO takes this: a name such as `host.example.org`, `[192.0.2.1]` or `[IPv6:…]`.
pub fn is_ehlo_name(name: &str) -> bool {
    match name.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        None => is_full_name(name),
        Some(literal) => match literal.strip_prefix("IPv6:") {
            Some(address) => address.parse::<Ipv6Addr>().is_ok(),
            None => literal.parse::<Ipv4Addr>().is_ok(),
        },
    }
}

/// `machine` is what this machine calls itself, and `address` our end of the connection.
pub(crate) fn default_name(machine: ClientId, address: IpAddr) -> ClientId {
    // Every machine is called this, so servers refuse it.
    let is_placeholder =
        |name: &str| name.starts_with("localhost.") || name.ends_with(".localdomain");
    match (machine, address.to_canonical()) {
        (ClientId::Domain(name), _) if is_full_name(&name) && !is_placeholder(&name) => {
            ClientId::Domain(name)
        }
        (_, IpAddr::V4(address)) => ClientId::Ipv4(address),
        (_, IpAddr::V6(address)) => ClientId::Ipv6(address),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_machine_without_a_full_name_gives_its_address() {
        for (machine, address, expected) in [
            ("fwa.at.example", "192.0.2.1", "fwa.at.example"),
            ("fwa", "192.0.2.1", "[192.0.2.1]"),
            ("localhost.localdomain", "192.0.2.1", "[192.0.2.1]"),
            ("192.0.2.7", "192.0.2.1", "[192.0.2.1]"),
            ("fwa_1.at.example", "2001:db8::1", "[IPv6:2001:db8::1]"),
        ] {
            let name = default_name(ClientId::Domain(machine.into()), address.parse().unwrap());
            assert_eq!(name.to_string(), expected);
            assert!(is_ehlo_name(expected));
        }
        for name in ["", "fwa", "a..example", "-a.example", "a.example\r\nRSET", "[fwa]", "[::1]"] {
            assert!(!is_ehlo_name(name), "{name}");
        }
    }
}
