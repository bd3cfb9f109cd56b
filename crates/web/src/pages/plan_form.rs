//! The form of the plan page. Its fields have the names of the flags of `fwacoord plan`.

use fwacoord_core::Diagnostic;
use fwacoord_register::PlanRequest;

use crate::fields::Fields;
use crate::visit::Visit;

/// A name, a label, and what stands for a blank. Choices have a `|` before each.
pub(super) type Input = (&'static str, &'static str, &'static str);

pub(super) struct Group {
    pub(super) legend: &'static str,
    pub(super) inputs: &'static [Input],
    /// It is folded away while it is blank.
    pub(super) is_rare: bool,
}

const NEEDED: &str = "needed";
const LATITUDE: Input = ("latitude", "Latitude, °N", NEEDED);
const LONGITUDE: Input = ("longitude", "Longitude, °E", NEEDED);
const MAST: Input = ("antenna-height", "Antenna height, m", "");
const GAIN: Input = ("gain", "Gain, dBi", "");
const REFERENCE: Input = ("reference", "Reference", "");
const BANDWIDTH: Input = ("bandwidth", "Bandwidth, MHz", PlanRequest::BANDWIDTH);
const POLARISATION: Input = ("polarisation", "Polarisation", "|H|V");
const ANTENNA: Input = ("antenna", "Antenna", "|dish|sector|omni");
const BEAMWIDTH: Input = ("beamwidth", "Beamwidth, °", "of a sector");
const PATTERN: Input = ("pattern", "Pattern", "as 0:0 2:17 180:64");
const NOISE: Input = ("noise-figure", "Noise figure, dB", "8");
const REPLACES: Input = ("replaces", "Replaces", "a reference");
const WHOSE: Input = ("administration", "Administration", "|");

const fn group(legend: &'static str, inputs: &'static [Input]) -> Group {
    Group { legend, inputs, is_rare: false }
}

const fn rare(inputs: &'static [Input]) -> Group {
    Group { legend: "More", inputs, is_rare: true }
}

#[rustfmt::skip]
const LINK: &[Group] = &[
    group("First end", &[
        LATITUDE, LONGITUDE, ("site-height", "Site height, m", "from terrain"),
        (MAST.0, MAST.1, NEEDED), (GAIN.0, GAIN.1, NEEDED), REFERENCE,
    ]),
    group("Far end", &[
        ("far-latitude", LATITUDE.1, NEEDED), ("far-longitude", LONGITUDE.1, NEEDED),
        ("far-site-height", "Site height, m", "from terrain"), ("far-antenna-height", MAST.1, NEEDED),
        ("far-gain", GAIN.1, "as the first"), ("far-reference", REFERENCE.1, ""),
    ]),
    group("Signal", &[
        BANDWIDTH, POLARISATION, ("margin", "Over the noise, dB", "40"), ("eirp", "or e.i.r.p., dBW", ""),
    ]),
    rare(&[PATTERN, ("far-pattern", "Far end's pattern", "as the first"), ANTENNA, BEAMWIDTH, NOISE, REPLACES, WHOSE]),
];
#[rustfmt::skip]
const STATION: &[Group] = &[
    group("Site", &[LATITUDE, LONGITUDE, ("site-height", "Site height, m", ""), MAST]),
    group("Beam", &[ANTENNA, GAIN, ("azimuth", "Azimuth, °", ""), BEAMWIDTH, ("elevation", "Elevation, °", "0"), POLARISATION]),
    group("Signal", &[BANDWIDTH, ("eirp", "Wanted e.i.r.p., dBW", "the highest")]),
    rare(&[PATTERN, NOISE, ("far-reference", "Wanted signal from", "a reference"), REPLACES, WHOSE]),
];

/// A fault or a warning in the form's own words.
#[derive(PartialEq)]
pub(super) struct Remark {
    /// The name of its input and where that is, if it has one.
    pub(super) input: Option<(&'static str, String)>,
    pub(super) cause: String,
}

pub(super) struct Form<'a> {
    v: &'a Visit,
    pub(super) is_link: bool,
    pub(super) groups: &'static [Group],
    /// Only what this kind of plan asks for.
    pub(super) typed: Fields,
    pub(super) faults: Vec<Remark>,
}

impl<'a> Form<'a> {
    pub(super) fn new(v: &'a Visit) -> Self {
        let is_link = v.query.get("kind") != Some("station");
        let groups = if is_link { LINK } else { STATION };
        let names =
            groups.iter().flat_map(|group| group.inputs).map(|input| input.0).chain(["kind"]);
        let typed = names.filter_map(|name| Some((name, v.query.get(name)?))).collect();
        Self { v, is_link, groups, typed, faults: Vec::new() }
    }

    /// Empty for a text. What an address has given is among them, so that its fault can be seen.
    pub(super) fn choices(&self, &(name, _, blank): &Input) -> Vec<String> {
        let Some(listed) = blank.strip_prefix('|') else { return Vec::new() };
        let mut choices = match name == WHOSE.0 {
            true => self.v.settings().basis.signatories().iter().map(ToString::to_string).collect(),
            false => Vec::from_iter(listed.split('|').map(String::from)),
        };
        choices.extend(
            self.typed.get(name).map(String::from).filter(|typed| !choices.contains(typed)),
        );
        choices
    }

    pub(super) fn is_faulty(&self, name: &str) -> bool {
        self.faults.iter().flat_map(|fault| &fault.input).any(|input| input.0 == name)
    }

    pub(super) fn is_in_use(&self, group: &Group) -> bool {
        group.inputs.iter().any(|input| self.typed.has(input.0) || self.is_faulty(input.0))
    }

    /// The form of a kind of plan, with what is typed of the site.
    pub(super) fn of_kind(&self, kind: &str) -> String {
        let kept = [LATITUDE.0, LONGITUDE.0, "site-height", MAST.0];
        Fields::from_iter(self.typed.pairs().filter(|pair| kept.contains(&pair.0)))
            .with("kind", kind)
            .at("/plan")
    }

    /// For paper, which does not have the form.
    pub(super) fn in_one_line(&self) -> String {
        Vec::from_iter(self.typed.pairs().map(|(name, text)| format!("{name} {text}"))).join("; ")
    }

    fn input(&self, name: &str) -> Option<(&'static str, String)> {
        self.groups.iter().find_map(|group| {
            let (name, label, _) = group.inputs.iter().find(|input| input.0 == name)?;
            let label = label.split(',').next().unwrap_or(label);
            let is_end = group.legend.ends_with(" end");
            Some((
                *name,
                if is_end {
                    format!("{}, {}", group.legend, label.to_lowercase())
                } else {
                    label.into()
                },
            ))
        })
    }

    /// Each once: the far end repeats the faults of what it has from the first.
    pub(super) fn remarks(
        &self,
        request: Option<&PlanRequest>,
        findings: &[Diagnostic],
    ) -> Vec<Remark> {
        let mut remarks = Vec::new();
        for finding in findings {
            let of_field = request
                .and_then(|it| it.option_of(finding))
                .map(|name| (name, finding.cause.as_str()));
            let of_flag = || finding.cause.strip_prefix("--")?.split_once([' ', ':']);
            let remark = match of_field
                .or_else(of_flag)
                .and_then(|(name, cause)| Some((self.input(name)?, cause)))
            {
                Some((input, cause)) => Remark {
                    input: Some(input),
                    cause: cause.trim_start().trim_start_matches("is ").into(),
                },
                None => Remark { input: None, cause: finding.to_string() },
            };
            if !remarks.contains(&remark) {
                remarks.push(remark);
            }
        }
        remarks
    }
}
