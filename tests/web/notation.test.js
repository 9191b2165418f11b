// The Notation tab, with the real Verovio in the worker.

import assert from "node:assert/strict";
import fs from "node:fs";
import { after, test } from "node:test";
import { assertAccessible, inRoot, startSite } from "./support/index.js";
import { openStudio } from "./support/studio.js";

const site = await startSite();
after(() => site.close());

const MINUET = fs.readFileSync(inRoot("web/samples/minuet-in-g.musicxml"), "utf8");
const page = await openStudio(site, { viewport: { width: 1400, height: 1100 } });
const requests = [];
page.context().on("request", (request) => requests.push(request.url()));

const side = (index) => page.locator("#notation figure").nth(index);
const button = (name) => page.locator("#notation").getByRole("button", { name, exact: true });
const open = (name, text) =>
  page.locator("#file").setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });

/** Waits until castoff's first page says that its systems start at these bars. */
async function shown(bars) {
  await side(1).locator(`[aria-busy="false"] img[alt^="Page 1: systems start at bars ${bars}"]`).waitFor();
}

async function downloaded(name) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(name).click()]);
  return { name: download.suggestedFilename(), text: fs.readFileSync(await download.path(), "utf8") };
}

function breaksIn(musicxml) {
  return [...musicxml.matchAll(/<measure number="(\d+)">\s*<print new-/g)].map((match) => Number(match[1]));
}

test("Verovio is loaded only when a score is opened", async () => {
  await page.locator("#tab-notation").click();
  await button("Minuet in G").waitFor();
  assert.ok(!requests.some((url) => url.includes("verovio-module")));
  await button("Minuet in G").click();
  await shown("1, 9, 17, 25");
  assert.ok(requests.some((url) => url.includes("verovio-module")));
});

test("both sides are drawn, and castoff's is the more even", async () => {
  const cost = async (index) =>
    Number((await side(index).locator("dt:text('Spacing cost') + dd").textContent()).replace(",", ""));
  assert.ok((await cost(1)) < (await cost(0)) / 2);
  for (const index of [0, 1]) {
    await side(index)
      .locator("img")
      .evaluate((image) => image.decode());
  }
  await assertAccessible(page);
});

test("the download is the file with its breaks, and nothing else changed", async () => {
  const { name, text } = await downloaded("Download MusicXML");
  assert.equal(name, "minuet-in-g-castoff.musicxml");
  assert.deepEqual(breaksIn(text), [9, 17, 25]);
  assert.equal(text.replace(/\n *(<print .*|<defaults>.*)/g, ""), MINUET);
});

test("a break is dragged to another barline, drawn there, and undone", async () => {
  const grip = await side(1).locator('.castoff-break[data-index="8"]').boundingBox();
  const [from, to] = await Promise.all(
    [8, 6].map((index) => side(1).locator(`.castoff-barline[data-index="${index}"]`).boundingBox()),
  );
  const [x, y] = [grip.x + grip.width / 2, grip.y + grip.height / 2];
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + to.x - from.x, y, { steps: 6 });
  await page.mouse.up();
  await shown("1, 7,");
  assert.equal(breaksIn((await downloaded("Download MusicXML")).text)[0], 7);
  await button("Undo").click();
  await shown("1, 9, 17, 25");
  await button("Redo").click();
  await shown("1, 7,");
});

test("the edit holds on other paper, and after a reload", async () => {
  await page.locator("#notation").getByLabel("Paper").selectOption("letter");
  await side(1).locator('img[style*="215.9"]').waitFor();
  await page.reload();
  await shown("1, 7,");
  assert.equal(await page.locator("#notation").getByLabel("Paper").inputValue(), "letter");
});

test("an edited score that another has replaced can be had back, and a reset can be undone", async () => {
  await button("Minuet in G").click();
  await shown("1, 9, 17, 25");
  await page.reload();
  await button("Back to your minuet-in-g.musicxml").click();
  await shown("1, 7,");
  assert.equal(await button("Back to your minuet-in-g.musicxml").count(), 0);
  await button("Reset breaks").click();
  await shown("1, 9, 17, 25");
  await button("Undo").click();
  await shown("1, 7,");
  await button("Redo").click();
  await shown("1, 9, 17, 25");
});

test("a bad file or setting is refused in words, and the score stays", async () => {
  await open(
    "bomb.xml",
    '<!DOCTYPE score-partwise [<!ENTITY a "aaaa">]><score-partwise>&a;</score-partwise>',
  );
  await page.locator("#notice", { hasText: "declares an entity" }).waitFor();
  const staff = page.locator("#notation").getByLabel("Staff (mm)");
  await staff.fill("30");
  await staff.blur();
  await page.locator("#notice", { hasText: "from 3.6 to 9.6 mm" }).waitFor();
  await page.waitForFunction(() => document.querySelector('[name="Staff (mm)"]').value === "7.2");
  assert.deepEqual(breaksIn((await downloaded("Download MusicXML")).text), [9, 17, 25]);
  assert.ok(await page.locator("#notice").isHidden());
});

test("one part of a score is shown and saved alone", async () => {
  await button("Auld Lang Syne").click();
  await page.locator("#notation").getByLabel("Part").selectOption({ label: "Cello" });
  await shown("0, X1");
  const { name, text } = await downloaded("Download MusicXML");
  assert.equal(name, "auld-lang-syne-Cello-castoff.musicxml");
  assert.ok(text.includes("Andante") && !text.includes("<lyric"));
});

test("a part keeps its breaks while the score is shown", async () => {
  const part = page.locator("#notation").getByLabel("Part");
  await side(1).locator('.castoff-barline[data-index="3"]').click();
  await page.getByRole("group", { name: "System break" }).getByRole("button", { name: "Force" }).click();
  await shown("0, 3,");
  await part.selectOption({ label: "Full score" });
  await page.locator("#notation button:disabled", { hasText: "Reset breaks" }).waitFor();
  await part.selectOption({ label: "Cello" });
  await shown("0, 3,");
});

test("ABC comes back as MEI, and its title stays text", async () => {
  await open("reel.abc", `X:1\nT:<b>Reel</b>\nM:4/4\nL:1/8\nK:D\n${"DFAd fdAF|".repeat(12)}\n`);
  await page.locator("#notation h2", { hasText: "<b>Reel</b>" }).waitFor();
  assert.ok(await button("Download MusicXML").isHidden());
  assert.match((await downloaded("Download MEI")).text, /<sb\b/);
});

test("on a phone nothing sticks out", async () => {
  await page.setViewportSize({ width: 375, height: 700 });
  await page.waitForFunction(() => document.documentElement.scrollWidth <= window.innerWidth);
});
