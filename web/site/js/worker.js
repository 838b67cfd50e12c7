// Runs the WebAssembly engine off the page's thread.

const runtime = import(new URL("../wasm_exec.js", import.meta.url).href);

/** @param {WebAssembly.Module} module */
async function start(module) {
  await runtime;
  const go = new Go();
  const instance = await WebAssembly.instantiate(module, go.importObject);
  go.run(instance).finally(() => postMessage({ failure: "it ran out of memory, or met a fault of its own" }));
  postMessage({ ready: true });
}

addEventListener("message", ({ data }) => {
  if (typeof data === "string") postMessage(slotscopeHandle(data));
  else start(data).catch((error) => postMessage({ failure: error.message }));
});

export {};
