// How everything looks, on the map and in its legend. No two things differ by colour alone.

export const INK = "#1c2430";
const [BLUE, SLATE, RED, AMBER, VIOLET] = ["#1660a8", "#5c6775", "#c8102e", "#f5b81c", "#6a3fa0"];

const LINES = {
  outline: { colour: "#9aa3ae", width: 0.8 },
  border: { colour: INK, width: 1.7 },
  preferential: { colour: BLUE, width: 1.3, dashes: [7, 5] },
  stated: { colour: VIOLET, width: 1.7 },
  inferred: { colour: VIOLET, width: 1.7, dashes: [2, 3] },
  beam: { colour: SLATE, width: 1.2 },
  planned: { colour: INK, width: 2.5 },
};

// Corners at a radius of 1; a circle has none.
const TRIANGLE = [[0, -1.2], [1.1, 0.75], [-1.1, 0.75]];
const DIAMOND = [[0, -1.1], [1.1, 0], [0, 1.1], [-1.1, 0]];
const SQUARE = [[-0.8, -0.8], [0.8, -0.8], [0.8, 0.8], [-0.8, 0.8]];
const CROSS = [[-0.6, -0.6], [0.6, 0.6], [0, 0], [-0.6, 0.6], [0.6, -0.6], [0, 0]];
const SHAPES = {
  stands: { radius: 6.5, corners: TRIANGLE, fill: RED, edge: "#fff" },
  unknown: { radius: 5.5, corners: DIAMOND, fill: AMBER, edge: "#6b4a00" },
  shielded: { radius: 5, corners: TRIANGLE.map(([x, y]) => [x, -y]), fill: "#fff", edge: "#94525c", width: 1.2 },
  unjudged: { radius: 6, corners: SQUARE, fill: "#d9590c", edge: "#fff" },
  aside: { radius: 7, corners: CROSS, edge: INK, width: 1.3 },
  ours: { radius: 3.6, fill: BLUE },
  theirs: { radius: 3, fill: "#fff", edge: SLATE, width: 1.3 },
  limit: { radius: 4, corners: SQUARE, fill: "#fff", edge: INK, width: 1.5 },
  chosen: { radius: 12, edge: INK, width: 2 },
  end: { radius: 7, fill: INK, edge: "#fff", width: 2.5 },
};

export function shape(pen, name, [x, y], scale = 1) {
  const { corners, fill, edge, width = 1 } = SHAPES[name];
  const radius = SHAPES[name].radius * scale;
  pen.beginPath();
  if (corners) corners.forEach(([dx, dy]) => pen.lineTo(x + dx * radius, y + dy * radius));
  else pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.closePath();
  Object.assign(pen, { fillStyle: fill, strokeStyle: edge, lineWidth: width * Math.min(scale + 0.2, 1) });
  if (fill) pen.fill();
  if (edge) pen.stroke();
}

// One shape at many pixels. Copying a picture is several times as fast as drawing it.
export function stamp(pen, name, pixels, scale) {
  const [picture, ratio] = [document.createElement("canvas"), pen.getTransform().a];
  const half = Math.ceil((SHAPES[name].radius * scale * 1.2 + 1) * ratio);
  picture.width = picture.height = 2 * half;
  const small = picture.getContext("2d");
  small.scale(ratio, ratio);
  shape(small, name, [half / ratio, half / ratio], scale);
  pen.save();
  pen.resetTransform();
  for (const [x, y] of pixels) pen.drawImage(picture, Math.round(x * ratio) - half, Math.round(y * ratio) - half);
  pen.restore();
}

// Leaves out what lies to one side of the canvas, where dashes would be counted for miles.
export function stroke(pen, name, paths, [right, bottom], scale = 1) {
  const { colour, width, dashes = [] } = LINES[name];
  const side = ([x, y]) => (x < 0) | ((x > right) << 1) | ((y < 0) << 2) | ((y > bottom) << 3);
  pen.save();
  Object.assign(pen, { strokeStyle: colour, lineWidth: width * scale, lineJoin: "round" });
  pen.setLineDash(dashes);
  for (const path of paths) {
    pen.beginPath();
    for (let index = 1, isDown = false; index < path.length; index++) {
      const isSeen = !(side(path[index - 1]) & side(path[index]));
      if (isSeen && !isDown) pen.moveTo(...path[index - 1]);
      if (isSeen) pen.lineTo(path[index][0], path[index][1]);
      isDown = isSeen;
    }
    pen.stroke();
  }
  pen.restore();
}

// Fills a canvas of 26 × 18 pixels with the symbol that it names.
export function showKey(canvas) {
  const [name, pen] = [canvas.dataset.symbol, canvas.getContext("2d")];
  Object.assign(canvas, { width: 78, height: 54 });
  pen.scale(3, 3);
  if (name in LINES) stroke(pen, name, [[[3, 9], [23, 9]]], [26, 18]);
  else if (name in SHAPES) shape(pen, name, [13, 9]);
  return canvas;
}
