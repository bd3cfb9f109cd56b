// The page of the map. All that is chosen on it is kept in its address.

import { choiceCard, stationCard } from "./card.js";
import { Chart } from "./chart.js";
import { address, counted, element, latest, number } from "./desk.js";
import { keyOf } from "./marks.js";
import { search } from "./search.js";
import { shape, showKey } from "./symbols.js";
import { pointOf } from "./view.js";

const NEAR_ZOOM = 11.5;

const atlas = document.querySelector(".atlas");
const [form, card, legend] = [".asking", ".card", ".legend"].map((name) => atlas.querySelector(name));
const query = new URLSearchParams(location.search);
const filter = () => Object.fromEntries(new FormData(form));
const askCard = latest();
// The station of the card, or one of those that it lists.
let chosen = null;

atlas.hidden = false;
const chart = new Chart(atlas.querySelector(".chart"), {
  onClick(pixel, reach) {
    const station = chart.marks.nearest(pixel, reach);
    if (station) choose(chart.marks.beside(station, chart.view));
    else showCard(null);
  },
  onHover(pixel) {
    return chart.marks.nearest(pixel, 9)?.reference;
  },
  draw(pen, view) {
    if (chosen) shape(pen, "chosen", view.pixel(pointOf(chosen.place)));
  },
  name(labels) {
    const pixel = chosen?.title && chart.view.pixel(pointOf(chosen.place));
    return pixel && labels.add("chosen", chosen.title, pixel) && pixel;
  },
  onRest: remember,
  onLoad: count,
});

function remember() {
  const { view, hidden } = chart;
  const at = view.place().map((degrees) => degrees.toFixed(5)).join();
  const station = chosen?.facts && keyOf(chosen);
  history.replaceState(null, "", address("/map", { ...filter(), station, hide: [...hidden].join(), at, zoom: view.zoom.toFixed(2) }));
}

function count() {
  const { stations, cases, links, allLinks, unplaced } = chart.marks;
  const counts = { ours: 0, theirs: 0, stated: 0, inferred: 0, stands: 0, unknown: 0, shielded: 0, unjudged: 0, aside: 0 };
  for (const all of [stations, cases, links]) for (const { kind } of all) counts[kind]++;
  for (const [kind, count] of Object.entries(counts)) {
    const isAwaited = !allLinks && ["stated", "inferred"].includes(kind);
    legend.querySelector(`[data-count=${kind}]`).textContent = isAwaited ? "…" : number(count);
  }
  const none = Object.values(filter()).some(Boolean) ? "No station fits these filters." : "The register is empty.";
  legend.querySelector("#tally").textContent = stations.length ? `${counted(stations.length, "station")} in all.` : none;
  const textContent = `Not on the map, for lack of a station: ${counted(unplaced, "case")}.`;
  Object.assign(legend.querySelector("#unplaced"), { textContent, hidden: !unplaced });
}

function showCard(station, content = []) {
  const close = element("button", { type: "button", className: "close", ariaLabel: "Close", onclick: closeCard }, "×");
  const hadFocus = card.contains(document.activeElement);
  card.replaceChildren(close, ...content);
  card.hidden = !content.length;
  if (hadFocus) card.focus({ preventScroll: true });
  card.scrollIntoView({ block: "nearest" });
  chosen = station;
  chart.show(station && !card.hidden ? clearOfCard(chart.view, station.place) : chart.view);
  remember();
}

// The card must not hide its own station.
function clearOfCard(view, place) {
  const [pane, cover] = [chart.canvas.parentElement, card].map((part) => part.getBoundingClientRect());
  const [[x, y], edge] = [view.pixel(pointOf(place)), cover.left - pane.left - 30];
  const isCovered = cover.top < pane.bottom && view.holds([x, y]) && x > edge && y < cover.bottom - pane.top + 20;
  return isCovered ? view.moved([x, y], [edge, y]) : view;
}

function closeCard() {
  showCard(null);
  chart.canvas.focus({ preventScroll: true });
}

function choose(stations) {
  if (stations.length === 1) open(stations[0]);
  else showCard(stations[0], choiceCard(stations, (station) => open(station, () => choose(stations))));
}

async function open({ administration, reference }, back) {
  const station = await chart.awaiting("The station", askCard("/map/station", { administration, reference }));
  if (station) showCard(station, stationCard(station, administration === chart.marks.us, back));
  return station;
}

function goTo({ place }) {
  chart.show(chart.view.at(place, Math.max(chart.view.zoom, NEAR_ZOOM)));
}

function load() {
  for (const link of legend.querySelectorAll("[data-list]")) link.href = address(link.dataset.list, filter());
  legend.querySelector("#tally").textContent = "Loading…";
  return chart.load(filter());
}

form.onsubmit = (event) => event.preventDefault();
form.onchange = ({ target }) => target.name && load();
atlas.addEventListener("keydown", ({ key }) => key === "Escape" && !card.hidden && closeCard());
search(form.querySelector("#search"), form.querySelector("#finds"), (find) => {
  goTo(find);
  if (find.reference) open(find);
  else showCard(find);
});
legend.querySelectorAll("canvas").forEach(showKey);
for (const box of legend.querySelectorAll("input")) {
  box.checked = !query.get("hide")?.split(",").includes(box.name);
  if (!box.checked) chart.hidden.add(box.name);
  box.onchange = () => {
    chart.hidden[box.checked ? "delete" : "add"](box.name);
    chart.show(chart.view);
  };
}

const [latitude, longitude, zoom] = `${query.get("at")},${query.get("zoom") ?? NEAR_ZOOM}`.split(",").map(parseFloat);
const hasView = Math.abs(latitude) <= 90 && Number.isFinite(longitude + zoom);
if (hasView) chart.show(chart.view.at([latitude, longitude], zoom));
const [, administration, reference] = query.get("station")?.match(/^(\S+) (.+)$/s) ?? [];
const asked = atlas.dataset.reference ? atlas.dataset : reference && { administration, reference };
if (asked) open(asked).then((station) => station && !hasView && goTo(station));
load();
chart.awaiting("The links", chart.marks.loadLinks());
