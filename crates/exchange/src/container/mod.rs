//! Archives, mails and signatures. They hand back their members, and know no format.

mod archive;
mod mail;
mod member;
mod smime;

pub(crate) use archive::{Archive, Packing, is_zip};
pub(crate) use mail::{Mail, is_entity, is_mail};
pub(crate) use member::{Container, Member, Role};
pub(crate) use smime::{Signed, unwrap_signed};
