import assert from "node:assert/strict";
import test from "node:test";

// Just enough of a browser for the module to load and to open sockets.
const sockets = [];
globalThis.document = Object.assign(new EventTarget(), { querySelector: () => null });
globalThis.addEventListener = () => {};
globalThis.location = new URL("https://railway.example/teams/");
globalThis.WebSocket = class {
  constructor(url) {
    this.url = String(url);
    sockets.push(this);
  }
  receive = (message) => this.onmessage({ data: JSON.stringify(message) });
  close = () => (this.isClosed = true);
};
const { subscribe } = await import("../../static/js/live/socket.js");

function listen(path) {
  const [heard, controller] = [[], new AbortController()];
  subscribe(path, { onMessage: ({ revision }) => heard.push(revision), signal: controller.signal });
  return { heard, leave: () => controller.abort() };
}

test("listeners to a path share one socket, and a latecomer hears the latest message", () => {
  const early = listen("/ws/inbox/1/");
  const socket = sockets.at(-1);
  for (const revision of [1, 2]) socket.receive({ revision });
  const late = listen("/ws/inbox/1/");
  socket.receive({ revision: 3 });
  assert.equal(sockets.at(-1), socket);
  assert.equal(socket.url, "wss://railway.example/ws/inbox/1/");
  assert.deepEqual(early.heard, [1, 2, 3]);
  assert.deepEqual(late.heard, [2, 3]);
});

test("a socket closes with its last listener, and the next one starts afresh", () => {
  const [first, second] = [listen("/ws/solves/1/"), listen("/ws/solves/1/")];
  const socket = sockets.at(-1);
  first.leave();
  socket.receive({ revision: 1 });
  assert.deepEqual([first.heard, second.heard, socket.isClosed], [[], [1], undefined]);
  second.leave();
  assert.ok(socket.isClosed);
  assert.deepEqual(listen("/ws/solves/1/").heard, []);
  assert.notEqual(sockets.at(-1), socket);
});
