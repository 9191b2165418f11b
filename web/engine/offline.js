/** Importing this module keeps the site working offline, by registering its service worker. */

import { assetUrl } from "./assets.js";

async function register() {
  await navigator.serviceWorker.register(await assetUrl("service-worker.js"));
}

if (location.protocol.startsWith("http") && "serviceWorker" in navigator) {
  // A browser may refuse, in a private window for example. The site then simply needs its server.
  register().catch((error) => console.warn(`castoff will not work offline: ${error.message}`));
}
