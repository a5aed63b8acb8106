// Sockets that reconnect. Each of ours sends its whole state on connecting, so a gap loses nothing.
import { fetchSignedIn } from "../lib/session.js";

const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 5000;
const REPORT_OFFLINE_AT_MS = 1000;
const CHECK_SESSION_AT_MS = 2000;
const NO_LONGER_VISIBLE = 4404;

/**
 * @template Message
 * @typedef {object} Listener
 * @property {(message: Message) => void} onMessage
 * @property {(isConnected: boolean) => void} [onConnection]
 * @property {AbortSignal} signal Ends the listening.
 */

/**
 * @template Message
 * @param {string} path
 * @param {Listener<Message> & { onOpen?: () => void }} listener
 * @returns {(message: object) => boolean} Sends a message, and says whether the socket was open for it.
 */
export function connect(path, { onMessage, onConnection, onOpen, signal }) {
  let waitMs = FIRST_WAIT_MS;
  /** @type {WebSocket | undefined} */
  let socket;
  function open() {
    if (signal.aborted) return;
    socket = new WebSocket(new URL(path, location.origin.replace("http", "ws")));
    socket.onopen = () => onOpen?.();
    socket.onmessage = ({ data }) => {
      waitMs = FIRST_WAIT_MS;
      onConnection?.(true);
      onMessage(JSON.parse(data));
    };
    socket.onclose = ({ code }) => {
      if (signal.aborted) return;
      // The reloaded page says why. A form that is being sent leads to another page anyway.
      if (code === NO_LONGER_VISIBLE && !document.querySelector("form[aria-busy=true]")) return location.reload();
      if (waitMs >= REPORT_OFFLINE_AT_MS) onConnection?.(false);
      // A refused socket does not say why, so ask once whether the session has ended.
      if (waitMs === CHECK_SESSION_AT_MS) fetchSignedIn("/api/v1/account/").catch(() => {});
      setTimeout(open, waitMs);
      waitMs = Math.min(2 * waitMs, LONGEST_WAIT_MS);
    };
  }
  signal.addEventListener("abort", () => socket?.close());
  open();
  return (message) => {
    if (socket?.readyState !== WebSocket.OPEN) return false;
    socket.send(JSON.stringify(message));
    return true;
  };
}

/** @typedef {{ listeners: Set<Listener<unknown>>, closer: AbortController, latest?: unknown }} SharedSocket */

/** @type {Map<string, SharedSocket>} */
const shared = new Map();

/**
 * Like `connect`, but all who listen to a path share one socket. A latecomer gets the latest message at once.
 * @template Message
 * @param {string} path
 * @param {Listener<Message>} listener
 */
export function subscribe(path, listener) {
  const own = /** @type {Listener<unknown>} */ (listener);
  const { listeners, closer, latest } = shared.get(path) ?? openShared(path);
  listeners.add(own);
  if (latest) own.onMessage(latest);
  own.signal.addEventListener("abort", () => {
    listeners.delete(own);
    if (listeners.size) return;
    closer.abort();
    shared.delete(path);
  });
}

/** @param {string} path */
function openShared(path) {
  /** @type {SharedSocket} */
  const entry = { listeners: new Set(), closer: new AbortController() };
  shared.set(path, entry);
  connect(path, {
    signal: entry.closer.signal,
    onConnection: (isConnected) => entry.listeners.forEach((listener) => listener.onConnection?.(isConnected)),
    onMessage(message) {
      entry.latest = message;
      entry.listeners.forEach((listener) => listener.onMessage(message));
    },
  });
  return entry;
}
