/** The public names of castoff's JavaScript engine. */

import { Engine } from "./engine.js";
import { Queue } from "./queue.js";

export { Editor } from "./editor.js";
export { CastoffError } from "./errors.js";
export { Engine };

/** @import { LoadOptions } from "./types.js" */

/**
 * Start Python in a worker of its own.
 * @param {LoadOptions} [options]
 * @returns {Promise<Engine>}
 */
export async function load(options = {}) {
  const queue = new Queue(options);
  await queue.run(async () => {});
  return new Engine(queue, options.baseUrl);
}

/** @type {Promise<Engine> | undefined} */
let shared;
/** @type {Set<NonNullable<LoadOptions["onProgress"]>>} */
const listeners = new Set();

/**
 * The page's one engine, which every `<castoff-view>` uses. The first caller's `baseUrl` counts, and every
 * caller's `onProgress` is told how the start goes. After a failed start or a `close`, the next call starts anew.
 * @param {LoadOptions} [options]
 * @returns {Promise<Engine>}
 */
export async function sharedEngine({ baseUrl, onProgress } = {}) {
  if (onProgress) listeners.add(onProgress);
  const attempt = (shared ??= load({
    baseUrl,
    onProgress: (state) => listeners.forEach((tell) => tell(state)),
  }));
  try {
    const engine = await attempt;
    if (!engine.closed) return engine;
    if (shared === attempt) shared = undefined;
    return await sharedEngine({ baseUrl });
  } catch (error) {
    if (shared === attempt) shared = undefined;
    throw error;
  } finally {
    if (onProgress) listeners.delete(onProgress);
  }
}
