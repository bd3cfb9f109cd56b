//! The mail with a link to the web desk.

use crate::mail::{Kind, Letter};

/// To an officer who has asked for it on the sign-in page.
pub fn sign_in_letter(link: &str, minutes: i64) -> Letter {
    let text = format!(
        "Open this link to sign in to the coordination desk:\n\n{link}\n\n\
         It works once, within {minutes} minutes. Do not pass it on.\n\
         If you did not ask for it, you need do nothing.\n"
    );
    Letter::new(Kind::SignIn, "Sign in to the 26 GHz coordination desk", text)
}
