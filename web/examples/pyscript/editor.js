/** The text box of the PyScript page: the examples, the user's drafts of them, and a few editing keys. */

import "../../engine/offline.js";
import "../../view/castoff-view.js";

const STORAGE_KEY = "castoff.pyscript";
const STORAGE_VERSION = 1;

const code = /** @type {HTMLTextAreaElement} */ (document.getElementById("code"));
const starter = /** @type {HTMLSelectElement} */ (document.getElementById("starter"));
const run = /** @type {HTMLButtonElement} */ (document.getElementById("run"));
const restore = /** @type {HTMLButtonElement} */ (document.getElementById("restore"));

/** @type {Record<string, string>} */
const examples = {};
const saved = recall();

/** @returns {{version: number, starter: string, drafts: Record<string, string>}} */
function recall() {
  try {
    const found = JSON.parse(localStorage[STORAGE_KEY]);
    if (found.version === STORAGE_VERSION && found.drafts) return found;
  } catch {
    // Nothing is stored, or the browser allows no storage.
  }
  return { version: STORAGE_VERSION, starter: starter.value, drafts: {} };
}

function keep() {
  saved.starter = starter.value;
  restore.disabled = code.value === examples[starter.value];
  if (restore.disabled) delete saved.drafts[starter.value];
  else saved.drafts[starter.value] = code.value;
  try {
    localStorage[STORAGE_KEY] = JSON.stringify(saved);
  } catch {
    // The drafts then last as long as the page.
  }
}

function showStarter() {
  code.value = saved.drafts[starter.value] ?? examples[starter.value];
  keep();
  runExample();
}

/** Only an unchanged example runs unasked: a draft that froze the tab must not freeze it again. */
function runExample() {
  if (restore.disabled && code.value) run.click();
}

/** Unlike setting the value, this leaves the change in the text box's undo history. @param {string} text */
function type(text) {
  code.focus();
  document.execCommand("insertText", false, text);
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault();
  if (event.ctrlKey || event.metaKey) return run.click();
  const line = code.value.slice(0, code.selectionStart).split("\n").at(-1) ?? "";
  type(`\n${line.match(/^ */)}${line.endsWith(":") ? "    " : ""}`);
}

addEventListener("py:done", runExample);
await Promise.all(
  Array.from(starter.options, async ({ value }) => {
    examples[value] = await (await fetch(new URL(`${value}.py`, import.meta.url))).text();
  }),
);
if (Object.hasOwn(examples, saved.starter)) starter.value = saved.starter;
showStarter();
starter.addEventListener("change", showStarter);
code.addEventListener("input", keep);
code.addEventListener("keydown", onKey);
restore.addEventListener("click", () => {
  code.select();
  type(examples[starter.value]);
  runExample();
});
