//! An office with its web desk, and a client that speaks plain HTTP to it.

use ureq::Agent;
use ureq::http::{HeaderMap, Request};

use super::lab::free_port;
use super::{Office, Process};

/// Who signs in where the configuration has no `[alerts]`.
pub(crate) const DUTY: &str = "duty-officer@localhost";

pub(crate) struct Answer {
    pub(crate) status: u16,
    pub(crate) headers: HeaderMap,
    pub(crate) bytes: Vec<u8>,
    pub(crate) body: String,
}

impl Answer {
    pub(crate) fn of(method: &str, url: &str, headers: &[(&str, &str)], body: &[u8]) -> Self {
        let config =
            Agent::config_builder().http_status_as_error(false).max_redirects(0).proxy(None);
        let request = Request::builder().method(method).uri(url);
        let request = headers.iter().fold(request, |request, &(k, v)| request.header(k, v));
        let agent = Agent::from(config.build());
        let mut response = match method {
            "POST" => agent.run(request.body(body).unwrap()),
            _ => agent.run(request.body(()).unwrap()),
        }
        .unwrap_or_else(|error| panic!("{method} {url}: {error}"));
        let bytes = response.body_mut().with_config().limit(u64::MAX).read_to_vec().unwrap();
        let (status, body) = (response.status().as_u16(), String::from_utf8_lossy(&bytes).into());
        Self { status, headers: response.headers().clone(), bytes, body }
    }

    pub(crate) fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    #[track_caller]
    pub(crate) fn expect(self, status: u16) -> Self {
        assert_eq!(self.status, status, "{}", self.body);
        self
    }

    /// What a reader sees, about.
    pub(crate) fn text(&self) -> String {
        let pieces =
            self.body.split('<').map(|tag| tag.split_once('>').map_or(tag, |(_, text)| text));
        unescaped(&pieces.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" "))
    }

    /// The value of the first field of a name.
    #[track_caller]
    pub(crate) fn field(&self, name: &str) -> String {
        let after = self.body.split_once(&format!("name=\"{name}\" value=\""));
        unescaped(
            after
                .unwrap_or_else(|| panic!("no {name}: {}", self.body))
                .1
                .split('"')
                .next()
                .unwrap(),
        )
    }
}

fn unescaped(html: &str) -> String {
    let entities =
        [("&#60;", "<"), ("&#62;", ">"), ("&#34;", "\""), ("&#39;", "'"), ("&#38;", "&")];
    entities.iter().fold(html.into(), |text: String, (entity, sign)| text.replace(entity, sign))
}

pub(crate) struct Desk {
    pub(crate) daemon: Process,
    pub(crate) office: Office,
    pub(crate) url: String,
}

impl Desk {
    /// Adds `[web]` with `more` in it, and returns its address.
    pub(crate) fn configure(office: &Office, more: &str) -> String {
        let (listen, config) = (format!("127.0.0.1:{}", free_port()), office.read("fwacoord.toml"));
        office.write("fwacoord.toml", format!("{config}[web]\nlisten = \"{listen}\"\n{more}"));
        format!("http://{listen}")
    }

    pub(crate) fn of(office: Office, more: &str) -> Self {
        let url = Self::configure(&office, more);
        Self { daemon: office.start(), office, url }
    }

    pub(crate) fn link(&self, address: &str) -> String {
        self.office.run(&["web", "link", address]).expect(0).out.trim().into()
    }

    pub(crate) fn stranger(&self) -> Visitor {
        Visitor { url: self.url.clone(), headers: Vec::new(), guard: String::new() }
    }

    #[track_caller]
    pub(crate) fn sign_in(&self, address: &str) -> Visitor {
        let link = self.link(address);
        let entered =
            self.stranger().post(&link[link.find("/sign-in").unwrap()..], &[]).expect(303);
        let cookie = entered.header("set-cookie").split(';').next().unwrap();
        self.stranger().with("cookie", cookie).guarded()
    }
}

#[derive(Clone)]
pub(crate) struct Visitor {
    url: String,
    pub(crate) headers: Vec<(String, String)>,
    pub(crate) guard: String,
}

impl Visitor {
    pub(crate) fn with(&self, header: &str, value: &str) -> Self {
        let mut visitor = self.clone();
        visitor.headers.push((header.into(), value.into()));
        visitor
    }

    /// With what the forms of its pages carry.
    pub(crate) fn guarded(self) -> Self {
        Self { guard: self.get("/no-such-page").expect(404).field("guard"), ..self }
    }

    pub(crate) fn ask(&self, method: &str, path: &str, body: &[u8]) -> Answer {
        let headers = Vec::from_iter(self.headers.iter().map(|(k, v)| (k.as_str(), v.as_str())));
        Answer::of(method, &format!("{}{path}", self.url), &headers, body)
    }

    pub(crate) fn get(&self, path: &str) -> Answer {
        self.ask("GET", path, b"")
    }

    pub(crate) fn post(&self, path: &str, fields: &[(&str, &str)]) -> Answer {
        let form =
            serde_urlencoded::to_string([fields, &[("guard", &self.guard)]].concat()).unwrap();
        self.with("content-type", "application/x-www-form-urlencoded").ask(
            "POST",
            path,
            form.as_bytes(),
        )
    }
}
