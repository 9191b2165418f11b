/** What `engine.score` takes and gives. docs/scores.md has the calls. */

import type { ScoreDocument, ScoreResult, Span } from "./types.js";

/** These go with every call. Lengths are in millimetres. */
export interface ScoreOptions {
  paper?: string;
  landscape?: boolean;
  margin?: number;
  staff_size?: number;
  part?: number | string;
  own_breaks?: "drop" | "suggest" | "keep";
  verovio?: Record<string, unknown>;
}

export interface ScoreRequest extends ScoreOptions {
  call: keyof Answers;
  document?: ScoreDocument;
  format?: "musicxml" | "mxl" | "mei";
}

interface Answers {
  measure: Measured;
  verovio: Proof;
  cast_off: Proof & { document: ScoreDocument; result: ScoreResult };
  write: Uint8Array<ArrayBuffer>;
}

export type ScoreAnswer<R> = R extends { call: keyof Answers } ? Answers[R["call"]] : any;

export interface Measured {
  document: ScoreDocument;
  /** For each stack, the xml:id of its measure and the printed number of its bar. */
  ids: string[];
  numbers: string[];
  format: "musicxml" | "mei" | "abc";
  title: string;
  parts: string[];
  /** Verovio's warnings about the file. */
  messages: string[];
}

export interface Figures {
  systems: number;
  pages: number;
  cost: number;
  worst: number;
  spread: number;
  landmarks: number;
  /** The seconds of rest at each page turn. */
  turn_rests: number[];
  compressed: number;
}

/** Positions are in hundredths of a millimetre from the corner of the page's margins. */
export interface DrawnSystem extends Span {
  page: number;
  top: number;
  bottom: number;
  barlines: number[];
  scale: number;
}

export interface Proof {
  /** The SVG of each page. */
  pages: string[];
  systems: DrawnSystem[];
  figures: Figures;
  paper: { width: number; height: number; margin: number; staff_size: number };
}
