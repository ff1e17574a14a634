// Starts Chromium. CHROMIUM names the program, if it is not on the path.
import { execSync } from "node:child_process";
import { chromium } from "playwright-core";

export function launch() {
  const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium || command -v chromium-browser").toString().trim();
  return chromium.launch({ executablePath });
}
