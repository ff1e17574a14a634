// The playground loses no work, and confuses no two files.
import assert from "node:assert/strict";
import { test } from "node:test";
import { append, download, enter, link, openOtherCourse, openTab, press, verdict, visit, waitFor } from "./visit.mjs";

const WORKSHEET = "1-choice-answers.proof";

const openFile = (page, name, text) =>
  page.locator("#chooser").setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
const selectFile = (page, path) => page.locator("#file").selectOption(path);
const waitForFile = (page, path) => page.waitForFunction((path) => document.title.startsWith(path), path);
const waitForMark = (page, text) => page.locator(`.mark[data-words="${text}"]`).waitFor({ state: "attached" });
const acceptDialog = (page, text) => page.once("dialog", (dialog) => dialog.accept(text));
const readText = async (page) => (await download(page)).text;

/** Stores what release 41766e5 would have stored, before the first visit. */
function storeSharedKeys() {
  // This also runs in the blank page that a tab begins with, which has no storage.
  if (location.protocol !== "http:" || localStorage.length > 0) return;
  localStorage.setItem("ccsp:file:old.proof", "theorem old: a + 0 = a by unit;");
  localStorage.setItem("ccsp:open", "old.proof");
  localStorage.setItem(
    "ccsp:file:1-choice-answers.proof",
    "theory strong;\nexercise swap (7 points): a.(b + c) = a.(c + b);\ntheorem swap: a.(b + c) = a.(c + b) by comm;\n",
  );
  const exchanges = [{ prompt: "ccsp> ", text: "proc Kept = a;", output: "" }];
  sessionStorage.setItem("ccsp:repl", JSON.stringify({ exchanges, prompt: "ccsp> " }));
}

test("files of the shared storage open in each course, and then belong to that course alone", () =>
  visit({ prepare: storeSharedKeys }, async (page) => {
    assert.equal(await verdict(page), "1 proved");
    await append(page, "\n-- first course");
    const other = await openOtherCourse(page);
    assert.equal(await readText(other), "theorem old: a + 0 = a by unit;");
    acceptDialog(other);
    await press(other, "Delete");
    await Promise.all([page.reload(), other.reload()]);
    assert.match(await readText(page), /first course/);
    assert.equal(await other.locator("#file option[value='old.proof']").count(), 0);
    await openTab(page, "REPL");
    await enter(page, "theorem kept: Kept = a by aci;");
    await waitFor(page, "#log-of-repl", /proved +kept/);
  }));

test("a shared file that is too large to copy is moved", () => {
  const prepare = () => {
    if (location.protocol !== "http:" || localStorage.length > 0) return;
    localStorage.setItem("ccsp:file:large.proof", `-- ${"x".repeat(3.5e6)}`);
  };
  return visit({ prepare }, async (page) => {
    await verdict(page);
    await page.reload();
    await verdict(page);
    assert.equal(await page.locator("#file option[value='large.proof']").textContent(), "large.proof");
  });
});

test("an outdated worksheet is updated with its answers", () =>
  visit({ prepare: storeSharedKeys }, async (page) => {
    await verdict(page);
    await selectFile(page, WORKSHEET);
    await waitFor(page, "#status", "7 of 7 points");
    await waitFor(page, "#notice", "differs from the published sheet");
    await press(page, "Update the sheet");
    await waitFor(page, "#status", "1 proved; 1 of 10 points");
    await selectFile(page, "1-choice-answers-old.proof");
    assert.match(await readText(page), /7 points/);
  }));

test("Open offers to replace a file, and Rename changes what an import reads", () =>
  visit({}, async (page) => {
    await openFile(page, "impl.proof", "proc P = a;");
    await waitForFile(page, "impl.proof");
    await openFile(page, "main.proof", 'import "../lib/impl.proof";\ntheorem it: P = a by auto;');
    await waitForMark(page, "reads impl.proof");
    assert.equal(await verdict(page), "1 proved");
    acceptDialog(page);
    await openFile(page, "impl.proof", "proc P = b;");
    await waitForFile(page, "impl.proof");
    await selectFile(page, "main.proof");
    await waitFor(page, "#status", "1 failed");

    await openFile(page, "impl.proof", "proc P = a.tau;");
    await waitFor(page, "#notice", "An import of impl.proof still reads your other one");
    page.on("dialog", (dialog) => dialog.accept("impl"));
    await press(page, "Rename");
    await waitForFile(page, "impl.proof");
    await selectFile(page, "main.proof");
    await waitFor(page, "#status", /^1 proved$/);
  }));

test("an import that fits an opened file and a published one is an error", () =>
  visit({ hash: link('import "../sheets/1-choice.proof";\nimport "lib.proof.txt";') }, async (page) => {
    await waitForMark(page, "reads proofs/course/sheets/1-choice.proof");
    for (const name of ["lib.proof.txt", "1-choice.proof"]) {
      await openFile(page, name, "-- opened");
      await waitForFile(page, name);
    }
    await selectFile(page, "link.proof");
    await waitFor(page, "#problems", "could mean several files");
    await waitForMark(page, "reads lib.proof.txt");
  }));

test("a link carries the sender's imports, and reads none of the receiver's changes", async () => {
  let hash = "";
  await visit({}, async (page) => {
    await openFile(page, "impl.proof", "proc P = a;");
    await waitForFile(page, "impl.proof");
    await openFile(page, "main.proof", 'import "impl.proof";\nimport "1-choice.proof";\ntheorem it: P = a by auto;');
    await waitForFile(page, "main.proof");
    await press(page, "Link");
    hash = new URL(await page.getByLabel("The link").inputValue()).hash;
    await waitFor(page, "#notice", "and of your impl.proof");
  });
  await visit({}, async (page, newTab) => {
    await openFile(page, "impl.proof", "proc P = b;");
    await waitForFile(page, "impl.proof");
    await selectFile(page, "proofs/course/sheets/1-choice.proof");
    await append(page, "exercise added (5 points): a = a;");
    assert.equal(await verdict(await newTab(hash)), "1 proved; 0 of 10 points");
    await waitFor(await newTab(hash.slice(0, hash.indexOf("%0Atheorem"))), "#notice", "cut short");
    await waitFor(await newTab(link('import "impl.proof";')), "#notice", "reads your own impl.proof");
  });
});

test("the REPL replays its inputs against the text that it loaded", () =>
  visit({ hash: link("exercise skip: a.tau.b = a.b;\n") }, async (page) => {
    await verdict(page);
    await openTab(page, "REPL");
    await press(page, "Load the open file");
    for (const line of [":exercise skip", "rw branching;", ":undo", "by branching;", "qed", ":save link.proof"]) {
      await enter(page, line);
    }
    await waitFor(page, ".cm-content", "theorem skip");
    await page.reload();
    await openTab(page, "REPL");
    await enter(page, "theorem later: a = a by aci;");
    await enter(page, ":save link.proof");
    await waitFor(page, ".cm-content", "theorem later");
    await waitFor(page, "#status", "2 proved; 1 of 1 point");
    assert.doesNotMatch(await page.locator("#log-of-repl").innerText(), /started again/);
  }));

test("Reset and Delete in one tab leave a copy of what another tab has written", async () => {
  for (const [hash, button, copy] of [
    ["", "Reset", "welcome-2.proof"],
    [link("-- begun"), "Delete", "link-2.proof"],
  ]) {
    await visit({ hash }, async (page, newTab) => {
      await verdict(page);
      const other = await newTab();
      await append(page, "\n-- just typed");
      await waitFor(other, "#file", hash ? "link.proof" : "(changed)");
      acceptDialog(other);
      await press(other, button);
      await waitFor(page, "#notice", `kept as ${copy}`);
      assert.match(await readText(page), /just typed/);
    });
  }
});

test("an unsaved file is marked, no notice hides that, and it is saved once there is room", () =>
  visit({ hash: link("-- begun") }, async (page) => {
    await verdict(page);
    await page.evaluate(() => {
      for (let size = 1 << 22, index = 0; size >= 1; index++) {
        try {
          localStorage.setItem(`filler${index}`, "x".repeat(size));
        } catch {
          size >>= 1;
        }
      }
    });
    await append(page, " and continued, by more than the rest of the room".repeat(2));
    await waitFor(page, "#file", "link.proof (not saved)");
    await openFile(page, "cat.png", "\0\0\0\x01\x02");
    await waitFor(page, "#notice", "cannot read `cat.png`");
    await press(page, "Link");
    await waitFor(page, "#notice", /your work is not saved[^]*cat\.png[^]*This link/);
    await page.evaluate(() => localStorage.removeItem("filler0"));
    await page.locator("#file").filter({ hasNotText: "not saved" }).waitFor();
    await page.reload();
    assert.match(await readText(page), /continued/);
  }));
