// A host's floating-point measurements as the numbers of a score document.

/** @import { Stack } from "./types.js" */

/** Hundredths of a host's unit are far below a pixel, and keep the exact arithmetic short. */
const STEPS = 100;

/** Rounds up, so that what fits in the document also fits in the host. @param {number} width */
export function needed(width) {
  return Math.max(0, Math.ceil(width * STEPS) / STEPS);
}

/** Rounds down, for the same reason. @param {number} width */
export function available(width) {
  return Math.max(1, Math.floor(width * STEPS)) / STEPS;
}

/**
 * @param {object} measure
 * @param {number} measure.min
 * @param {number} measure.ideal
 * @param {number} [measure.preamble]
 * @param {number} [measure.postamble]
 * @param {number} [measure.gutter]
 * @param {number} [measure.bars] How many measures a multi-bar rest stands for.
 * @param {boolean} [measure.pickup]
 * @param {string} [measure.mark]
 * @param {"force" | "prevent"} [measure.rule] For the barline before the measure.
 * @returns {Stack}
 */
export function stackOf({
  min,
  ideal,
  preamble = 0,
  postamble = 0,
  gutter = 0,
  bars = 1,
  pickup,
  mark,
  rule,
}) {
  const least = Math.max(needed(min), 1 / STEPS);
  return {
    min: least,
    ideal: Math.max(least, needed(ideal)),
    preamble: needed(preamble),
    postamble: needed(postamble),
    gutter: needed(gutter),
    bars: pickup ? 0 : bars,
    ...(pickup && { pickup }),
    ...(mark && { mark }),
    ...(rule && { break: rule }),
  };
}

/**
 * Sets properties of a host's object and returns the function that puts them back.
 *
 * @template {object} Target
 * @param {Target} target
 * @param {Partial<Target>} values
 */
export function override(target, values) {
  const keys = /** @type {(keyof Target)[]} */ (Object.keys(values));
  const before = Object.fromEntries(keys.map((key) => [key, target[key]]));
  Object.assign(target, values);
  return () => void Object.assign(target, before);
}
