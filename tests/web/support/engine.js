// The built engine under Node, with a way to watch its workers and to crash them.

import path from "node:path";
import { pathToFileURL } from "node:url";
import { builtSite } from "./index.js";

/** Keeps Python busy for seconds. */
export const LONG_JOB = {
  width: 200,
  stacks: Array.from({ length: 60_000 }, (_, index) => ({ min: 8, ideal: 10 + (index % 7) })),
};

/** Every worker that an engine has started, oldest first. */
export const workers = [];

export async function importEngine() {
  const site = await builtSite();
  process.on("worker", (worker) => workers.push(watched(worker)));
  return { site, ...(await import(pathToFileURL(path.join(site, "castoff.js")))) };
}

function watched(worker) {
  const requests = [];
  const post = worker.postMessage.bind(worker);
  worker.postMessage = (message) => {
    post(message);
    if (!message.request) return;
    requests.push(message.request);
    worker.emit("request");
  };
  const next = (event) => new Promise((resolve) => worker.once(event, resolve));
  const ended = next("exit");
  return {
    requests,
    ended,
    nextRequest: () => next("request"),
    async crash() {
      await worker.terminate();
    },
  };
}
