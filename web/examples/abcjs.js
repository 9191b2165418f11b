import { castOff } from "../adapters/abcjs.js";
import { MINUET as abc } from "./abcjs-tune.js";
import { examplePage, followWidth, library } from "./hosts-page.js";

/** @type {typeof import("abcjs")} */
const ABCJS = library("ABCJS");
const { own, element, options } = examplePage("abcjs’s own wrapping");
const params = { scale: 0.8, paddingleft: 0, paddingright: 0 };

followWidth(own, (staffwidth) => {
  const paper = document.createElement("div");
  own.replaceChildren(paper);
  const wrap = { minSpacing: 1.8, maxSpacing: 2.7, preferredMeasuresPerLine: 0 };
  ABCJS.renderAbc(paper, `%%stretchlast 1\n${abc}`, { ...params, staffwidth, wrap });
});

await castOff(element, { ABCJS, abc, params }, options);
