// A visit to the playground in Chromium, from a sub-path of a static host.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before } from "node:test";
import { serve } from "../serve.mjs";
import { launch } from "./browser.mjs";

/** @typedef {import("playwright-core").Page} Page */

export const PHONE = { width: 360, height: 640 };

/** @type {import("playwright-core").Browser} */
let browser;
/** @type {Awaited<ReturnType<typeof serve>>} */
let host;

before(async () => {
  browser = await launch();
  // This host does not know the type of a .wasm file, as many do not.
  host = await serve({ folder: "/some/course/", types: { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" } });
});
after(async () => {
  await browser.close();
  host.server.close();
});

/**
 * Opens the same playground as another course of the same host would publish it.
 * @param {Page} page
 */
export async function openOtherCourse(page) {
  const other = await page.context().newPage();
  await other.route(`${host.url}other/*`, async (route) => {
    const response = await route.fetch({ url: route.request().url().replace("/other/", "/") });
    await route.fulfill({ response });
  });
  await other.goto(`${host.url}other/`);
  return other;
}

/** @param {string} text */
export const link = (text) => `#text=${encodeURIComponent(text)}`;

/**
 * Opens the playground in a browser that has never seen it. An error in a page fails the test, and so does a request
 * for anything outside the playground's folder.
 * @param {{hash?: string, viewport?: {width: number, height: number}, prepare?: () => void}} options
 * @param {(page: Page, newTab: (hash?: string) => Promise<Page>) => Promise<void>} use
 */
export async function visit({ hash = "", viewport = { width: 1280, height: 800 }, prepare }, use) {
  const context = await browser.newContext({ viewport });
  context.setDefaultTimeout(60_000);
  if (prepare) await context.addInitScript(prepare);
  /** @type {string[]} */
  const faults = [];
  context.on("weberror", (error) => faults.push(error.error().message));
  context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  context.on("request", (request) => request.url().startsWith(host.url) || faults.push(request.url()));
  const newTab = async (hash = "") => {
    const page = await context.newPage();
    await page.goto(host.url + hash);
    return page;
  };
  try {
    await use(await newTab(hash), newTab);
    assert.deepEqual(faults, []);
  } finally {
    await context.close();
  }
}

/**
 * Waits for the end of the check, and returns the status.
 * @param {Page} page
 */
export const verdict = (page) => page.getByRole("status").and(page.locator("[aria-busy=false]")).innerText();

/** @type {(page: Page, selector: string, text: string | RegExp) => Promise<void>} */
export const waitFor = (page, selector, text) => page.locator(selector).filter({ hasText: text }).first().waitFor();

/** @type {(page: Page, name: string) => Promise<void>} */
export const press = (page, name) => page.getByRole("button", { name }).first().press("Enter");

/** @type {(page: Page, name: string) => Promise<void>} */
export const openTab = (page, name) => page.getByRole("tab", { name }).click();

/**
 * Puts the cursor on the first place in the editor that has this text.
 * @type {(page: Page, text: string) => Promise<void>}
 */
export const clickOn = (page, text) => page.locator(".cm-content").getByText(text, { exact: true }).first().click();

/** @type {(page: Page, text: string) => Promise<void>} */
export async function append(page, text) {
  await page.locator(".cm-content").press("Control+End");
  await page.keyboard.insertText(text);
}

/** @param {Page} page */
export async function download(page) {
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, "Download")]);
  return { name: file.suggestedFilename(), text: readFileSync(await file.path(), "utf8") };
}

/** @type {(page: Page, line: string) => Promise<void>} */
export async function enter(page, line) {
  await page.getByLabel("Input for the REPL").fill(line);
  await page.keyboard.press("Enter");
}
