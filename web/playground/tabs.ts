// The row of tabs. Each controls the panel that its `aria-controls` names, and several may share one.
import { byId } from "../pages/elements.js";

/** `onChoice` gets the `data-name` of each tab that is chosen. Returns a function that chooses one. */
export function setUpTabs(onChoice: (name: string) => void): (name: string) => void {
  const tabs = [...document.querySelectorAll<HTMLElement>("[role=tab]")];
  const panelOf = (tab: HTMLElement) => byId(document, tab.getAttribute("aria-controls") ?? "");

  const choose = (name: string) => {
    const chosen = tabs.find((tab) => tab.dataset.name === name) ?? tabs[0];
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", String(tab === chosen));
      tab.tabIndex = tab === chosen ? 0 : -1;
      panelOf(tab).hidden = panelOf(tab) !== panelOf(chosen);
    }
    panelOf(chosen).setAttribute("aria-labelledby", chosen.id);
    document.body.dataset.tab = name;
    onChoice(name);
  };

  tabs.forEach((tab, place) => {
    tab.onclick = () => choose(tab.dataset.name ?? "");
    tab.onkeydown = (event) => {
      const places: Record<string, number> = { ArrowLeft: place - 1, ArrowRight: place + 1, Home: 0, End: -1 };
      if (!(event.key in places)) return;
      event.preventDefault();
      const next = tabs.at(places[event.key] % tabs.length);
      next?.focus();
      next?.click();
    };
  });
  return choose;
}
