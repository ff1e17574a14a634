// The playground, as a student uses it. CCSP names the command that marks the download.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, test } from "node:test";
import { fileURLToPath } from "node:url";
import axe from "axe-core";
import { append, clickOn, download, enter, link, openTab, PHONE, press, verdict, visit, waitFor } from "./visit.mjs";

/** @param {string} path */
const inProofs = (path) => fileURLToPath(new URL(`../../proofs/${path}`, import.meta.url));

/**
 * Runs the command on a downloaded file, and returns the last line that it prints.
 * @param {string[]} command
 * @param {{name: string, text: string}} file
 */
function lastLineOf(command, { name, text }) {
  const cwd = mkdtempSync(join(tmpdir(), "ccsp-"));
  writeFileSync(join(cwd, name), text);
  const output = execFileSync(process.env.CCSP ?? "ccsp", [...command, name], { cwd, encoding: "utf8", stdio: "pipe" });
  rmSync(cwd, { recursive: true });
  return output.trimEnd().split("\n").at(-1);
}

const QUICK = "theorem quick: a.t.t = a.t by auto;\n";
/** A scheduler with far more states than any limit allows. The search for its proof goes on and on. */
const ENDLESS = readFileSync(inProofs("models/scheduler.proof"), "utf8").replace("const N = 4", "const N = 19");

describe("proving", () => {
  test("an exercise is solved by RSP, survives a reload, and its download gets full marks", () =>
    visit({}, async (page) => {
      await page.getByLabel("File", { exact: true }).selectOption({ label: "Sheet 6: recursion" });
      assert.equal(await verdict(page), "0 proved; 0 of 10 points");
      await clickOn(page, "clocks");
      await page.keyboard.press("Control+.");
      await press(page, "Begin a proof of `clocks`");
      await waitFor(page, "#goals", "1. Clock = Twice");
      await page.keyboard.type("rsp <x | x = tick.tick.x>;");
      await waitFor(page, "#goals", /2 goals[^]*Clock = tick\.tick\.Clock/);
      await page.keyboard.press("Control+.");
      await waitFor(page, "#suggestions p", /Hint: .*rdp/);
      await page.keyboard.type("\ncalc Clock = tick.Clock by rdp = tick.tick.Clock by rdp;\nby rdp;");
      assert.equal(await verdict(page), "1 proved; 2 of 10 points");

      await page.reload();
      assert.equal(await verdict(page), "1 proved; 2 of 10 points");
      const file = await download(page);
      const sheet = inProofs("course/sheets/6-recursion.proof");
      assert.equal(lastLineOf(["grade", sheet], file), "6-recursion-answers.proof,0,2,0,0,0,2");
      assert.equal(lastLineOf(["check"], file), await verdict(page));
    }));

  test("every file of the menu checks, with its imports and without a warning", () =>
    visit({}, async (page) => {
      assert.equal(await verdict(page), "2 proved, 1 refuted");
      const paths = await page.locator("#file option").evaluateAll((options) => options.map((option) => option.value));
      assert.ok(paths.includes("tutorial.proof") && paths.includes("proofs/course/sheets/6-recursion.proof"));
      assert.deepEqual(paths.filter((path) => path.includes("solutions")), []);
      for (const path of paths) {
        await page.locator("#file").selectOption(path);
        assert.match(await verdict(page), /^\d+ proved/, path);
        assert.deepEqual(await page.locator("#problems pre").allTextContents(), [], path);
      }
    }));

  test("an error stands in its place, and is mended by a fix or by completion", () =>
    visit({ hash: link("theorem one: a.t.t = a.t by t_branchign;\n") }, async (page) => {
      assert.equal(await verdict(page), "0 proved, 1 failed; 1 error");
      assert.equal(await page.locator(".cm-lintRange-error").innerText(), "t_branchign");
      await press(page, "error in line 1");
      await press(page, "Hints and fixes");
      await press(page, "Change to `t_branching`");
      assert.equal(await verdict(page), "1 proved");
      await append(page, "theorem two: a.tau = a by ");
      await page.keyboard.type("bran");
      await waitFor(page, "[role=option][aria-selected]", /^branching/);
      // The list ignores keys for a moment after it has opened.
      await page.waitForTimeout(200);
      await page.keyboard.press("Tab");
      await page.keyboard.type(";");
      assert.equal(await verdict(page), "2 proved");
      await page.locator(".reason", { hasText: /^branching$/ }).hover();
      await waitFor(page, ".cm-tooltip", "alpha.(tau.(x + y) + x)");
    }));

  test("the REPL keeps an open proof over a reload, and saves a file that can be imported", () =>
    visit({ hash: link('import "mine.proof";\ntheorem again: b.a.tau = b.a by first;') }, async (page) => {
      assert.match(await verdict(page), /1 failed/);
      await openTab(page, "REPL");
      await enter(page, "theorem first: a.tau = a proof");
      await waitFor(page, "#prompt", "proof>");
      await page.reload();
      await openTab(page, "REPL");
      await enter(page, "by branching; qed");
      await waitFor(page, "#file", "unsaved.proof");
      await enter(page, ":save mine");
      await waitFor(page, "#log-of-repl", "saved mine.proof");
      assert.equal(await verdict(page), "1 proved");
      assert.doesNotMatch(await page.locator("#file").textContent(), /unsaved/);
    }));
});

describe("views", () => {
  test("each view shows what is under the cursor", () =>
    visit({}, async (page) => {
      await clickOn(page, "stepwise");
      await openTab(page, "Proof");
      await waitFor(page, "#canvas", /the proof in your file/);
      await waitFor(page, "#canvas h1", "a.τ.b.t.t.c = a.b.t.c");
      await openTab(page, "E-graph");
      await press(page, "Next round");
      await waitFor(page, "#account", /round 1: branching[^]*in one class/);
      await openTab(page, "Game");
      await clickOn(page, "early_choice");
      await press(page, "right: coin.tea + coin.soup –coin→ tea");
      await press(page, "–soup→");
      await waitFor(page, "#ending", "The attacker wins");
      await clickOn(page, "Machine");
      await openTab(page, "System");
      await waitFor(page, "#canvas svg", "wake.Machine");
      await openTab(page, "Simulator");
      await page.getByLabel("coin", { exact: true }).uncheck();
      await press(page, "–t→ wake.Machine");
      await waitFor(page, "#state", "wake.Machine");

      // The run and the game are still there after a look at another view.
      await clickOn(page, "early_choice");
      await openTab(page, "Game");
      await waitFor(page, "#ending", "The attacker wins");
      await clickOn(page, "Machine");
      await openTab(page, "Simulator");
      await waitFor(page, "#log", "–t→ wake.Machine");
    }));

  test("an infinite system can be simulated beyond what was first explored", () =>
    visit({ hash: link("proc Count(n) = up.Count(n + 1) + [n > 0] down.Count(n - 1);") }, async (page) => {
      await openTab(page, "Simulator");
      await waitFor(page, "#view-remark", "type a value for each");
      await page.getByLabel("Process").fill("Count(0)");
      await page.keyboard.press("Enter");
      for (let count = 1; count <= 70; count++) await press(page, `–up→ Count(${count})`);
      await waitFor(page, "#state", "Count(70)");
      assert.equal(await page.locator(".current title").textContent(), "Count(70)");

      // The run outlasts an edit and a look at another process, but not a change to a state that it has met.
      await append(page, " -- a comment");
      for (const [process, state] of [["a.b", "a.b"], ["Count(0)", "Count(70)"]]) {
        await page.getByLabel("Process").fill(process);
        await page.keyboard.press("Enter");
        await waitFor(page, "#state", state);
      }
      for (let count = 71; count <= 125; count++) await press(page, `–up→ Count(${count})`);
      await page.locator(".cm-content").press("Control+a");
      await page.keyboard.insertText("proc Count(n) = [n != 100] up.Count(n + 1) + [n > 0] down.Count(n - 1);");
      await waitFor(page, "#state", "Count(0)");
    }));

  test("a view follows a change to an imported file in another tab", () =>
    visit({ hash: link("proc P = a.b") }, async (page, newTab) => {
      await append(page, ";");
      const other = await newTab(link('import "link.proof";\ntheorem it: P = a.b by auto;'));
      await clickOn(other, "it");
      await openTab(other, "Proof");
      await waitFor(other, "#canvas strong", "Proved");
      await page.locator(".cm-content").press("Control+a");
      await page.keyboard.insertText("proc P = c;");
      await waitFor(other, "#canvas strong", "False");
    }));

  test("at a phone's width each view fits, has no fault that axe knows, and the game's graphs come first", () =>
    visit({ viewport: PHONE }, async (page) => {
      await verdict(page);
      await page.evaluate(axe.source);
      await page.getByRole("tab", { name: "Results" }).focus();
      const signs = ["#report", "#canvas svg", "#steps button", "#moves button", "#canvas h1", "#graph svg", "#prompt"];
      for (const sign of signs) {
        await page.locator(sign).first().waitFor();
        assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), sign);
        const { violations } = await page.evaluate(() => window.axe.run());
        assert.deepEqual(violations.map(({ id, nodes }) => `${sign}: ${id}: ${nodes[0].html}`), []);
        for (const graph of await page.locator("#left .frame, #right .frame").all()) {
          const { y, height } = await graph.boundingBox();
          assert.ok(height > 100 && y + height <= PHONE.height);
        }
        await page.keyboard.press("ArrowRight");
      }
    }));
});

describe("limits", () => {
  test("an endless search can be stopped, and the page answers meanwhile", () =>
    visit({ hash: link(`theorem wrong: a = b by aci;\n${ENDLESS}`) }, async (page) => {
      await waitFor(page, "#problems", "error in line 1");
      await append(page, QUICK);
      await waitFor(page, ".reason", /^quick$/);
      await openTab(page, "REPL");
      await enter(page, "a.tau = a");
      await waitFor(page, "#log-of-repl", "by branching");
      assert.equal(await page.getByRole("status").innerText(), "checking…");
      await press(page, "Stop");
      assert.equal(await verdict(page), "1 proved, 1 undecided, 1 failed; 2 errors");
      await page.getByRole("button", { name: "Stop", disabled: true }).waitFor();

      // An edit stops a search too.
      await press(page, "Try again");
      await page.waitForTimeout(500);
      await page.locator(".cm-content").press("Control+a");
      await page.keyboard.insertText(QUICK);
      assert.equal(await verdict(page), "1 proved");
    }));

  test("the REPL forgets only the search that is stopped", () =>
    visit({ hash: link(ENDLESS.replace(/theorem[^]*/, "")) }, async (page) => {
      await openTab(page, "REPL");
      await press(page, "Load the open file");
      await enter(page, "proc Mine = a.t.t;");
      await enter(page, "Scheduler = Spec(0, {})");
      await waitFor(page, ".typed", "Scheduler = ");
      await press(page, "Stop");
      await waitFor(page, "#log-of-repl", "stopped; this input has changed nothing");
      await enter(page, "theorem mine: Mine = a.t by auto;");
      await waitFor(page, "#log-of-repl", /proved +mine/);
    }));

  test("a very deep term is undecided, and the text and the other theorems are kept", async () => {
    const levels = 100_000;
    for (const [term, reason] of [
      [`${"a.".repeat(levels)}b`, /limit of \d+ levels of nesting/],
      [`${"hide{c}(".repeat(levels)}b${")".repeat(levels)}`, /ran out of stack/],
    ]) {
      const text = `theorem deep: ${term} = b by auto;\n${QUICK}`;
      await visit({ hash: link(text) }, async (page) => {
        assert.equal(await verdict(page), "1 proved, 1 undecided; 1 error");
        assert.match(await page.locator("#problems").innerText(), reason);
        assert.equal(/started again/.test(await page.getByRole("alert").textContent()), reason.source.includes("stack"));
        assert.equal((await download(page)).text, text);
      });
    }
  });
});

describe("keeping work", () => {
  test("markup in a link stays text in every view, and the link replaces no work", () =>
    visit({}, async (page, newTab) => {
      await append(page, QUICK);
      const markup = "</script></svg><img src=x onerror=alert(1)><a href=//example.org>";
      const text = `refute it: "${markup}".a = "${markup}".b;\n-- ${markup} 100% ✓\ntheorem no: ${markup}`;
      const other = await newTab(link(text));
      assert.equal(await verdict(other), "0 proved, 1 refuted, 1 failed; 1 error");
      for (const view of ["System", "Simulator", "Game", "E-graph", "Proof"]) {
        await openTab(other, view);
        await waitFor(other, "#canvas svg", "</script></svg><img");
        assert.equal(await other.locator("img:not(.cm-widgetBuffer), body script, a[href*=example]").count(), 0, view);
      }
      assert.equal((await download(other)).text, text);
      await page.reload();
      assert.equal(await verdict(page), "3 proved, 1 refuted");
    }));

  test("the button makes a link that opens the same text, and a second link keeps the first", () =>
    visit({ hash: link("-- (first) 𝜏 & #1.") }, async (page, newTab) => {
      await append(page, "\n-- edited");
      await press(page, "Link");
      const { hash } = new URL(await page.getByLabel("The link").inputValue());
      await append(page, " again");
      assert.equal(await page.getByLabel("The link").count(), 0);
      const other = await newTab(hash);
      assert.deepEqual(await download(other), { name: "link-2.proof", text: "-- (first) 𝜏 & #1.\n-- edited" });
      await page.reload();
      assert.deepEqual(await download(page), { name: "link.proof", text: "-- (first) 𝜏 & #1.\n-- edited again" });
      const damaged = await newTab("#text=--%20100%%E2%9C%93%E2");
      await waitFor(damaged, "#notice", "damaged");
      assert.equal((await download(damaged)).text, "-- 100%✓\ufffd");
    }));

  test("two tabs follow each other, and one cannot wipe out what the other wrote", () =>
    visit({ hash: link("-- begun\n") }, async (page, newTab) => {
      await verdict(page);
      const other = await newTab();
      await append(other, "-- second\n");
      await waitFor(page, ".cm-content", "second");
      await append(page, "-- first\n");
      await waitFor(other, ".cm-content", "first");
      await other.locator(".cm-content").press("Control+a");
      await other.keyboard.insertText(QUICK);
      await waitFor(page, "#notice", "kept as link-2.proof");
      await Promise.all([page.reload(), other.reload()]);
      assert.equal((await download(page)).text, "-- begun\n-- second\n-- first\n");
      assert.equal((await download(other)).text, QUICK);
    }));

  test("files are opened as they were saved", () =>
    visit({}, async (page) => {
      /** @type {(name: string, buffer: Buffer) => Promise<void>} */
      const open = (name, buffer) => page.locator("#chooser").setInputFiles({ name, mimeType: "text/plain", buffer });
      await open("step.aut", Buffer.from('des (0, 1, 2)\r\n(0, "größe", 1)\r\n'));
      await waitFor(page, "#status", "not checked");
      const text = 'import "step.aut" as P;\r\ntheorem it: P = größe by auto;\r\n';
      await open("welcome.proof.txt", Buffer.from(`\ufeff${text}`, "utf16le"));
      await waitFor(page, "#file", "welcome.proof.txt");
      assert.equal(await verdict(page), "1 proved");
      await open("cat.png", Buffer.from([137, 80, 78, 71, 0, 0, 0, 13, 1, 2, 3]));
      await waitFor(page, "#notice", "cannot read `cat.png`");
    }));

  test("without storage the page still works, and says that nothing is saved", () => {
    const prepare = () => {
      Storage.prototype.setItem = () => {
        throw new DOMException("full", "QuotaExceededError");
      };
    };
    return visit({ prepare }, async (page) => {
      await append(page, QUICK);
      await waitFor(page, "#notice", "your work is not saved");
      assert.equal(await verdict(page), "3 proved, 1 refuted");
    });
  });
});
