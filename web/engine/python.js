/** Starts Pyodide inside the worker, with castoff importable. */

import { IN_NODE, download, importAtRunTime } from "./platform.js";

/** @import { Progress } from "./types.js" */
/** @typedef {Record<"loader" | "glue" | "wasm" | "lock" | "stdlib" | "wheel", string>} RuntimeUrls */

const WHEEL = "/castoff.whl";
/** Filled in by the build. */
const RUNTIME_BYTES = Number(process.env.CASTOFF_RUNTIME_BYTES);

/**
 * @param {RuntimeUrls} urls
 * @param {(progress: Progress) => void} progress
 * @returns {Promise<import("pyodide").PyodideAPI>}
 */
export async function startPython(urls, progress) {
  const [loader, glue, [wasm, lock, stdlib, wheel]] = await Promise.all([
    importAtRunTime(urls.loader),
    importAtRunTime(urls.glue),
    downloadAll([urls.wasm, urls.lock, urls.stdlib, urls.wheel], progress),
  ]);
  progress({ stage: "start", loaded: 0, total: 0 });
  // Pyodide only logs a failure to instantiate, and then waits for ever.
  if (!WebAssembly.validate(wasm))
    throw new Error("its WebAssembly file is damaged, or too new for this browser");

  const indexURL = IN_NODE
    ? await folderOf(urls.wasm)
    : offer({ "pyodide.asm.wasm": wasm, "python_stdlib.zip": stdlib });
  const pyodide = await loader.loadPyodide({
    indexURL,
    packageBaseUrl: indexURL,
    lockFileContents: new TextDecoder().decode(lock),
    createPyodideModule: glue.default,
  });
  pyodide.FS.writeFile(WHEEL, wheel);
  pyodide.runPython(`import sys; sys.path.append("${WHEEL}")`);
  return pyodide;
}

/**
 * @param {string[]} urls
 * @param {(progress: Progress) => void} progress
 */
async function downloadAll(urls, progress) {
  const responses = await Promise.all(urls.map(download));
  const failed = responses.findIndex((response) => !response.ok);
  if (failed >= 0) throw new Error(`${urls[failed]} answered with status ${responses[failed].status}`);

  // A compressing host states the compressed length, so the build tells us the true one.
  const total = RUNTIME_BYTES;
  let loaded = 0;
  return Promise.all(
    responses.map(async (response) => {
      const counter = new TransformStream({
        transform(chunk, stream) {
          loaded += chunk.length;
          progress({ stage: "download", loaded: Math.min(loaded, total), total });
          stream.enqueue(chunk);
        },
      });
      return new Uint8Array(await new Response(response.body?.pipeThrough(counter)).arrayBuffer());
    }),
  );
}

/**
 * Pyodide fetches its files from one folder under fixed names, but a bundler may have renamed them or made
 * them data: URLs. So we give it a folder that is no address, and answer for that folder ourselves.
 * @param {Record<string, Uint8Array<ArrayBuffer>>} files
 */
function offer(files) {
  const folder = "castoff://runtime/";
  const realFetch = globalThis.fetch;
  globalThis.fetch = async (resource, options) => {
    if (!String(resource).startsWith(folder)) return realFetch(resource, options);
    const name = String(resource).slice(folder.length);
    const type = name.endsWith(".wasm") ? "application/wasm" : "application/zip";
    const response = new Response(files[name], { headers: { "content-type": type } });
    delete files[name];
    return response;
  };
  return folder;
}

/** @param {string} url */
async function folderOf(url) {
  const { fileURLToPath } = await importAtRunTime("node:url");
  return fileURLToPath(new URL(".", url));
}
