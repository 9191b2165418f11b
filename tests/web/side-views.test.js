// The studio's Lyrics and Text tabs, used as a person uses them, and read back from their pictures.

import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { assertAccessible, startSite } from "./support/index.js";

const HOSTILE = "<img/src=x/onerror=alert(1)>";
let site;
let page;

before(async () => {
  site = await startSite();
  page = await site.open("", { viewport: { width: 1400, height: 1000 } });
  await idle();
});
after(() => site.close());

const idle = () => page.waitForSelector(".stage[aria-busy=false]");
const sheet = (method) => page.locator(`.side:not([hidden]) [data-method=${method}]`);
const source = async () => JSON.parse(await page.inputValue("#source"));
const labels = (method) =>
  sheet(method)
    .locator("svg")
    .evaluateAll((all) => all.map((svg) => svg.ariaLabel));

async function figures(method) {
  const [names, values] = await Promise.all(
    ["dt", "dd"].map((tag) => sheet(method).locator(tag).allTextContents()),
  );
  return Object.fromEntries(names.map((name, at) => [name, values[at]]));
}

/** Does something, and waits until the pictures have been drawn anew. */
async function redrawn(action) {
  await page.evaluate(() =>
    document.querySelectorAll(".side-sheet svg").forEach((svg) => svg.classList.add("old")),
  );
  await action();
  await sheet("optimal").locator("svg:not(.old)").first().waitFor();
  await idle();
}

const paste = (document) => redrawn(() => page.fill("#source", JSON.stringify(document)));

/** The engine's own answer for the document in the text box. */
async function solved(changes) {
  return page.evaluate(
    async (document) =>
      (await (await import(new URL("castoff.js", location.href))).sharedEngine()).solve(document),
    { ...(await source()), ...changes },
  );
}

describe("lyrics", () => {
  /** For each line and verse, the left and right of every syllable and hyphen on the screen. */
  const extents = () =>
    sheet("optimal")
      .locator("svg")
      .evaluateAll((lines) =>
        lines.flatMap((line) => {
          const { left, right } = line.getBoundingClientRect();
          const verses = Object.values(
            Object.groupBy(line.querySelectorAll(".lyrics text"), (text) => text.getAttribute("y")),
          );
          return verses.map((texts) => ({
            left,
            right,
            boxes: texts.map((text) => text.getBoundingClientRect().toJSON()).sort((a, b) => a.left - b.left),
          }));
        }),
      );

  async function assertClear() {
    const verses = await extents();
    assert.ok(verses.length > 2);
    for (const { left, right, boxes } of verses) {
      assert.ok(boxes[0].left > left - 2 && boxes.at(-1).right < right + 2, "A syllable leaves its line");
      boxes.slice(1).forEach((box, at) => assert.ok(box.left > boxes[at].right - 2, "Two syllables collide"));
    }
  }

  test("the sample is drawn as the engine breaks it, greedily and optimally", async () => {
    await redrawn(() => page.click("#tab-lyrics"));
    for (const method of ["greedy", "optimal"]) {
      const { lines } = await solved({ method });
      const drawn = await sheet(method)
        .locator("svg")
        .evaluateAll((all) => all.map((svg) => svg.querySelector(".lyrics text").textContent));
      assert.deepEqual(
        drawn,
        lines.map(({ syllables }) => syllables[0].text),
      );
    }
    assert.ok((await sheet("optimal").locator(".wash.mark-accent").count()) > 0);
    await assertClear();
    await assertAccessible(page);
  });

  test("a long syllable tucks inside a line, and is given room at a break", async () => {
    const song = await source();
    const withBreak = (rule) => ({
      ...song,
      notes: song.notes.map((note, at) => ({
        ...note,
        syllables: at === 8 ? ["thoughtstraights"] : Math.abs(at - 8) < 3 ? [] : note.syllables,
        ...(at === 9 && { break: rule }),
      })),
    });
    const mark = () =>
      sheet("optimal")
        .getByText("thoughtstraights", { exact: true })
        .evaluate((text) => text.previousElementSibling.getAttribute("class"));
    await paste(withBreak("prevent"));
    assert.match(await mark(), /mark-accent/);
    await paste(withBreak("force"));
    assert.match(await mark(), /mark-stretch/);
    await assertClear();
    await paste(song);
  });

  test("the width slider works from the keyboard, and the document follows", async () => {
    const before = { width: (await source()).width, lines: (await labels("optimal")).length };
    await redrawn(() => page.getByRole("slider", { name: "Width" }).press("Home"));
    assert.ok((await source()).width < before.width);
    assert.ok((await labels("optimal")).length > before.lines);
    await assertClear();
  });

  test("typed words are measured and sung, stay text, and survive a reload", async () => {
    const verse = page.getByLabel("Verse 1");
    await redrawn(() => page.getByRole("slider", { name: "Width" }).press("End"));
    await redrawn(() => verse.fill(`Žal-tys ${HOSTILE} _ ${"la ".repeat(80)}`));
    assert.ok((await labels("optimal"))[0].startsWith(`Line 1: Žaltys ${HOSTILE} la`));
    assert.equal(await page.locator("#lyrics img").count(), 0);
    await page.getByText(/no notes left for \d+ syllables/).waitFor();
    const typed = (await verse.inputValue()).trim();
    await redrawn(() => page.reload());
    assert.equal(await verse.inputValue(), typed);
  });

  test("a pasted paragraph document opens here, from any tab", async () => {
    await page.click("#tab-systems");
    await idle();
    const glue = { type: "glue", width: 10, stretch: 10, shrink: 0 };
    const words = ["aaa", "bb", "cc", "ddddd", "eeeeee"].map((text) => ({
      type: "box",
      width: 10 * text.length,
      text,
    }));
    const end = [
      { ...glue, width: 0, stretch: 1000 },
      { type: "penalty", width: 0, cost: -1000 },
    ];
    const items = [...words.flatMap((word) => [glue, word]).slice(1), ...end];
    await paste({ width: 80, tolerance: 10, overflow: "allow", nearby: 1, items });
    assert.equal(await page.getAttribute("#tab-lyrics", "aria-selected"), "true");
    const lines = (method) =>
      sheet(method)
        .locator(".line")
        .evaluateAll((all) =>
          all.map((line) =>
            [...line.querySelectorAll("text:not(.remark)")].map((word) => word.textContent).join(" "),
          ),
        );
    assert.deepEqual(await lines("greedy"), ["aaa bb", "cc ddddd", "eeeeee"]);
    assert.equal((await lines("optimal")).length, (await solved()).lines.length);
  });

  test("a bad document is explained, and the picture stays", async () => {
    const before = await labels("optimal");
    await page.fill("#source", JSON.stringify({ width: 100, notes: [{ min: 5, ideel: 9 }] }));
    await page.locator("#source-problem", { hasText: 'Did you mean "ideal"' }).waitFor();
    assert.deepEqual(await labels("optimal"), before);
  });
});

describe("text", () => {
  const count = (method, selector) => sheet(method).locator(selector).count();

  test("the sample's greedy pages have gaps, which variants and spreads close", async () => {
    await redrawn(() => page.click("#tab-text"));
    const { columns, paragraphs } = await solved();
    const drawn = await sheet("optimal")
      .locator(".column")
      .evaluateAll((all) => all.map((column) => column.querySelectorAll(".line").length));
    assert.deepEqual(
      drawn,
      columns.map(({ lines }) => lines.length),
    );

    assert.ok((await count("greedy", ".fault")) > 0);
    assert.equal(await count("greedy", ".variant, .spread"), 0);
    assert.equal(await count("optimal", ".fault"), 0);
    assert.equal(
      (await figures("optimal")).Variants,
      String(paragraphs.filter((each) => each.looseness).length),
    );
    assert.ok((await count("optimal", ".variant")) > 0);
    const runs = await sheet("optimal").locator(".spread").allTextContents();
    assert.deepEqual(
      runs,
      columns.filter(({ spread }) => spread).map(({ spread }) => (spread > 0 ? "runs long" : "runs short")),
    );
    assert.ok(runs.includes("runs long") && runs.includes("runs short"));
    await assertAccessible(page);
  });

  test("each remedy can be switched off, and on again", async () => {
    const before = await figures("optimal");
    const [variants, spreads] = ["Paragraph variants", "Long and short spreads"].map((name) =>
      page.getByRole("checkbox", { name }),
    );
    await redrawn(() => variants.uncheck());
    assert.equal(await count("optimal", ".variant"), 0);
    await redrawn(() => spreads.uncheck());
    assert.equal(await count("optimal", ".spread"), 0);
    assert.ok((await count("optimal", ".fault")) > 0);
    await redrawn(() => variants.check());
    await redrawn(() => spreads.check());
    assert.deepEqual(await figures("optimal"), before);
  });

  test("deeper pages are fewer", async () => {
    const before = Number((await figures("optimal")).Pages);
    await redrawn(() => page.getByLabel("Lines to a column").press("End"));
    assert.ok(Number((await figures("optimal")).Pages) < before);
  });

  test("typed text is set, and stays text, even after the box was emptied", async () => {
    const box = page.getByRole("textbox", { name: "Words" });
    await box.fill("");
    await sheet("optimal").locator("svg").first().waitFor({ state: "detached" });
    await redrawn(() => box.fill(`# Über\n\n${HOSTILE} ß`));
    assert.deepEqual(await sheet("optimal").locator(".line text").allTextContents(), ["Über", HOSTILE, "ß"]);
    assert.equal(await page.locator("#text img").count(), 0);
  });

  test("a pasted galley document opens here, with its variant marked", async () => {
    await page.click("#tab-systems");
    await idle();
    const lines = (count) =>
      Array.from({ length: count }, () => [
        { type: "break", penalty: 10000 },
        { type: "text", height: 10 },
      ])
        .flat()
        .slice(1);
    const paths = [
      { cost: 0, blocks: lines(3) },
      { cost: 50, blocks: lines(4) },
    ];
    const galley = [
      ...lines(6),
      { type: "break" },
      { type: "variants", paths },
      { type: "break" },
      ...lines(5),
    ];
    await paste({ column_height: 100, galley });
    assert.equal(await page.getAttribute("#tab-text", "aria-selected"), "true");
    assert.deepEqual(await labels("greedy"), ["Page 1, 1 ill-filled column", "Page 2"]);
    assert.deepEqual(await labels("optimal"), ["Page 1, 1 column with a variant", "Page 2"]);
    assert.deepEqual([await count("greedy", ".block"), await count("optimal", ".block")], [14, 15]);
    await sheet("optimal").getByText("+1").waitFor();
  });

  test("a galley with no layout offers its least bad one", async () => {
    await page.fill("#source", JSON.stringify({ column_height: 10, galley: [{ type: "text", height: 30 }] }));
    await redrawn(() => page.getByRole("button", { name: "Show the least bad layout" }).click());
    assert.equal(JSON.parse(await page.inputValue("#source")).overflow, "allow");
  });

  test("a long galley is drawn as it comes into view", async () => {
    const galley = Array.from({ length: 1000 }, () => [
      { type: "text", height: 10 },
      { type: "break" },
    ]).flat();
    await paste({ column_height: 100, galley });
    assert.ok((await count("optimal", ".block")) < 400);
    const last = sheet("optimal").locator("svg").last();
    await last.scrollIntoViewIfNeeded();
    await last.locator(".block").first().waitFor();
  });

  test("both tabs fit a phone", async () => {
    await page.setViewportSize({ width: 360, height: 700 });
    for (const tab of ["lyrics", "text"]) {
      await page.click(`#tab-${tab}`);
      await idle();
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), tab);
    }
  });
});
