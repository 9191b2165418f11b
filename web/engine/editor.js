/**
 * A score that is open for edits. Python holds the search tables and sends only what an edit changed. This
 * side keeps the whole document and result, and those of earlier steps, so that a lost worker loses no work.
 */

import { closedError } from "./queue.js";
import { encode } from "./session.js";

/** @import { Queue } from "./queue.js" */
/** @import { Session } from "./session.js" */
/** @import { Cancellable, Change, Edit, Numbers, Quantity, ScoreDocument, ScoreResult, System } from "./types.js" */

/**
 * @template N
 * @typedef {{document: ScoreDocument, result: ScoreResult<N>}} State
 */

/**
 * The state after an edit, from the state before it and Python's account of the difference.
 * @template N
 * @param {State<N>} state
 * @param {any} change
 * @returns {State<N>}
 */
function patched({ document, result }, { summary, runs, patch }) {
  const { start, removed, settings } = patch;
  const stacks = document.stacks.slice(0, start).concat(patch.stacks, document.stacks.slice(start + removed));
  /** @type {(run: any) => System<N>[]} */
  const systemsOf = ({ systems, from, count, shift }) =>
    systems ?? result.systems.slice(from, from + count).map((system) => shifted(system, shift));
  return { document: { ...settings, stacks }, result: { ...summary, systems: runs.flatMap(systemsOf) } };
}

/**
 * @template N
 * @param {System<N>} system
 * @param {number} shift
 * @returns {System<N>}
 */
function shifted(system, shift) {
  if (!shift) return system;
  const { start, end, at_min } = system;
  return { ...system, start: start + shift, end: end + shift, at_min: at_min.map((index) => index + shift) };
}

/** @template [N=string] */
export class Editor {
  #queue;
  #options;
  #state;
  /** @type {State<N>[]} */
  #past = [];
  /** @type {State<N>[]} */
  #future = [];
  /** @type {{name: unknown, future: State<N>[]} | undefined} the running gesture, and the redo steps it displaced */
  #gesture;
  /** @type {{session: Session, id: number, canUndo: boolean, canRedo: boolean} | undefined} our twin in Python */
  #twin;
  /** @type {{gesture: unknown, stale: boolean} | undefined} the edit queued last */
  #newest;
  #closed = false;

  /**
   * Use `engine.edit`.
   * @param {Queue} queue
   * @param {State<N>} state
   * @param {{numbers?: Numbers, stability?: Quantity}} options
   */
  constructor(queue, state, options) {
    this.#queue = queue;
    this.#state = state;
    this.#options = options;
  }

  /**
   * @internal
   * @param {Queue} queue
   * @param {ScoreDocument} document
   * @param {{numbers?: Numbers, stability?: Quantity}} options
   * @param {AbortSignal} [signal]
   * @returns {Promise<Editor<any>>}
   */
  static async open(queue, document, options, signal) {
    const request = encode({ call: "open", document, ...options });
    return queue.run(async (session) => {
      const { editor: id, result } = await session.call(request);
      const editor = new Editor(queue, { document: JSON.parse(request).document, result }, options);
      editor.#twin = { session, id, canUndo: false, canRedo: false };
      return editor;
    }, signal);
  }

  /** The document as edited. Each edit makes a new object; do not change it. */
  get document() {
    return this.#state.document;
  }

  /** Its layout. Each edit makes a new object, which shares the systems that stayed as they were. */
  get result() {
    return this.#state.result;
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /**
   * Make an edit. A refused edit rejects, and changes nothing. Edits that follow one another with the same
   * `gesture` replace one another and make one undo step; one that is replaced while it waits resolves to null.
   * @param {Edit} edit
   * @param {Cancellable & {gesture?: string | number}} [options]
   * @returns {Promise<Change<N> | null>}
   */
  async apply(edit, { gesture, signal } = {}) {
    if (this.#closed) throw closedError("editor");
    /** @type {Edit} */
    const copy = JSON.parse(encode(edit));
    if (gesture !== undefined && this.#newest?.gesture === gesture) this.#newest.stale = true;
    const ticket = (this.#newest = { gesture, stale: false });
    return this.#queue.run(
      async (session) => (ticket.stale ? null : this.#perform(session, copy, gesture)),
      signal,
    );
  }

  /** @param {Cancellable} [options] */
  undo(options) {
    return /** @type {Promise<Change<N>>} */ (this.apply({ op: "undo" }, options));
  }

  /** @param {Cancellable} [options] */
  redo(options) {
    return /** @type {Promise<Change<N>>} */ (this.apply({ op: "redo" }, options));
  }

  /** Free the editor's memory in Python, after the edits that are waiting. */
  async close() {
    this.#closed = true;
    if (!this.#twin?.session.alive) return;
    // If the worker is lost meanwhile, the memory went with it.
    await this.#queue.run((session) => this.#dropTwin(session)).catch(() => {});
  }

  /**
   * @param {Session} session
   * @param {Edit} edit
   * @param {unknown} gesture
   * @returns {Promise<Change<N>>}
   */
  async #perform(session, edit, gesture) {
    if (this.#twin?.session !== session) this.#twin = undefined;
    if (edit?.op === "undo" || edit?.op === "redo" || edit?.op === "cancel")
      return this.#travel(session, edit.op);

    const continues = gesture !== undefined && this.#gesture?.name === gesture;
    const base = (continues && this.#past.at(-1)) || this.#state;
    const change = this.#twin
      ? await this.#send(this.#twin, this.#state, edit, gesture)
      : await this.#reopen(session, base, edit, gesture);
    if (edit.op === "stability") {
      this.#options = { ...this.#options, stability: edit.cost };
    }
    if (!continues) {
      this.#past.push(base);
      this.#gesture = gesture === undefined ? undefined : { name: gesture, future: this.#future };
      this.#future = [];
    }
    return change;
  }

  /**
   * Undo, redo or cancel. Steps from before Python's last start are known only here.
   * @param {Session} session
   * @param {"undo" | "redo" | "cancel"} op
   */
  async #travel(session, op) {
    const before = this.#state;
    const [from, to] = op === "redo" ? [this.#future, this.#past] : [this.#past, this.#future];
    const target = op === "cancel" && !this.#gesture ? undefined : from.at(-1);
    if (!target) return { result: before.result, changed: [] };

    let change;
    if (this.#twin?.[op === "redo" ? "canRedo" : "canUndo"]) {
      change = await this.#send(this.#twin, before, { op });
    } else {
      await this.#dropTwin(session);
      this.#state = target;
      change = this.#allChanged();
    }
    from.pop();
    if (op === "cancel") this.#future = this.#gesture?.future ?? [];
    else to.push(before);
    this.#gesture = undefined;
    return change;
  }

  /**
   * @param {{session: Session, id: number}} twin
   * @param {State<N>} state what the twin holds now
   * @param {Edit} edit
   * @param {unknown} [gesture]
   * @returns {Promise<Change<N>>}
   */
  async #send({ session, id }, state, edit, gesture) {
    const change = await session.call(encode({ call: "edit", editor: id, edit, gesture }));
    this.#twin = { session, id, canUndo: change.can_undo, canRedo: change.can_redo };
    this.#state = patched(state, change);
    return { result: this.result, changed: change.changed };
  }

  /**
   * Make an edit on a new twin. A stability cost may be holding breaks that a fresh run would not find.
   * @param {Session} session
   * @param {State<N>} base
   * @param {Edit} edit
   * @param {unknown} gesture
   */
  async #reopen(session, { document, result: { breaks } }, edit, gesture) {
    const request = encode({ call: "open", document, held: breaks, ...this.#options });
    const { editor: id, result } = await session.call(request);
    try {
      await this.#send({ session, id }, { document, result }, edit, gesture);
    } catch (error) {
      if (session.alive) await session.call(encode({ call: "close", editor: id }));
      throw error;
    }
    return this.#allChanged();
  }

  /** @param {Session} session */
  async #dropTwin(session) {
    const twin = this.#twin;
    this.#twin = undefined;
    if (twin?.session === session) await session.call(encode({ call: "close", editor: twin.id }));
  }

  #allChanged() {
    return { result: this.result, changed: [...this.result.systems.keys()] };
  }
}
