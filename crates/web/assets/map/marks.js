// Stations, their links and their cases. Where they crowd, one stands for all in its cell, so that
// the work of a frame is bounded by the size of the screen.

import { ask, latest } from "./desk.js";
import { stamp, stroke } from "./symbols.js";
import { apart, clamp, pointOf } from "./view.js";

// The last is drawn on top.
const MARKS = ["aside", "shielded", "unknown", "unjudged", "stands"];
const BEAMS_FROM_ZOOM = 11;
// With less room for each, stations are not named.
const PIXELS_PER_NAME = 6000;
// Names try to keep off so many symbols.
const MOST_AVOIDED = 1000;

export const keyOf = ({ administration, reference }) => `${administration} ${reference}`;

// Those of the things that are in view, each the first in its cell of so many pixels.
function thinned(things, view, cell) {
  const { left, top, scale, size: [width, height] } = view;
  const columns = Math.ceil(width / cell) + 1;
  const [taken, kept] = [new Uint8Array(columns * (Math.ceil(height / cell) + 1)), []];
  // The cells move with the map, so that nothing flickers.
  const [shiftX, shiftY] = [Math.floor(-left / cell), Math.floor(-top / cell)];
  for (const thing of things) {
    const x = thing.x * scale, y = thing.y * scale;
    if (x + left < 0 || y + top < 0 || x + left >= width || y + top >= height) continue;
    const index = (Math.floor(y / cell) - shiftY) * columns + Math.floor(x / cell) - shiftX;
    if (taken[index]) continue;
    taken[index] = 1;
    kept.push({ thing, pixel: [x + left, y + top] });
  }
  return kept;
}

export class Marks {
  constructor(us, onChange) {
    Object.assign(this, { us, onChange, stations: [], cases: [], links: [], dots: [], flags: [], askStations: latest() });
  }

  async load(filter) {
    const { stations, cases, unplaced } = await this.askStations("/map/stations", filter);
    this.stations = stations.map(([administration, reference, place, azimuth, channels]) => {
      const [[x, y], kind] = [pointOf(place), administration === this.us ? "ours" : "theirs"];
      return { x, y, kind, administration, reference, place, azimuth, channels, worst: null };
    });
    this.cases = cases.map(([index, kind]) => {
      const station = this.stations[index];
      return { x: station.x, y: station.y, kind, station };
    });
    this.cases.sort((a, b) => MARKS.indexOf(b.kind) - MARKS.indexOf(a.kind));
    for (const { station, kind } of this.cases) station.worst ??= kind;
    Object.assign(this, { unplaced, isLoaded: true });
    this.join();
  }

  async loadLinks() {
    this.allLinks = await ask("/map/links");
    if (this.isLoaded) this.join();
  }

  join() {
    const known = new Map(this.allLinks?.length ? this.stations.map((station) => [keyOf(station), station]) : []);
    const links = (this.allLinks ?? []).map(([administration, first, second, isStated]) => ({
      kind: isStated ? "stated" : "inferred",
      ends: [first, second].map((reference) => known.get(keyOf({ administration, reference }))),
    }));
    this.links = links.filter(({ ends }) => ends.every(Boolean));
    this.onChange();
  }

  // What the legend has not switched off.
  shown(hidden) {
    const off = [...hidden].join();
    if (this.cached?.off !== off || this.cached.of !== this.links) {
      const [stations, cases, links] = [this.stations, this.cases, this.links].map((all) => all.filter(({ kind }) => !hidden.has(kind)));
      this.cached = { off, of: this.links, stations, cases, links };
    }
    return this.cached;
  }

  drawStations(pen, view, hidden) {
    const { stations, cases, links } = this.shown(hidden);
    const scale = clamp(0.36 + (view.zoom - 7) * 0.16, 0.3, 1);
    for (const kind of ["inferred", "stated"]) {
      const hops = links.filter((link) => link.kind === kind).map(({ ends }) => ends.map(({ x, y }) => view.pixel([x, y])));
      stroke(pen, kind, hops.filter(([a, b]) => apart(a, b) > 3 && (view.holds(a, apart(a, b)) || view.holds(b))), view.size, Math.max(scale, 0.55));
    }
    this.dots = thinned(stations, view, 3);
    this.flags = thinned(cases, view, view.zoom < BEAMS_FROM_ZOOM ? 13 : 3);
    if (view.zoom >= BEAMS_FROM_ZOOM) {
      const beams = stations.filter(({ x, y, azimuth }) => azimuth !== null && view.holds(view.pixel([x, y]))).map((station) => {
        const [[x, y], angle] = [view.pixel([station.x, station.y]), (station.azimuth * Math.PI) / 180];
        return [[x, y], [x + 16 * Math.sin(angle), y - 16 * Math.cos(angle)]];
      });
      stroke(pen, "beam", beams, view.size);
    }
    for (const kind of ["theirs", "ours"]) stamp(pen, kind, pixelsOf(this.dots, kind), scale);
  }

  drawCases(pen, view) {
    const scale = clamp(0.6 + (view.zoom - 7) * 0.12, 0.55, 1);
    for (const kind of MARKS) stamp(pen, kind, pixelsOf(this.flags, kind), scale);
  }

  name(labels, view, chosen) {
    labels.symbols = (this.dots.length < MOST_AVOIDED ? this.dots : this.flags).slice(0, MOST_AVOIDED).map(({ pixel }) => pixel);
    if (view.zoom < BEAMS_FROM_ZOOM || this.dots.length * PIXELS_PER_NAME > view.size[0] * view.size[1]) return;
    this.dots.forEach(({ pixel }) => labels.keepClear(pixel, 5));
    for (const { thing, pixel } of this.dots) {
      if (!chosen || apart(pixel, chosen) > 3) labels.add("station", thing.reference, pixel);
    }
  }

  // The station whose symbol was drawn nearest to a pixel. A case lies on top.
  nearest(pixel, reach) {
    const nearest = (all) => all.filter((it) => apart(it.pixel, pixel) <= reach).sort((a, b) => apart(a.pixel, pixel) - apart(b.pixel, pixel))[0];
    const [flag, dot] = [nearest(this.flags), nearest(this.dots)];
    return flag && (!dot || apart(flag.pixel, pixel) <= Math.max(6, apart(dot.pixel, pixel))) ? flag.thing.station : dot?.thing;
  }

  // All that cannot be told apart from a station in this view, the most urgent first.
  beside(station, view) {
    const near = this.stations.filter(({ x, y }) => Math.hypot(x - station.x, y - station.y) * view.scale <= 4.5);
    return near.sort((a, b) => MARKS.indexOf(b.worst) - MARKS.indexOf(a.worst));
  }
}

function pixelsOf(drawn, kind) {
  return drawn.filter(({ thing }) => thing.kind === kind).map(({ pixel }) => pixel);
}
