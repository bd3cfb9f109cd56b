// The map of the plan page, on which a site or the two ends of a link are set.

import { Chart } from "./chart.js";
import { shape, stroke } from "./symbols.js";
import { apart, pointOf } from "./view.js";

const plan = document.querySelector(".plan");
const [form, placing] = [plan.querySelector("form"), plan.querySelector(".placing")];
const turns = [...placing.querySelectorAll("input")];
// As the desk has read them, in whatever spelling.
const read = JSON.parse(plan.dataset.sites ?? "[]");
const ends = (turns.length ? [["", "first end"], ["far-", "far end"]] : [["", "site"]]).map(([prefix, name], index) => {
  const [north, east, height] = ["latitude", "longitude", "site-height"].map((field) => form.elements[prefix + field]);
  const end = { name, fields: [north, east], height };
  return Object.assign(end, { place: read[index] ?? typed(end) });
});

function typed({ fields }) {
  const place = fields.map(({ value }) => (value.trim() ? Number(value.replace(",", ".")) : NaN));
  return Math.abs(place[0]) < 85 && Math.abs(place[1]) <= 180 ? place : null;
}

const pixelOf = ({ place }) => place && chart.view.pixel(pointOf(place));
const endAt = (pixel) => ends.find((end) => end.place && apart(pixelOf(end), pixel) < 14);

function outdate() {
  plan.querySelector("#outdated")?.removeAttribute("hidden");
  chart.redraw();
}

function set(end, pixel) {
  // The height was that of another place.
  if (end.place && end.height.value) {
    end.height.value = "";
    placing.querySelector("output").textContent = `The site height of the ${end.name} is cleared.`;
  }
  end.place = chart.view.place(pixel);
  end.fields.forEach((field, axis) => (field.value = end.place[axis].toFixed(6)));
  outdate();
}

function passTurn() {
  const unset = turns[ends.findIndex((end) => !end.place)];
  if (unset) unset.checked = true;
}

placing.hidden = false;
const chart = new Chart(plan.querySelector(".chart"), {
  scrolls: true,
  onClick(pixel) {
    const there = turns[ends.indexOf(endAt(pixel))];
    if (there && !there.checked && ends.every((end) => end.place)) return void (there.checked = true);
    set(ends[Math.max(turns.findIndex((turn) => turn.checked), 0)], pixel);
    passTurn();
  },
  onHover: (pixel) => endAt(pixel)?.name,
  grab(pixel) {
    const end = endAt(pixel);
    return end && ((to) => set(end, to));
  },
  draw(pen, view) {
    const pixels = ends.map(pixelOf).filter(Boolean);
    stroke(pen, "planned", [pixels], view.size);
    pixels.forEach((pixel) => shape(pen, "end", pixel));
  },
  name(labels) {
    for (const end of ends) if (end.place) labels.add("chosen", end.name, pixelOf(end));
    const [from, to] = ends.map(pixelOf);
    for (let step = 0; from && to && step <= 20; step++) {
      labels.keepClear([0, 1].map((axis) => from[axis] + ((to[axis] - from[axis]) * step) / 20), 4);
    }
  },
});

function showEnds() {
  const places = ends.map((end) => end.place).filter(Boolean);
  if (places.length) chart.show(chart.view.around(places, 0.55, places.length > 1 ? 16 : 11));
  passTurn();
}

form.oninput = ({ target }) => {
  const end = ends.find(({ fields }) => fields.includes(target));
  if (end) end.place = typed(end);
  outdate();
};
form.onchange = ({ target }) => ends.some(({ fields }) => fields.includes(target)) && showEnds();
// Cases would only distract here.
chart.hidden = new Set(["stands", "unknown", "shielded", "unjudged", "aside"]);
showEnds();
chart.load({});
