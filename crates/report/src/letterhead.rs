//! What makes a text a letter of the administration: reference, dates, closing and signature.

use fwacoord_core::Administration;
use jiff::ToSpan;
use jiff::civil::Date;

use crate::layout::Page;

pub(crate) const AGREEMENT: &str =
    "the agreement on fixed wireless access in the 26 GHz band (Vienna, 28 November 2000)";
pub(crate) const SALUTATION: &str = "Dear colleagues,";

/// How an administration refers to its letters and signs them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Letterhead {
    /// With [`Letterhead::PLACEHOLDERS`].
    pub reference: String,
    /// How long the addressee has for the answer.
    pub answer_days: u16,
    /// Such as "Yours sincerely,".
    pub closing: String,
    /// It may have several lines.
    pub signature: String,
}

impl Letterhead {
    /// What a reference may hold: the letter's year, its date, and its first case.
    pub const PLACEHOLDERS: [&str; 3] = ["{year}", "{date}", "{case}"];

    /// For an administration that has configured none.
    pub fn of(us: Administration) -> Self {
        Self {
            reference: format!("{us}/{{date}}/{{case}}"),
            answer_days: 30,
            closing: "Yours sincerely,".into(),
            signature: format!("For the administration of {us}"),
        }
    }

    /// For one letter.
    pub fn formalities(&self, case: &str, date: Date) -> Formalities {
        let values = [date.year().to_string(), date.to_string(), case.into()];
        let filled = Self::PLACEHOLDERS.iter().zip(values);
        Formalities {
            reference: filled
                .fold(self.reference.clone(), |text, (key, to)| text.replace(key, &to)),
            date,
            answer_by: date.saturating_add(i32::from(self.answer_days).days()),
            observations: None,
            closing: self.closing.clone(),
            signature: self.signature.clone(),
        }
    }
}

/// What one letter has beside its figures.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Formalities {
    /// To be quoted in the answer.
    pub reference: String,
    /// Of the letter.
    pub date: Date,
    /// When the answer is due.
    pub answer_by: Date,
    /// What the officer has seen.
    pub observations: Option<String>,
    pub(crate) closing: String,
    pub(crate) signature: String,
}

/// With the month in words, so that no reader swaps it with the day.
fn in_words(date: Date) -> String {
    date.strftime("%-d %B %Y").to_string()
}

impl Formalities {
    pub(crate) fn head(&self) -> [(&'static str, String); 3] {
        [
            ("Our reference", self.reference.clone()),
            ("Date", in_words(self.date)),
            ("Answer by", in_words(self.answer_by)),
        ]
    }

    pub(crate) fn request_for_answer(&self) -> String {
        format!("Please answer by {}, and quote our reference.", in_words(self.answer_by))
    }

    /// A page as far as the salutation.
    pub(crate) fn open(&self) -> Page {
        let mut page = Page::default();
        self.head().iter().for_each(|(label, text)| page.item(&format!("{label:14}"), text));
        page.paragraph(SALUTATION);
        page
    }

    /// From the observations to the signature.
    pub(crate) fn close(&self, page: &mut Page) {
        if let Some(text) = &self.observations {
            page.paragraph("Our observations:");
            text.lines().for_each(|line| page.line(line));
        }
        page.paragraph(&self.request_for_answer());
        page.paragraph(&self.closing);
        page.gap();
        self.signature.lines().for_each(|line| page.line(line));
    }
}
