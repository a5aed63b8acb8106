import { fetchSignedIn } from "./session.js";

const LONGEST_WAIT_MS = 5000;
const ASK_AT_MS = 2000;
const NO_LONGER_VISIBLE = 4404;

/** Follows a socket of ours until `signal` aborts. Each sends the whole state on connecting, so a gap loses nothing. */
export function follow(path, { onMessage, onConnection = () => {}, onOpen = null, signal }) {
  let waitMs = 250;
  let socket;
  function connect() {
    if (signal.aborted) return;
    socket = new WebSocket(new URL(path, location.origin.replace("http", "ws")));
    socket.onopen = onOpen;
    socket.onmessage = ({ data }) => {
      waitMs = 250;
      onConnection(true);
      onMessage(JSON.parse(data));
    };
    socket.onclose = ({ code }) => {
      if (signal.aborted) return;
      // The page itself says best why not, unless a form is already on its way to another.
      if (code === NO_LONGER_VISIBLE && !document.querySelector("form[aria-busy=true]")) return location.reload();
      if (waitMs > 500) onConnection(false);
      // A refused socket does not say why, so ask once whether the session has ended.
      if (waitMs === ASK_AT_MS) fetchSignedIn("/api/v1/account/").catch(() => {});
      setTimeout(connect, waitMs);
      waitMs = Math.min(2 * waitMs, LONGEST_WAIT_MS);
    };
  }
  signal.addEventListener("abort", () => socket.close());
  connect();
  // Says something to the server, and returns whether the socket was open for it.
  return (message) => socket?.readyState === WebSocket.OPEN && (socket.send(JSON.stringify(message)) ?? true);
}
