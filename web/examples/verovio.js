import { castOff } from "../adapters/verovio.js";
import { examplePage, followWidth, sample } from "./hosts-page.js";

const SCALE = 36;

const { own, element, options } = examplePage("Verovio’s own breaks");
const [{ default: createModule }, { VerovioToolkit }, musicXml] = await Promise.all([
  import(new URL("../verovio/verovio-module.mjs", import.meta.url).href),
  import(new URL("../verovio/verovio.mjs", import.meta.url).href),
  sample("minuet-in-g.musicxml"),
]);
const module = await createModule();

function loadedToolkit() {
  const toolkit = new VerovioToolkit(module);
  toolkit.setOptions({
    scale: SCALE,
    header: "none",
    footer: "none",
    pageHeight: 60000,
    adjustPageHeight: true,
  });
  toolkit.loadData(musicXml);
  return toolkit;
}

const alone = loadedToolkit();
followWidth(own, (width) => {
  alone.setOptions({ pageWidth: Math.floor((100 * width) / SCALE), minLastJustification: 0 });
  alone.redoLayout();
  own.innerHTML = alone.renderToSVG(1);
});

const toolkit = loadedToolkit();
await castOff(element, { toolkit }, options);
