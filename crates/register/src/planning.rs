//! Plans a station or a link beside the register's assignments, and stores nothing.

use fwacoord_casework::Holdings;
use fwacoord_core::{
    Assignment, Basis, ChannelPair, Dbw, Diagnostic, Fitness, LinkPlan, Megahertz, Prospect, Role,
    Strength, Study,
};
use fwacoord_exchange::{Change, Format, Header, WriteOptions, Written, parameters, write};
use fwacoord_report::{PlanView, link_plan_json, link_plan_text, plan_json, plan_text};
use serde_json::Value;

use crate::error::{Error, Result};
use crate::sketch::{PlanRequest, UNNAMED};

/// What can be done at the sites of a [`PlanRequest`].
#[non_exhaustive]
pub struct Plan<'a> {
    /// What is irregular or assumed in the request.
    pub warnings: Vec<Diagnostic>,
    /// The options.
    pub options: Options<'a>,
    wanted: Option<Dbw>,
    basis: &'a Basis,
    holdings: &'a Holdings,
}

/// The options of a [`Plan`].
#[non_exhaustive]
pub enum Options<'a> {
    /// For a sector or a single station: each channel.
    Station(Box<Assignment>, Vec<Prospect<'a>>),
    /// For a link: each channel pair.
    Link(Box<LinkPlan<'a>>),
}

impl PlanRequest {
    fn strength(&self) -> Strength {
        let eirp = self.eirp.map(Strength::Eirp);
        eirp.or(self.margin.map(Strength::Margin)).unwrap_or_default()
    }
}

impl<'a> Plan<'a> {
    /// Beside the register's [`holdings`](crate::Register::holdings), or beside none.
    pub fn new(request: &PlanRequest, basis: &'a Basis, holdings: &'a Holdings) -> Result<Self> {
        let (stations, warnings) = request.stations(basis, holdings)?;
        let study = Study::new(basis, holdings.members(|_| Role::Background));
        let options = match &stations[..] {
            [only] => Some(study.plan(only, request.eirp))
                .filter(|prospects| !prospects.is_empty())
                .map(|prospects| Options::Station(only.clone().into(), prospects)),
            [near, far] => (study.plan_link([near, far], request.strength()))
                .filter(|link| !link.pairs.is_empty())
                .map(|link| Options::Link(link.into())),
            _ => None,
        };
        basis.terrain_faults()?;
        let too_wide = || Error::Refused("an emission of this bandwidth fits on no channel".into());
        Ok(Self {
            warnings,
            options: options.ok_or_else(too_wide)?,
            wanted: request.eirp,
            basis,
            holdings,
        })
    }

    /// Of a link, only the best pairs unless all are asked for.
    pub fn text(&self, shows_all: bool) -> String {
        match &self.options {
            Options::Station(station, prospects) => plan_text(station, prospects),
            Options::Link(link) => link_plan_text(self.basis, link, shows_all),
        }
    }

    /// For a page: all channels or pairs, best first.
    pub fn view(&self) -> PlanView {
        match &self.options {
            Options::Station(station, prospects) => {
                PlanView::of_station(station, prospects, self.wanted)
            }
            Options::Link(link) => PlanView::of_link(self.basis, link),
        }
    }

    /// The fields with which a station of the [`view`](Self::view) is entered, under their names in
    /// the profile. A reference is left out until the officer has given one.
    pub fn entry(station: &Assignment) -> Vec<(&'static str, String)> {
        let mut fields = parameters(station);
        fields.retain(|(_, text)| !UNNAMED.contains(&text.as_str()));
        fields
    }

    /// With all channels or pairs.
    pub fn json(&self) -> Value {
        match &self.options {
            Options::Station(_, prospects) => plan_json(prospects),
            Options::Link(link) => link_plan_json(self.basis, link),
        }
    }

    /// Whether it is a link that is obstructed, or for which no pair can be recommended.
    pub fn needs_officer(&self) -> bool {
        matches!(&self.options, Options::Link(link)
            if link.clearance.is_some_and(|clearance| !clearance.is_clear())
                || link.pairs.iter().all(|pair| pair.fitness != Fitness::Recommended))
    }

    /// The pair in which the first end sends on this frequency, or else the best, as a file
    /// to import. An unusable pair is refused.
    pub fn link_file(
        &self,
        sending_on: Option<Megahertz>,
        format: Format,
    ) -> Result<(&ChannelPair<'a>, Written)> {
        let refused = |cause: &str| Error::Refused(format!("no file is written: {cause}"));
        let Options::Link(link) = &self.options else { return Err(refused("it is no link")) };
        let is_chosen = |pair: &&ChannelPair<'_>| {
            sending_on.is_none() || pair.ends[0].station.tx_frequency_mhz == sending_on
        };
        let pair = link.pairs.iter().find(is_chosen);
        let pair = pair.ok_or_else(|| refused("the chosen frequency is not on the raster"))?;
        if pair.fitness == Fitness::Unusable {
            return Err(refused("the link cannot work on this pair without a conflict"));
        }
        if link.ends.iter().any(|end| UNNAMED.contains(&end.reference.as_str())) {
            return Err(refused("it needs --reference and --far-reference"));
        }
        let changes =
            pair.ends.each_ref().map(|end| match self.holdings.get(&end.station.identity()) {
                Some(_) => Change::Modify(end.station.clone()),
                None => Change::Add(end.station.clone()),
            });
        let mut header = Header::default();
        header.from = Some(link.ends[0].administration).filter(|_| format != Format::Csv);
        Ok((pair, write(format, &header, &changes, &WriteOptions::default())?))
    }
}
