// <castoff-view> on a page of its own.

import assert from "node:assert/strict";
import { after, afterEach, beforeEach, test } from "node:test";
import { assertAccessible, startSite } from "./support/index.js";
import { barline, eventually, grip, hasBreaks, pull, says, shown, TWELVE } from "./support/studio.js";

const site = await startSite();
const page = await site.open("blank");
const view = page.locator("#one");
after(() => site.close());
afterEach(() => site.assertClean());

await page.evaluate(() => {
  globalThis.heard = [];
  for (const type of ["layout", "edit", "error"]) {
    addEventListener(`castoff-${type}`, ({ detail }) =>
      globalThis.heard.push(`${type} ${detail.result?.breaks ?? detail.error.kind}`),
    );
  }
});
const heard = () => page.evaluate(() => globalThis.heard.splice(0));
const write = (html) =>
  page.evaluate((html) => (document.body.innerHTML = `<main><h1>Views</h1>${html}</main>`), html);
const define = () => page.evaluate(() => import("./view/castoff-view.js").then(() => {}));
const TABLE = `<script type="text/plain">${"7,10\n".repeat(12)}</script>`;
beforeEach(heard);

test("a property, inline text and src all give a score, on one worker", async () => {
  await write(`<castoff-view id="one"></castoff-view><castoff-view id="two" width="60">${TABLE}</castoff-view>
    <castoff-view id="three" src="samples/schubert-heidenroeslein.json" readonly></castoff-view>`);
  await view.evaluate((view, score) => (view.document = score), TWELVE);
  await define();
  await hasBreaks(page, [0, 4, 8], "#one");
  await hasBreaks(page, [0, 6], "#two");
  await eventually(async () => assert.equal((await shown(page, "#three")).document?.title, "Heidenröslein"));
  assert.equal(page.workers().length, 1);
  assert.equal(await page.locator("#three .castoff-break:visible").count(), 0);
  await assertAccessible(page);
});

test("a drag fires a layout for each step, and one edit at its end", async () => {
  await write(`<castoff-view id="one" width="40">${TABLE}</castoff-view>`);
  await pull(page, grip(page, 4, "#one"), barline(page, 3, "#one"));
  await hasBreaks(page, [0, 3, 8], "#one");
  assert.deepEqual(await heard(), ["layout 0,4,8", "layout 0,3,8"]);
  await page.mouse.up();
  await page.waitForFunction(() => globalThis.heard.length > 0);
  assert.deepEqual(await heard(), ["edit 0,3,8"]);
});

test("steps of a gesture that are overtaken are never laid out", async () => {
  await view.evaluate((view, score) => view.open(score), TWELVE);
  await heard();
  await view.evaluate((view) =>
    Promise.all([1, 2, 3, 5].map((to) => view.apply({ op: "move", from: 4, to }, { gesture: "g" }))),
  );
  assert.deepEqual(await heard(), ["layout 0,5,9"]);
});

test("the width attribute lays the score out again, even while it is opening", async () => {
  await view.evaluate((view) => view.setAttribute("width", "60"));
  await eventually(async () => assert.equal((await shown(page, "#one")).document.width, "60"));
  await write(`<castoff-view id="one" width="40">${TABLE}</castoff-view>`);
  await view.evaluate(async (view) => {
    view.remove();
    await Promise.resolve();
    document.querySelector("main").append(view);
    await new Promise((resolve) => setTimeout(resolve));
    view.setAttribute("width", "30");
  });
  await hasBreaks(page, [0, 3, 6, 9], "#one");
});

test("a failure is shown and announced; open rejects instead", async () => {
  await write(`<castoff-view id="one" width="5">${TABLE}</castoff-view>`);
  await says(page.getByRole("alert"), /[Mm]easure 1 needs 7/);
  assert.deepEqual(await heard(), ["error no_layout"]);
  await view.evaluate((view) => view.setAttribute("width", "40"));
  await hasBreaks(page, [0, 4, 8], "#one");
  assert.equal(await view.evaluate((view) => view.open("7,x\n7,y").catch(({ kind }) => kind)), "input");
  assert.deepEqual(await heard(), ["layout 0,4,8"]);
});

test("the last score asked for wins", async () => {
  await write('<castoff-view id="one"></castoff-view>');
  await view.evaluate(
    (view, score) => Promise.all([view.open(score), view.open({ ...score, width: 60 })]),
    TWELVE,
  );
  assert.deepEqual(await heard(), ["layout 0,6"]);
});

test("edits outlast a removal from the page", async () => {
  await view.evaluate(async (view) => {
    await view.apply({ op: "force", index: 5 });
    view.remove();
    await new Promise((resolve) => setTimeout(resolve));
    document.querySelector("main").append(view);
  });
  await grip(page, 5, "#one").waitFor();
  assert.equal(await view.evaluate((view) => view.canUndo), false);
});

test("an exact result from elsewhere is drawn with no worker, at the screen's density", async () => {
  const result = await page.evaluate(
    async (score) => (await (await import("./castoff.js")).sharedEngine()).solve(score),
    TWELVE,
  );
  const dense = await site.open("blank", { deviceScaleFactor: 2 });
  await dense.evaluate(
    async ([score, result]) => {
      const { CastoffView } = await import("./view/castoff-view.js");
      document.body.appendChild(new CastoffView()).show(score, result);
    },
    [TWELVE, result],
  );
  assert.equal(
    await dense
      .locator("canvas")
      .first()
      .evaluate((canvas) => canvas.width / canvas.clientWidth),
    2,
  );
  assert.deepEqual([await dense.getByRole("listitem").count(), dense.workers().length], [3, 0]);
});

test("of 8,000 stacks, only what is in sight is drawn", async () => {
  await write('<castoff-view id="one" style="height: 600px"></castoff-view>');
  await view.evaluate((view) => view.open({ width: 40, stacks: Array(8000).fill({ min: 7, ideal: 10 }) }));
  for (const stack of [3, 4003, 7995]) {
    await view.evaluate((view, stack) => view.reveal(stack), stack);
    await grip(page, stack + 1, "#one").waitFor();
    assert.ok((await page.locator("canvas").count()) <= 6);
    assert.ok((await page.locator(".castoff-barline").count()) < 100);
  }
  await assert.rejects(
    view.evaluate((view) => view.toPNG()),
    /too long for one PNG/,
  );
});
