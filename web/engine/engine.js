/** The engine: Python in a worker, behind methods that return promises. */

import { Editor } from "./editor.js";
import { CastoffError } from "./errors.js";
import { assetUrls, encode } from "./session.js";

/** @import { Queue } from "./queue.js" */
/** @import { Cancellable, Document, LoadOptions, NumberOf, Numbers, Progress, Reading, ResultOf, ScoreDocument } from "./types.js" */

const VEROVIO = { toolkit: "verovio/verovio.mjs", module: "verovio/verovio-module.mjs" };

/** @param {string | ArrayBuffer | Uint8Array} data */
function toBytes(data) {
  if (typeof data === "string") return new TextEncoder().encode(data);
  return data instanceof ArrayBuffer ? new Uint8Array(data) : data;
}

export class Engine {
  #queue;
  #baseUrl;

  /**
   * Use `load`, which also waits until Python is ready.
   * @param {Queue} queue
   * @param {LoadOptions["baseUrl"]} baseUrl
   */
  constructor(queue, baseUrl) {
    this.#queue = queue;
    this.#baseUrl = baseUrl;
  }

  /**
   * Lay out a document. The result is what Python's `castoff.solve` returns; with `numbers: "float"`, plain
   * numbers stand in place of its exact strings.
   * @template {Document} D
   * @template {Numbers} [K="exact"]
   * @param {D} document
   * @param {Cancellable & {numbers?: K}} [options]
   * @returns {Promise<ResultOf<D, NumberOf<K>>>}
   */
  solve(document, { numbers, signal } = {}) {
    return this.#call({ call: "solve", document, numbers }, signal);
  }

  /**
   * Read a document from JSON, a table or EDN: text, or the bytes of a file.
   * @param {string | ArrayBuffer | Uint8Array} source
   * @param {Cancellable} [options]
   * @returns {Promise<Reading>}
   */
  read(source, { signal } = {}) {
    if (typeof source === "string") return this.#call({ call: "read", text: source }, signal);
    return this.#call({ call: "read" }, signal, toBytes(source));
  }

  /**
   * The same error with its line and column in the text that the document was read from.
   * @param {string} text
   * @param {CastoffError} error
   */
  async locate(text, error) {
    return new CastoffError(await this.#call({ call: "locate", text, error }));
  }

  /**
   * Lay out a score document and keep it open for edits.
   * @template {Numbers} [K="exact"]
   * @param {ScoreDocument} document
   * @param {Cancellable & {numbers?: K, stability?: number | string}} [options]
   * @returns {Promise<Editor<NumberOf<K>>>}
   */
  edit(document, { signal, ...options } = {}) {
    return Editor.open(this.#queue, document, options, signal);
  }

  /**
   * Work on a MusicXML or MEI score with Verovio, which is loaded on first use.
   * @param {Record<string, unknown>} request
   * @param {string | ArrayBuffer | Uint8Array} [source]
   * @param {Cancellable & {onProgress?: (progress: Progress) => void}} [options]
   * @returns {Promise<any>}
   */
  async score(request, source, { signal, onProgress } = {}) {
    const text = encode(request);
    const bytes = source === undefined ? undefined : toBytes(source);
    return this.#queue.run(
      async (session) =>
        session.call(text, { bytes, onProgress, verovio: await assetUrls(VEROVIO, this.#baseUrl) }),
      signal,
    );
  }

  get closed() {
    return this.#queue.closed;
  }

  /** End the worker. Whatever is running or waiting is rejected. */
  close() {
    this.#queue.close();
  }

  /**
   * @param {object} request
   * @param {AbortSignal} [signal]
   * @param {Uint8Array} [bytes]
   */
  async #call(request, signal, bytes) {
    const text = encode(request);
    return this.#queue.run((session) => session.call(text, { bytes }), signal);
  }
}
