// Greensleeves, a public-domain tune, as the measures that the VexFlow adapter takes.

/** @import { VexFlowMeasure } from "../adapters/vexflow.js" */

const OPENING = ["C5/h, D5/q", "E5/q., F5/8, E5/q", "D5/h, B4/q", "G4/q., A4/8, B4/q"];
const REFRAIN = ["G5/h.", "G5/q., F#5/8, E5/q", ...OPENING.slice(2)];
const HALF_CLOSE = ["C5/h, A4/q", "A4/q., G#4/8, A4/q", "B4/h, G#4/q"];
const CLOSE = ["C5/q., B4/8, A4/q", "G#4/q., F#4/8, G4/q", "A4/h."];
const TUNE = [
  ["A4/q"],
  [...OPENING, ...HALF_CLOSE, "E4/h, A4/q"],
  [...OPENING, ...CLOSE, "A4/h."],
  [...REFRAIN, ...HALF_CLOSE, "E4/h."],
  [...REFRAIN, ...CLOSE, "A4/h"],
].flat();

/** @param {typeof import("vexflow")} VexFlow @returns {VexFlowMeasure[]} */
export function greensleeves(VexFlow) {
  const score = new VexFlow.Factory({ renderer: { elementId: null, width: 0, height: 0 } }).EasyScore();
  const notes = TUNE.map((line) => score.notes(line));
  return notes.map((own, index) => {
    const voices = [new VexFlow.Voice("3/4").setStrict(false).addTickables(own)];
    if (index === 0) return { staves: [{ clef: "treble", time: "3/4", voices }], pickup: true };
    if (index < notes.length - 1) return { staves: [{ voices }] };
    const tie = new VexFlow.StaveTie({ firstNote: notes[index - 1]?.[0], lastNote: own[0] });
    return { staves: [{ voices }], ties: [tie], end: VexFlow.BarlineType.END };
  });
}
