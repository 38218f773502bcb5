// The glossary, from the copy that the phone keeps.

import { DRAWING, anchorOf, loadGlossary } from "../../glossary/terms.js";
import { card, make, paragraph } from "./dom.js";

export async function glossaryPage(store, anchor) {
  const glossary = await loadGlossary();
  if (!glossary) return { title: "Glossary", nodes: [paragraph("", "The glossary is not on this device yet.")] };

  let asked;
  function entry(term) {
    const node = make("div", { tabIndex: -1 }, make("dt", {}, term.name), make("dd", {}, term.meaning));
    if (anchorOf(term) === anchor) asked = node;
    return node;
  }

  const body = make("div", { className: "adb-glossary" },
    make("img", { src: DRAWING, width: 528, height: 492, alt: glossary.drawing_description }),
    glossary.groups.map((group) => card(group.title, make("dl", {}, group.terms.map(entry)))));
  return { title: "Glossary", nodes: [body], focus: asked };
}
