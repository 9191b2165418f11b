// What the browser tests share: a built site, served under a sub-path, and a watched Chromium.

import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { launch } from "../../../scripts/lib/browser.js";
import { buildAll } from "../../../scripts/lib/dist.js";
import { inRoot } from "../../../scripts/lib/files.js";
import { serve } from "../../../scripts/lib/serve.js";

export { inRoot, launch, serve };

/** Generous, as Python starts slowly on a busy machine. */
const TIMEOUT_MS = 90_000;

/** A folder outside the checkout, removed when the process ends. */
export function temporaryFolder() {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "castoff-")));
  process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The folder of a built site: the variable CASTOFF_SITE, or else a fresh build. */
export async function builtSite({ siteOnly = true } = {}) {
  if (process.env.CASTOFF_SITE) return path.resolve(process.env.CASTOFF_SITE);
  const folder = temporaryFolder();
  await buildAll(folder, { siteOnly });
  return folder;
}

/**
 * A browser context that notes console errors, uncaught exceptions and requests that leave this machine.
 * `assertClean()` fails if there were any. `options` go to Playwright's newContext.
 */
export async function watchedContext(browser, options = {}) {
  const context = await browser.newContext({ serviceWorkers: "block", ...options });
  context.setDefaultTimeout(TIMEOUT_MS);
  const problems = [];
  context.on("request", (request) => {
    const { protocol, hostname } = new URL(request.url());
    if (protocol.startsWith("http") && hostname !== "127.0.0.1")
      problems.push(`Outside request: ${request.url()}`);
  });
  context.on("console", (message) => {
    // Chromium asks the server's root for an icon when a page names none.
    if (message.type() !== "error" || message.location().url.endsWith("/favicon.ico")) return;
    problems.push(`Console error: ${message.text()} (${message.location().url})`);
  });
  context.on("weberror", (failure) => problems.push(`Uncaught: ${failure.error().stack}`));
  return { context, problems, assertClean: () => assert.deepEqual(problems.splice(0), []) };
}

/**
 * Build, serve and launch. `site.open(path, options)` gives a page in a context of its own; the path "blank"
 * is an empty page at the site's root. `site.assertClean()` and `site.close()` fail if a page had problems.
 */
export async function startSite(buildOptions) {
  const folder = await builtSite(buildOptions);
  const server = await serve(folder, { prefix: "/some/sub-path/" });
  const browser = await launch();
  const watched = [];
  const assertClean = () => watched.forEach((each) => each.assertClean());
  return {
    folder,
    browser,
    url: server.url,
    assertClean,
    async open(name = "", options = {}) {
      watched.push(await watchedContext(browser, options));
      const page = await watched.at(-1).context.newPage();
      if (name === "blank") {
        const body = '<!doctype html><html lang="en"><meta charset="utf-8"><title>Test</title><body></body>';
        await page.route(`${server.url}blank`, (route) => route.fulfill({ contentType: "text/html", body }));
      }
      await page.goto(server.url + name);
      return page;
    },
    async close() {
      await browser.close();
      await server.close();
      assertClean();
    },
  };
}

/** Fail if axe-core finds anything wrong with the page. */
export async function assertAccessible(page) {
  await page.evaluate(fs.readFileSync(inRoot("node_modules/axe-core/axe.min.js"), "utf8"));
  const { violations } = await page.evaluate(() => globalThis.axe.run());
  const found = violations.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id}: ${node.target} ${node.failureSummary}`),
  );
  assert.deepEqual(found, []);
}
