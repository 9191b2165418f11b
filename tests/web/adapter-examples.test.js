// The example page of each plug-in: it draws, follows its slider, and shows the call that it really makes.

import assert from "node:assert/strict";
import fs from "node:fs";
import { after, before, test } from "node:test";
import { assertAccessible, inRoot, startSite } from "./support/index.js";

let site;
before(async () => (site = await startSite()));
after(() => site.close());

const manual = fs.readFileSync(inRoot("docs/adapters.md"), "utf8");

for (const name of ["verovio", "vexflow", "osmd", "abcjs", "alphatab"]) {
  test(`${name}.html`, async () => {
    const page = await site.open(`examples/${name}.html`, { viewport: { width: 1500, height: 1400 } });
    const status = page.getByRole("status").filter({ hasText: /^\d[\d +]* measures$/ });
    const wide = await status.textContent();
    for (const id of ["#own", "#castoff"]) await page.locator(`${id} svg`).first().waitFor();
    await assertAccessible(page);

    await page.getByRole("slider").press("Home");
    const narrow = await status.filter({ hasNotText: wide }).textContent();
    const [few, many] = [wide, narrow].map((text) => text.match(/\d+/g).map(Number));
    assert.ok(many.length > few.length, `${narrow}, from ${wide}`);
    assert.equal(...[few, many].map((counts) => counts.reduce((a, b) => a + b)));

    const shown = await page.locator("pre").textContent();
    const [call] = shown.match(/await castOff\(element, \{.*\}/);
    assert.ok(fs.readFileSync(inRoot(`web/examples/${name}.js`), "utf8").includes(call), call);
    assert.ok(manual.includes(call), call);
    await page.context().close();
  });
}
