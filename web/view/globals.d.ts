/** What importing the element adds to the DOM's types. */

import type { ScoreDocument, ScoreResult } from "../engine/types.js";
import type { CastoffView } from "./castoff-view.js";

type LayoutEvent = CustomEvent<{ document: ScoreDocument; result: ScoreResult<number> }>;

declare global {
  interface HTMLElementTagNameMap {
    "castoff-view": CastoffView;
  }

  interface GlobalEventHandlersEventMap {
    "castoff-layout": LayoutEvent;
    "castoff-edit": LayoutEvent;
    "castoff-select": CustomEvent<{ stack: number }>;
    "castoff-error": CustomEvent<{ error: Error }>;
    "castoff-work": CustomEvent<{ done: Promise<void>; cancel(): void }>;
  }
}
