import assert from "node:assert/strict";
import test from "node:test";
import { clockOf, describe, nearestTrain, span, stateOn } from "../../static/js/strip/trains.js";

// Four trains, half-hourly from 06:00.
const row = {
  id: "S1",
  first: 6 * 3600,
  every: 1800,
  daySets: [
    { ever: true, today: true, name: "1 and 2 April" },
    { ever: true, today: false, name: "1 April" },
    { ever: false, today: false, name: "cancelled" },
  ],
  trains: [0, 0, 1, 2],
  links: [{ name: "to the IC", holds: [1, 2], lapsed: [] }],
};

test("a time picks the nearest train that there is", () => {
  assert.deepEqual(
    [5, 6.2, 6.3, 23].map((hour) => clockOf(row, nearestTrain(row, hour * 3600))),
    ["06:00", "06:00", "06:30", "07:30"],
  );
  assert.equal(nearestTrain({ ...row, every: 0, trains: [0] }, 9 * 3600), 0);
});

test("a tick shows how its train differs on the day on show", () => {
  const states = (shown) => span(0, 3).map((train) => stateOn(shown, train, "2027-04-02"));
  const daySets = row.daySets.map((days) => ({ ...days, today: days.ever }));
  assert.deepEqual(states({ ...row, daySets }), ["", "", "some", "cancelled"]);
  assert.deepEqual(states(row), ["", "", "off", "cancelled"]);
});

test("a selection may be dragged backwards", () => {
  assert.deepEqual(span(3, 1), [1, 2, 3]);
});

test("a selection names each link that cancelling it would end, once", () => {
  assert.equal(describe(row, [1, 2, 3]), "3 trains of S1, 06:30–07:30. Cancelling would let lapse: to the IC.");
});
