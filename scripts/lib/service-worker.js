/** Writes the service worker, with the list of the files that it keeps. */

import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { digest, filesUnder, inRoot, replaceOnce } from "./files.js";
import { SINGLE_FILE } from "./single-file.js";

const NAME = "service-worker.js";

/** @param {string} site */
export function addServiceWorker(site) {
  // Many hosts refuse to serve names that start with a dot.
  const wanted = (/** @type {string} */ name) =>
    !/^\.|\.(d\.ts|map)$/.test(name) && ![NAME, SINGLE_FILE].includes(name);
  const names = filesUnder(site).filter(wanted);
  const hashes = names.map((name) => {
    const hash = createHash("sha256").update(fs.readFileSync(path.join(site, name)));
    return [name, `sha256-${hash.digest("base64")}`];
  });
  const build = JSON.stringify({ id: digest(site, names), hashes: Object.fromEntries(hashes) }, null, 2);
  const source = fs.readFileSync(inRoot("web/offline", NAME), "utf8");
  fs.writeFileSync(path.join(site, NAME), replaceOnce(source, '{ id: "", hashes: {} }', build));
}
