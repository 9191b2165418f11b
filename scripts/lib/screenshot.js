/** The command line of scripts/screenshot. */

import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { launch } from "./browser.js";
import { buildAll } from "./dist.js";
import { inRoot } from "./files.js";
import { serve } from "./serve.js";

const file = path.resolve(process.argv[2] ?? inRoot("docs/studio.png"));
const site = fs.mkdtempSync(path.join(os.tmpdir(), "castoff-"));
process.on("exit", () => fs.rmSync(site, { recursive: true }));
await buildAll(site, { siteOnly: true });
const server = await serve(site);
const browser = await launch();
const page = await browser.newPage({
  viewport: { width: 1440, height: 830 },
  deviceScaleFactor: 1.5,
  serviceWorkers: "block",
});
await page.goto(server.url);
await page.locator("#comparison[aria-busy=false]").waitFor({ timeout: 120_000 });

const grip = page.locator("#score .castoff-break").nth(2);
const index = Number(await grip.getAttribute("data-index"));
await grip.hover();
await page.mouse.down();
await page.locator(`#score .castoff-barline[data-index="${index - 1}"]`).hover();
await page.locator("#score .castoff-callout").getByText("Break before").waitFor();
await page.screenshot({ path: file });

await Promise.all([browser.close(), server.close()]);
console.log(`Wrote ${file}`);
