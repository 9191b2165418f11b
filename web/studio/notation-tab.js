/** The Notation tab. Its view is fetched when it is first needed, and Verovio only when a file is opened. */

import { part } from "./page.js";
import { work } from "./status.js";
import { keep } from "./storage.js";

/** @import { Host, NotationFile, NotationView } from "./side-view.js" */

export class NotationTab {
  /** The file on show, or the one kept from the last visit. @type {NotationFile | undefined} */
  file;
  /** @type {Promise<NotationView> | undefined} */
  #view;
  #host;

  /**
   * @param {unknown} kept
   * @param {Host} host
   */
  constructor(kept, host) {
    if (Object(kept).bytes instanceof Uint8Array) this.file = /** @type {NotationFile} */ (kept);
    this.#host = host;
  }

  /** @param {NotationFile} file */
  keep(file) {
    keep("notation", (this.file = file));
  }

  async show() {
    if (this.#view) return;
    await (this.file ? this.open(this.file) : work("Loading", () => this.#mounted()));
  }

  /** @param {NotationFile} file */
  open(file) {
    return work(`Opening ${file.name}`, async (job) => (await this.#mounted()).open(file, job));
  }

  #mounted() {
    return (this.#view ??= import("./score-view.js").then(({ mount }) =>
      mount(part("#notation"), this.#host),
    ));
  }
}
