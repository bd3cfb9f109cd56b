//! Limits how often sign-in links are asked for. It does not know who is listed, so it cannot tell.

use std::collections::VecDeque;
use std::net::IpAddr;
use std::time::{Duration, Instant};

const PERIOD: Duration = Duration::from_secs(15 * 60);
const FOR_ONE_ADDRESS: usize = 3;
const FROM_ONE_CLIENT: usize = 20;
const IN_ALL: usize = 5_000;

/// The requests of the last period that were let through, oldest first.
#[derive(Default)]
pub(crate) struct Pace(VecDeque<(Instant, IpAddr, String)>);

impl Pace {
    pub(crate) fn allows(&mut self, client: IpAddr, address: &str, now: Instant) -> bool {
        self.0.retain(|(then, ..)| now.duration_since(*then) < PERIOD);
        let address = address.trim().to_ascii_lowercase();
        let is_allowed = self.0.len() < IN_ALL
            && self.0.iter().filter(|asked| asked.1 == client).count() < FROM_ONE_CLIENT
            && self.0.iter().filter(|asked| asked.2 == address).count() < FOR_ONE_ADDRESS;
        if is_allowed {
            self.0.push_back((now, client, address));
        }
        is_allowed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_address_and_one_client_are_limited_for_a_period() {
        let (mut pace, now, client) = (Pace::default(), Instant::now(), |n| [10, 0, 0, n].into());
        assert!((1..=3).all(|n| pace.allows(client(n), "duty@at.example", now)));
        assert!(!pace.allows(client(4), " DUTY@at.example", now));
        assert_eq!((0..99).filter(|n| pace.allows(client(5), &n.to_string(), now)).count(), 20);
        assert!(pace.allows(client(5), "duty@at.example", now + PERIOD));
    }
}
