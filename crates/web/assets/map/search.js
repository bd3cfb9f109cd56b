// The box that finds stations and towns while one types.

import { element, latest, muted, number } from "./desk.js";

const PAUSE_MS = 150;

export function search(input, list, onFound) {
  const asking = latest();
  let finds = [], current = 0, timer, pending;

  function show(items) {
    list.replaceChildren(...items.filter(Boolean));
    list.hidden = !list.children.length;
    input.ariaExpanded = !list.hidden;
  }

  function highlight(index) {
    current = (index + finds.length) % finds.length;
    finds.forEach((_, at) => (list.children[at].ariaSelected = at === current));
    input.setAttribute("aria-activedescendant", `find-${current}`);
  }

  function take(find) {
    show([]);
    if (find) onFound(find);
  }

  async function look() {
    timer = null;
    const text = input.value.trim();
    finds = [];
    if (!text) return show([]);
    try {
      const { towns, stations, more } = await asking("/map/search", { text });
      if (text !== input.value.trim()) return;
      finds = [...towns, ...stations];
      const option = (find, at) => element("li", { id: `find-${at}`, role: "option", onclick: () => take(find) }, find.title, " ", muted(find.name));
      const note = more ? `${number(more)} more stations` : !finds.length && "No such station or town";
      show([...finds.map(option), note && element("li", {}, muted(note))]);
      highlight(0);
    } catch (error) {
      show([element("li", {}, error.message)]);
    }
  }

  input.oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(() => (pending = look()), PAUSE_MS);
  };
  input.onkeydown = async (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step || event.key === "Enter") event.preventDefault();
    if (step && !list.hidden) highlight(current + step);
    if (event.key === "Escape") show([]);
    if (event.key !== "Enter") return;
    // Enter may be quicker than the answer.
    clearTimeout(timer);
    await (timer || list.hidden ? look() : pending);
    if (finds.length) take(finds[current]);
  };
  input.onblur = () => show([]);
  list.onmousedown = (event) => event.preventDefault();
}
