// Countries, test lines and towns. An overview is kept, and more detail is asked for where the view rests.

import { ask, latest } from "./desk.js";
import { shape, stroke } from "./symbols.js";
import { apart, placeOf, pointOf } from "./view.js";

const TINTS = ["#fdf8ea", "#e9f1f9", "#ecf5e8", "#f2ecf7", "#fbeeea", "#e6f4f2"];
const OVERVIEW_M = 1500e3;
// The largest so many towns are written in bold.
const CITIES = 60;
const PIXELS_PER_TOWN = 16000;

const projected = (paths) => paths.map((path) => path.map(pointOf));
const reach = (view) => (Math.hypot(...view.size) / 2) * view.metresPerPixel;

function nameOnce(labels, style, text, pixels) {
  [true, false].some((isChoosy) => pixels.some((pixel) => labels.add(style, text, pixel, isChoosy)));
}

export class Land {
  constructor(onChange) {
    Object.assign(this, { onChange, towns: [], askOverview: latest(), askDetail: latest() });
  }

  async sheet(asking, centre, radius) {
    const [latitude, longitude] = placeOf(centre);
    const { countries, borders, preferential, limits } = await asking("/map/land", { latitude, longitude, radius, ...this.filter });
    return {
      centre,
      radius,
      countries: countries.map((country) => ({ ...country, rings: projected(country.rings) })),
      borders: borders.map(({ zone, paths }) => ({ zone, paths: projected(paths) })),
      preferential: projected(preferential),
      limits: limits.map(pointOf),
    };
  }

  async loadTowns() {
    this.towns = (await ask("/map/towns")).map(([name, place]) => ({ name, point: pointOf(place) }));
    this.onChange();
  }

  async load(home, filter) {
    Object.assign(this, { filter, wanted: null, detail: null });
    this.overview = await this.sheet(this.askOverview, home, OVERVIEW_M);
    this.onChange();
  }

  covers(sheet, view) {
    return sheet && apart(view.pixel(sheet.centre), view.middle) * view.metresPerPixel + reach(view) < sheet.radius;
  }

  async refine(view) {
    const radius = Math.max(2 * reach(view), 50);
    if (!this.covers(this.wanted, view) || this.wanted.radius > 1.6 * radius) {
      this.wanted = { centre: view.centre, radius, sheet: this.sheet(this.askDetail, view.centre, radius) };
    }
    this.detail = await this.wanted.sheet;
    this.onChange();
  }

  // The pixels of what the next calls draw.
  layOut(view) {
    const sheet = this.covers(this.detail, view) ? this.detail : this.overview;
    const pixels = (paths) => paths.map((path) => path.map((point) => view.pixel(point)));
    this.countries = sheet?.countries.map((country) => ({ ...country, rings: pixels(country.rings) })) ?? [];
    this.borders = sheet?.borders.map(({ zone, paths }) => ({ zone, paths: pixels(paths) })) ?? [];
    [this.limits, ...this.preferential] = sheet ? pixels([sheet.limits, ...sheet.preferential]) : [[]];
  }

  drawCountries(pen) {
    for (const { tint, rings } of this.countries) {
      pen.beginPath();
      for (const ring of rings) ring.forEach(([x, y], index) => (index ? pen.lineTo(x, y) : pen.moveTo(x, y)));
      pen.fillStyle = TINTS[tint % TINTS.length];
      pen.fill("evenodd");
    }
  }

  drawLines(pen, view, hidden) {
    stroke(pen, "outline", this.countries.flatMap((country) => country.rings), view.size);
    const scale = view.zoom < 7 ? 0.6 : 1;
    if (!hidden.has("preferential")) stroke(pen, "preferential", this.preferential, view.size, scale);
    if (!hidden.has("border")) stroke(pen, "border", this.borders.flatMap((border) => border.paths), view.size, scale);
    if (!hidden.has("limit") && view.zoom >= 7) this.limits.forEach((pixel) => shape(pen, "limit", pixel, view.zoom < 9 ? 0.7 : 1));
  }

  nameZones(labels, view) {
    for (const [zone, borders] of Map.groupBy(this.borders, (border) => border.zone)) {
      const seen = borders.flatMap((border) => border.paths.flat()).filter((pixel) => view.holds(pixel, -20));
      const text = view.zoom < 8.5 ? zone : `zone ${zone}`;
      if (seen.length) nameOnce(labels, "zone", text, [5, 3, 7, 1, 9].map((tenth) => seen[Math.floor((seen.length * tenth) / 10)]));
    }
  }

  // Each in the middle of its widest stretch on one of some rows, which move with the map.
  nameCountries(labels, { size: [width, height], top }) {
    for (const { name, rings } of this.countries) {
      const stretches = [];
      for (let y = 20 + (((top % 60) + 60) % 60); y < height - 20; y += 60) {
        const crossings = [];
        for (const ring of rings) {
          for (let index = 1; index < ring.length; index++) {
            const [a, b] = [ring[index - 1], ring[index]];
            if (a[1] > y !== b[1] > y) crossings.push(a[0] + ((y - a[1]) / (b[1] - a[1])) * (b[0] - a[0]));
          }
        }
        crossings.sort((a, b) => a - b);
        for (let index = 1; index < crossings.length; index += 2) {
          const [left, right] = [Math.max(crossings[index - 1], 0), Math.min(crossings[index], width)];
          if (right - left > 60) stretches.push({ wide: right - left, pixel: [(left + right) / 2, y] });
        }
      }
      const total = stretches.reduce((sum, it) => sum + it.wide, 0);
      const middle = [0, 1].map((axis) => stretches.reduce((sum, it) => sum + it.wide * it.pixel[axis], 0) / total);
      stretches.sort((a, b) => apart(a.pixel, middle) - apart(b.pixel, middle));
      nameOnce(labels, "country", name, stretches.map(({ pixel }) => pixel));
    }
  }

  nameTowns(pen, labels, view) {
    const most = (view.size[0] * view.size[1]) / PIXELS_PER_TOWN;
    pen.fillStyle = "#414b58";
    for (let rank = 0, named = 0, tried = 0; rank < this.towns.length && named < most && tried < 4 * most; rank++) {
      const pixel = view.pixel(this.towns[rank].point);
      if (!view.holds(pixel)) continue;
      tried++;
      if (!labels.add(rank < CITIES ? "city" : "town", this.towns[rank].name, pixel, rank >= CITIES)) continue;
      named++;
      pen.fillRect(pixel[0] - 1.5, pixel[1] - 1.5, 3, 3);
    }
  }
}
