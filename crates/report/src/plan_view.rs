//! A plan in the parts of a page, with the same words and figures as its text.

use fwacoord_core::{
    Assignment, Basis, ChannelPair, Dbw, Fitness, LinkPlan, Particulars, Position, Prospect,
};

use crate::drawing::link_profile;
use crate::link_plan::{self, END_TITLES, PAIR_TITLES, fit};
use crate::planning::{self, safe_eirp};

/// All that is said of a plan. A title that starts with `>` sets its column to the right.
#[derive(Default)]
#[non_exhaustive]
pub struct PlanView {
    /// What was planned, in one sentence.
    pub subject: String,
    /// Where the station or the two ends stand.
    pub sites: Vec<Position>,
    /// Which channel to take.
    pub advice: Vec<String>,
    /// What the figures do not cover.
    pub caveats: Vec<String>,
    /// Of the columns of `ends`.
    pub end_titles: Vec<&'static str>,
    /// A row for each end of a link.
    pub ends: Vec<Vec<String>>,
    /// Whether a link's path is clear.
    pub path: Option<String>,
    /// That path from the side, as SVG.
    pub profile: Option<String>,
    /// Of the columns of `channels`. The second holds the fit.
    pub titles: Vec<&'static str>,
    /// Best first.
    pub channels: Vec<PlannedChannel>,
    /// They explain the columns.
    pub notes: Vec<String>,
}

/// One channel, or a link's pair one way round.
#[non_exhaustive]
pub struct PlannedChannel {
    /// Whether it can be used.
    pub fitness: Fitness,
    /// One for each station.
    pub rows: Vec<Vec<String>>,
    /// As they would be entered; none if it is unusable.
    pub stations: Vec<Assignment>,
}

impl PlanView {
    /// Of a link.
    pub fn of_link(basis: &Basis, plan: &LinkPlan<'_>) -> Self {
        let channel = |pair: &ChannelPair<'_>| {
            let ends = pair.ends.iter().filter(|_| pair.fitness != Fitness::Unusable);
            let stations = ends.map(|end| end.station.clone()).collect();
            PlannedChannel { fitness: pair.fitness, rows: link_plan::rows(pair).into(), stations }
        };
        let ends = plan.ends.each_ref();
        let fits = "A good pair has no conflict in either direction at the wanted strength, and a weak \
                    one only at less. \"no\" means that one of its receivers would be at risk, or \
                    would get less than 10 dB over its noise.";
        Self {
            subject: link_plan::subject(plan),
            sites: ends.map(|end| end.site()).into(),
            advice: link_plan::advice(plan),
            caveats: link_plan::caveats(basis, plan),
            end_titles: END_TITLES.into(),
            ends: ends.map(link_plan::end_row).into(),
            path: Some(
                link_plan::clearance(plan)
                    .replace("`fwacoord terrain`", "the manual's page on terrain"),
            ),
            profile: link_profile(basis, plan),
            titles: PAIR_TITLES.into(),
            channels: plan.pairs.iter().map(channel).collect(),
            notes: vec![fits.into(), link_plan::legend(basis)],
        }
    }

    /// Of a sector or a single station, which is to radiate `wanted` or else as much as it may.
    pub fn of_station(
        proposed: &Assignment,
        prospects: &[Prospect<'_>],
        wanted: Option<Dbw>,
    ) -> Self {
        let (mut titles, rows, notes) = planning::channel_table(proposed, prospects);
        titles.insert(1, "Fit");
        titles
            .iter_mut()
            .filter(|it| it.ends_with("--eirp"))
            .for_each(|it| *it = "Breach as wanted");
        let mut ranked = Vec::from_iter(prospects.iter().zip(rows));
        let safe = |prospect| safe_eirp(prospect).map_or(f64::MIN, |most| most.0);
        ranked.sort_by(|a, b| safe(b.0).total_cmp(&safe(a.0)));
        let channel = |(prospect, mut row): (&Prospect<'_>, Vec<String>)| {
            let (fitness, eirp) = match (safe_eirp(prospect), wanted) {
                (None, _) => (Fitness::Unusable, None),
                (Some(safe), Some(wanted)) if safe < wanted => (Fitness::Weak, Some(safe)),
                (safe, wanted) => (Fitness::Recommended, wanted.or(safe)),
            };
            row.insert(1, fit(fitness).into());
            let station = eirp.and_then(|eirp| tuned(proposed, prospect, prospects, eirp));
            PlannedChannel { fitness, rows: vec![row], stations: Vec::from_iter(station) }
        };
        let channels = Vec::from_iter(ranked.into_iter().map(channel));
        let is_weak = channels.first().is_some_and(|best| best.fitness == Fitness::Weak);
        let shortfall = is_weak.then(|| "No channel permits the wanted e.i.r.p.".into());
        let fits = "A good channel has no conflict at the wanted e.i.r.p., or if none is given, at Safe \
                    dBW. A weak one has none only at less. \"no\" means that no e.i.r.p. is safe, or \
                    that its own receiver would be at risk.";
        Self {
            subject: planning::subject(proposed),
            sites: vec![proposed.site()],
            advice: shortfall
                .into_iter()
                .chain([without_flags(planning::advice(prospects))])
                .collect(),
            caveats: Vec::from_iter(planning::caveat(prospects)),
            titles,
            channels,
            notes: [fits.into()].into_iter().chain(notes).map(without_flags).collect(),
            ..Self::default()
        }
    }
}

/// It receives on the paired frequency only if that has been assessed.
fn tuned(
    proposed: &Assignment,
    on: &Prospect<'_>,
    all: &[Prospect<'_>],
    eirp: Dbw,
) -> Option<Assignment> {
    let paired = all.iter().find(|other| other.channel == on.channel && other.band != on.band);
    let mut station = Particulars::clone(proposed);
    (station.tx_frequency_mhz, station.eirp_dbw) = (Some(on.frequency), Some(eirp));
    station.rx_frequency_mhz = paired.filter(|_| on.own_receiver.is_some()).map(|it| it.frequency);
    station.try_into().ok()
}

/// Of a sentence that holds no sender's text.
fn without_flags(text: String) -> String {
    let words = [
        ("Breach at --eirp", "Breach as wanted"),
        ("--eirp", "the wanted e.i.r.p."),
        ("--gain", "its gain"),
        ("--antenna-height", "the antenna's height"),
    ];
    words.into_iter().fold(text, |text, (flag, words)| text.replace(flag, words))
}
