// The frame that the five library examples share: two sheets of one width, and a slider for it.

import { h } from "../view/dom.js";

/** @import { Options } from "../adapters/types.js" */

const PAGES = {
  verovio: "Verovio",
  vexflow: "VexFlow",
  osmd: "OpenSheetMusicDisplay",
  abcjs: "abcjs",
  alphatab: "alphaTab",
};

/**
 * Builds the page. `own` is for the library's own breaks, `element` for castoff's, and `options`
 * report on each layout.
 *
 * @param {string} ownCaption
 * @returns {{own: HTMLElement, element: HTMLElement, options: Options}}
 */
export function examplePage(ownCaption) {
  const [own, element] = [h("div", { id: "own" }), h("div", { id: "castoff" })];
  const status = h("span", { role: "status" }, "starting Python…");
  const sheets = h("div", { class: "sheets" }, sheet(own, ownCaption), sheet(element, "castoff: ", status));
  const slider = h("input", { type: "range", min: 55, max: 100, value: 100 });
  slider.addEventListener("input", () => sheets.style.setProperty("--width", `${slider.value}%`));

  const links = Object.entries(PAGES).map(([page, name]) =>
    h(
      "a",
      {
        href: `${page}.html`,
        "aria-current": location.pathname.endsWith(`/${page}.html`) ? "page" : "false",
      },
      name,
    ),
  );
  document.body.prepend(h("nav", {}, h("a", { href: "../", class: "home" }, "castoff"), ...links));
  document.querySelector("main")?.append(h("label", {}, "Width", slider), sheets);

  /** @param {unknown} error */
  const onError = (error) => (status.textContent = error instanceof Error ? error.message : String(error));
  addEventListener("error", (event) => onError(event.error));
  return {
    own,
    element,
    options: {
      onError,
      onLayout: ({ systems }) => {
        status.textContent = `${systems.map(({ start, end }) => end - start).join(" + ")} measures`;
      },
    },
  };
}

/** @param {HTMLElement} music @param {...(string | Node)} caption */
function sheet(music, ...caption) {
  return h("figure", {}, h("figcaption", {}, ...caption), h("div", { class: "paper" }, music));
}

/** Calls `draw` now, and whenever the element's width changes. @param {HTMLElement} element @param {(width: number) => void} draw */
export function followWidth(element, draw) {
  let width = 0;
  new ResizeObserver(() => {
    if (element.clientWidth !== width) requestAnimationFrame(() => draw(width));
    width = element.clientWidth;
  }).observe(element);
}

/** @param {string} name A file in the site's samples. */
export async function sample(name) {
  return (await fetch(new URL(`../samples/${name}`, import.meta.url))).text();
}

/** A library that a script tag has put on the window. @param {string} name @returns {any} */
export function library(name) {
  return Reflect.get(globalThis, name);
}
