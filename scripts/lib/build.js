/** The command line of scripts/build. */

import path from "node:path";
import { command } from "./command.js";
import { buildAll } from "./dist.js";
import { inRoot } from "./files.js";

await command(
  "scripts/build [--out DIR] [--site-only]",
  { out: { type: "string" }, "site-only": { type: "boolean" } },
  async (options) => {
    const out = path.resolve(options.out ?? inRoot("web/dist"));
    await buildAll(out, { siteOnly: options["site-only"] });
    console.error(`Built ${out}`);
  },
);
