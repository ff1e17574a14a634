// The simulator and the game in Chromium, at a phone's width. CCSP names the command to test.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { after, before, test } from "node:test";
import { launch } from "./browser.mjs";

/** @typedef {import("playwright-core").Page} Page */
/** @type {import("playwright-core").Browser} */
let browser;

before(async () => (browser = await launch()));
after(() => browser.close());

/**
 * Opens what a command prints, and fails on any error or request.
 * @param {string[]} command
 * @param {(page: Page) => Promise<void>} use
 */
async function open(command, use) {
  const html = spawnSync(process.env.CCSP ?? "ccsp", [...command, "--format", "html"]).stdout.toString();
  const page = await browser.newPage({ viewport: { width: 360, height: 700 } });
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => faults.push(request.url()));
  await page.setContent(html);
  await use(page);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), "it fits the width");
  assert.deepEqual(faults, []);
  await page.close();
}

/** @type {(page: Page, id: string) => Promise<string>} */
const text = (page, id) => page.locator(`#${id}`).innerText();
/** @type {(page: Page, name: string) => Promise<void>} */
const press = (page, name) => page.getByRole("button", { name }).first().press("Enter");

test("a time-out fires only while the process idles", () =>
  open(["lts", "a + t.(a.c + tau.b)"], async (page) => {
    assert.match(await text(page, "timeout"), /No time-out can fire: a is allowed/);
    assert.ok(await page.getByRole("button", { name: "pre-empted" }).isDisabled());
    await page.keyboard.press("Tab");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Space");
    assert.match(await text(page, "timeout"), /a time-out can fire/);
    await press(page, "–t→");
    assert.ok(await page.getByLabel("b", { exact: true }).isDisabled());
    assert.ok(await page.getByRole("button", { name: "blocked" }).isDisabled());
    await page.keyboard.press("Enter");
    assert.equal(await text(page, "state"), "b");
    assert.equal(await page.locator(".current title").textContent(), "b");
    await press(page, "Take back");
    await press(page, "Take back");
    assert.equal(await page.locator("#log li").count(), 0);
  }));

test("an attacker can win, lose by a slip, and take it back", () =>
  open(["equiv", "a.(b + c)", "a.b + a.c"], async (page) => {
    assert.doesNotMatch(await page.locator("body").innerText(), /not equivalent/);
    await press(page, "right: a.b + a.c –a→ b");
    await press(page, "right: b –b→");
    assert.match(await text(page, "ending"), /The defender wins[^]*Move 3 gave the win away/);
    await page.keyboard.press("Enter");
    await press(page, "–c→");
    assert.match(await text(page, "ending"), /no such answer[^]*The attacker wins: that is you[^]*formula: /);
  }));

test("perfect play wins whatever the student does", async () => {
  for (const [left, right, loser] of [
    ["a.t.t.b", "a.t.b", "attacker"],
    ["a + t.(a.c + tau.b)", "a + t.tau.b", "attacker"],
    ["a.t.b", "a.b", "defender"],
    ["a.(tau.b + c)", "a.(b + c)", "defender"],
    ["a.<x | x = tau.x>", "a", "defender"],
  ]) {
    await open(["equiv", left, right], async (page) => {
      await page.getByLabel(loser).check();
      for (let seed = 1; seed <= 20; seed++) {
        const ending = await page.evaluate((state) => {
          document.getElementById("restart").click();
          for (let moves; (moves = document.querySelectorAll("#moves button")).length > 0; ) {
            state = (state * 48271) % 2147483647;
            moves[state % moves.length].click();
          }
          return document.getElementById("ending").innerText;
        }, seed);
        assert.match(ending, loser === "attacker" ? /The defender wins\.[^]*are equivalent/ : /The attacker wins\.[^]*not equivalent/);
      }
    });
  }
});

test("labels stay text", async () => {
  const label = `</script><img src=x onerror=alert(1)><!--${"w".repeat(80)}`;
  for (const command of [["lts", `"${label}".t`], ["equiv", `"${label}".t`, "a"]]) {
    await open(command, async (page) => {
      await press(page, label);
      assert.ok((await text(page, "log")).includes(label));
      assert.equal(await page.locator("img").count(), 0);
    });
  }
});

const LARGE = "send.a.a.a || receive.b.b.b || deliver.c.c.c";

test("a large system is drawn around the present state, and grows on a click", () =>
  open(["lts", LARGE], async (page) => {
    const shapes = page.locator(".state");
    assert.equal(await shapes.count(), 4);
    await page.getByRole("button", { name: "Show more steps of" }).first().click();
    assert.equal(await shapes.count(), 7);
    await page.getByRole("button", { name: "Show more steps of" }).last().press("Enter");
    assert.ok((await shapes.count()) > 7);
    assert.equal(await page.locator(".current title").textContent(), LARGE);
    await press(page, "–send→ a.a.a || receive.b.b.b || deliver.c.c.c");
    assert.equal(await page.locator(".current title").textContent(), "a.a.a || receive.b.b.b || deliver.c.c.c");
    assert.doesNotMatch(await text(page, "steps"), /#/);
  }));

test("a move to a long term is called by the part that changes", () =>
  open(["lts", `${LARGE} || ${"wait.".repeat(9)}stop || last.t`], async (page) => {
    assert.match(await text(page, "steps"), /^–receive→ … b\.b\.b …$/m);
  }));

test("both graphs of a game and a move are on a phone's first screen", async () => {
  for (const sides of [["a.(b + c)", "a.b + a.c"], [LARGE, `${LARGE} || 0`]]) {
    await open(["equiv", ...sides], async (page) => {
      for (const selector of ["#left .current", "#right .current", "#moves button"]) {
        const { x, y, height } = await page.locator(selector).first().boundingBox();
        assert.ok(x >= 0 && x < 360 && y + height <= 700, selector);
      }
    });
  }
});
