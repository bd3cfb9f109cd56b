// Names on the map. The first to ask gets its room, and what finds none is left out.

import { INK } from "./symbols.js";

const FAMILY = 'system-ui, "Segoe UI", sans-serif';
const STYLES = {
  chosen: { size: 13, weight: 700, colour: INK, gap: 15 },
  station: { size: 11.5, weight: 400, colour: INK, gap: 9 },
  zone: { size: 12, weight: 700, colour: INK, gap: 7 },
  country: { size: 22, weight: 600, colour: "#7c8694", gap: 0 },
  city: { size: 13, weight: 600, colour: "#414b58", gap: 5, air: 14 },
  town: { size: 11.5, weight: 400, colour: "#4c5663", gap: 5, air: 22 },
  scale: { size: 11.5, weight: 400, colour: INK, gap: 0 },
};

export class Labels {
  constructor(pen, view) {
    Object.assign(this, { pen, view, taken: [], symbols: [], written: [] });
  }

  keepClear([x, y], half) {
    this.taken.push([x - half, y - half, x + half, y + half]);
  }

  isFree([left, top, right, bottom], air) {
    const isApart = (it) => right + air < it[0] || it[2] < left - air || bottom + air < it[1] || it[3] < top - air;
    return this.view.holds([left, top], -2) && this.view.holds([right, bottom], -2) && this.taken.every(isApart);
  }

  isBare([left, top, right, bottom]) {
    return !this.symbols.some((at) => at[0] > left - 5 && at[0] < right + 5 && at[1] > top - 5 && at[1] < bottom + 5);
  }

  // Beside a pixel, or on it if the style has no gap; if choosy, never under a symbol.
  // Says whether there was room.
  add(name, text, [x, y], isChoosy = false) {
    const { size, weight, colour, gap, air = 1 } = STYLES[name];
    if (air > 1 && !this.isFree([x, y, x, y], air)) return false;
    const font = `${weight} ${size}px ${FAMILY}`;
    if (font !== this.font) this.pen.font = this.font = font;
    const short = text.length > 28 ? `${text.slice(0, 27)}…` : text;
    const { width } = this.pen.measureText(short);
    const sides = [[gap, -size / 2], [-gap - width, -size / 2], [-width / 2, -gap - size], [-width / 2, gap]];
    const boxes = (gap ? sides : [[-width / 2, -size / 2]]).map(([dx, dy]) => [x + dx, y + dy, x + dx + width, y + dy + size]);
    const free = boxes.filter((it) => this.isFree(it, air));
    const box = free.find((it) => this.isBare(it)) ?? (isChoosy ? null : free[0]);
    if (!box) return false;
    this.taken.push(box);
    this.written.push({ name, font, colour, short, at: [box[0], box[1] + 0.85 * size] });
    return true;
  }

  // Those of some styles, with a white edge.
  write(...names) {
    const pen = Object.assign(this.pen, { strokeStyle: "#ffffffe0", lineWidth: 3.5, lineJoin: "round" });
    for (const { font, colour, short, at } of this.written.filter(({ name }) => names.includes(name))) {
      Object.assign(pen, { font: (this.font = font), fillStyle: colour });
      pen.strokeText(short, ...at);
      pen.fillText(short, ...at);
    }
  }
}
