import type { Engine } from "../engine/castoff.js";
import type { ScoreDocument, ScoreResult, Stack } from "../engine/types.js";

export type { ScoreDocument, Stack };

/** Keys of a score document, or a function from the measured document to such keys. */
export type Controls = Partial<ScoreDocument> | ((measured: ScoreDocument) => Partial<ScoreDocument>);

export interface Options {
  controls?: Controls;
  /** The page's shared engine by default. */
  engine?: Engine | Promise<Engine>;
  /** Called when a layout has been drawn, the first one included. */
  onLayout?: (result: ScoreResult<number>, document: ScoreDocument) => void;
  /** Called when a layout after a resize fails. By default the error goes to the console. */
  onError?: (error: unknown) => void;
}

/** Music that castoff keeps laid out. */
export interface Casting<Music> {
  /** What was last solved; null before that, and while the library's own breaks are shown. */
  readonly document: ScoreDocument | null;
  readonly result: ScoreResult<number> | null;
  /** Replaces the controls. If they are refused, the old ones and their layout stay. */
  configure(controls: Controls): Promise<void>;
  /** Measures again, after the music or the library's settings have changed. */
  refresh(changes?: Partial<Music>): Promise<void>;
  /** Stops following the element and gives the library its settings back. The picture stays. */
  disconnect(): Promise<void>;
}

/** One measuring of some music, good for every width. */
export interface Measured {
  documentAt(width: number): ScoreDocument;
  impose(result: ScoreResult<number>, width: number, document: ScoreDocument): void | Promise<void>;
  /** Whether the library has moved on to other music. */
  outdated?(): boolean;
  /** Puts back whatever was changed in the library. */
  release?(): void;
}

/** What differs from one library to the next. */
export interface Adapter<Music> {
  needs: (keyof Music & string)[];
  measure(element: HTMLElement, music: Music, engine: Promise<Engine>): Promise<Measured>;
  /** Draws with the library's own breaks, if it has any. */
  drawAlone?(element: HTMLElement, music: Music): void | Promise<void>;
  /** Measuring begins with such a drawing anyway. */
  drawsToMeasure?: boolean;
}
