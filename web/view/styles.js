/** Styles as constructed sheets, which work in shadow roots and under a strict content security policy. */

/** @type {Map<string, CSSStyleSheet>} */
const sheets = new Map();

/**
 * Adds styles, once, to the document or shadow root that holds a node.
 * @param {Node} node
 * @param {string} css
 */
export function adoptStyles(node, css) {
  let sheet = sheets.get(css);
  if (!sheet) {
    sheets.set(css, (sheet = new CSSStyleSheet()));
    sheet.replaceSync(css);
  }
  const found = node.getRootNode();
  const root = found instanceof ShadowRoot ? found : document;
  if (!root.adoptedStyleSheets.includes(sheet)) root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
}

export const VIEW_STYLES = `
:host { display: block; overflow: auto; overflow-anchor: none; }
:host([hidden]), [hidden] { display: none; }
.frame { position: relative; min-height: 1px; overflow-x: clip; outline-offset: -2px; }
.frame[data-zoomed] { overflow-x: visible; }
.surface { position: relative; margin: 0 auto; }
.tiles { height: 100%; overflow: clip; }
.tiles div { height: var(--tile); }
canvas { display: block; }
.problem { margin: 0; padding: 12px 16px; font: 14px/1.4 var(--font-ui); color: var(--danger); background: var(--paper); }
.blank { height: 272px; padding: 56px 6%; background: var(--paper); border: 1px solid var(--line); }
.blank div { height: 29px; margin-bottom: 52px; background: repeating-linear-gradient(var(--line) 0 1px, #0000 1px 7px); }
`;

export const HANDLE_STYLES = `
.castoff-layer { position: absolute; inset: 0; outline: none; font: 13px/1.35 var(--font-ui); color: var(--ink);
  user-select: none; -webkit-user-select: none; -webkit-tap-highlight-color: transparent; }
.castoff-layer[hidden], .castoff-layer [hidden] { display: none; }
.castoff-unseen { position: absolute; top: 0; width: 1px; height: 1px; margin: 0; overflow: hidden; clip-path: inset(50%);
  white-space: nowrap; contain: strict; }

.castoff-barline, .castoff-break, .castoff-cursor { position: absolute; box-sizing: content-box; }
.castoff-barline { width: 14px; padding: 10px 0; margin: -10px 0 0 -8px; cursor: pointer; touch-action: pan-y pinch-zoom; }
.castoff-barline[data-wide] { cursor: col-resize; }
.castoff-barline:hover { background: linear-gradient(var(--accent) 0 0) center / 3px calc(100% - 10px) no-repeat; }
.castoff-break { width: 26px; padding: 14px 0; margin: -14px 0 0 3px; cursor: grab; touch-action: none; }
.castoff-break::before { content: ""; position: absolute; top: 50%; left: 4px; box-sizing: border-box; width: 15px; height: 26px;
  margin-top: -13px; border: 1.5px solid var(--accent); border-radius: 5px; color: var(--accent);
  background: radial-gradient(circle, currentColor 1px, #0000 1.3px) 50% 50% / 5px 5px no-repeat,
    radial-gradient(circle, currentColor 1px, #0000 1.3px) 50% calc(50% - 5px) / 5px 5px no-repeat,
    radial-gradient(circle, currentColor 1px, #0000 1.3px) 50% calc(50% + 5px) / 5px 5px no-repeat, var(--paper); }
.castoff-break:hover::before { box-shadow: 0 0 0 4px color-mix(in srgb, var(--accent) 20%, #0000); }
.castoff-break[data-forced]::before { color: var(--paper); background-color: var(--accent); }
.castoff-break[data-forced="page"]::before { content: "P"; background-image: none; font: 700 11px/23px var(--font-ui); text-align: center; }
@media (pointer: coarse) { .castoff-barline { width: 24px; margin-left: -16px; } }

.castoff-cursor { padding: 5px 0; margin: -5px 0 0 -2px; border-right: 3px solid var(--accent); pointer-events: none;
  background: color-mix(in srgb, var(--accent) 9%, #0000); scroll-margin: 56px; }
.castoff-layer:focus-visible .castoff-cursor { outline: 2px solid var(--accent); }

.castoff-layer:has(.castoff-guide), .castoff-layer:has(.castoff-guide) * { cursor: grabbing; }
.castoff-guide { position: absolute; left: 0; right: 0; pointer-events: none; }
.castoff-guide div { position: absolute; top: -27px; height: 22px; box-sizing: content-box; margin-left: -14px; padding: 0 14px;
  border-radius: 11px; background: color-mix(in srgb, var(--accent) 14%, var(--paper)); box-shadow: 0 1px 5px #0004; }
.castoff-guide span { position: absolute; top: -25px; min-width: 20px; padding: 0 2px; box-sizing: border-box; translate: -50%;
  border: 1px solid var(--accent); border-radius: 9px; font-size: 10px; line-height: 16px; text-align: center;
  white-space: nowrap; color: var(--accent); background: var(--paper); }
.castoff-guide span[data-aimed] { z-index: 1; scale: 1.25; font-weight: 700; color: var(--paper); background: var(--accent); }

.castoff-callout, .castoff-menu { position: absolute; z-index: 2; box-sizing: border-box; width: max-content; border-radius: 8px;
  box-shadow: 0 6px 24px #0003; }
.castoff-callout { max-width: min(320px, 100% - 8px); padding: 7px 11px; color: var(--paper); background: var(--ink);
  pointer-events: none; overflow-wrap: anywhere; }
.castoff-callout[data-refused] { background: var(--danger); }
.castoff-callout strong, .castoff-menu strong { display: block; font-weight: 600; }
.castoff-menu { width: min(330px, 100% - 8px); padding: 11px 12px 12px; border: 1px solid var(--line); outline: none;
  background: var(--panel); scroll-margin: 8px; }
.castoff-menu div { display: flex; align-items: center; gap: 4px; margin-top: 7px; }
.castoff-menu span { flex: 0 0 88px; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; color: var(--muted); }
.castoff-menu button { flex: 1; min-height: 30px; padding: 0 4px; border: 1px solid var(--line); border-radius: 6px; font: inherit;
  color: inherit; background: var(--paper); cursor: pointer; }
.castoff-menu button:hover:enabled { border-color: var(--accent); }
.castoff-menu button:disabled { opacity: 0.45; cursor: default; }
.castoff-menu button:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
.castoff-menu button[aria-pressed="true"] { border-color: var(--accent); color: var(--paper); background: var(--accent); }
`;
