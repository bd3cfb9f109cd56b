//! Reads what a form has sent, within limits of size and time.

use std::time::Duration;

use axum::extract::{DefaultBodyLimit, FromRequest, Multipart, Request};
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use fwacoord_exchange::{Content, MAX_FILE_BYTES};
use tokio::time::timeout;

use crate::fields::Fields;
use crate::reply::{Failure, Result};

/// How much may be sent to a page.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Allowance {
    /// By somebody who is not signed in: an address.
    Line,
    /// Room for two pattern tables, or a long letter.
    Form,
    /// One file.
    Upload,
}

const FORM_BYTES: usize = 2 << 20;

pub(crate) struct Upload {
    pub(crate) name: String,
    pub(crate) content: Content,
}

fn too_large(what: &str) -> Failure {
    Failure::new(StatusCode::PAYLOAD_TOO_LARGE, format!("{what} Nothing was changed."))
}

pub(crate) async fn read(request: Request, allowed: Allowance) -> Result<(Fields, Option<Upload>)> {
    let kind = request.headers().get(CONTENT_TYPE).map(|kind| kind.as_bytes());
    let has_parts = kind.is_some_and(|kind| kind.starts_with(b"multipart/form-data"));
    let read = match allowed {
        Allowance::Upload if has_parts => timeout(Duration::from_secs(900), parts(request)).await,
        Allowance::Line => timeout(Duration::from_secs(10), form(request, 2 << 10)).await,
        _ => timeout(Duration::from_secs(60), form(request, FORM_BYTES)).await,
    };
    read.map_err(|_| Failure::new(StatusCode::REQUEST_TIMEOUT, "The form came too slowly."))?
}

async fn form(request: Request, limit: usize) -> Result<(Fields, Option<Upload>)> {
    let bytes = axum::body::to_bytes(request.into_body(), limit).await;
    Ok((
        Fields::parse(&bytes.map_err(|_| too_large("The form is too large, or was cut off."))?),
        None,
    ))
}

async fn parts(mut request: Request) -> Result<(Fields, Option<Upload>)> {
    let past_limit = || {
        let limit = MAX_FILE_BYTES >> 20;
        too_large(&format!("The file is larger than the limit of {limit} MiB. Split it."))
    };
    let fault = |status, cause: String| match status {
        StatusCode::PAYLOAD_TOO_LARGE => past_limit(),
        _ => Failure::bad_input(format!("The upload was not whole: {cause}")),
    };
    DefaultBodyLimit::max(MAX_FILE_BYTES as usize + FORM_BYTES).apply(&mut request);
    let parts = Multipart::from_request(request, &()).await;
    let mut parts = parts.map_err(|error| fault(error.status(), error.body_text()))?;
    let (mut fields, mut upload) = (Fields::default(), None);
    while let Some(part) = parts.next_field().await.map_err(|e| fault(e.status(), e.body_text()))? {
        let (field, file) =
            (part.name().unwrap_or_default().into(), part.file_name().map(String::from));
        let bytes = part.bytes().await.map_err(|e| fault(e.status(), e.body_text()))?;
        match file {
            None => fields.0.push((field, String::from_utf8_lossy(&bytes).into())),
            Some(_) if bytes.len() as u64 > MAX_FILE_BYTES => return Err(past_limit()),
            // No file was chosen.
            Some(path) if path.is_empty() => {}
            Some(_) if upload.is_some() => {
                return Err(Failure::bad_input("Send one file at a time."));
            }
            Some(path) => {
                let name = path.rsplit(['/', '\\']).next().unwrap_or_default().into();
                upload = Some(Upload { name, content: Content::Bytes(bytes.into()) });
            }
        }
    }
    Ok((fields, upload))
}
