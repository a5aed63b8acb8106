import assert from "node:assert/strict";
import test from "node:test";
import { EditHistory } from "../../static/js/editing/history.js";

function newStorage() {
  const items = new Map();
  return { getItem: (key) => items.get(key) ?? null, setItem: (key, value) => items.set(key, value) };
}

const edit = (revision, title) => ({ revision, changed: [{}], summary: [{ title, lines: [] }] });

function historyOfTwo(storage = newStorage()) {
  const history = new EditHistory(storage, "one scenario");
  history.record(edit(1, "Add a run"));
  history.record(edit(2, "Move a train"));
  return history;
}

test("an undone step is redone by undoing the revision that undid it", () => {
  const history = historyOfTwo();
  history.taken("undo", 3);
  assert.deepEqual(history.next("redo"), { revision: 3, title: "Move a train", lines: [] });
  assert.equal(history.next("undo").revision, 1);
});

test("a new edit ends what could be redone, unless it changed nothing", () => {
  const history = historyOfTwo();
  history.taken("undo", 3);
  history.record({ revision: 3, changed: [], summary: [] });
  assert.equal(history.next("redo").revision, 3);
  history.record(edit(4, "Rename"));
  assert.equal(history.next("redo"), undefined);
});

test("a skipped step leaves both lists", () => {
  const history = historyOfTwo();
  history.skip("undo");
  assert.deepEqual([history.next("undo").revision, history.next("redo")], [1, undefined]);
});

test("the next page finds the steps of its own scenario only", () => {
  const storage = newStorage();
  historyOfTwo(storage);
  assert.equal(new EditHistory(storage, "one scenario").next("undo").revision, 2);
  assert.equal(new EditHistory(storage, "another").next("undo"), undefined);
});
