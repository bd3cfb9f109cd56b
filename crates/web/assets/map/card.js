// The card beside the map: one station, or several to choose from.

import { address, counted, element, muted, number } from "./desk.js";
import { showKey } from "./symbols.js";

const MOST_LISTED = 40;

function symbol(name) {
  const canvas = element("canvas", { ariaHidden: true });
  canvas.dataset.symbol = name;
  return showKey(canvas);
}

const link = (href, text, className = "") => element("a", { href, className }, text);

function list(all, item, rest) {
  const more = all.length > MOST_LISTED && element("li", {}, muted(`… and ${number(all.length - MOST_LISTED)} more. ${rest}`));
  return element("ul", {}, ...all.slice(0, MOST_LISTED).map((one) => element("li", {}, ...item(one))), more);
}

export function choiceCard(stations, onChoice) {
  const item = (station) => {
    const { administration, reference, channels, azimuth, worst, kind } = station;
    const facts = [administration, channels.length && `ch ${channels.join("+")}`, azimuth !== null && `${Math.round(azimuth)}°`];
    const words = [symbol(worst ?? kind), element("b", {}, reference), muted(` ${facts.filter(Boolean).join(" · ")}`)];
    return [element("button", { type: "button", onclick: () => onChoice(station) }, ...words)];
  };
  return [element("h2", {}, `${counted(stations.length, "station")} here`), list(stations, item, "Zoom in to tell them apart.")];
}

// `back` leads to the choice that it came from.
export function stationCard({ administration, reference, title, name, place, facts, cases, site_height_m }, isOurs, back) {
  const page = address(`/assignments/${encodeURIComponent(administration)}`, { reference });
  const plan = address("/plan", { latitude: place[0], longitude: place[1], "site-height": site_height_m });
  const item = (one) => [symbol(one.mark), link(`/cases/${one.number}`, `Case ${one.number}`), muted(` ${one.state}`), element("div", {}, one.title)];
  return [
    element("h2", {}, link(page, title)),
    name && element("div", {}, name),
    element("dl", { className: "facts" }, ...facts.flatMap(([label, text]) => [element("dt", {}, label), element("dd", {}, text)])),
    element("p", { className: "row screen" }, link(page, "Open", "button main"), isOurs && link(plan, "Plan from here", "button"),
      back && element("button", { type: "button", onclick: back }, "Others here")),
    element("h3", {}, cases.length ? counted(cases.length, "case") : "No case"),
    list(cases, item, "The station's page has them all."),
  ].filter(Boolean);
}
