// The mouse, fingers and keys on a chart.

import { apart, clamp } from "./view.js";

// A press that stays within so many pixels is a click.
const STILL = 5;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOM_KEYS = { "+": 1, "=": 1, "-": -1 };

// `page` may have onClick(pixel, reach), onHover(pixel), grab(pixel), which gives a function that
// drags what lies there, and scrolls, which leaves the wheel to the page until the map has the focus.
export function listen(chart, page) {
  const { canvas } = chart;
  const fingers = new Map();
  let press = null;
  const pixelOf = (event) => {
    const { left, top } = canvas.parentElement.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  const zoom = (steps, pixel = chart.view.middle) => chart.show(chart.view.moved(pixel, pixel, steps));
  const on = (name, act) => canvas.addEventListener(name, act, { passive: false });

  on("pointerdown", (event) => {
    if (event.button !== 0) return;
    const pixel = pixelOf(event);
    canvas.setPointerCapture(event.pointerId);
    fingers.set(event.pointerId, pixel);
    press = fingers.size === 1 ? { pixel, isStill: true, drag: page.grab?.(pixel) } : {};
  });
  on("pointermove", (event) => {
    const [from, to] = [fingers.get(event.pointerId), pixelOf(event)];
    if (!from) return chart.point(to, page.onHover?.(to));
    if (press.isStill && apart(press.pixel, to) < STILL) return;
    press.isStill = false;
    canvas.classList.add("held");
    fingers.set(event.pointerId, to);
    const other = [...fingers].find(([id]) => id !== event.pointerId)?.[1];
    if (press.drag) press.drag(to);
    else if (!other) chart.show(chart.view.moved(from, to));
    else {
      const between = ([x, y]) => [(x + other[0]) / 2, (y + other[1]) / 2];
      const steps = Math.log2(Math.max(apart(to, other), 1) / Math.max(apart(from, other), 1));
      chart.show(chart.view.moved(between(from), between(to), steps));
    }
  });
  for (const name of ["pointerup", "pointercancel"]) {
    on(name, (event) => {
      if (!fingers.delete(event.pointerId)) return;
      canvas.classList.remove("held");
      if (press.isStill && name === "pointerup") page.onClick(press.pixel, event.pointerType === "touch" ? 18 : 9);
    });
  }
  on("pointerleave", () => chart.point(null));
  on("dblclick", (event) => page.grab || zoom(1, pixelOf(event)));
  on("wheel", (event) => {
    if (page.scrolls && document.activeElement !== canvas && !event.ctrlKey) return;
    event.preventDefault();
    // A touchpad's pinch comes as small steps with Ctrl.
    const perUnit = event.deltaMode ? 0.15 : event.ctrlKey ? 0.015 : 0.004;
    zoom(clamp(-event.deltaY * perUnit, -1, 1), pixelOf(event));
  });
  on("keydown", (event) => {
    const [{ key }, { view }] = [event, chart];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key in ARROWS) chart.show(view.moved([0, 0], ARROWS[key].map((part) => part * (event.shiftKey ? 8 : 80))));
    else if (key in ZOOM_KEYS) zoom(ZOOM_KEYS[key]);
    else if (key === "Home") chart.show(chart.home());
    else if (key === "Enter") page.onClick(view.middle, 40);
    else return;
    event.preventDefault();
  });
  for (const button of chart.figure.querySelectorAll("[data-zoom]")) {
    button.onclick = () => (button.dataset.zoom ? zoom(Number(button.dataset.zoom)) : chart.show(chart.home()));
  }
}
