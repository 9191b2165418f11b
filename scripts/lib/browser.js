/** Finds and starts the Chromium that tests, benches and screenshots use. */

import fs from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";

const COMMANDS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const MAC_APPS = ["Chromium", "Google Chrome"].map(
  (name) => `/Applications/${name}.app/Contents/MacOS/${name}`,
);

/** The variable CHROMIUM, or else the system's browser, or else Playwright's own. */
export function findBrowser() {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const onPath = COMMANDS.flatMap((name) => folders.map((folder) => path.join(folder, name)));
  return process.env.CHROMIUM || [...onPath, ...MAC_APPS, chromium.executablePath()].find(fs.existsSync);
}

/** A headless Chromium that can resolve no host but the loopback address. */
export function launch() {
  return chromium.launch({
    executablePath: findBrowser(),
    args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server", "--disable-quic"],
  });
}
