//! A map with its countries, test lines, names, scale and legend.

use fwacoord_core::{
    Administration, Assignment, Basis, ChartLine, Elevation, Line, Metres, Position, View,
};

use super::relief::relief;
use super::svg::{BLUE, GREY, INK, Pixel, RED, Svg, WIDTH, dashed, round_step, stroke, text_width};
use crate::phrases::shortened;
use crate::towns::{self, KM_PER_DEGREE, TOWNS};

const HEIGHT: f64 = 460.0;
const LEGEND_ROW: f64 = 19.0;
const CREDIT_LINE: f64 = 12.0;
const CREDIT_LETTERS: usize = 108;
pub(super) const ORANGE: &str = "#c75b00";
pub(super) const VIOLET: &str = "#6a3fa0";
const BROWN: &str = "#5b3a12";
const LAND: [&str; 6] = ["#fbf3df", "#e3eef9", "#e7f3e3", "#efe6f6", "#fbe9e4", "#e0f2f0"];
/// A beam is drawn this long, down to this attenuation.
const BEAM_PIXELS: f64 = 70.0;
const BEAM_DEPTH_DB: f64 = 20.0;
const MOST_TOWNS: usize = 16;
/// Only labels of this size may cross the border.
const STATION_LABEL: f64 = 15.0;
/// For the six sides on which a label is tried.
const ANCHORS: [&str; 6] = ["start", "end", "middle", "middle", "start", "end"];

#[derive(Clone, Copy)]
pub(super) enum Symbol {
    Border,
    Preferential,
    Breach,
    WorstPoint,
    Transmitter,
    Receiver,
    Path,
    Link,
    Obstacle,
    TerrainPoint,
    Dot(&'static str),
}

impl Symbol {
    fn colour(self) -> &'static str {
        match self {
            Self::WorstPoint => RED,
            Self::TerrainPoint => BLUE,
            Self::Receiver => ORANGE,
            _ => INK,
        }
    }

    pub(super) fn line_style(self) -> String {
        match self {
            Self::Border => stroke(INK, 1.8),
            Self::Preferential => dashed(BLUE, 1.6),
            Self::Breach => stroke(RED, 5.0),
            Self::Link => stroke(VIOLET, 2.2),
            _ => dashed(ORANGE, 1.3),
        }
    }

    pub(super) fn draw(self, svg: &mut Svg, [x, y]: Pixel) {
        let filled = |colour| format!("fill=\"{colour}\" stroke=\"#fff\" stroke-width=\"1\"");
        match self {
            Self::Transmitter => svg.paths(
                [[[x, y - 8.0], [x + 7.0, y + 5.0], [x - 7.0, y + 5.0], [x, y - 8.0]]],
                &filled(INK),
            ),
            Self::Receiver => svg.paths(
                [[[x, y - 8.0], [x + 8.0, y], [x, y + 8.0], [x - 8.0, y], [x, y - 8.0]]],
                &filled(ORANGE),
            ),
            Self::WorstPoint => [(RED, 15.0), ("#fff", 10.0), (RED, 4.0)]
                .into_iter()
                .for_each(|(c, d)| svg.dots([[x, y]], c, d)),
            // Small enough to lie within the worst point's ring.
            Self::TerrainPoint => [("#fff", 10.0), (BLUE, 7.5)]
                .into_iter()
                .for_each(|(c, d)| svg.dots([[x, y]], c, d)),
            Self::Obstacle => {
                let cross = [-4.5, 4.5].map(|side| [[x - 4.5, y - side], [x + 4.5, y + side]]);
                svg.paths(cross, &stroke("#fff", 5.5));
                svg.paths(cross, &stroke(BROWN, 3.0));
            }
            Self::Dot(colour) => svg.dots([[x, y]], colour, 8.0),
            _ => svg.paths([[[x - 10.0, y], [x + 10.0, y]]], &self.line_style()),
        }
    }
}

/// A plate carrée that is true to scale in its middle, with north up.
pub(super) struct Map<'a> {
    basis: &'a Basis,
    pub(super) svg: Svg,
    centre: Position,
    pixels_per_km: f64,
    /// Left, top, right and bottom of what labels must keep clear of.
    taken: Vec<[f64; 4]>,
    /// Written last, on top of all lines.
    labels: Vec<(Pixel, String, f64, &'static str, &'static str)>,
    /// The corners of the drawn border, which lesser labels keep clear of.
    border: Vec<Pixel>,
    countries: Vec<(Administration, Vec<Vec<Pixel>>)>,
    zones: Vec<(String, Vec<Pixel>)>,
    /// The lines of the relief's credit; none without relief.
    relief_credit: Vec<String>,
}

impl<'a> Map<'a> {
    /// Shows all of `places`, and at least `least_km` from top to bottom.
    pub(super) fn new(
        basis: &'a Basis,
        places: &[Position],
        least_km: f64,
        terrain: Option<&dyn Elevation>,
        description: &str,
    ) -> Self {
        let span = |of: fn(&Position) -> f64| {
            let (low, high) = places
                .iter()
                .map(of)
                .fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)));
            (low.midpoint(high), (high - low) * KM_PER_DEGREE)
        };
        let ((latitude, tall), (longitude, wide)) = (span(|p| p.latitude), span(|p| p.longitude));
        let wide = wide * latitude.to_radians().cos();
        let pixels_per_km =
            ((WIDTH - 190.0) / wide).min((HEIGHT - 130.0) / tall).min(HEIGHT / least_km);
        let credit = terrain.map(|model| format!("Relief: {}.", model.credit()));
        let relief_credit: Vec<_> = credit
            .iter()
            .flat_map(|text| textwrap::wrap(text, CREDIT_LETTERS))
            .map(String::from)
            .collect();
        let mut map = Self {
            basis,
            svg: Svg::new(HEIGHT, description),
            relief_credit,
            centre: Position::new(latitude, longitude),
            pixels_per_km,
            taken: vec![[0.0, HEIGHT - 36.0, 170.0, HEIGHT], [WIDTH - 36.0, 0.0, WIDTH, 52.0]],
            labels: Vec::new(),
            border: Vec::new(),
            countries: Vec::new(),
            zones: Vec::new(),
        };
        map.svg.rectangle([0.0, 0.0], [WIDTH, HEIGHT], "#f1f2f4");
        for (country, rings) in basis.outlines(&map.view()) {
            let rings = map.project_all(&rings);
            let tint = LAND
                [basis.signatories().iter().position(|&s| s == country).unwrap_or(0) % LAND.len()];
            map.svg.paths(
                &rings,
                &format!(
                    "fill=\"{tint}\" fill-rule=\"evenodd\" stroke=\"#9aa3ae\" stroke-width=\".8\""
                ),
            );
            map.countries.push((country, rings));
        }
        let shading = |model| relief(model, [WIDTH, HEIGHT], pixels_per_km, |at| map.place(at));
        if let Some(png) = terrain.and_then(shading) {
            map.svg.picture(&png, [WIDTH, HEIGHT]);
        }
        map
    }

    fn view(&self) -> View {
        let metres = 1000.0 / self.pixels_per_km;
        View {
            centre: self.centre,
            radius: Metres(0.56 * WIDTH.hypot(HEIGHT) * metres),
            tolerance: Metres(0.6 * metres),
        }
    }

    pub(super) fn project(&self, place: Position) -> Pixel {
        let scale = KM_PER_DEGREE * self.pixels_per_km;
        let east =
            (place.longitude - self.centre.longitude) * self.centre.latitude.to_radians().cos();
        [WIDTH / 2.0 + east * scale, HEIGHT / 2.0 - (place.latitude - self.centre.latitude) * scale]
    }

    fn place(&self, [x, y]: Pixel) -> Position {
        let (scale, Position { latitude, longitude }) =
            (KM_PER_DEGREE * self.pixels_per_km, self.centre);
        let east = (x - WIDTH / 2.0) / scale / latitude.to_radians().cos();
        Position::new(latitude - (y - HEIGHT / 2.0) / scale, longitude + east)
    }

    pub(super) fn project_all(&self, paths: &[Vec<Position>]) -> Vec<Vec<Pixel>> {
        paths.iter().map(|path| path.iter().map(|&place| self.project(place)).collect()).collect()
    }

    pub(super) fn test_lines(
        &mut self,
        whose: Administration,
        preferential_toward: Option<Administration>,
    ) {
        for ChartLine { toward, line, zone, paths, .. } in
            self.basis.chart_lines(whose, &self.view())
        {
            let paths = self.project_all(&paths);
            if line == Line::Border {
                self.svg.paths(&paths, &Symbol::Border.line_style());
                self.border.extend(paths.iter().flatten().filter(|p| is_on_map(p)));
                let name = format!("zone {zone}");
                match self.zones.iter_mut().find(|known| known.0 == name) {
                    Some(known) => known.1.extend(paths.concat()),
                    None => self.zones.push((name, paths.concat())),
                }
            } else if preferential_toward == Some(toward) {
                self.svg.paths(&paths, &Symbol::Preferential.line_style());
            }
        }
    }

    fn reserve(&mut self, area @ [left, top, right, bottom]: [f64; 4]) -> bool {
        let is_inside = left > 2.0 && top > 2.0 && right < WIDTH - 2.0 && bottom < HEIGHT - 2.0;
        let is_free = is_inside
            && self
                .taken
                .iter()
                .all(|t| right < t[0] || t[2] < left || bottom < t[1] || t[3] < top);
        self.taken.extend(is_free.then_some(area));
        is_free
    }

    /// Beside a point, on the first side where there is room.
    fn label(
        &mut self,
        [x, y]: Pixel,
        text: &str,
        size: f64,
        colour: &'static str,
        gap: f64,
    ) -> bool {
        let width = text_width(text, size);
        let sides = [
            [gap, -size / 2.0],
            [-gap - width, -size / 2.0],
            [-width / 2.0, -gap - size],
            [-width / 2.0, gap],
            [gap, gap],
            [-gap - width, -gap - size],
        ];
        let sides = sides
            .map(|[dx, dy]| [x + dx, y + dy, x + dx + width, y + dy + size])
            .into_iter()
            .zip(ANCHORS);
        let crosses = |[l, t, r, b]: [f64; 4]| {
            self.border.iter().any(|p| (l..r).contains(&p[0]) && (t - 2.0..b + 2.0).contains(&p[1]))
        };
        let (clear, crossed): (Vec<_>, Vec<_>) = sides.partition(|side| !crosses(side.0));
        let mut sides =
            clear.into_iter().chain(crossed.into_iter().filter(|_| size >= STATION_LABEL));
        let Some(([left, top, right, _], anchor)) = sides.find(|side| self.reserve(side.0)) else {
            return false;
        };
        let x = match anchor {
            "start" => left,
            "end" => right,
            _ => x,
        };
        self.labels.push(([x, top + 0.85 * size], text.into(), size, colour, anchor));
        true
    }

    pub(super) fn beam(&mut self, station: &Assignment, colour: &str) {
        let ([x, y], pattern) = (self.project(station.site()), station.tabulated_pattern());
        let azimuth = station.azimuth_deg.unwrap_or_default().0;
        // Closer together round the main beam, which may be a fraction of a degree wide.
        let angles = (-60..=60).map(|step| 180.0 * (f64::from(step) / 60.0).powi(3));
        let rim = angles.map(|angle| {
            let length = BEAM_PIXELS * (1.0 - pattern.attenuation(angle) / BEAM_DEPTH_DB).max(0.0);
            let (east, north) = (azimuth + angle).to_radians().sin_cos();
            [x + length * east, y - length * north]
        });
        let style = format!(
            "fill=\"{colour}\" fill-opacity=\".13\" stroke=\"{colour}\" stroke-opacity=\".6\""
        );
        self.svg.paths([rim.collect::<Vec<_>>()], &style);
    }

    /// Symbols first, so that no label covers one.
    pub(super) fn marks(&mut self, marks: &[(Symbol, Position, String)]) {
        for &(symbol, place, _) in marks {
            let at @ [x, y] = self.project(place);
            symbol.draw(&mut self.svg, at);
            self.taken.push([x - 8.0, y - 8.0, x + 8.0, y + 8.0]);
        }
        for (symbol, place, text) in marks {
            let colour = symbol.colour();
            self.label(self.project(*place), &shortened(text, 24), STATION_LABEL, colour, 11.0);
        }
    }

    fn names(&mut self) {
        for (_, _, place) in self.basis.zone_limits() {
            let at = self.project(place);
            [(INK, 8.0), ("#fff", 4.5)]
                .into_iter()
                .for_each(|(colour, diameter)| self.svg.dots([at], colour, diameter));
        }
        for (name, points) in std::mem::take(&mut self.zones) {
            let visible: Vec<_> = points.into_iter().filter(is_on_map).collect();
            let mut spots = [2, 8, 5, 1, 9, 3, 7]
                .into_iter()
                .filter_map(|tenth| visible.get(visible.len() * tenth / 10));
            spots.any(|&at| self.label(at, &name, 13.0, INK, 6.0));
        }
        for (country, rings) in std::mem::take(&mut self.countries) {
            let grid = (1..12).flat_map(|i| {
                (1..10).map(move |j| [WIDTH * f64::from(i) / 12.0, HEIGHT * f64::from(j) / 10.0])
            });
            let is_deep = |&[x, y]: &Pixel| {
                [[-26.0, -16.0], [26.0, -16.0], [-26.0, 16.0], [26.0, 16.0]]
                    .iter()
                    .all(|d| encloses(&rings, [x + d[0], y + d[1]]))
            };
            let mut inside: Vec<_> = grid.filter(is_deep).collect();
            let middle = [0, 1]
                .map(|axis| inside.iter().map(|p| p[axis]).sum::<f64>() / inside.len() as f64);
            let off_middle = |p: &Pixel| (p[0] - middle[0]).hypot(p[1] - middle[1]);
            inside.sort_by(|a, b| off_middle(a).total_cmp(&off_middle(b)));
            if let Some([x, y]) = inside
                .into_iter()
                .find(|&[x, y]| self.reserve([x - 24.0, y - 11.0, x + 24.0, y + 11.0]))
            {
                self.labels.push(([x, y + 8.0], country.into(), 22.0, "#8a93a0", "middle"));
            }
        }
        let mut shown = 0;
        for (name, place) in TOWNS.iter() {
            let at @ [x, y] = self.project(*place);
            if shown < MOST_TOWNS
                && self.reserve([x - 3.0, y - 3.0, x + 3.0, y + 3.0])
                && self.label(at, name, 12.0, GREY, 5.0)
            {
                self.svg.dots([at], GREY, 4.5);
                shown += 1;
            }
        }
    }

    pub(super) fn finish(mut self, legend: &[(Symbol, &str)]) -> String {
        self.names();
        let svg = &mut self.svg;
        for (at, text, size, colour, anchor) in self.labels.iter().rev() {
            svg.text(*at, text, *size, colour, anchor);
        }
        let km = round_step(140.0 / self.pixels_per_km);
        let (end, y) = (14.0 + km * self.pixels_per_km, HEIGHT - 12.0);
        svg.paths([[[14.0, y - 5.0], [14.0, y], [end, y], [end, y - 5.0]]], &stroke(INK, 1.5));
        svg.text(
            [18.0, y - 7.0],
            &if km < 1.0 { format!("{:.0} m", km * 1000.0) } else { format!("{km} km") },
            12.0,
            INK,
            "start",
        );
        let x = WIDTH - 18.0;
        svg.paths(
            [vec![[x, 48.0], [x, 24.0]], vec![[x - 4.0, 31.0], [x, 24.0], [x + 4.0, 31.0]]],
            &stroke(INK, 1.5),
        );
        svg.text([x, 18.0], "N", 12.0, INK, "middle");

        let legend_height = 16.0
            + LEGEND_ROW * legend.len().div_ceil(3) as f64
            + CREDIT_LINE * (1 + self.relief_credit.len()) as f64;
        svg.height += legend_height;
        svg.rectangle([0.0, HEIGHT], [WIDTH, legend_height], "#fff");
        for (index, (symbol, words)) in (0u8..).zip(legend) {
            let at = [
                18.0 + 210.0 * f64::from(index % 3),
                HEIGHT + 14.0 + LEGEND_ROW * f64::from(index / 3),
            ];
            symbol.draw(svg, at);
            svg.text([at[0] + 17.0, at[1] + 4.5], words, 12.5, INK, "start");
        }
        let credits = format!(
            "Borders: {}. Towns: {}.",
            shortened(&self.basis.provenance().borders, 64),
            towns::CREDIT
        );
        for (above, line) in (0u8..).zip(self.relief_credit.iter().rev().chain([&credits])) {
            let y = HEIGHT + legend_height - 8.0 - CREDIT_LINE * f64::from(above);
            svg.text([8.0, y], line, 10.0, GREY, "start");
        }
        self.svg.finish()
    }
}

fn is_on_map([x, y]: &Pixel) -> bool {
    (0.0..WIDTH).contains(x) && (0.0..HEIGHT).contains(y)
}

fn encloses(rings: &[Vec<Pixel>], [x, y]: Pixel) -> bool {
    let edges = rings.iter().flat_map(|ring| ring.windows(2)).map(|pair| (pair[0], pair[1]));
    edges
        .filter(|(a, b)| {
            (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
        })
        .count()
        % 2
        == 1
}
