/** The page's entry. Python takes longest to start, so it is set going before the rest of the page is fetched. */

import { sharedEngine } from "../engine/castoff.js";
import { showLoading } from "./status.js";

const loading = showLoading();
// A failed start is shown by the first piece of work that needs the engine.
sharedEngine({ onProgress: loading.progress }).then(loading.end, loading.end).then(keepOffline);

function keepOffline() {
  return import("../engine/offline.js");
}

const { start } = await import("./app.js");
await start();
