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

/**
 * Downloads the engine while its worker starts.
 * @param {number} bytes the size of the whole, which a compressing host does not tell
 */
async function compile(bytes) {
  // Compiling takes every core, so the first text is painted before it. A hidden tab paints nothing.
  await new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve));
    setTimeout(resolve, 300);
  });
  const response = await fetch("slotscope.wasm");
  if (!response.ok || !response.body) throw new Error(`slotscope.wasm could not be fetched (HTTP ${response.status})`);
  let loaded = 0;
  const counting = new TransformStream({
    transform(chunk, stream) {
      loaded += chunk.length;
      // Each change repaints the page, which takes time from the download.
      const [bar, share] = [document.getElementById("loading-bar"), (loaded / bytes).toFixed(1)];
      if (bar?.getAttribute("value") !== share) bar?.setAttribute("value", share);
      stream.enqueue(chunk);
    },
  });
  // Not every host knows the type of a .wasm file.
  const headers = { "Content-Type": "application/wasm" };
  return WebAssembly.compileStreaming(new Response(response.body.pipeThrough(counting), { headers }));
}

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
      else resolve({ send: (request) => worker.postMessage(request), close: () => worker.terminate() });
    };
    compile(bytes).then((module) => worker.postMessage(module), reject);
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
