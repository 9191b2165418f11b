// castoff for Verovio.
//
// The measuring is that of `castoff score`, run once in the worker on the toolkit's MEI and options.
// Each width then costs one solve and one rendering, with an <sb/> written at every break.

import { toNumber } from "../view/numbers.js";
import { connect, contentWidth, refusal } from "./casting.js";

/** @import { Adapter, Casting, Options, ScoreDocument } from "./types.js" */

/**
 * @typedef {object} VerovioToolkit The calls used here; the npm package has no typings.
 * @property {() => Record<string, unknown>} getOptions
 * @property {() => Record<string, unknown>} getDefaultOptions
 * @property {(options: Record<string, unknown>) => void} setOptions
 * @property {(data: string) => boolean | number} loadData
 * @property {() => string} getMEI
 * @property {() => number} getPageCount
 * @property {(id: string) => number} getPageWithElement
 * @property {() => void} redoLayout
 * @property {(page: number) => string} renderToSVG
 */

/**
 * @typedef {object} VerovioMusic
 * @property {VerovioToolkit} toolkit A toolkit with a score loaded.
 */

const SVG_UNITS_PER_PAGE_UNIT = 10;
const NARROWEST_PAGE = 100;
/** The element's width is the page's, at the toolkit's `scale`, and pages follow each other closely. */
const ON_SCREEN = {
  landscape: false,
  scaleToPageSize: false,
  adjustPageWidth: false,
  adjustPageHeight: true,
};
/** The toolkit's MEI has been through these already, and must not go through them twice. */
const AS_LOADED = { inputFrom: "mei", transpose: "", transposeToSoundingPitch: false, expand: "" };

/**
 * @param {HTMLElement} element Gets one SVG for each page.
 * @param {VerovioMusic} music
 * @param {Options} [options]
 * @returns {Promise<Casting<VerovioMusic>>}
 */
export function castOff(element, music, options = {}) {
  return connect(adapter, element, music, options);
}

/** @type {Adapter<VerovioMusic>} */
const adapter = {
  needs: ["toolkit"],
  drawAlone(element, { toolkit }) {
    if (toolkit.getPageCount() === 0) return;
    const restore = setOptions(toolkit, { ...pageFor(toolkit, contentWidth(element)), breaks: "auto" });
    toolkit.redoLayout();
    draw(element, toolkit);
    restore();
  },
  async measure(element, { toolkit }, starting) {
    if (toolkit.getPageCount() === 0)
      throw refusal("Verovio has no score yet: call toolkit.loadData() first");
    const mei = toolkit.getMEI();
    // The width says how far Verovio itself would squeeze a system.
    const { pageWidth } = pageFor(toolkit, contentWidth(element));
    const verovio = { ...ownOptions(toolkit), ...AS_LOADED, pageWidth };
    const measured = await (
      await starting
    ).score({ call: "measure", verovio }, new TextEncoder().encode(mei));
    const { document, ids } = /** @type {{document: ScoreDocument, ids: string[]}} */ (measured);
    const release = setOptions(toolkit, {
      ...pageFor(toolkit, contentWidth(element)),
      breaks: "line",
      minLastJustification: 0,
    });

    return {
      documentAt(width) {
        const { pageMarginLeft, pageMarginRight } = toolkit.getOptions();
        const room = pageFor(toolkit, width).pageWidth - Number(pageMarginLeft) - Number(pageMarginRight);
        return { ...document, width: SVG_UNITS_PER_PAGE_UNIT * Math.max(room, 1) };
      },
      impose({ breaks }, width, { last_system, last_fill }) {
        const minLastJustification = toNumber(last_fill ?? Number(last_system === "ragged"));
        toolkit.setOptions({ ...pageFor(toolkit, width), minLastJustification });
        const restore = setOptions(toolkit, AS_LOADED);
        toolkit.loadData(withBreaks(mei, new Set(breaks.map((index) => ids[index]))));
        restore();
        draw(element, toolkit);
      },
      outdated: () => toolkit.getPageWithElement(ids[0] ?? "") === 0,
      release,
    };
  },
};

/** The options that were changed, less the page's shape. @param {VerovioToolkit} toolkit */
function ownOptions(toolkit) {
  const usual = toolkit.getDefaultOptions();
  return Object.fromEntries(
    Object.entries(toolkit.getOptions()).filter(
      ([key, value]) => !key.startsWith("page") && JSON.stringify(value) !== JSON.stringify(usual[key]),
    ),
  );
}

/** @param {VerovioToolkit} toolkit @param {number} width In CSS pixels. */
function pageFor(toolkit, width) {
  return {
    ...ON_SCREEN,
    pageWidth: Math.max(NARROWEST_PAGE, Math.floor((100 * width) / Number(toolkit.getOptions().scale))),
  };
}

/** Sets options, and returns the function that puts them back. @param {VerovioToolkit} toolkit @param {Record<string, unknown>} options */
function setOptions(toolkit, options) {
  const before = { inputFrom: "auto", ...toolkit.getOptions() };
  toolkit.setOptions(options);
  return () =>
    toolkit.setOptions(Object.fromEntries(Object.entries(before).filter(([key]) => key in options)));
}

/**
 * The MEI with a system beginning at each of these measures and nowhere else. The first measure gets
 * one too, since Verovio falls back on its own breaks when it finds none.
 *
 * @param {string} mei
 * @param {Set<string | undefined>} starts
 */
function withBreaks(mei, starts) {
  const tree = new DOMParser().parseFromString(mei, "application/xml");
  for (const old of tree.querySelectorAll("score sb, score pb")) old.remove();
  for (const measure of tree.querySelectorAll("score measure")) {
    if (!starts.has(measure.getAttribute("xml:id") ?? "")) continue;
    // A volta that the measure opens, and a change of key or time, belong to the new system.
    let first = measure;
    if (
      first.parentElement?.localName === "ending" &&
      first.parentElement.querySelector("measure") === measure
    ) {
      first = first.parentElement;
    }
    while (first.previousElementSibling?.localName === "scoreDef") first = first.previousElementSibling;
    first.before(tree.createElementNS(measure.namespaceURI, "sb"));
  }
  return new XMLSerializer().serializeToString(tree);
}

/** @param {HTMLElement} element @param {VerovioToolkit} toolkit */
function draw(element, toolkit) {
  element.innerHTML = Array.from({ length: toolkit.getPageCount() }, (_, page) =>
    toolkit.renderToSVG(page + 1),
  ).join("");
}
