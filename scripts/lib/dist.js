/** The steps of a build, in order. */

import fs from "node:fs";
import path from "node:path";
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
  void siteOnly;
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
