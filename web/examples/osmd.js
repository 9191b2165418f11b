import { castOff } from "../adapters/osmd.js";
import { examplePage, followWidth, library, sample } from "./hosts-page.js";

/** @type {typeof import("opensheetmusicdisplay")} */
const opensheetmusicdisplay = library("opensheetmusicdisplay");
const { own, element, options } = examplePage("OpenSheetMusicDisplay’s own breaks");
const musicXml = await sample("minuet-in-g.musicxml");

/** @param {HTMLElement} container */
async function loadedDisplay(container) {
  const settings = {
    autoResize: false,
    drawCredits: false,
    drawPartNames: false,
    stretchLastSystemLine: true,
  };
  const osmd = new opensheetmusicdisplay.OpenSheetMusicDisplay(container, settings);
  await osmd.load(musicXml);
  osmd.Zoom = 0.7;
  return osmd;
}

const alone = await loadedDisplay(own);
followWidth(own, () => alone.render());

const osmd = await loadedDisplay(element);
await castOff(element, { opensheetmusicdisplay, osmd }, options);
