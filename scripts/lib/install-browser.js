/** Installs a Chromium if there is none: Debian's when we are root, or else Playwright's download. */

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { findBrowser } from "./browser.js";
import { inRoot } from "./files.js";

/** @param {string} command @param {string[]} args */
function run(command, ...args) {
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  return spawnSync(command, args, { env, stdio: ["ignore", 2, 2] }).status === 0;
}

/** Ubuntu's package only leads to a snap, so Ubuntu gets the download. */
function isDebian() {
  return fs.existsSync("/etc/os-release") && /^ID=debian$/m.test(fs.readFileSync("/etc/os-release", "utf8"));
}

if (!findBrowser() && process.getuid?.() === 0 && isDebian()) {
  console.error("Installing Debian's Chromium");
  run("apt-get", "update", "-qq");
  run("apt-get", "install", "-qq", "--yes", "--no-install-recommends", "chromium", "fonts-liberation");
}
if (!findBrowser()) {
  console.error("Downloading Playwright's Chromium");
  run(process.execPath, inRoot("node_modules/playwright-core/cli.js"), "install", "--no-shell", "chromium");
}
if (!findBrowser()) {
  console.error(
    "The browser tests need Chromium or Chrome. Install one, or name it in the variable CHROMIUM.",
  );
  process.exit(1);
}
