// Builds the playground into dist/. It needs cargo with the target wasm32-unknown-unknown.
// The model solutions are left out unless `--solutions` is given.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import * as esbuild from "esbuild";

process.chdir(fileURLToPath(new URL(".", import.meta.url)));

const { values: options } = parseArgs({ options: { solutions: { type: "boolean" } } });

const TARGET = "wasm32-unknown-unknown";
const ABOUT_WORKSHEET =
  'This is your copy. Click on an exercise, and press "Hints and fixes" to begin its solution. ' +
  "Leave the exercises and definitions as they are, since your marks go by the original sheet.";

/** @param {string} file */
const read = (file) => readFileSync(file, "utf8").replaceAll("\r\n", "\n");

/** @param {string[]} words */
function cargo(...words) {
  const env = { ...process.env, CARGO_TARGET_DIR: path.resolve("prover/target") };
  try {
    execFileSync("cargo", words, { cwd: "prover", stdio: "inherit", env });
  } catch {
    console.error(`\nThe prover did not build. It needs cargo, and \`rustup target add ${TARGET}\`.`);
    process.exit(1);
  }
}

/** The files of the menu. Those from proofs/ keep their paths, so that their imports work. */
function bundled() {
  const inOrder = new Intl.Collator("en", { numeric: true }).compare;
  const found = readdirSync("../proofs", { recursive: true, encoding: "utf8" });
  const proofs = found.filter((name) => name.endsWith(".proof")).map((name) => name.replaceAll("\\", "/"));
  /** @type {(folder: string, isWanted?: (name: string) => boolean) => {path: string, title: string, text: string}[]} */
  const under = (folder, isWanted = () => true) =>
    proofs
      .filter((name) => name.startsWith(folder) && isWanted(name))
      .sort(inOrder)
      .map((name) => ({ path: `proofs/${name}`, title: `proofs/${name}`, text: read(`../proofs/${name}`) }));
  /** @type {(name: string, title: string) => {path: string, title: string, text: string}} */
  const guide = (name, title) => ({ path: name, title, text: read(`playground/guides/${name}`) });
  const sheets = under("course/sheets/");
  // A student works in a copy, so that the sheet stays as it is for the files that import it.
  const worksheets = sheets.map(({ path: sheet, text }) => ({
    path: `${path.basename(sheet, ".proof")}-answers.proof`,
    title: text.slice("-- ".length, text.indexOf(".\n")),
    text: text.replace("\n", `\n--\n-- ${ABOUT_WORKSHEET}\n`),
  }));
  const guides = [
    guide("welcome.proof", "Welcome"),
    guide("tutorial.proof", "Tutorial"),
    guide("tutorial-families.proof", "Second tutorial: every N"),
  ];
  return [
    { title: "Tutorials", files: guides },
    { title: "Course", files: worksheets },
    { title: "Library", files: under("", (name) => !name.startsWith("course/")) },
    ...(options.solutions ? [{ title: "Model solutions", files: under("course/solutions/") }] : []),
    { title: "Original sheets, for imports", files: sheets },
  ];
}

/** @type {esbuild.Plugin} */
const bundledFiles = {
  name: "bundled",
  setup(build) {
    build.onResolve({ filter: /^bundled$/ }, () => ({ path: "bundled", namespace: "bundled" }));
    build.onLoad({ filter: /./, namespace: "bundled" }, () => ({ contents: JSON.stringify(bundled()), loader: "json" }));
  },
};

/**
 * Bundles one file with all that it imports, and returns the name of the result. The name has a hash in it, so
 * that no cache can mix the parts of two builds.
 * @param {string} entry
 * @param {Record<string, string>} define
 */
async function bundle(entry, define = {}) {
  const { metafile } = await esbuild.build({
    entryPoints: [`playground/${entry}`],
    outdir: "dist",
    entryNames: "[name]-[hash]",
    loader: { ".html": "text", ".wasm": "file" },
    plugins: [bundledFiles],
    define,
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    metafile: true,
  });
  const [output] = Object.entries(metafile.outputs).find(([, { entryPoint }]) => entryPoint) ?? [""];
  return path.basename(output);
}

cargo("build", "--locked", "--release", "--target", TARGET);
cargo("run", "--locked", "--package", "bindings", "--", `target/${TARGET}/release/prover.wasm`, "target/bindings");

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
const worker = await bundle("worker.ts");
const script = await bundle("main.ts", { WORKER_SCRIPT: JSON.stringify(worker) });
const styles = await bundle("playground.css");
writeFileSync("dist/index.html", read("playground/index.html").replace("main.js", script).replace("playground.css", styles));
