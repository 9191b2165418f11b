import { inRoot } from "../support/index.js";

/** A blank page of the site with hosts.js and compare.js loaded as the global `harness`. */
export async function openHarness(site) {
  const page = await site.open("blank", { viewport: { width: 1400, height: 900 } });
  await page.context().route(`${site.url}harness/*`, (route) =>
    route.fulfill({
      contentType: "text/javascript",
      path: inRoot("tests/web/adapters", route.request().url().split("/").at(-1)),
    }),
  );
  await page.evaluate(async () => {
    const load = (name) => import(new URL(`harness/${name}.js`, location.href));
    globalThis.harness = { ...(await load("hosts")), ...(await load("compare")) };
  });
  return page;
}
