//! What a page answers, and why it cannot.

use axum::http::header::{
    CACHE_CONTROL, CONTENT_DISPOSITION, CONTENT_SECURITY_POLICY, CONTENT_TYPE,
};
use axum::http::{HeaderName, HeaderValue, StatusCode};
use axum::response::{Html, IntoResponse, Redirect, Response};
use fwacoord_core::Faults;
use fwacoord_register::Error;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use crate::headers::policy_of_paper;

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

pub(crate) struct Reply(pub(crate) Response);

impl Reply {
    pub(crate) fn html(page: String) -> Self {
        Self(Html(page).into_response())
    }

    /// To a page of the desk, which the browser then asks for.
    pub(crate) fn see(page: &str) -> Self {
        Self(Redirect::to(own_page(page)).into_response())
    }

    /// A report of ours with its own styles.
    pub(crate) fn paper(html: String) -> Self {
        let policy = policy_of_paper(&html);
        Self::html(html).with_header(CONTENT_SECURITY_POLICY, &policy)
    }

    pub(crate) fn data(media_type: &'static str, bytes: impl Into<Vec<u8>>) -> Self {
        Self(([(CONTENT_TYPE, media_type)], bytes.into()).into_response())
    }

    /// The browser saves it, and never shows it. The name may be a sender's (RFC 6266).
    pub(crate) fn download(name: &str, media_type: &'static str, bytes: Vec<u8>) -> Self {
        let is_safe = |c: char| c.is_alphanumeric() || "._-".contains(c);
        let tail = name.chars().skip(name.chars().count().saturating_sub(120));
        let name = String::from_iter(tail.map(|c| if is_safe(c) { c } else { '_' }));
        let (plain, encoded) = (
            name.replace(|c: char| !c.is_ascii(), "_"),
            utf8_percent_encode(&name, NON_ALPHANUMERIC),
        );
        let disposition = format!("attachment; filename=\"{plain}\"; filename*=UTF-8''{encoded}");
        Self::data(media_type, bytes).with_header(CONTENT_DISPOSITION, &disposition).with_header(
            CONTENT_SECURITY_POLICY,
            "sandbox; default-src 'none'; frame-ancestors 'none'",
        )
    }

    /// For what holds nothing of the register, and has its version in its address.
    pub(crate) fn lasting(self) -> Self {
        self.with_header(CACHE_CONTROL, "private, max-age=86400")
    }

    pub(crate) fn with_status(mut self, status: StatusCode) -> Self {
        *self.0.status_mut() = status;
        self
    }

    pub(crate) fn with_header(mut self, name: HeaderName, value: &str) -> Self {
        self.0.headers_mut().extend(HeaderValue::from_str(value).map(|value| (name, value)));
        self
    }
}

/// The page itself, or the first page if a browser could take it for another site.
pub(crate) fn own_page(page: &str) -> &str {
    let is_plain = page.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\');
    if is_plain && page.starts_with('/') && !page.starts_with("//") { page } else { "/" }
}

/// Why a request was not carried out.
#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) status: StatusCode,
    pub(crate) causes: Vec<String>,
}

impl Failure {
    pub(crate) fn new(status: StatusCode, cause: impl Into<String>) -> Self {
        Self { status, causes: vec![cause.into()] }
    }

    pub(crate) fn bad_input(cause: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, cause)
    }

    pub(crate) fn not_found(cause: impl Into<String>) -> Self {
        Self::new(StatusCode::NOT_FOUND, cause)
    }

    pub(crate) fn no_button() -> Self {
        Self::bad_input("The form does not say what to do.")
    }

    pub(crate) fn title(&self) -> &'static str {
        match self.status {
            StatusCode::NOT_FOUND => "Not found",
            StatusCode::SERVICE_UNAVAILABLE => "The register is busy",
            status if status.is_server_error() => "The service has a fault",
            _ => "That was not done",
        }
    }
}

impl From<Faults> for Failure {
    fn from(faults: Faults) -> Self {
        let causes = faults.0.iter().map(ToString::to_string).collect();
        Self { status: StatusCode::BAD_REQUEST, causes }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Faulty(faults) => faults.into(),
            Error::Refused(cause) => Self::bad_input(cause),
            busy if busy.is_busy() => Self::new(
                StatusCode::SERVICE_UNAVAILABLE,
                "A large file is being assessed. Nothing was changed. Reload this page to try again.",
            ),
            other => anyhow::Error::from(other).into(),
        }
    }
}

impl From<anyhow::Error> for Failure {
    fn from(error: anyhow::Error) -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, format!("{error:#}"))
    }
}

impl From<askama::Error> for Failure {
    fn from(error: askama::Error) -> Self {
        anyhow::Error::from(error).into()
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        anyhow::Error::from(error).into()
    }
}
