import { castOff } from "../adapters/vexflow.js";
import { examplePage, library } from "./hosts-page.js";
import { greensleeves } from "./vexflow-tune.js";

/** @type {typeof import("vexflow")} */
const VexFlow = library("VexFlow");
const { own, element, options } = examplePage("As many measures as fit, line by line");
const measures = () => greensleeves(VexFlow);

await castOff(own, { VexFlow, measures }, { controls: { method: "greedy" } });
await castOff(element, { VexFlow, measures }, options);
