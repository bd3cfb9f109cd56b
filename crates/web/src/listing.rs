//! What all lists share: the filter from the query, the order, the pages and the exports.

use askama::Template;
use axum::http::StatusCode;
use fwacoord_register::{ExportFormat, Filter, Found, List, Register, Window, filter_of};

use crate::controls::{Control, controls};
use crate::fields::Fields;
use crate::reply::{Failure, Reply, Result};
use crate::visit::Visit;

const ROWS: usize = 100;

pub(crate) struct Listing<'a> {
    v: &'a Visit,
    list: List,
    /// The filters and the order.
    pub(crate) asked: Fields,
    /// `None` if the query has faults.
    pub(crate) filter: Option<Filter>,
    faults: Vec<String>,
    /// From 1.
    page: usize,
    pub(crate) total: usize,
}

#[derive(Template)]
#[template(path = "filters.html")]
pub(crate) struct Filters<'a> {
    listing: &'a Listing<'a>,
    usual: Vec<Control>,
    further: Vec<Control>,
}

#[derive(Template)]
#[template(path = "pager.html")]
pub(crate) struct Pager<'a> {
    listing: &'a Listing<'a>,
    first: usize,
    last: usize,
}

#[derive(Template)]
#[template(
    ext = "html",
    source = r#"<th scope="col" class="{{ class }}"{% if let Some(order) = order %} aria-sort="{{ order }}"{% endif %}><a href="{{ link }}">{{ title }}</a></th>"#
)]
pub(crate) struct Heading<'a> {
    title: &'a str,
    class: &'a str,
    order: Option<&'a str>,
    link: String,
}

impl askama::filters::HtmlSafe for Filters<'_> {}
impl askama::filters::HtmlSafe for Pager<'_> {}
impl askama::filters::HtmlSafe for Heading<'_> {}

impl Visit {
    pub(crate) fn filter<'p>(
        &self,
        list: List,
        pairs: impl IntoIterator<Item = (&'p str, &'p str)>,
    ) -> Result<Filter> {
        Ok(filter_of(list, pairs, &self.settings().basis, self.now)?)
    }
}

impl<'a> Listing<'a> {
    /// `usual_order` is that of the page, where the query names none. An export keeps the command's.
    pub(crate) fn new(v: &'a Visit, list: List, usual_order: &str) -> Result<Self> {
        let asked = v.query.without(&["page", "format"]);
        let order = (!asked.has("sort") && !v.query.has("format")).then_some(("sort", usual_order));
        let (filter, faults) = match v.filter(list, asked.pairs().chain(order)) {
            Ok(filter) => (Some(filter), Vec::new()),
            Err(failure) => (None, failure.causes),
        };
        let page = v.query.parsed::<u32>("page")?.unwrap_or(1).max(1) as usize;
        Ok(Self { v, list, asked, filter, faults, page, total: 0 })
    }

    /// The list as a file, if the query asks for one.
    pub(crate) fn export(&self) -> Result<Option<Reply>> {
        let Some(format) = self.v.query.parsed::<ExportFormat>("format")? else { return Ok(None) };
        let faults = || Failure { status: StatusCode::BAD_REQUEST, causes: self.faults.clone() };
        let bytes = self.v.register()?.export(self.filter.as_ref().ok_or_else(faults)?, format)?;
        let name = format!("{}-{}.{format}", self.list, self.v.now.strftime("%Y-%m-%d"));
        self.v.log(&format!("exported {}", self.v.query.at(&self.v.path)));
        Ok(Some(Reply::download(&name, format.media_type(), bytes)))
    }

    /// Those of this page, or of the last one if the list has become shorter.
    pub(crate) fn rows<T>(
        &mut self,
        register: &Register,
        find: fn(&Register, &Filter, Window) -> Result<Found<T>, fwacoord_register::Error>,
    ) -> Result<Vec<T>> {
        let Some(filter) = &self.filter else { return Ok(Vec::new()) };
        loop {
            let found =
                find(register, filter, Window { offset: (self.page - 1) * ROWS, limit: ROWS })?;
            self.total = found.total;
            if self.page <= self.pages() {
                return Ok(found.rows);
            }
            self.page = self.pages();
        }
    }

    pub(crate) fn show(&self, title: &str, page: &impl Template) -> Result<Reply> {
        let status = if self.faults.is_empty() { StatusCode::OK } else { StatusCode::BAD_REQUEST };
        Ok(self.v.page(title, page)?.with_status(status))
    }

    fn pages(&self) -> usize {
        self.total.div_ceil(ROWS).max(1)
    }

    fn with(&self, name: &str, value: impl std::fmt::Display) -> String {
        self.asked.with(name, value).at(&self.v.path)
    }

    pub(crate) fn is_filtered(&self) -> bool {
        self.asked.pairs().any(|(name, _)| name != "sort")
    }

    /// What stands in place of an empty table.
    pub(crate) fn nothing<'t>(&self, without_filter: &'t str) -> &'t str {
        match &self.filter {
            None => "Correct the filter to see the list.",
            Some(_) if self.is_filtered() => "Nothing fits the filter.",
            Some(_) => without_filter,
        }
    }

    /// The form, with the `usual` filters in view.
    pub(crate) fn filters(&self, usual: &str) -> Filters<'_> {
        let mut further = controls(self.list, &self.asked, &self.v.settings().basis);
        let take = |name| Some(further.remove(further.iter().position(|one| one.name == name)?));
        let usual = usual.split(' ').filter_map(take).collect();
        Filters { listing: self, usual, further }
    }

    pub(crate) fn pager(&self) -> Pager<'_> {
        let first = (self.page - 1) * ROWS + 1;
        Pager { listing: self, first, last: self.total.min(first + ROWS - 1) }
    }

    /// A column's title, which sorts by it, and the other way round if it does already.
    pub(crate) fn heading<'t>(&self, title: &'t str, key: &str, class: &'t str) -> Heading<'t> {
        let sort = self.filter.as_ref().map(Filter::order).filter(|sort| sort.key.name() == key);
        let order = sort.map(|sort| if sort.is_descending { "descending" } else { "ascending" });
        let turn = if order == Some("ascending") { "-" } else { "" };
        Heading { title, class, order, link: self.with("sort", format!("{turn}{key}")) }
    }
}
