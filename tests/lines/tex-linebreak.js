/**
 * Breaks paragraph documents with npm's tex-linebreak, for the differential test and the bench.
 *
 * Reads {documents, repeats} on standard input. Writes each document's breaks (null where it finds
 * none), and the least processor time of a round, without and with positions.
 */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

// Its bundle looks for the browser's global.
Object.assign(globalThis, { self: globalThis });
const tex = createRequire(import.meta.url)("tex-linebreak");

/**
 * @typedef {{items: object[], width: number | number[], tolerance: number,
 *   flagged_demerits?: number, fitness_demerits?: number}} Paragraph
 */

/** @type {{documents: Paragraph[], repeats: number}} */
const { documents, repeats } = JSON.parse(readFileSync(0, "utf8"));

/**
 * @param {Paragraph} paragraph
 * @returns {number[] | null}
 */
function breakLines({ items, width, tolerance, flagged_demerits = 0, fitness_demerits = 0 }) {
  try {
    return tex.breakLines(items, width, {
      maxAdjustmentRatio: tolerance,
      initialMaxAdjustmentRatio: tolerance,
      doubleHyphenPenalty: flagged_demerits,
      adjacentLooseTightPenalty: fitness_demerits,
    });
  } catch (error) {
    if (error instanceof tex.MaxAdjustmentExceededError) return null;
    throw error;
  }
}

function clock() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** @type {(number[] | null)[]} */
let found = [];
let breaking = Infinity;
let positioning = Infinity;
for (let round = 0; round < repeats; round++) {
  const start = clock();
  found = documents.map(breakLines);
  breaking = Math.min(breaking, clock() - start);
  found.forEach((breaks, index) => {
    const { items, width } = /** @type {Paragraph} */ (documents[index]);
    if (breaks) tex.positionItems(items, width, breaks, { includeGlue: true });
  });
  positioning = Math.min(positioning, clock() - start);
}

// Its list starts with a 0 for the paragraph's start.
const breaks = found.map((list) => list && list.slice(1));
process.stdout.write(JSON.stringify({ breaks, breaking, positioning }));
