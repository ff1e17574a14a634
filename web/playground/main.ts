// The playground: its parts, joined.
import { byId } from "../pages/elements.js";
import { setUpActions } from "./actions.js";
import { Checking } from "./checking.js";
import { Editor } from "./editor.js";
import { Files } from "./files.js";
import { openLink } from "./links.js";
import { setUpMenu } from "./menu.js";
import { dismissNotices } from "./notice.js";
import { Prover } from "./prover.js";
import { Repl } from "./repl.js";
import { Results } from "./results.js";
import { setUpTabs } from "./tabs.js";
import { Views } from "./views.js";
import { setUpWorksheets } from "./worksheets.js";

const files = new Files();

// Each has a worker of its own, so that a search in one holds up none of the others.
const provers = {
  /** Colours, completion and all else that needs no proof. */
  quick: new Prover(files),
  /** Opening, linking and updating files. Nothing stops its work. */
  files: new Prover(files),
  checker: new Prover(files),
  /** Hints and views. */
  slow: new Prover(files),
  repl: new Prover(files),
};

const editor = new Editor(byId(document, "editor"), files, provers.quick);
const checking = new Checking(editor, provers.checker, new Results(editor));
const views = new Views(editor, checking, provers);
const chooseTab = setUpTabs((name) => views.open(name));
new Repl(files, editor, provers.repl);
setUpActions(editor, checking, provers.slow);
setUpMenu(files, editor, provers.files);
setUpWorksheets(files, editor, provers.files);

files.onChange(({ path }) => {
  // The open file may import the other one.
  if (path === editor.path) return;
  checking.restart();
  views.refresh();
});
editor.on((event) => {
  // On a narrow screen, only the first tab shows the editor.
  if (event === "file" && editor.view.dom.offsetParent === null) chooseTab("results");
});

const stop = byId(document, "stop");
const searchers = [provers.checker, provers.slow, provers.repl];
for (const prover of searchers) {
  prover.onChange = () => {
    const isIdle = String(!searchers.some(({ isBusy }) => isBusy));
    if (stop.ariaDisabled !== isIdle) stop.ariaDisabled = isIdle;
  };
}
stop.onclick = () => {
  checking.stop();
  provers.slow.stop();
  provers.repl.stop();
};
byId(document, "retry").onclick = () => {
  // This worker has passed over the same items.
  provers.slow.end();
  checking.retry();
  stop.focus();
};
byId(document, "dismiss").onclick = () => {
  dismissNotices({ persistentToo: true });
  editor.view.focus();
};

addEventListener("hashchange", () => void openLink(files, editor, provers.files));
if (!(await openLink(files, editor, provers.files))) editor.openLast();
