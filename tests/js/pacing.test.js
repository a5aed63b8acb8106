import assert from "node:assert/strict";
import test from "node:test";
import { throttled } from "../../static/js/lib/pacing.js";

test("calls during a run are folded into one more, which sees the latest state", async () => {
  let state = 1;
  const seen = [];
  const call = throttled(async () => seen.push(state), 0);
  const first = call();
  for (state of [2, 3, 4]) call();
  await first;
  assert.deepEqual(seen, [1, 4]);
});

test("a run that fails is reported, and later calls still run", async () => {
  const reported = [];
  globalThis.reportError = ({ message }) => reported.push(message);
  const call = throttled(() => Promise.reject(new Error(`failure ${reported.length + 1}`)), 0);
  await call();
  await call();
  assert.deepEqual(reported, ["failure 1", "failure 2"]);
});
