// Runs the WebAssembly engine off the page's thread.

/** @param {number} bytes the size of the whole, which a compressing host does not tell */
async function start(bytes) {
  const [response] = await Promise.all([fetch("../slotscope.wasm"), import(new URL("../wasm_exec.js", import.meta.url).href)]);
  if (!response.ok || !response.body) throw new Error(`slotscope.wasm could not be fetched (HTTP ${response.status})`);
  let [loaded, told] = [0, 0];
  const counting = new TransformStream({
    transform(chunk, stream) {
      loaded += chunk.length;
      // Each report repaints the page, which takes time from the download.
      if (loaded - told >= bytes / 10) {
        told = loaded;
        postMessage({ progress: loaded / bytes });
      }
      stream.enqueue(chunk);
    },
  });
  const go = new Go();
  // Not every host knows the type of a .wasm file.
  const typed = new Response(response.body.pipeThrough(counting), { headers: { "Content-Type": "application/wasm" } });
  const { instance } = await WebAssembly.instantiateStreaming(typed, go.importObject);
  go.run(instance).finally(() => postMessage({ failure: "it ran out of memory, or met a fault of its own" }));
  postMessage({ ready: true });
}

addEventListener("message", ({ data }) => {
  if (typeof data === "string") postMessage(slotscopeHandle(data));
  else start(data.bytes).catch((error) => postMessage({ failure: error.message }));
});

export {};
