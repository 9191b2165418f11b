// The JavaScript editor under Node, against fresh layouts and a plain model of its history.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { importEngine, workers } from "./support/engine.js";

const { load } = await importEngine();
const engine = await load();
after(() => engine.close());

const stacksOf = (length) =>
  Array.from({ length }, (_, index) => ({ min: 7, ideal: 10 + ((index * 7) % 5), gutter: index % 3 }));
const SCORE = { width: 50, stacks: stacksOf(24) };
const crash = () => workers.at(-1).crash();
const forced = ({ document }) => document.stacks.flatMap((stack, i) => (stack.break === "force" ? [i] : []));

/** Whole numbers below a bound, from a fixed seed. */
function dice(seed) {
  return (bound) => (seed = (seed * 48271) % 2147483647) % bound;
}

function randomEdit(roll, { document, result }) {
  const index = roll(document.stacks.length);
  const edits = [
    { op: "change", index, set: { ideal: 8 + roll(20) } },
    { op: "change", index, set: { min: 99, ideal: 99 } },
    { op: "insert", index, stacks: stacksOf(1 + roll(4)) },
    { op: "delete", start: index, end: index + 1 },
    { op: ["force", "prevent", "clear", "unlock"][roll(4)], index },
    { op: "move", from: result.breaks[roll(result.breaks.length)], to: index },
    { op: "lock", start: index, end: index + 3 },
    { op: "configure", set: { width: 45 + roll(20), spacing: roll(2) ? "elastic" : null } },
    { op: "configure", set: { page: roll(2) ? { height: 60, system_height: 12 } : null } },
    ...["undo", "undo", "undo", "redo", "redo", "cancel"].map((op) => ({ op })),
  ];
  return edits[roll(edits.length)];
}

/** The documents that undo, redo and cancel must lead to. */
class History {
  past = [];
  future = [];
  constructor(present) {
    this.present = present;
  }

  follow({ op }, gesture, document) {
    const running = this.running;
    if (op === "undo" && this.past.length) this.#step(this.past, this.future);
    else if (op === "redo" && this.future.length) this.#step(this.future, this.past);
    else if (op === "cancel" && running) {
      this.#step(this.past, []);
      this.future = running.future;
    } else if (!["undo", "redo", "cancel"].includes(op)) {
      if (!gesture || running?.gesture !== gesture) {
        this.past.push(this.present);
        this.running = gesture && { gesture, future: this.future };
        this.future = [];
      }
      this.present = document;
    }
  }

  #step(from, to) {
    to.push(this.present);
    this.present = from.pop();
    this.running = undefined;
  }
}

for (const [seed, numbers] of [
  [1, "exact"],
  [2, "float"],
]) {
  test(`random edits, with crashes between them, equal fresh layouts (${numbers})`, async () => {
    const roll = dice(seed);
    const editor = await engine.edit(SCORE, { numbers });
    const history = new History(editor.document);
    let refused = 0;
    for (let step = 1; step <= 140; step++) {
      if (step % 50 === 0) await crash();
      const [edit, gesture] = [randomEdit(roll, editor), [undefined, "a", "a"][roll(3)]];
      const [before, context] = [editor.result, `step ${step}: ${JSON.stringify([edit, gesture])}`];
      const change = await editor.apply(edit, { gesture }).catch((error) => {
        assert.match(error.kind, /input|no_layout/, `${context} ${error.message}`);
        refused++;
      });
      if (change) history.follow(edit, gesture, editor.document);
      assert.deepEqual(editor.document, history.present, context);
      assert.deepEqual([editor.canUndo, editor.canRedo], [!!history.past.length, !!history.future.length]);
      assert.deepEqual(editor.result, await engine.solve(editor.document, { numbers }), context);
      const drawn = new Set(before.systems.map(({ positions }) => String(positions)));
      for (const [index, { positions }] of editor.result.systems.entries())
        assert.ok(drawn.has(String(positions)) || change.changed.includes(index), context);
    }
    assert.ok(refused > 5 && refused < 70, `${refused} edits were refused`);
  });
}

test("the steps of a drag that are overtaken never reach Python", async () => {
  const editor = await engine.edit(SCORE);
  const worker = workers.at(-1);
  const sent = worker.requests.length;
  const step = (index) => editor.apply({ op: "force", index }, { gesture: "drag" });
  const running = step(2);
  await worker.nextRequest();
  const changes = await Promise.all([running, ...[3, 4, 5, 6].map(step)]);
  assert.deepEqual(changes.map(Boolean), [true, false, false, false, true]);
  assert.equal(worker.requests.length, sent + 2);
  assert.deepEqual(forced(editor), [6]);
  await editor.undo();
  assert.deepEqual([editor.document, editor.canUndo], [SCORE, false]);
});

test("edits outside a gesture are never dropped", async () => {
  const editor = await engine.edit(SCORE);
  await Promise.all([3, 6, 9].map((index) => editor.apply({ op: "force", index })));
  assert.deepEqual(forced(editor), [3, 6, 9]);
});

test("an aborted edit changes nothing, and a gesture goes on in the next worker", async () => {
  const [editor, control] = [await engine.edit(SCORE), new AbortController()];
  await editor.apply({ op: "force", index: 3 });
  await editor.apply({ op: "force", index: 9 }, { gesture: 1 });
  const aborted = editor.apply({ op: "force", index: 10 }, { gesture: 1, signal: control.signal });
  await workers.at(-1).nextRequest();
  control.abort();
  await assert.rejects(aborted, { name: "AbortError" });
  assert.deepEqual(forced(editor), [3, 9]);

  await editor.apply({ op: "force", index: 11 }, { gesture: 1 });
  assert.deepEqual(forced(editor), [3, 11]);
  await editor.apply({ op: "cancel" });
  assert.deepEqual(forced(editor), [3]);
  await editor.undo();
  assert.deepEqual(editor.document, SCORE);
});

test("breaks that stability holds survive a crash", async () => {
  const editor = await engine.edit(SCORE, { stability: 1e6 });
  const held = editor.result.breaks;
  await editor.apply({ op: "configure", set: { width: 70 } });
  assert.notDeepEqual((await engine.solve(editor.document)).breaks, held);
  await crash();
  await editor.apply({ op: "change", index: 1, set: { ideal: 13 } });
  assert.deepEqual(editor.result.breaks, held);
});

test("closing finishes the waiting edits, frees Python's side, and refuses more", async () => {
  const editor = await engine.edit(SCORE);
  editor.apply({ op: "force", index: 3 });
  await editor.close();
  assert.deepEqual(forced(editor), [3]);
  assert.equal(JSON.parse(workers.at(-1).requests.at(-1)).call, "close");
  await assert.rejects(editor.undo(), { kind: "closed" });
});
