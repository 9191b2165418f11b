/** The command line of scripts/run. */

import { parseArgs } from "node:util";
import { buildAll } from "./dist.js";
import { inRoot } from "./files.js";
import { serve } from "./serve.js";

/** An uncommon one, since the service worker goes on answering for this port after the server has stopped. */
const USUAL_PORT = 8440;

const { values } = parseArgs({ options: { port: { type: "string" } } });
const site = inRoot("web/dist");
await buildAll(site);
const server = await serve(site, { port: Number(values.port ?? USUAL_PORT) }).catch((error) => {
  if (values.port || error.code !== "EADDRINUSE") throw error;
  return serve(site);
});
console.log(`The studio is at ${server.url} (stop it with Ctrl+C)`);
