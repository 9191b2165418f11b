/** Runs tasks on the worker one after another, and starts a new worker when the last is lost. */

import { CastoffError } from "./errors.js";
import { Session } from "./session.js";

/** @import { LoadOptions } from "./types.js" */

export class Queue {
  #options;
  /** @type {Session | undefined} */
  #session;
  /** @type {Promise<unknown>} */
  #last = Promise.resolve();
  closed = false;

  /** @param {LoadOptions} options */
  constructor(options) {
    this.#options = options;
  }

  /**
   * Run a task when those before it are done. An abort rejects at once. Python cannot be interrupted without
   * special HTTP headers, so aborting a task that has begun also ends its worker.
   * @template T
   * @param {(session: Session) => Promise<T>} task
   * @param {AbortSignal} [signal]
   * @returns {Promise<T>}
   */
  run(task, signal) {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      /** @type {Session | undefined} */
      let running;
      const abort = () => {
        running?.end(signal?.reason);
        reject(signal?.reason);
      };
      const begin = async () => {
        signal?.throwIfAborted();
        const session = await this.#liveSession();
        signal?.throwIfAborted();
        running = session;
        return task(session);
      };
      signal?.addEventListener("abort", abort);
      this.#last = this.#last
        .then(begin)
        .finally(() => signal?.removeEventListener("abort", abort))
        .then(resolve, reject);
    });
  }

  close() {
    this.closed = true;
    this.#session?.end(closedError("engine"));
  }

  async #liveSession() {
    if (this.closed) throw closedError("engine");
    if (!this.#session?.alive) {
      this.#session = new Session();
      await this.#session.start(this.#options);
    }
    return this.#session;
  }
}

/** @param {"engine" | "editor"} what */
export function closedError(what) {
  return new CastoffError({ kind: "closed", message: `This ${what} has been closed.` });
}
