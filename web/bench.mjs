// Prints the playground's table of docs/performance.md, and fails if a target is missed.
// It needs a build in dist/, Chromium, and `taskset` to hold the command to one core.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { serve } from "./serve.mjs";
import { launch } from "./tests/browser.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const RUNS = 9;
const CCSP = "target/release/ccsp";

/** @param {number[]} figures */
const median = (figures) => figures.toSorted((a, b) => a - b)[Math.floor(figures.length / 2)];

/** @param {string} path */
const check = (path) => execFileSync("taskset", ["-c", "0", CCSP, "check", path], { encoding: "utf8", stdio: "pipe" });

/**
 * The lines of a report without the reasons below them. Which of several formulas is found depends on earlier work.
 * @param {string} report
 */
const verdicts = (report) => report.split("\n").filter((line) => !line.startsWith("    "));

/** The page runs this before its own scripts. `verdict()` gives the time of the next verdict. */
function watchVerdicts() {
  const verdict = () =>
    new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        if (document.getElementById("status")?.ariaBusy !== "false") return;
        observer.disconnect();
        resolve(performance.now());
      });
      observer.observe(document, { subtree: true, attributeFilter: ["aria-busy"] });
    });
  Object.assign(window, { verdict, firstVerdict: verdict() });
}

/**
 * The page runs this. It chooses each file from the menu, and waits for its verdict.
 * @param {string[]} paths
 */
async function checkFromMenu(paths) {
  const menu = /** @type {HTMLSelectElement} */ (document.getElementById("file"));
  const reports = [];
  const started = performance.now();
  for (const path of paths) {
    menu.value = path;
    menu.dispatchEvent(new Event("change"));
    await Reflect.get(window, "verdict")();
    reports.push(document.getElementById("report")?.textContent ?? "");
  }
  return { seconds: (performance.now() - started) / 1000, reports };
}

/**
 * The page runs this. It checks the files in a new worker, as the page would, but draws nothing.
 * @param {{script: string, module: string, texts: Record<string, string>}} parts
 */
async function checkInWorker({ script, module, texts }) {
  const worker = new Worker(script, { type: "module" });
  worker.postMessage(await WebAssembly.compileStreaming(fetch(module)));
  /** @type {(request: object) => Promise<import("./playground/protocol.js").Progress>} */
  const ask = (request) =>
    new Promise((resolve) => {
      worker.onmessage = ({ data }) => resolve(JSON.parse(data.answer).reply);
      worker.postMessage(JSON.stringify(request));
    });
  const reports = [];
  const started = performance.now();
  await ask({ ask: "files", changed: texts });
  for (const path of Object.keys(texts)) {
    let progress = await ask({ ask: "start", path, givenUp: [] });
    while (!progress.verdict) progress = await ask({ ask: "step" });
    reports.push(progress.verdict.text);
  }
  return { seconds: (performance.now() - started) / 1000, reports };
}

execFileSync("cargo", ["build", "--release", "--quiet", "--target-dir", "target"], { stdio: "inherit" });
const found = readdirSync("proofs", { recursive: true, encoding: "utf8" });
const paths = found.filter((name) => name.endsWith(".proof")).map((name) => `proofs/${name}`);
const expected = paths.map(check).map(verdicts);

const built = readdirSync("web/dist");
const parts = {
  script: built.find((name) => name.startsWith("worker")) ?? "",
  module: built.find((name) => name.endsWith(".wasm")) ?? "",
  texts: Object.fromEntries(paths.map((path) => [path, readFileSync(path, "utf8")])),
};

const { server, url } = await serve();
/** @type {Record<"first" | "worker" | "menu" | "command", number[]>} */
const seconds = { first: [], worker: [], menu: [], command: [] };

/**
 * Opens the page in a new browser, which has nothing in its caches, and returns the seconds that the work takes there.
 * @param {(page: import("playwright-core").Page) => Promise<{seconds: number, reports: string[]}>} work
 */
async function inNewBrowser(work) {
  const browser = await launch();
  const page = await browser.newPage();
  await page.addInitScript(watchVerdicts);
  await page.goto(url);
  seconds.first.push((await page.evaluate(() => Reflect.get(window, "firstVerdict"))) / 1000);
  const done = await work(page);
  await browser.close();
  assert.deepEqual(done.reports.map(verdicts), expected);
  return done.seconds;
}

for (let run = 0; run < RUNS; run++) {
  seconds.worker.push(await inNewBrowser((page) => page.evaluate(checkInWorker, parts)));
  seconds.menu.push(await inNewBrowser((page) => page.evaluate(checkFromMenu, paths)));
  const started = performance.now();
  check("proofs");
  seconds.command.push((performance.now() - started) / 1000);
}
server.close();

const sizes = built.map((name) => gzipSync(readFileSync(`web/dist/${name}`)).length);
const megabytes = sizes.reduce((sum, size) => sum + size) / 1e6;
const [first, worker, menu, command] = [seconds.first, seconds.worker, seconds.menu, seconds.command].map(median);
const ratio = worker / command;
console.log(`| work | measured |
|---|---|
| the whole folder, compressed by gzip | ${megabytes.toFixed(2)} MB |
| from opening the page to the first verdict | ${first.toFixed(2)} s |
| \`ccsp check proofs\` on one core | ${command.toFixed(2)} s |
| the same ${paths.length} files in the page's worker | ${worker.toFixed(2)} s, which is ${ratio.toFixed(1)} times as long |
| the same, with each file chosen from the menu and drawn | ${menu.toFixed(2)} s, which is ${(menu / command).toFixed(1)} times as long |`);

for (const [what, figure, target] of [["megabytes", megabytes, 2.5], ["first verdict", first, 1.5], ["ratio", ratio, 3]]) {
  if (figure <= target) continue;
  console.log(`Missed: ${what}: ${figure}, above ${target}.`);
  process.exitCode = 1;
}
