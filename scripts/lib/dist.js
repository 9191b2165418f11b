/** The steps of a build, in order. */

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { inRoot } from "./files.js";
import { addServiceWorker } from "./service-worker.js";
import { addSingleFile } from "./single-file.js";
import { buildSite } from "./site.js";

/** Marks a folder as ours, so that the next build may empty it. */
const MARKER = ".castoff-build";

/**
 * @param {string} out
 * @param {{siteOnly?: boolean}} [options] leave out the single file and the type declarations
 */
export async function buildAll(out, { siteOnly = false } = {}) {
  prepare(out);
  await buildSite(out);
  if (!siteOnly) {
    addDeclarations(out);
    await addSingleFile(out);
  }
  addServiceWorker(out);
}

/** @param {string} out */
function addDeclarations(out) {
  const options = ["--project", inRoot("web/tsconfig.declarations.json"), "--outDir", out];
  execFileSync(inRoot("node_modules/.bin/tsc"), options, { stdio: "inherit" });
  const entry = ["castoff", "types", "score-types"]
    .map((name) => `export * from "./engine/${name}.js";\n`)
    .join("");
  fs.writeFileSync(path.join(out, "castoff.d.ts"), entry);
  fs.appendFileSync(path.join(out, "view/castoff-view.d.ts"), 'import "./globals.js";\n');
}

/** @param {string} out */
function prepare(out) {
  fs.mkdirSync(out, { recursive: true });
  const names = fs.readdirSync(out);
  if (names.length > 0 && !names.includes(MARKER)) {
    throw new Error(`${out} holds files that are not from an earlier build. Name an empty folder.`);
  }
  for (const name of names) fs.rmSync(path.join(out, name), { recursive: true });
  fs.writeFileSync(path.join(out, MARKER), "");
}
