// A host's floating-point measurements as the numbers of a score document.

/** @import { ScoreDocument } from "./types.js" */

/** Fine enough that a system which just fits in the host fits here too, and short enough for exact arithmetic. */
const STEPS = 10_000;

/** Rounds up, so that what fits in the document also fits in the host. @param {number} width */
export function needed(width) {
  return Math.max(0, Math.ceil(width * STEPS) / STEPS);
}

/** Rounds down, for the same reason. @param {number} width */
export function available(width) {
  return Math.max(1, Math.floor(width * STEPS)) / STEPS;
}

/** What a break earns at each of these, in squared staff spaces: the same as in `castoff score`. */
const REWARDS = { repeat: 16, mark: 12, double: 8 };

/**
 * @typedef {object} Measure
 * @property {number} min
 * @property {number} ideal
 * @property {number} [preamble]
 * @property {number} [postamble]
 * @property {number} [gutter]
 * @property {number} [bars] How many measures a multi-bar rest stands for.
 * @property {boolean} [pickup]
 * @property {string} [mark]
 * @property {"repeat" | "double"} [landmark] What the barline before the measure is, if not a plain one.
 * @property {"force" | "prevent"} [rule] For that barline.
 */

/**
 * A score document, but for its width.
 *
 * @param {Measure[]} measures
 * @param {number} space The distance between two staff lines.
 * @returns {Omit<ScoreDocument, "width">}
 */
export function documentOf(measures, space) {
  const reward = (/** @type {keyof typeof REWARDS} */ place) => needed(REWARDS[place] * space ** 2);
  const stacks = measures.map((measure, index) => {
    const { preamble = 0, postamble = 0, gutter = 0, bars = 1, pickup, mark, landmark, rule } = measure;
    const min = Math.max(needed(measure.min), 1 / STEPS);
    return {
      min,
      ideal: Math.max(min, needed(measure.ideal)),
      preamble: needed(preamble),
      postamble: needed(postamble),
      gutter: needed(gutter),
      bars: pickup ? 0 : bars,
      ...(pickup && { pickup }),
      ...(mark && { mark }),
      // A repeat that starts after the opening pickup must not strand it.
      ...(landmark && index > 0 && !measures[index - 1].pickup && { penalty: -reward(landmark) }),
      ...(rule && { break: rule }),
    };
  });
  return {
    spacing: "elastic",
    preferences: { rehearsal_marks: reward("mark"), stranded_pickups: true },
    stacks,
  };
}

/** @param {unknown} isRepeat @param {unknown} isDouble @returns {Measure["landmark"]} */
export function landmarkOf(isRepeat, isDouble) {
  return isRepeat ? "repeat" : isDouble ? "double" : undefined;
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
