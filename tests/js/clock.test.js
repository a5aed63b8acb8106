import assert from "node:assert/strict";
import test from "node:test";
import { formatClock, minuteOf, parseClock, parseShift } from "../../static/js/lib/clock.js";

test("a time continues past midnight, and shows seconds only if it has some", () => {
  assert.deepEqual([0, 450, 450.5, 1510].map(formatClock), ["00:00", "07:30", "07:30:30", "25:10"]);
});

test("a time before midnight is one of the day before", () => {
  assert.equal(formatClock(-5), "23:55");
  assert.equal(minuteOf(-5), "55");
});

test("a time that rounds to the full hour carries over", () => {
  assert.equal(formatClock(59.999), "01:00");
  assert.equal(formatClock(-0.001), "00:00");
});

test("a time is read in each usual spelling", () => {
  assert.deepEqual(["7:30", "7.30", "0730", "730", " 07:30 "].map(parseClock), [450, 450, 450, 450, 450]);
  assert.deepEqual(["0", "7", "25:10"].map(parseClock), [0, 420, 1510]);
});

test("what is no time is null", () => {
  for (const text of ["", "7:60", "7:3", "-1", "seven", null]) assert.equal(parseClock(text), null, text);
});

test("a shift has a sign, decimals or seconds", () => {
  assert.deepEqual(["3", "+1,5", "-0.5", "−2:30", "2′30″"].map(parseShift), [3, 1.5, -0.5, -2.5, 2.5]);
  for (const text of ["", "-", "2:60", "soon"]) assert.equal(parseShift(text), null, text);
});
