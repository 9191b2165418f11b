// Using the studio as a person does: with the clipboard, the pointer and the keys.

import assert from "node:assert/strict";

/** Twelve measures that fill three systems exactly: breaks 0, 4, 8. */
export const TWELVE = {
  title: "Twelve",
  width: 40,
  stacks: Array.from({ length: 12 }, () => ({ min: 7, ideal: 10 })),
};

export async function openStudio(site, options = {}, address = "") {
  const permissions = ["clipboard-read", "clipboard-write"];
  const page = await site.open(address, { viewport: { width: 1440, height: 900 }, permissions, ...options });
  await page.locator(".stage[aria-busy=false]").waitFor();
  return page;
}

/** Retries a check until it passes, and fails with its last complaint. */
export async function eventually(check) {
  const deadline = Date.now() + Number(process.env.CASTOFF_PATIENCE_MS ?? 60_000);
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await new Promise((resolve) => setTimeout(resolve, 30));
    }
  }
}

export const shown = (page, selector = "#score") =>
  page.locator(selector).evaluate(({ document, result }) => ({ document, result }));

export const hasBreaks = (page, breaks, selector) =>
  eventually(async () => assert.deepEqual((await shown(page, selector)).result?.breaks, breaks));

export const says = (locator, pattern) =>
  eventually(async () => assert.match(await locator.innerText(), pattern));

export const sourceText = (page) => page.locator("#source").inputValue();

/** Waits for the text box to hold this document, as JSON. */
export const textIs = (page, document) =>
  eventually(async () => assert.deepEqual(JSON.parse(await sourceText(page)), document));

/** A score with some keys added to some of its stacks. */
export const withStacks = (score, changes) => ({
  ...score,
  stacks: score.stacks.map((stack, index) => ({ ...stack, ...changes[index] })),
});

/** Replaces the text through the clipboard, and waits until it is laid out or refused. */
export async function paste(page, source) {
  const text = typeof source === "string" ? source : JSON.stringify(source);
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.locator("#source").focus();
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.press("ControlOrMeta+V");
  await page.locator(".stage[aria-busy=false]").waitFor();
}

/** What a fresh run makes of a document. */
export const solved = (page, document, numbers = "float") =>
  page.evaluate(
    async ([document, numbers]) => {
      const { sharedEngine } = await import(new URL("castoff.js", location.href));
      return (await sharedEngine()).solve(document, { numbers });
    },
    [document, numbers],
  );

export const grip = (page, index, view = "#score") =>
  page.locator(`${view} .castoff-break[data-index="${index}"]`);
export const barline = (page, index, view = "#score") =>
  page.locator(`${view} .castoff-barline[data-index="${index}"]`);

export async function centre(locator) {
  const { x, y, width, height } = await eventually(
    async () => (await locator.boundingBox()) ?? assert.fail("Not shown"),
  );
  return { x: x + width / 2, y: y + height / 2 };
}

/** Presses the mouse on one element and moves it to another. The button stays down. */
export async function pull(page, from, to) {
  const [start, end] = [await centre(from), await centre(to)];
  await page.mouse.move(start.x, start.y);
  await page.mouse.down();
  await page.mouse.move(end.x, end.y, { steps: 4 });
}

/** Types a value into the control of a document key, unfolding its group first. */
export async function setControl(page, key, value) {
  const control = page.locator(`#controls [name="${key}"]`);
  if (!(await control.isVisible()))
    await page.locator(`#controls details:has([name="${key}"]) summary`).click();
  if (typeof value === "boolean") await control.click();
  else if ((await control.evaluate(({ tagName }) => tagName)) === "SELECT") await control.selectOption(value);
  else await control.fill(String(value)).then(() => control.press("Enter"));
}
