/** Pyodide under Node, for the compiler, the tests and the benches. */

import { loadPyodide } from "pyodide";
import { inRoot } from "./files.js";

/**
 * Start Pyodide with the packages of requirements-pyodide.txt importable.
 * @param {Record<string, string>} mounts folders of this machine, by their path inside Pyodide
 * @param {string} [stdLibURL] a compiled standard library, which starts faster than the stock one
 */
export async function startPyodide(mounts, stdLibURL) {
  const pyodide = await loadPyodide({
    stdLibURL,
    packageBaseUrl: inRoot("node_modules/pyodide/"),
    // The date makes the compiler's output depend on its input alone.
    env: { PYTHONPATH: "/packages", SOURCE_DATE_EPOCH: "1700000000" },
  });
  const folders = { "/packages": inRoot(".cache/pyodide-packages"), ...mounts };
  for (const [inside, outside] of Object.entries(folders)) pyodide.mountNodeFS(inside, outside);
  pyodide.runPython(`
import importlib, sys
sys.dont_write_bytecode = False
importlib.invalidate_caches()
`);
  return pyodide;
}
