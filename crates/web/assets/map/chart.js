// A map on a canvas: its layers in their order, and when they are drawn.

import { listen } from "./gestures.js";
import { Labels } from "./labels.js";
import { Land } from "./land.js";
import { Marks } from "./marks.js";
import { Relief } from "./relief.js";
import { stroke } from "./symbols.js";
import { View } from "./view.js";

// If a frame takes longer, a moving map shifts its last picture and draws only now and then.
const SLOW_MS = 25;
const REST_MS = 150;

export class Chart {
  // `page` has draw(pen, view) and name(labels), which may give a pixel whose station needs no other
  // name. It may have onRest() and onLoad(), beside what `listen` takes.
  constructor(figure, page) {
    figure.hidden = false;
    const redraw = () => this.redraw();
    Object.assign(this, { figure, page, hidden: new Set(), troubles: new Map(), canvas: figure.querySelector("canvas"), cost: 0 });
    this.land = new Land(redraw);
    this.relief = figure.dataset.relief && new Relief(figure.dataset.relief, redraw);
    this.marks = new Marks(figure.dataset.us, () => (page.onLoad?.(), redraw()));
    this.view = new View([0, 0], 0, this.size());
    this.view = this.home();
    listen(this, page);
    new ResizeObserver(() => this.resize()).observe(this.canvas.parentElement);
    this.awaiting("The towns", this.land.loadTowns());
  }

  size() {
    const { clientWidth, clientHeight } = this.canvas.parentElement;
    return [Math.max(clientWidth, 1), Math.max(clientHeight, 1)];
  }

  // On paper the picture is only scaled.
  resize() {
    if (matchMedia("print").matches) return;
    this.show(new View(this.view.centre, this.view.zoom, this.size()));
  }

  home() {
    return this.view.around(JSON.parse(this.figure.dataset.home), 0.92);
  }

  // A map that lacks something must say so.
  async awaiting(what, work) {
    try {
      const result = await work;
      this.troubles.delete(what);
      return result;
    } catch (error) {
      this.troubles.set(what, `${what} could not be loaded. ${error.message}`);
    } finally {
      const [textContent = ""] = this.troubles.values();
      Object.assign(this.figure.querySelector(".trouble"), { textContent, hidden: !textContent });
    }
  }

  load(filter) {
    this.awaiting("The borders", this.land.load(this.home().centre, filter));
    this.show(this.view);
    return this.awaiting("The stations", this.marks.load(filter));
  }

  show(view) {
    this.view = view;
    clearTimeout(this.moving);
    this.moving = setTimeout(() => this.rest(), REST_MS);
    this.redraw();
  }

  rest() {
    this.moving = null;
    this.relief?.load(this.view);
    this.awaiting("The borders' detail", this.land.refine(this.view));
    this.page.onRest?.();
    this.redraw();
  }

  // Says where the mouse is, and what is there.
  point(pixel, words) {
    const [north, east] = pixel ? this.view.place(pixel).map((it) => it.toFixed(4)) : [];
    this.figure.querySelector(".pointer").textContent = pixel ? `${words ? `${words} · ` : ""}${north}°N ${east}°E` : "";
    this.canvas.classList.toggle("over", Boolean(words));
  }

  redraw() {
    this.frame ??= requestAnimationFrame((now) => {
      this.frame = null;
      const { view, drawn, canvas } = this;
      if (this.moving && drawn?.size === view.size && this.cost > SLOW_MS && now - this.drawnAt < 15 * this.cost) {
        const [left, top] = view.pixel(drawn.point([0, 0]));
        canvas.style.transform = `translate(${left}px, ${top}px) scale(${view.scale / drawn.scale})`;
        return;
      }
      Object.assign(this, { drawn: view, drawnAt: now });
      canvas.style.transform = "";
      this.draw(view);
      // The browser paints after we return, so only the next frame tells what it took.
      requestAnimationFrame(() => (this.cost = performance.now() - now));
    });
  }

  draw(view) {
    const { canvas, land, marks, hidden } = this;
    const [width, height] = view.size.map((side) => Math.round(side * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const pen = canvas.getContext("2d", { alpha: false });
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.fillStyle = "#eceef1";
    pen.fillRect(0, 0, ...view.size);
    land.layOut(view);
    land.drawCountries(pen);
    this.relief?.draw(pen, view);
    marks.drawStations(pen, view, hidden);
    land.drawLines(pen, view, hidden);

    const labels = new Labels(pen, view);
    drawScale(pen, view, labels);
    // Under the buttons.
    labels.taken.push([0, 0, 48, 120]);
    marks.name(labels, view, this.page.name(labels));
    if (!hidden.has("border")) land.nameZones(labels, view);
    land.nameCountries(labels, view);
    land.nameTowns(pen, labels, view);
    // No name of a place may hide a conflict.
    labels.write("country", "city", "town");
    marks.drawCases(pen, view);
    this.page.draw(pen, view);
    labels.write("zone", "station", "chosen", "scale");
  }
}

// True in the middle of the map.
function drawScale(pen, view, labels) {
  const most = 130 * view.metresPerPixel;
  const metres = [5, 2, 1].map((factor) => factor * 10 ** Math.floor(Math.log10(most))).find((it) => it <= most);
  const [right, y] = [14 + metres / view.metresPerPixel, view.size[1] - 12];
  stroke(pen, "border", [[[14, y - 6], [14, y], [right, y], [right, y - 6]]], view.size);
  labels.add("scale", metres < 1000 ? `${metres} m` : `${metres / 1000} km`, [(14 + right) / 2, y - 10]);
  labels.taken.push([0, y - 16, right + 6, y + 12]);
}
