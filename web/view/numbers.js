/** Numbers for drawing and reading. Nothing here feeds back into a layout. */

const FLOAT_DIGITS = 300;

/**
 * A float for a number as documents and results spell it: 12, "12.5" or "25/2". Missing is 0.
 * @param {unknown} value
 */
export function toNumber(value) {
  if (typeof value !== "string") return Number(value ?? 0);
  const [above = "", below] = value.split("/");
  if (below === undefined) return Number(above);
  // Exact costs run to thousands of digits, which would give Infinity / Infinity.
  const surplus = Math.max(0, Math.max(above.length, below.length) - FLOAT_DIGITS);
  return Number(`${above.trim()}e-${surplus}`) / Number(`${below.trim()}e-${surplus}`);
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
export function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}

/**
 * A number short enough to stand in a document that a person reads.
 * @param {number} value
 * @param {number} digits
 */
export function rounded(value, digits) {
  return Number(value.toPrecision(digits));
}

const plain = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/** @param {number} value */
export function short(value) {
  return (Math.abs(value) < 100_000 ? plain : compact).format(value).replace("-", "−");
}

/**
 * A share as a signed percentage: 0.06 is "+6%".
 * @param {number} share
 */
export function percent(share) {
  const whole = Math.round(share * 100);
  return whole === 0 ? "0%" : `${whole > 0 ? "+" : "−"}${short(Math.abs(whole))}%`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
