import assert from "node:assert/strict";
import test from "node:test";
import { stationsCovering } from "../../static/js/diagram/closures.js";
import { belongs, shifted } from "../../static/js/diagram/layers.js";
import { inSight, trainAt, trainsOf } from "../../static/js/diagram/trains.js";

// Two trains of one run go from position 0 to 100 in ten minutes, at 07:00 and 08:00.
const positions = [0, 100, null, 0, 100, null];
const minutes = [420, 430, null, 480, 490, null];

function figure(swapped) {
  const [x, y] = swapped ? [minutes, positions] : [positions, minutes];
  const meta = { layer: "trains", line: "S1", trains: [1, 2].map((repetition) => ({ run: "S1 out", repetition })) };
  const closure = { x, y, line: {}, meta: { layer: "closures" } };
  return { data: [closure, { x, y, line: { color: "red" }, meta }], layout: { meta: { swapped } } };
}

const trains = trainsOf(figure(false));
const axesFor = (view) => ({ view, pixel: ({ position, minute }) => ({ x: position, y: minute - view[0] }) });
const repetitions = (some) => some.map(({ repetition }) => repetition);

test("trains are read back from their line's trace, whichever way the axes lie", () => {
  assert.deepEqual(repetitions(trains), [1, 2]);
  assert.deepEqual(trains[1].points, [
    { position: 0, minute: 480 },
    { position: 100, minute: 490 },
  ]);
  assert.deepEqual(trainsOf(figure(true)), trains);
});

test("a train is in sight if any part of it is", () => {
  assert.deepEqual(repetitions(inSight(trains, axesFor([425, 470]))), [1]);
  assert.deepEqual(repetitions(inSight(trains, axesFor([431, 479]))), []);
});

test("the pointer finds the nearest train, but only within reach", () => {
  const drawn = inSight(trains, axesFor([420, 540]));
  assert.equal(trainAt(drawn, { x: 50, y: 68 }).train.repetition, 2);
  assert.equal(trainAt(drawn, { x: 50, y: 35 }), null);
});

test("a choice is a whole run or one of its trains", () => {
  const chosen = (choice) => repetitions(trains.filter((train) => belongs(train, choice)));
  assert.deepEqual(chosen({ run: "S1 out", repetition: null }), [1, 2]);
  assert.deepEqual(chosen({ run: "S1 out", repetition: 2 }), [2]);
  assert.deepEqual(chosen({ run: "S2", repetition: 2 }), []);
});

test("shifting makes a copy", () => {
  assert.equal(shifted(trains[0], -3).points[1].minute, 427);
  assert.equal(trains[0].points[1].minute, 430);
});

test("a dragged closure covers whole sections, and at least one", () => {
  const stations = [..."ABCD"].map((node, index) => ({ node, position: 10 * index }));
  const covered = (low, high) =>
    stationsCovering(stations, low, high)
      .map(({ node }) => node)
      .join("");
  assert.equal(covered(12, 14), "BC");
  assert.equal(covered(10, 20), "BC");
  assert.equal(covered(5, 25), "ABCD");
  assert.equal(covered(-9, -5), "AB");
  assert.equal(covered(35, 40), "CD");
});
