// castoff for OpenSheetMusicDisplay.
//
// OSMD never squeezes, so a measure's one width is both its min and its ideal. What it pays at a
// system's two ends shows only where it stands at one, so OSMD's own system builder, which draws
// nothing, is run twice: with all measures on one system, and with each on its own.

import { connect, refusal } from "./casting.js";
import { available, documentOf, landmarkOf, override } from "./stacks.js";

/** @import * as OSMD from "opensheetmusicdisplay" */
/** @import { Adapter, Casting, Options } from "./types.js" */

/**
 * @typedef {object} OsmdMusic
 * @property {Pick<typeof OSMD, "MusicSystemBuilder">} opensheetmusicdisplay The library.
 * @property {OSMD.OpenSheetMusicDisplay} osmd A display on the element, with a score loaded.
 */

/** OSMD's unit is the staff space. */
const PIXELS_PER_UNIT = 10;
const ENDLESS = 1e7;
/** OSMD wants a system strictly narrower than the page. */
const SLIVER = 1e-4;

/**
 * @param {HTMLElement} element The display's container.
 * @param {OsmdMusic} music
 * @param {Options} [options]
 * @returns {Promise<Casting<OsmdMusic>>}
 */
export function castOff(element, music, options = {}) {
  return connect(adapter, element, music, options);
}

/** @type {Adapter<OsmdMusic>} */
const adapter = {
  needs: ["opensheetmusicdisplay", "osmd"],
  drawsToMeasure: true,
  drawAlone(_element, { osmd }) {
    if (osmd.IsReadyToRender()) osmd.render();
  },
  async measure(element, music, starting) {
    const { osmd } = music;
    if (!osmd.IsReadyToRender()) throw refusal("OSMD has no score yet: await osmd.load() first");
    osmd.render();
    // Probing disturbs the positions that OSMD's cursor reads, so it waits until a layout can follow.
    await starting;

    const sheet = osmd.Sheet;
    const rules = osmd.EngravingRules;
    const restore = [
      override(osmd, { AutoResizeEnabled: false }),
      override(rules, {
        NewSystemAtXMLNewSystemAttribute: true,
        NewSystemAtXMLNewPageAttribute: false,
        RenderXMeasuresPerLineAkaSystem: 0,
        RenderSingleHorizontalStaffline: false,
        LastSystemMaxScalingFactor: 1,
        StretchLastSystemLine: true,
      }),
      ...sheet.SourceMeasures.map((source) => override(source, { printNewSystemXml: false })),
    ];
    const { sources, score, indent } = probe(music);
    const margins =
      rules.PageLeftMargin + rules.PageRightMargin + rules.SystemLeftMargin + rules.SystemRightMargin;

    return {
      documentAt: () => ({
        ...score,
        width: available(element.offsetWidth / osmd.Zoom / PIXELS_PER_UNIT - margins - indent),
      }),
      impose({ breaks, systems }) {
        const starts = new Set(breaks.slice(1));
        sources.forEach((source, index) => (source.printNewSystemXml = starts.has(index)));
        rules.StretchLastSystemLine = !systems.at(-1)?.ragged;
        osmd.render();
      },
      outdated: () => osmd.Sheet !== sheet,
      release: () => restore.forEach((undo) => undo()),
    };
  },
};

/** @param {OsmdMusic} music */
function probe(music) {
  const rules = music.osmd.EngravingRules;
  const inside = build(music, 0);
  const alone = build(music, 1);
  const indent = Math.min(...alone.map((measure) => measure.labels));
  const measures = inside.map(({ source, begin, notes, end }, index) => {
    const first = alone[index] ?? { begin, end, labels: 0, courtesy: 0 };
    const forced =
      (rules.NewPageAtXMLNewPageAttribute && source.printNewPageXml) ||
      (rules.NewPartAndSystemAfterFinalBarline && inside[index - 1]?.source.HasEndLine);
    const width = begin + notes + end;
    // OSMD takes a measure only if the opening signs of the next would fit after it too.
    const lookahead = inside[index + 1]?.begin ?? rules.MeasureLeftMargin;
    const before = inside[index - 1]?.source;
    return {
      min: width,
      ideal: width,
      preamble: first.begin - begin + first.labels - indent,
      postamble: Math.max(first.courtesy + first.end - end, lookahead) + SLIVER,
      bars: source.multipleRestMeasures || 1,
      pickup: source.ImplicitMeasure,
      mark: source.rehearsalExpression?.label,
      landmark: landmarkOf(
        source.beginsWithLineRepetition() || before?.endsWithLineRepetition(),
        before?.endingBarStyleXml?.includes("-"),
      ),
      rule: forced ? /** @type {const} */ ("force") : undefined,
    };
  });
  return { sources: inside.map(({ source }) => source), score: documentOf(measures, 1), indent };
}

/**
 * The widths of each drawn measure, with so many to a system (0 for no limit) on an endless page.
 *
 * @param {OsmdMusic} music
 * @param {number} perSystem
 */
function build({ opensheetmusicdisplay, osmd }, perSystem) {
  const rules = osmd.EngravingRules;
  const rows = osmd.GraphicSheet.MeasureList.slice(
    rules.MinMeasureToDrawIndex,
    rules.MaxMeasureToDrawIndex + 1,
  ).map((row) => row.filter((measure) => measure?.isVisible()));
  const restore = [
    override(osmd.Sheet, { pageWidth: ENDLESS }),
    override(rules, { RenderXMeasuresPerLineAkaSystem: perSystem, MaxSystemToDrawNumber: Infinity }),
  ];
  try {
    const builder = new opensheetmusicdisplay.MusicSystemBuilder();
    builder.initialize(osmd.GraphicSheet, rows, rows[0]?.length ?? 0);
    return builder.buildMusicSystems().flatMap(measuresOf);
  } finally {
    restore.forEach((undo) => undo());
  }
}

/** @param {OSMD.MusicSystem} system */
function measuresOf(system) {
  const lasts = system.StaffLines.flatMap((line) => line.Measures.slice(-1));
  const courtesy = Math.max(
    0,
    ...lasts.filter((last) => last.IsExtraGraphicalMeasure).map((last) => last.PositionAndShape.Size.width),
  );
  const labels = system.StaffLines[0]?.PositionAndShape.RelativePosition.x ?? 0;
  return system.GraphicalMeasures.map((row) => ({
    source: /** @type {OSMD.GraphicalMeasure} */ (row[0]).parentSourceMeasure,
    begin: Math.max(...row.map((measure) => measure.beginInstructionsWidth)),
    notes: Math.max(...row.map((measure) => measure.minimumStaffEntriesWidth)),
    end: Math.max(...row.map((measure) => measure.endInstructionsWidth)),
    courtesy,
    labels,
  }));
}
