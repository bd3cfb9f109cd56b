// Web Mercator. A place is [latitude, longitude], a point is [x, y] from 0 to 1 over the earth,
// and a pixel is [x, y] on the canvas.

const RADIANS = Math.PI / 180;
const EQUATOR_M = 40075017;
const ZOOMS = [5, 18];

export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
export const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

export function pointOf([latitude, longitude]) {
  return [(longitude + 180) / 360, 0.5 - Math.asinh(Math.tan(latitude * RADIANS)) / (2 * Math.PI)];
}

export function placeOf([x, y]) {
  return [Math.atan(Math.sinh((1 - 2 * y) * Math.PI)) / RADIANS, x * 360 - 180];
}

export class View {
  constructor(centre, zoom, size) {
    this.centre = centre.map((part) => clamp(part, 0, 1));
    this.zoom = clamp(zoom, ...ZOOMS);
    this.size = size;
    this.scale = 256 * 2 ** this.zoom;
    this.left = size[0] / 2 - this.centre[0] * this.scale;
    this.top = size[1] / 2 - this.centre[1] * this.scale;
    this.middle = [size[0] / 2, size[1] / 2];
    this.metresPerPixel = (EQUATOR_M * Math.cos(placeOf(this.centre)[0] * RADIANS)) / this.scale;
  }

  pixel(point) {
    return [this.left + point[0] * this.scale, this.top + point[1] * this.scale];
  }

  point([x, y]) {
    return [(x - this.left) / this.scale, (y - this.top) / this.scale];
  }

  place(pixel = this.middle) {
    return placeOf(this.point(pixel));
  }

  holds([x, y], margin = 0) {
    return x >= -margin && y >= -margin && x < this.size[0] + margin && y < this.size[1] + margin;
  }

  // What was under one pixel comes under the other, so many steps nearer.
  moved(from, to, steps = 0) {
    const [x, y] = this.point(from);
    const { zoom, scale, middle } = new View(this.centre, this.zoom + steps, this.size);
    return new View([x + (middle[0] - to[0]) / scale, y + (middle[1] - to[1]) / scale], zoom, this.size);
  }

  at(place, zoom) {
    return new View(pointOf(place), zoom, this.size);
  }

  // With all the places in `share` of it.
  around(places, share, nearest = 13) {
    const axes = [0, 1].map((axis) => places.map((place) => pointOf(place)[axis]));
    const [least, most] = [Math.min, Math.max].map((outermost) => axes.map((all) => outermost(...all)));
    const zooms = [0, 1].map((axis) => Math.log2((share * this.size[axis]) / 256 / (most[axis] - least[axis])));
    return new View([0, 1].map((axis) => (least[axis] + most[axis]) / 2), Math.min(nearest, ...zooms), this.size);
  }
}
