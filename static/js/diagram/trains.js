// The trains of a figure, read back from its traces, and which of them is under the pointer.
const REACH = 8;

/** Each has the keys of `meta.trains`, a colour, and points: departure, arrival, departure, … */
export function trainsOf({ data, layout }) {
  return data
    .filter((trace) => trace.meta.layer === "trains")
    .flatMap((trace) => {
      const [positions, minutes] = layout.meta.swapped ? [trace.y, trace.x] : [trace.x, trace.y];
      let index = 0;
      return trace.meta.trains.map((train) => {
        const points = [];
        for (; positions[index] !== null; index++) points.push({ position: positions[index], minute: minutes[index] });
        index++;
        return { ...train, line: trace.meta.line, color: trace.line.color, points };
      });
    });
}

/** Those in sight, each with its `pixels`. */
export function inSight(trains, axes) {
  return trains
    .filter(({ points }) => points[0].minute <= axes.view[1] && points.at(-1).minute >= axes.view[0])
    .map((train) => ({ ...train, pixels: train.points.map((point) => axes.pixel(point)) }));
}

/** The nearest train within reach, and the index of the point at which the nearest piece of it begins. */
export function trainAt(trains, spot) {
  let nearest = null;
  for (const train of trains) {
    for (let piece = 0; piece < train.pixels.length - 1; piece++) {
      const distance = distanceToPiece(spot, train.pixels[piece], train.pixels[piece + 1]);
      if (distance < (nearest?.distance ?? REACH)) nearest = { train, piece, distance };
    }
  }
  return nearest;
}

function distanceToPiece(spot, a, b) {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const share = Math.min(Math.max(((spot.x - a.x) * dx + (spot.y - a.y) * dy) / (dx * dx + dy * dy || 1), 0), 1);
  return Math.hypot(a.x + share * dx - spot.x, a.y + share * dy - spot.y);
}
