//! Archives, mails and signatures. They hand back their members, and know no format.

mod archive;
mod gzip;
mod mail;
mod member;
mod package;
mod smime;

pub(crate) use archive::{Archive, Packing, is_zip};
pub(crate) use gzip::{gunzip, is_gzip};
pub(crate) use mail::{Mail, is_entity, is_mail};
pub(crate) use member::{Container, Member, Role};
pub(crate) use package::{Package, Workbook, normalised, repacked};
pub(crate) use smime::{Signed, unwrap_signed};
