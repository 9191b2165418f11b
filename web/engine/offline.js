/** Importing this module keeps the site working offline, by registering its service worker. */

import { assetUrl } from "./assets.js";

const NOTICE_STYLE = `position: fixed; z-index: 100; inset: auto 1rem 1rem auto; max-width: min(24rem, 100vw - 4rem);
  padding: 0.75rem 1rem; border: 1px solid GrayText; border-radius: 0.5rem; background: Canvas; color: CanvasText;
  font: 0.875rem/1.5 system-ui, sans-serif; box-shadow: 0 4px 16px #0003`;

async function register() {
  const registration = await navigator.serviceWorker.register(await assetUrl("service-worker.js"));
  const announceIfWaiting = () => registration.waiting && registration.active && announceUpdate();
  const watch = () => registration.installing?.addEventListener("statechange", announceIfWaiting);
  registration.addEventListener("updatefound", watch);
  watch();
  announceIfWaiting();
}

/** The page stays on the build that it started with, so the user chooses the moment. */
function announceUpdate() {
  if (document.getElementById("castoff-update")) return;
  const notice = Object.assign(document.createElement("aside"), {
    id: "castoff-update",
    ariaLabel: "Update",
  });
  const text = Object.assign(document.createElement("p"), { role: "status" });
  notice.style.cssText = NOTICE_STYLE;
  text.style.cssText = "margin: 0 0 0.5rem; color: inherit";
  text.textContent = "A new version of castoff is ready. To use it, close its other tabs and reload.";
  notice.append(
    text,
    button("Reload", () => location.reload()),
    " ",
    button("Later", () => (notice.hidden = true)),
  );
  document.body.append(notice);
}

/** @param {string} textContent @param {() => void} onclick */
function button(textContent, onclick) {
  return Object.assign(document.createElement("button"), { type: "button", textContent, onclick });
}

if (location.protocol.startsWith("http") && "serviceWorker" in navigator) {
  // A browser may refuse, in a private window for example. The site then simply needs its server.
  register().catch((error) => console.warn(`castoff will not work offline: ${error.message}`));
}
