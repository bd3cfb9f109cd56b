//! Each finding's arithmetic, line by line, to be redone with a calculator.

use fwacoord_core::{Assignment, Budget, Conflict, Interferer, Reading, Victim};

use crate::caveats::counts_cross_polar;
use crate::describe::antenna;
use crate::layout::Sheet;
use crate::phrases::{PFD_UNIT, angle, counted, distance, position, reference};

/// More stations side by side would not fit a printed page.
const COLUMNS: usize = 3;

type Term<'t, T> = (&'t str, &'t dyn Fn(&T) -> String);

/// One row for each term, and one column for each station.
fn sheets<T>(
    title: &str,
    parts: &[T],
    station: impl Fn(&T) -> &Assignment,
    terms: &[Term<'_, T>],
) -> Vec<Sheet> {
    let sheet = |parts: &[T]| {
        let row = |label: &str, cell: &dyn Fn(&T) -> String| {
            [label.into()].into_iter().chain(parts.iter().map(cell)).collect()
        };
        let mut rows = vec![
            row("Site", &|part| position(station(part).site())),
            row("Antenna", &|part| antenna(station(part))),
            row("Frequency and bandwidth B, MHz", &|part| {
                let station = station(part);
                format!(
                    "{}; {}",
                    station.tx_frequency_mhz.unwrap_or_default(),
                    station.bandwidth_mhz.unwrap_or_default()
                )
            }),
        ];
        rows.extend(terms.iter().map(|(label, cell)| row(label, cell)));
        Sheet {
            title: title.into(),
            columns: row("", &|part| format!(">{}", reference(station(part)))),
            rows,
        }
    };
    parts.chunks(COLUMNS).map(sheet).collect()
}

fn pfd_sheets(parts: &[(&Assignment, &Budget)]) -> Vec<Sheet> {
    type Part<'p> = (&'p Assignment, &'p Budget);
    let result = format!("= pfd, {PFD_UNIT}");
    let mut terms: Vec<Term<'_, Part<'_>>> = vec![
        ("Distance d to the worst point", &|(_, b)| distance(b.distance)),
        ("Bearing to it; angle off the main beam", &|(_, b)| {
            format!("{}; {}", angle(b.bearing.0), angle(b.off_axis.0))
        }),
        ("e.i.r.p., dBW", &|(_, b)| format!("{:.2}", b.eirp)),
        ("− 10 log B, with B at least 1", &|(_, b)| format!("{:.2}", b.bandwidth)),
        ("− attenuation of the antenna at that angle", &|(_, b)| format!("{:.2}", b.antenna)),
        ("− 10 log(4π d²), with d in metres", &|(_, b)| format!("{:.2}", b.spreading)),
    ];
    if parts.iter().any(|(_, budget)| budget.gas.0 > 0.0) {
        terms.push(("− gas loss", &|(_, b)| format!("{:.2}", b.gas)));
    }
    terms.push((&result, &|(_, b)| format!("{:.2}", b.pfd)));
    sheets("Budget", parts, |part| part.0, &terms)
}

fn total(title: &str, rows: impl IntoIterator<Item = (String, String)>) -> Sheet {
    Sheet {
        title: title.into(),
        columns: vec![String::new(), ">".into()],
        rows: rows.into_iter().map(|(a, b)| vec![a, b]).collect(),
    }
}

fn verdict(first: &str, reading: Reading) -> [(String, String); 3] {
    [
        (format!("{first}, {PFD_UNIT}"), format!("{:.2}", reading.pfd())),
        ("Limit".into(), format!("{:.2}", reading.limit())),
        ("Margin = limit − pfd, dB".into(), format!("{:.2}", reading.margin())),
    ]
}

fn risk_sheets(victim: &Victim<'_>) -> Vec<Sheet> {
    let receiver = victim.station;
    let (gain, loss) =
        (receiver.gain_dbi.unwrap_or_default(), receiver.feeder_loss_db.unwrap_or_default());
    let (shown, rest) = crate::strongest::shown_interferers(victim);
    let terms: [Term<'_, &Interferer<'_>>; 10] = [
        ("Distance; slant range s", &|i| {
            format!("{}; {}", distance(i.distance), distance(i.slant))
        }),
        ("Off its main beam; attenuation", &|i| {
            format!("{}; {:.2} dB", angle(i.off_axis[0].0), i.attenuations[0])
        }),
        ("Off the receiver's; attenuation", &|i| {
            format!("{}; {:.2} dB", angle(i.off_axis[1].0), i.attenuations[1])
        }),
        ("e.i.r.p., dBW", &|i| format!("{:.2}", i.station.eirp_dbw.unwrap_or_default())),
        ("+ the receiver's gain", &|_| format!("{gain:.2}")),
        ("− its feeder loss", &|_| format!("{loss:.2}")),
        ("− attenuation of both antennas", &|i| {
            let with = if counts_cross_polar(i) { "with cross-polar parts: " } else { "" };
            format!("{with}{:.2}", i.antennas)
        }),
        ("− free-space loss, 20 log(4π s / λ)", &|i| format!("{:.2}", i.path_loss)),
        ("− rejection by the two masks", &|i| format!("{:.2}", i.rejection)),
        ("= interference, dBW", &|i| format!("{:.2}", i.interference)),
    ];
    let mut all = sheets("Budget", &shown, |i| i.station, &terms);
    let rest = rest.map(|(count, sum)| {
        (format!("{} together, dBW", counted(count, "other")), format!("{sum:.2}"))
    });
    all.push(total(
        "Result",
        rest.into_iter().chain([
            ("Sum I, added in watts, dBW".into(), format!("{:.2}", victim.interference)),
            ("Noise N, dBW".into(), format!("{:.2}", victim.noise)),
            (
                "Threshold degradation = 10 log(1 + 10^((I − N)/10)), dB".into(),
                format!("{:.2}", victim.degradation),
            ),
        ]),
    ));
    all
}

pub(crate) fn budgets(conflict: &Conflict<'_>) -> Vec<Sheet> {
    match conflict {
        Conflict::Exceeds { station, level } => [
            pfd_sheets(&[(station, &level.budget)]),
            vec![total("Result", verdict("pfd", level.reading))],
        ]
        .concat(),
        Conflict::Sum { sum, stations, .. } => {
            let (shown, rest) = crate::strongest::shown_contributors(sum, stations);
            let parts: Vec<_> = shown.iter().map(|part| (part.station, &part.budget)).collect();
            let rest = rest.map(|(count, pfd)| {
                (format!("{} together", counted(count, "other")), format!("{pfd:.2}"))
            });
            let result = total(
                "Result",
                rest.into_iter().chain(verdict("Sum, added in watts", sum.reading)),
            );
            [pfd_sheets(&parts), vec![result]].concat()
        }
        Conflict::Interference { victim, .. } => risk_sheets(victim),
    }
}
