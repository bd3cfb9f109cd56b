//! Archives and mails. They hand back their members, and know no format.

mod archive;
mod mail;
mod member;

pub(crate) use archive::{Archive, Packing, is_zip};
pub(crate) use mail::{Mail, is_mail};
pub(crate) use member::{Container, Member};
