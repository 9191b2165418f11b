// The PyScript page, used as a visitor would.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { assertAccessible, startSite } from "./support/index.js";

let site, page;
before(async () => {
  site = await startSite();
  page = await site.open("examples/pyscript.html");
  await page.waitForFunction(() => document.querySelector("castoff-view").result);
});
after(() => site.close());

const result = () => page.locator("castoff-view").evaluate((view) => view.result);
const output = () => page.locator("#output").textContent();

async function run(code) {
  await page.getByLabel("Python code").fill(code);
  await page.getByRole("button", { name: "Run" }).click();
  return output();
}

test("the first example runs by itself, and its width function narrows some systems", async () => {
  const { systems } = await result();
  assert.deepEqual(new Set(systems.map(({ width }) => width)), new Set(["20000", "13000"]));
  for (const { start, end, width } of systems) assert.equal(width === "13000", start < 24 && end > 8);
  assert.match(await output(), new RegExp(`^${systems.length} systems`));
  await assertAccessible(page);
});

test("editing the penalty function moves the breaks, and Restore brings the example back", async () => {
  await page.getByLabel("Example").selectOption("penalty");
  const phrased = (await result()).breaks;
  assert.ok(phrased.every((start) => start % 4 === 0));
  const code = page.getByLabel("Python code");
  await code.fill((await code.inputValue()).replace("50_000_000", "0"));
  await code.press("Control+Enter");
  assert.ok((await result()).breaks.some((start) => start % 4));
  await page.getByRole("button", { name: "Restore" }).click();
  assert.deepEqual((await result()).breaks, phrased);
});

test("the third example prints what it draws", async () => {
  await page.getByLabel("Example").selectOption("compare");
  const { breaks, cost } = await result();
  assert.ok((await output()).includes(`optimal [${breaks.join(", ")}]`));
  assert.ok((await output()).includes(`cost ${cost}`));
});

test("an error names its line, and the picture stays", async () => {
  const before = await result();
  assert.match(await run("import castoff\ncastoff.Stack(9, 5)"), /^Line 2: .*\nmin 9 is above ideal 5/);
  assert.match(await run("x = 1\nx / 0"), /^Line 2: x \/ 0\nZeroDivisionError/);
  assert.match(await run("x = 1\nx = ("), /line 2.*SyntaxError/s);
  assert.match(await run("from playground import *\nsample('x')"), /Choose from erlkoenig/);
  assert.deepEqual(await result(), before);
});

test("what the code prints stays text", async () => {
  assert.match(await run("print('<img src=x onerror=alert(1)>')"), /^<img src=x/);
  assert.equal(await page.locator("img").count(), 0);
});

test("an endless loop is stopped, and its output is cut short", async () => {
  const text = await run("while True:\n    try: print('again')\n    except Exception: pass");
  assert.match(text, /more characters.*Stopped after 5 seconds/s);
  assert.ok(text.length < 11_000);
});

test("Enter indents, and a draft survives a reload without being run", async () => {
  const code = page.getByLabel("Python code");
  await code.fill("");
  await code.pressSequentially("if True:\nprint(42)");
  await page.reload();
  await page.getByText("Python is ready.").waitFor();
  assert.equal(await code.inputValue(), "if True:\n    print(42)");
  assert.equal(await result(), null);
  await page.getByRole("button", { name: "Run" }).click();
  assert.match(await output(), /^42/);
});
