/** A plain static host on the loopback address: no rewriting, and no special headers unless asked. */

import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";

/** @type {Record<string, string>} */
const TYPES = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".json": "application/json",
  ".mjs": "text/javascript",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".txt": "text/plain; charset=utf-8",
  ".wasm": "application/wasm",
  ".woff2": "font/woff2",
};

/** @param {string} name */
export function contentType(name) {
  return TYPES[path.extname(name)] ?? "application/octet-stream";
}

/**
 * @param {string} folder
 * @param {{port?: number, prefix?: string, headers?: Record<string, string>}} [options]
 *   `prefix` is the sub-path, with a slash at both ends; port 0 takes any free one
 */
export async function serve(folder, { port = 0, prefix = "/", headers = {} } = {}) {
  const server = http.createServer((request, response) => {
    const file = fileFor(path.resolve(folder), prefix, request.url ?? "");
    if (!file) return void response.writeHead(404, headers).end("Not found");
    response.writeHead(200, {
      "content-type": contentType(file),
      "content-length": fs.statSync(file).size,
      ...headers,
    });
    fs.createReadStream(file)
      .on("error", () => response.destroy())
      .pipe(response);
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const address = /** @type {import("node:net").AddressInfo} */ (server.address());
  return {
    url: `http://127.0.0.1:${address.port}${prefix}`,
    port: address.port,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}

/**
 * @param {string} folder
 * @param {string} prefix
 * @param {string} url
 */
function fileFor(folder, prefix, url) {
  try {
    const name = decodeURIComponent(new URL(url, "http://127.0.0.1").pathname).replace(/\/$/, "/index.html");
    const file = path.join(folder, name.slice(prefix.length));
    return (
      name.startsWith(prefix) && file.startsWith(folder + path.sep) && fs.statSync(file).isFile() && file
    );
  } catch {
    return false; // A malformed URL or a missing file.
  }
}
