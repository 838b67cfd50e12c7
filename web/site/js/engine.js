// The way to the engine: in a Web Worker, or over a WebSocket to the program that serves the page.

/** @typedef {{ send(request: string): void, close(): void }} Transport */

/** @type {Transport | undefined} */
let transport;
/** @type {Map<number, { resolve(result: never): void, reject(error: Error): void }>} */
const pending = new Map();
let lastId = 0;

/** @param {string} text */
function receive(text) {
  const { id, result, error } = JSON.parse(text);
  const caller = pending.get(id);
  pending.delete(id);
  if (error) caller?.reject(new Error(error));
  else caller?.resolve(/** @type {never} */ (result));
}

export const engine = {
  /** @type {(cause: string) => void} Hears that an engine has stopped. */
  onLoss: () => {},
  // The page loads this module first, so that the engine starts while the rest arrives.
  ready: connect(),
};
// Whoever awaits it reports the failure.
engine.ready.catch(() => {});

/** Starts an engine, in place of any other. */
export async function connect() {
  transport?.close();
  transport = undefined;
  pending.clear();
  const response = await fetch("engine.json", { cache: "no-cache" });
  if (!response.ok)
    throw new Error(`engine.json could not be fetched (HTTP ${response.status}); "make web" builds the whole site`);
  const { transport: kind, bytes } = await response.json();
  transport = await new Promise((resolve, reject) => {
    /** @param {string} cause */
    const fail = (cause) => (transport ? engine.onLoss(cause) : reject(new Error(cause)));
    if (kind === "socket") {
      const socket = new WebSocket(new URL("socket", location.href).href.replace(/^http/, "ws"));
      socket.onmessage = ({ data }) => receive(data);
      socket.onclose = () => fail("the slotscope program does not answer; is it still running?");
      socket.onopen = () =>
        resolve({ send: (request) => socket.send(request), close: () => Object.assign(socket, { onclose: null }).close() });
      return;
    }
    const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    worker.onerror = (event) => fail(event.message || "its worker could not be started");
    worker.onmessage = ({ data }) => {
      if (typeof data === "string") receive(data);
      else if (data.failure) fail(data.failure);
      else if (data.ready) resolve({ send: (request) => worker.postMessage(request), close: () => worker.terminate() });
      else document.getElementById("loading-bar")?.setAttribute("value", data.progress);
    };
    worker.postMessage({ bytes });
  });
}

/**
 * @template {string} Op
 * @param {Op} op @param {Arguments} [args]
 * @returns {Promise<Op extends keyof Results ? Results[Op] : null>}
 */
export function ask(op, args = {}) {
  return new Promise((resolve, reject) => {
    pending.set(++lastId, { resolve, reject });
    transport?.send(JSON.stringify({ id: lastId, op, ...args }));
  });
}
