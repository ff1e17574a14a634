// Serves dist/ on this machine, as a static host would. `npm start` runs it, and the tests import it.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** @type {Record<string, string>} */
const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".wasm": "application/wasm" };

/**
 * Returns the server, and the address of the playground on it.
 * @param {{port?: number, folder?: string, types?: Record<string, string>}} options The folder begins and ends in `/`.
 */
export async function serve({ port = 0, folder = "/", types = TYPES } = {}) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url ?? "", "http://localhost");
    const name = pathname.slice(folder.length) || "index.html";
    const isOurs = pathname.startsWith(folder) && /^[\w-]+\.\w+$/.test(name);
    const body = isOurs && (await readFile(new URL(`dist/${name}`, import.meta.url)).catch(() => undefined));
    if (body) response.writeHead(200, { "content-type": types[path.extname(name)] ?? "application/octet-stream" }).end(body);
    else response.writeHead(404).end("There is no such file. `npm run build` makes the playground.");
  });
  await new Promise((resolve) => server.listen(port, "127.0.0.1", () => resolve(undefined)));
  const address = /** @type {import("node:net").AddressInfo} */ (server.address());
  return { server, url: `http://127.0.0.1:${address.port}${folder}` };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { url } = await serve({ port: Number(process.env.PORT ?? 8000) });
  console.log(`The playground is at ${url}`);
}
