//! The field of a form for each filter of a list.

use askama::Template;
use fwacoord_core::Basis;
use fwacoord_register::{Filter, List};

use crate::fields::Fields;

#[derive(Template)]
#[template(path = "control.html")]
pub(crate) struct Control {
    pub(crate) name: &'static str,
    label: &'static str,
    value: String,
    /// An example, or what no choice means.
    hint: &'static str,
    choices: Vec<String>,
}

impl askama::filters::HtmlSafe for Control {}

impl Control {
    pub(crate) fn is_set(&self) -> bool {
        !self.value.is_empty()
    }
}

fn words<T: ToString>(all: impl IntoIterator<Item = T>) -> Vec<String> {
    all.into_iter().map(|one| one.to_string()).collect()
}

pub(crate) fn controls(list: List, asked: &Fields, basis: &Basis) -> Vec<Control> {
    let control = |name: &'static str| {
        let countries = || words(basis.signatories());
        let (label, hint, mut choices) = match name {
            "administration" if list == List::Received => ("From", "any", countries()),
            "administration" => ("Station of", "any", countries()),
            "neighbour" if list == List::Sent => ("To", "any", countries()),
            "neighbour" => ("Other side", "any", countries()),
            "with" => ("Either side", "any", countries()),
            "state" if list == List::Cases => {
                ("State", "open or acknowledged", words(list.states().into_iter().chain(["all"])))
            }
            "state" => ("State", "any", words(list.states())),
            "kind" => ("Kind", "any", words(list.kinds())),
            "zone" => ("Zone", "any", words(basis.zones())),
            "terrain-is" => ("With terrain", "any", words(Filter::TERRAINS)),
            "number" => ("Numbers", "12-40, 55", vec![]),
            "reference" => ("Reference", "", vec![]),
            "channel" => ("Channel", "6 or 1-4", vec![]),
            "owner" => ("Owner", "an address, or none", vec![]),
            "due" => ("Due by", "a date, or overdue", vec![]),
            "near" => ("Near", "a town, or 48.76, 15.95", vec![]),
            "within" => ("Within km", "", vec![]),
            "since" => ("Since", "2026 or 2026-03-01", vec![]),
            "until" => ("Until", "2026-03-31", vec![]),
            "as-of" => ("As it was on", "2026-03-01", vec![]),
            "file" => ("File number", "", vec![]),
            "search" => ("Search", "", vec![]),
            other => (other, "", vec![]),
        };
        let given = asked.pairs().filter(|pair| pair.0 == name).map(|pair| pair.1);
        let value = Vec::from_iter(given).join(",");
        // Such as two states, which only an address can ask for.
        if !choices.is_empty() && !value.is_empty() && !choices.contains(&value) {
            choices.push(value.clone());
        }
        Control { name, label, value, hint, choices }
    };
    // A file has one other party, under either name.
    let twin = match list {
        List::Received => "neighbour",
        List::Sent => "administration",
        _ => "",
    };
    let is_offered = |name: &&str| *name != "sort" && (*name != twin || asked.has(twin));
    list.filters().into_iter().filter(is_offered).map(control).collect()
}
