/** The command line of scripts/build. */

import path from "node:path";
import { parseArgs } from "node:util";
import { buildAll } from "./dist.js";
import { inRoot } from "./files.js";

const { values } = parseArgs({ options: { out: { type: "string" }, "site-only": { type: "boolean" } } });
const out = path.resolve(values.out ?? inRoot("web/dist"));
await buildAll(out, { siteOnly: values["site-only"] });
console.log(`Built ${out}`);
