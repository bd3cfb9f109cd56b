//! The section `[letters]`.

use fwacoord_core::Administration;
use fwacoord_register::Letterhead;
use serde::Deserialize;
use toml::Spanned;

use crate::checker::Checker;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct LettersSection {
    reference: Option<Spanned<String>>,
    answer_days: Option<Spanned<f64>>,
    closing: Option<Spanned<String>>,
    signature: Option<Spanned<String>>,
}

impl Checker<'_> {
    pub(crate) fn letterhead(
        &mut self,
        section: &LettersSection,
        us: Administration,
    ) -> Letterhead {
        let mut head = Letterhead::of(us);
        for (key, given, text) in [
            ("reference", &section.reference, &mut head.reference),
            ("closing", &section.closing, &mut head.closing),
            ("signature", &section.signature, &mut head.signature),
        ] {
            let Some(given) = given else { continue };
            *text = given.get_ref().trim().into();
            if text.is_empty() {
                self.fault(key, given, "blank; leave the key out for the default");
            }
        }
        let known = Letterhead::PLACEHOLDERS;
        let rest = known.iter().fold(head.reference.clone(), |text, key| text.replace(key, ""));
        if let Some(given) = section.reference.as_ref().filter(|_| rest.contains(['{', '}'])) {
            self.fault("reference", given, format!("only {} are filled in", known.join(", ")));
        }
        let days = self.number("answer_days", section.answer_days.as_ref(), 1.0..=365.0);
        head.answer_days = days.map_or(head.answer_days, |days| days.ceil() as u16);
        head
    }
}
