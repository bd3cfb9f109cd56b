// The relief, from tiles that the desk draws.

import { address } from "./desk.js";
import { clamp } from "./view.js";

const DEEPEST = 13;
const KEPT = 300;

export class Relief {
  constructor(version, onChange) {
    Object.assign(this, { version, onChange, tiles: new Map() });
  }

  *tilesIn(view) {
    const zoom = Math.min(Math.floor(view.zoom + 0.25), DEEPEST);
    const corner = (pixel) => view.point(pixel).map((part) => clamp(Math.floor(part * 2 ** zoom), 0, 2 ** zoom - 1));
    const [[west, north], [east, south]] = [corner([0, 0]), corner(view.size)];
    for (let row = north; row <= south; row++) {
      for (let column = west; column <= east; column++) yield [zoom, column, row];
    }
  }

  load(view) {
    for (const [zoom, column, row] of this.tilesIn(view)) {
      const key = [zoom, column, row].join();
      const tile = this.tiles.get(key) ?? Object.assign(new Image(), {
        onload: this.onChange,
        onerror: () => this.tiles.delete(key),
        src: address("/map/relief", { zoom, column, row, version: this.version }),
      });
      this.tiles.delete(key);
      this.tiles.set(key, tile);
    }
    [...this.tiles.keys()].slice(0, -KEPT).forEach((key) => this.tiles.delete(key));
  }

  // A part of a coarser tile stands in for one that has not come yet.
  draw(pen, view) {
    const ratio = pen.getTransform().a;
    const corner = (column, row, zoom) => view.pixel([column / 2 ** zoom, row / 2 ** zoom]).map((it) => Math.round(it * ratio) / ratio);
    // Close up it would only be a blur.
    pen.globalAlpha = clamp((16.5 - view.zoom) / 6, 0, view.zoom < 8 ? 0.8 : 1);
    for (const [zoom, column, row] of this.tilesIn(view)) {
      const coarser = (steps) => this.tiles.get([zoom - steps, column >> steps, row >> steps].join());
      const steps = [0, 1, 2, 3, 4].find((it) => coarser(it)?.complete && coarser(it).naturalWidth);
      if (steps === undefined) continue;
      const [tile, parts] = [coarser(steps), 2 ** steps];
      const [[left, top], [right, bottom]] = [corner(column, row, zoom), corner(column + 1, row + 1, zoom)];
      const side = tile.naturalWidth / parts;
      pen.drawImage(tile, (column % parts) * side, (row % parts) * side, side, side, left, top, right - left, bottom - top);
    }
    pen.globalAlpha = 1;
  }
}
