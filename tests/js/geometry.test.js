import assert from "node:assert/strict";
import test from "node:test";
import { distanceToSegment, roundStep } from "../../static/js/lib/geometry.js";
import { LabelSpace } from "../../static/js/lib/label-space.js";

test("the distance to a segment is to its nearest point, which may be an end", () => {
  const [start, end] = [
    { x: 0, y: 0 },
    { x: 10, y: 0 },
  ];
  assert.equal(distanceToSegment({ x: 5, y: 3 }, start, end), 3);
  assert.equal(distanceToSegment({ x: 13, y: 4 }, start, end), 5);
  assert.equal(distanceToSegment({ x: 3, y: 4 }, start, start), 5);
});

test("a grid's step is the next round number", () => {
  assert.deepEqual([0.3, 1, 1.1, 3, 7, 150].map(roundStep), [0.5, 1, 2, 5, 10, 200]);
});

const label = { x: 50, y: 50, width: 40, height: 10 };

test("labels keep clear of each other and of the picture's edge", () => {
  const space = new LabelSpace(100, 100);
  assert.ok(space.claim(label));
  assert.ok(!space.claim({ ...label, y: 55 }));
  assert.ok(!space.claim({ ...label, x: 90, y: 20 }));
  assert.ok(space.claim({ ...label, y: 66 }));
});

test("a turned label takes the room that it covers", () => {
  const space = new LabelSpace(100, 100);
  assert.ok(space.claim({ ...label, angle: Math.PI / 2 }));
  assert.ok(!space.claim({ x: 50, y: 66, width: 4, height: 4 }));
  assert.ok(space.claim({ x: 66, y: 50, width: 4, height: 4 }));
});

test("a line may cross only the allowed share of a label, and a refused label takes no room", () => {
  const space = new LabelSpace(100, 100);
  space.addLine({ x: 50, y: 0 }, { x: 50, y: 100 });
  assert.ok(!space.claim(label, 0.01));
  assert.ok(space.claim(label, 0.2));
});
