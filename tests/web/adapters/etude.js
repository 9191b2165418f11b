// One awkward piece in each library's own format: two staves, a pickup, repeats with two endings,
// changes of key, time and clef, and ties across barlines. Lengths count sixteenths.

const RHYTHMS = {
  16: [
    [16],
    [8, 8],
    [4, 4, 4, 4],
    [4, 2, 2, 4, 4],
    [2, 2, 2, 2, 8],
    [1, 1, 1, 1, 2, 2, 4, 4],
    Array(8).fill(2),
  ],
  12: [[8, 4], [4, 4, 4], [2, 2, 4, 4], [1, 1, 1, 1, 2, 2, 4], Array(6).fill(2)],
};
const EVENTS = {
  0: { pickup: true, key: "G", time: [4, 4], clef: "bass" },
  1: { repeatStart: true },
  7: { ending: 1, repeatEnd: true },
  8: { ending: 2 },
  9: { repeatStart: true, key: "Eb", mark: "B" },
  13: { clef: "treble" },
  16: { repeatEnd: true },
  17: { repeatStart: true, time: [3, 4] },
  21: { key: "E", clef: "bass" },
  24: { repeatEnd: true },
  25: { key: "F", time: [4, 4], mark: "C" },
};
const TIED_INTO = new Set([3, 12, 19, 27]);
const FIFTHS = { G: 1, Eb: -3, E: 4, F: -1 };
const STEPS = "CDEFGAB";

/** `count` measures, each with its events and the notes of both staves; a pitch counts steps from middle C. */
export function etude(count = 30, seed = 7) {
  const random = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
  let length = 16;
  let low = -8;
  return Array.from({ length: count }, (_, index) => {
    const events = EVENTS[index] ?? {};
    if (events.time) length = 4 * events.time[0];
    if (events.clef) low = events.clef === "bass" ? -8 : 2;
    const upper = events.pickup ? [4] : RHYTHMS[length][random(RHYTHMS[length].length)];
    const lower = events.pickup ? [4] : RHYTHMS[length][random(2)];
    const notes = upper.map((length) => ({ length, pitch: 3 + random(7) }));
    if (TIED_INTO.has(index)) Object.assign(notes[0], { pitch: 5, tieStop: true });
    if (TIED_INTO.has(index + 1) && index + 1 < count)
      Object.assign(notes.at(-1), { pitch: 5, tieStart: true });
    return { ...events, staves: [notes, lower.map((length) => ({ length, pitch: low + random(5) }))] };
  });
}

/** The piece with a rest of so many whole measures from `start`. Only MusicXML shows it. */
export function withRest(measures, start, count) {
  const silent = (at) => ({ staves: [[{ length: 16 }], [{ length: 16 }]], rest: at === start && count });
  const untied = ({ staves, ...events }) => ({
    ...events,
    staves: staves.map((notes) => notes.map(({ length, pitch }) => ({ length, pitch }))),
  });
  return measures.map((measure, at) => (at >= start && at < start + count ? silent(at) : untied(measure)));
}

const step = (pitch) => STEPS[((pitch % 7) + 7) % 7];
const octave = (pitch) => 4 + Math.floor(pitch / 7);
const when = (condition, text) => (condition ? text : "");

export function asMusicXml(measures) {
  const types = { 1: "16th", 2: "eighth", 4: "quarter", 8: "half", 16: "whole" };
  let fifths = 0;
  const note = ({ pitch, length, tieStart, tieStop }, staff) => {
    const place = `<voice>${staff === 1 ? 1 : 5}</voice>`;
    if (pitch === undefined) {
      return `<note><rest measure="yes"/><duration>${length}</duration>${place}<staff>${staff}</staff></note>`;
    }
    const order = "FCGDAEB".indexOf(step(pitch));
    const alter = Number(order < fifths) - Number(6 - order < -fifths);
    const ties = (tag) => when(tieStop, `<${tag} type="stop"/>`) + when(tieStart, `<${tag} type="start"/>`);
    return `<note><pitch><step>${step(pitch)}</step><alter>${alter}</alter><octave>${octave(pitch)}</octave></pitch>
      <duration>${length}</duration>${ties("tie")}${place}<type>${types[length]}</type>
      <staff>${staff}</staff>${when(tieStart || tieStop, `<notations>${ties("tied")}</notations>`)}</note>`;
  };
  const clef = (number, name) =>
    `<clef number="${number}">${name === "bass" ? "<sign>F</sign><line>4</line>" : "<sign>G</sign><line>2</line>"}</clef>`;
  const body = measures.map(({ staves: [upper, lower], ...m }, index) => {
    fifths = FIFTHS[m.key] ?? fifths;
    const attributes = [
      when(index === 0, "<divisions>4</divisions>"),
      when(m.key, `<key><fifths>${fifths}</fifths></key>`),
      when(m.time, `<time><beats>${m.time?.[0]}</beats><beat-type>4</beat-type></time>`),
      when(index === 0, `<staves>2</staves>${clef(1, "treble")}`),
      when(m.clef, clef(2, m.clef)),
      when(m.rest, `<measure-style><multiple-rest>${m.rest}</multiple-rest></measure-style>`),
    ].join("");
    const left =
      when(m.ending, `<ending number="${m.ending}" type="start"/>`) +
      when(m.repeatStart, '<repeat direction="forward"/>');
    const right =
      when(m.ending, `<ending number="${m.ending}" type="stop"/>`) +
      when(m.repeatEnd, '<repeat direction="backward"/>');
    return `<measure number="${index}"${when(m.pickup, ' implicit="yes"')}>
      ${when(left, `<barline location="left">${left}</barline>`)}${when(attributes, `<attributes>${attributes}</attributes>`)}
      ${when(m.mark, `<direction placement="above"><direction-type><rehearsal>${m.mark}</rehearsal></direction-type></direction>`)}
      ${upper.map((each) => note(each, 1)).join("")}
      <backup><duration>${upper.reduce((sum, each) => sum + each.length, 0)}</duration></backup>
      ${lower.map((each) => note(each, 2)).join("")}${when(right, `<barline location="right">${right}</barline>`)}</measure>`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?><score-partwise version="4.0">
    <part-list><score-part id="P1"><part-name>Piano</part-name></score-part></part-list>
    <part id="P1">${body.join("\n")}</part></score-partwise>`;
}

export function asAbc(measures) {
  const note = ({ pitch, length, tieStart }) =>
    step(pitch) +
    "'".repeat(Math.max(0, octave(pitch) - 4)) +
    ",".repeat(Math.max(0, 4 - octave(pitch))) +
    length +
    when(tieStart, "-");
  const voice = (staff) =>
    measures.map((m, index) => {
      const next = measures[index + 1];
      const signs =
        when(m.key, `[K:${m.key}]`) +
        when(m.time, `[M:${m.time?.join("/")}]`) +
        when(staff && m.clef, `[K:clef=${m.clef}]`);
      const barline =
        m.repeatEnd && next?.repeatStart ? "::" : `${when(m.repeatEnd, ":")}|${when(next?.repeatStart, ":")}`;
      return `${when(index, signs)}${when(!staff && m.mark, `[P:${m.mark}]`)}${m.staves[staff].map(note).join("")} ${barline}${next?.ending ?? ""}`;
    });
  return `X:1\nM:4/4\nL:1/16\n%%score {1 2}\nV:1\nV:2 clef=bass\nK:G\n[V:1] ${voice(0).join(" ")}\n[V:2] ${voice(1).join(" ")}\n`;
}

export function asVexFlow(VexFlow, measures) {
  let clef;
  let tied;
  return measures.map((m, index) => {
    clef = m.clef ?? clef;
    const notes = m.staves.map((staff, row) =>
      staff.map(({ pitch, length }) => {
        const keys = [`${step(pitch)}/${octave(pitch)}`];
        return new VexFlow.StaveNote({
          keys,
          duration: String(16 / length),
          clef: row ? clef : "treble",
          autoStem: true,
        });
      }),
    );
    const ties = m.staves[0][0].tieStop
      ? [new VexFlow.StaveTie({ firstNote: tied, lastNote: notes[0][0] })]
      : [];
    tied = notes[0].at(-1);
    return {
      staves: notes.map((own, row) => ({
        voices: [new VexFlow.Voice().setStrict(false).addTickables(own)],
        clef: row ? m.clef : when(index === 0, "treble") || undefined,
        key: m.key,
        time: m.time?.join("/"),
      })),
      begin: m.repeatStart && VexFlow.BarlineType.REPEAT_BEGIN,
      end: m.repeatEnd && VexFlow.BarlineType.REPEAT_END,
      extras: notes.flatMap((own) => VexFlow.Beam.generateBeams(own)),
      pickup: m.pickup,
      decorate: ([top]) => m.ending && top.setVoltaType(VexFlow.VoltaType.BEGIN_END, `${m.ending}.`, 25),
      ties,
    };
  });
}
