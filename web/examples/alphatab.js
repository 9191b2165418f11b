import { castOff } from "../adapters/alphatab.js";
import { examplePage, library } from "./hosts-page.js";

/** @type {typeof import("@coderline/alphatab")} */
const alphaTab = library("alphaTab");
const { own, element, options } = examplePage("alphaTab’s own breaks");

// Greensleeves, a public-domain tune, as fret.string.duration.
const GREENSLEEVES = String.raw`\title "Greensleeves" \ts (3 4) \ac 2.3.4 |
  (1.2 0.5).2 3.2.4 | (0.1 3.5).4{d} 1.1.8 0.1.4 | (3.2 3.6).2 0.2.4 | (0.3 0.6).4{d} 2.3.8 0.2.4 |
  (1.2 0.5).2 2.3.4 | (2.3 1.6).4{d} 1.3.8 2.3.4 | (0.2 0.6).2 1.3.4 | 2.4.2 2.3.4 |
  (1.2 0.5).2 3.2.4 | (0.1 3.5).4{d} 1.1.8 0.1.4 | (3.2 3.6).2 0.2.4 | (0.3 0.6).4{d} 2.3.8 0.2.4 |
  (1.2 0.5).4{d} 0.2.8 2.3.4 | (1.3 0.6).4{d} 4.4.8 1.3.4 | (2.3 0.5).2{d} | 2.3.2{d} |
  (3.1 3.5).2{d} | (3.1 3.5).4{d} 2.1.8 0.1.4 | (3.2 3.6).2 0.2.4 | (0.3 0.6).4{d} 2.3.8 0.2.4 |
  (1.2 0.5).2 2.3.4 | (2.3 1.6).4{d} 1.3.8 2.3.4 | (0.2 0.6).2 1.3.4 | 2.4.2{d} |
  (3.1 3.5).2{d} | (3.1 3.5).4{d} 2.1.8 0.1.4 | (3.2 3.6).2 0.2.4 | (0.3 0.6).4{d} 2.3.8 0.2.4 |
  (1.2 0.5).4{d} 0.2.8 2.3.4 | (1.3 0.6).4{d} 4.4.8 1.3.4 | (2.3 0.5).2{d}`;

/** @param {HTMLElement} container */
function loadedApi(container) {
  const api = new alphaTab.AlphaTabApi(container, {
    core: { fontDirectory: new URL("../hosts/alphatab/font/", import.meta.url).href },
    player: { scrollMode: alphaTab.ScrollMode.Off },
    display: { scale: 0.8, padding: [8, 8], justifyLastSystem: true },
  });
  api.tex(GREENSLEEVES);
  return api;
}

loadedApi(own);
const api = loadedApi(element);
await castOff(element, { alphaTab, api }, options);
