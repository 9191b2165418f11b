// castoff for alphaTab.
//
// The parchment layout takes the number of bars on each system, and shares out what is left after
// clefs, signatures and barlines by each bar's displayScale. So it can draw castoff's widths as
// well as its breaks, and with every displayScale at 0 it shows those fixed widths alone.

import { connect, refusal } from "./casting.js";
import { available, documentOf, landmarkOf, override } from "./stacks.js";

/** @import * as AlphaTab from "@coderline/alphatab" */
/** @import { Adapter, Casting, Options } from "./types.js" */

/**
 * @typedef {object} AlphaTabMusic
 * @property {Pick<typeof AlphaTab, "LayoutMode" | "model" | "rendering">} alphaTab The library.
 * @property {AlphaTab.AlphaTabApi} api An API on the element, with a score loaded or loading.
 */

const ENDLESS = 1e8;

/**
 * @param {HTMLElement} element The API's container.
 * @param {AlphaTabMusic} music
 * @param {Options} [options]
 * @returns {Promise<Casting<AlphaTabMusic>>}
 */
export function castOff(element, music, options = {}) {
  return connect(adapter, element, music, options);
}

/** @type {Adapter<AlphaTabMusic>} */
const adapter = {
  needs: ["alphaTab", "api"],
  drawsToMeasure: true,
  async drawAlone(_element, { api }) {
    if (api.score) await render(api);
  },
  async measure(_element, music) {
    const { alphaTab, api } = music;
    // Text is measured wrongly until the fonts are in, and a first rendering waits for them.
    if (!api.score || !api.boundsLookup) await rendered(api);
    const { score, tracks } = api;
    if (!score?.masterBars.length) throw refusal("The score in alphaTab has no bars");

    const restore = [
      override(api.settings.display, { layoutMode: alphaTab.LayoutMode.Parchment, justifyLastSystem: true }),
      override(score, { systemsLayout: [], defaultSystemsLayout: 1 }),
      ...tracks.map((track) =>
        override(track, { systemsLayout: [], defaultSystemsLayout: 1, lineBreaks: undefined }),
      ),
      ...score.masterBars
        .flatMap((bar) => scaled(api, bar.index))
        .map((bar) => override(bar, { displayScale: 1 })),
    ];
    const bars = probe(music);
    const measured = documentOf(bars, api.settings.display.resources.engravingSettings.oneStaffSpace);
    const [left = 0, , right = left] = paddingOf(api);

    return {
      documentAt: () => ({
        ...measured,
        width: available((api.container.width - left - right) / api.settings.display.scale),
      }),
      async impose({ systems }) {
        const widths = systems.flatMap((system) => system.widths);
        bars.forEach(({ index, fixed }, at) => setScale(api, index, Math.max((widths[at] ?? 0) - fixed, 1)));
        setSystems(
          api,
          systems.map(({ start, end }) => end - start),
        );
        api.settings.display.justifyLastSystem = !systems.at(-1)?.ragged;
        await render(api);
      },
      outdated: () => api.score !== score || api.tracks !== tracks,
      release() {
        restore.forEach((undo) => undo());
        api.updateSettings();
      },
    };
  },
};

/** @param {AlphaTabMusic} music */
function probe(music) {
  const { api } = music;
  const { stretchForce } = api.settings.display;
  setSystems(api, [ENDLESS]);
  const ideal = layOut(music, stretchForce, "natural");
  const min = layOut(music, 0, "natural");
  const inside = layOut(music, 0, "fixed");
  setSystems(api, []);
  const alone = layOut(music, 0, "fixed");
  return ideal.map(({ index, width, masterBar }, at) => {
    const fixed = inside[at]?.width ?? 0;
    const next = ideal[at + 1]?.index ?? index + 1;
    const joined = api.tracks.some((track) =>
      track.staves.some(
        (staff) => staff.bars[index]?.simileMark === music.alphaTab.model.SimileMark.SecondOfDouble,
      ),
    );
    return {
      index,
      fixed,
      min: min[at]?.width ?? width,
      ideal: width,
      preamble: (alone[at]?.right ?? 0) - fixed,
      bars: next - index,
      pickup: masterBar?.isAnacrusis,
      mark: masterBar?.section?.marker || masterBar?.section?.text,
      landmark: landmarkOf(
        masterBar?.isRepeatStart || masterBar?.previousMasterBar?.isRepeatEnd,
        masterBar?.previousMasterBar?.isDoubleBar,
      ),
      rule: joined ? /** @type {const} */ ("prevent") : undefined,
    };
  });
}

/**
 * Lays the score out on an endless page with a renderer of its own, which is never asked to paint.
 *
 * @param {AlphaTabMusic} music
 * @param {number} stretchForce
 * @param {"natural" | "fixed"} part Whole bars, or only what does not stretch.
 */
function layOut({ alphaTab, api }, stretchForce, part) {
  const { JsonConverter } = alphaTab.model;
  const settings = JsonConverter.jsObjectToSettings(JsonConverter.settingsToJsObject(api.settings));
  Object.assign(settings.core, { enableLazyLoading: true, engine: "svg" });
  Object.assign(settings.display, { scale: 1, padding: [0], stretchForce, justifyLastSystem: false });
  if (part === "natural") {
    Object.assign(settings.display, {
      layoutMode: alphaTab.LayoutMode.Page,
      barsPerRow: -1,
      systemsLayoutMode: 0,
    });
  } else {
    api.score?.masterBars.forEach((bar) => setScale(api, bar.index, 0));
  }
  const renderer = new alphaTab.rendering.ScoreRenderer(settings);
  renderer.width = ENDLESS;
  renderer.renderTracks(api.tracks);
  const bars = (renderer.boundsLookup?.staffSystems ?? []).flatMap((system) => system.bars);
  renderer.destroy();
  return bars.map(({ index, realBounds: { x, w } }) => ({
    index,
    masterBar: api.score?.masterBars[index],
    width: w,
    right: x + w,
  }));
}

/** alphaTab reads the layout from the track when it shows one, else from the score. @param {AlphaTab.AlphaTabApi} api @param {number[]} counts */
function setSystems(api, counts) {
  for (const holder of [api.score, ...api.tracks]) if (holder) holder.systemsLayout = counts;
}

/** @param {AlphaTab.AlphaTabApi} api @param {number} index */
function scaled(api, index) {
  const bars = api.tracks.flatMap((track) => track.staves.map((staff) => staff.bars[index]));
  return [api.score?.masterBars[index], ...bars].filter((bar) => bar !== undefined);
}

/** @param {AlphaTab.AlphaTabApi} api @param {number} index @param {number} scale */
function setScale(api, index, scale) {
  for (const bar of scaled(api, index)) bar.displayScale = scale;
}

/** Left, top, right and bottom, or fewer when they repeat. @param {AlphaTab.AlphaTabApi} api */
function paddingOf(api) {
  return api.settings.display.padding ?? [];
}

/** alphaTab also renders by itself after a resize, with the old breaks; that one is not waited for. @param {AlphaTab.AlphaTabApi} api */
async function render(api) {
  api.updateSettings();
  let ours = false;
  const off = api.renderStarted.on((isResize) => (ours = !isResize));
  const done = rendered(api, () => ours);
  api.render();
  await done.finally(off);
}

/**
 * Settles when alphaTab, perhaps in its worker, next finishes a rendering that counts, or fails.
 *
 * @param {AlphaTab.AlphaTabApi} api
 * @param {() => boolean} [counts]
 */
async function rendered(api, counts = () => true) {
  /** @type {(() => void)[]} */
  const listeners = [];
  try {
    await new Promise((resolve, reject) => {
      listeners.push(
        api.postRenderFinished.on(() => counts() && resolve(undefined)),
        api.error.on(reject),
      );
    });
  } finally {
    listeners.forEach((off) => off());
  }
}
