/** The command line of scripts/run. */

import { command } from "./command.js";
import { buildAll } from "./dist.js";
import { inRoot } from "./files.js";
import { serve } from "./serve.js";

/** An uncommon one, since the service worker goes on answering for this port after the server has stopped. */
const USUAL_PORT = 8440;

await command("scripts/run [--port PORT]", { port: { type: "string" } }, async ({ port }) => {
  if (port !== undefined && !(/^\d+$/.test(port) && port < 2 ** 16))
    throw new Error(`The port must be a number from 0 to 65535, not "${port}".`);
  const site = inRoot("web/dist");
  await buildAll(site);
  const server = await serve(site, { port: Number(port ?? USUAL_PORT) }).catch((error) => {
    if (error.code !== "EADDRINUSE") throw error;
    if (port) throw new Error(`Port ${port} is in use. Name another, or leave out --port.`);
    return serve(site);
  });
  console.log(`The studio is at ${server.url} (stop it with Ctrl+C)`);
});
