/** What the commands share: their options, and failing with a sentence in place of a stack trace. */

import { parseArgs } from "node:util";

/**
 * @param {string} usage
 * @param {import("node:util").ParseArgsConfig["options"]} options
 * @param {(values: Record<string, any>) => Promise<void>} work
 */
export async function command(usage, options, work) {
  try {
    const { values } = parseArgs({ options: { ...options, help: { type: "boolean", short: "h" } } });
    if (values.help) console.log(`Usage: ${usage}`);
    else await work(values);
  } catch (error) {
    const { message, code } = /** @type {NodeJS.ErrnoException} */ (error);
    const misused = String(code).startsWith("ERR_PARSE_ARGS");
    console.error(misused ? `${message}\nUsage: ${usage}` : message);
    process.exitCode = misused ? 2 : 1;
  }
}
