/** The command line of scripts/screenshot. */

import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { launch } from "./browser.js";
import { buildAll } from "./dist.js";
import { inRoot } from "./files.js";
import { serve } from "./serve.js";

/** @import { Page } from "playwright-core" */

/** Sets each side's pages in a row, and takes the controls away. */
const PAGES_IN_ROWS = `
  #notation .pair { grid-template-columns: minmax(0, 1fr); }
  #notation .score-sheets { grid-auto-flow: column; grid-auto-columns: 1fr; gap: 56px; }
  #notation .score-surface { padding-right: 56px; }
  #notation .score-surface .score-scale { margin-top: -0.6em !important; font-size: 16px; color: #000; }
  #notation .castoff-layer { display: none; }`;

/** @param {Page} page */
async function midDrag(page) {
  const grip = page.locator("#score .castoff-break").nth(2);
  const index = Number(await grip.getAttribute("data-index"));
  await grip.hover();
  await page.mouse.down();
  await page.locator(`#score .castoff-barline[data-index="${index - 1}"]`).hover();
  await page.locator("#score .castoff-callout").getByText("Break before").waitFor();
  return page.screenshot();
}

/** @param {Page} page @param {string} score */
async function beforeAndAfter(page, score) {
  await page.addStyleTag({ content: PAGES_IN_ROWS });
  await page.locator("#file").setInputFiles(score);
  const image = page.locator("#notation img").last();
  await image.evaluate((/** @type {HTMLImageElement} */ last) => last.decode());
  return page.locator("#notation .pair").screenshot();
}

/**
 * @param {string} name
 * @param {{height: number, scale: number}} screen
 * @param {(page: Page) => Promise<Buffer>} take
 */
async function photograph(name, { height, scale }, take) {
  const page = await browser.newPage({ viewport: { width: 1440, height }, deviceScaleFactor: scale });
  page.setDefaultTimeout(120_000);
  await page.goto(server.url);
  await page.locator("#comparison[aria-busy=false]").waitFor();
  fs.writeFileSync(inRoot("docs", name), await take(page));
  console.log(`Wrote docs/${name}`);
}

const [score] = process.argv.slice(2);
const site = fs.mkdtempSync(path.join(os.tmpdir(), "castoff-"));
process.on("exit", () => fs.rmSync(site, { recursive: true }));
await buildAll(site, { siteOnly: true });
const [server, browser] = await Promise.all([serve(site), launch()]);
await photograph("studio.png", { height: 830, scale: 1.5 }, midDrag);
if (score)
  await photograph("before-after.png", { height: 2000, scale: 1.25 }, (page) => beforeAndAfter(page, score));
await Promise.all([browser.close(), server.close()]);
