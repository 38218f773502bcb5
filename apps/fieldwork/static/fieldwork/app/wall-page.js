// One wall as it was when it was copied: its verdict, last inspection and last readings.

import { currentUser } from "./device.js";
import { actions, button, buttonLink, card, fill, make, paragraph } from "./dom.js";
import { dayOfVisit, isEmpty, isUrgent, newVisit } from "./visit.js";
import { verdictBadge } from "./walls-page.js";
import { capitalized, count, dayOf, placeOf, wallName } from "./words.js";

const DAY_MS = 86_400_000;
const OLD_AFTER_DAYS = 7;

export async function wallPage(store, idText) {
  const id = Number(idText);
  const first = await store.get("walls", id);
  const body = make("div", {});
  let shown;

  async function update() {
    const wall = await store.get("walls", id);
    const visits = (await store.all("visits")).filter((visit) => visit.wall.id === id && !isEmpty(visit));
    const state = JSON.stringify([wall, visits]);
    if (state === shown) return;
    shown = state;
    fill(body, wall ? about(store, wall, visits) : [paragraph("", "This wall is not on the device."), buttonLink("Walls", "#walls")]);
  }

  await update();
  return { title: first ? wallName(first) : "Wall", nodes: [body], update };
}

function about(store, wall, visits) {
  const drafts = visits.filter((visit) => visit.state === "draft");
  return [
    paragraph("quiet", [wall.name, wall.kind, placeOf(wall)].filter(Boolean).join(" · ")),
    verdictCard(wall, visits.filter((visit) => !visit.stored)),
    currentUser()?.may_enter && actions(
      drafts.map((visit) => buttonLink(`Continue the visit of ${dayOfVisit(visit)}`, `#visit/${visit.id}`, "primary")),
      button("Start a visit", () => start(store, wall), drafts.length ? "" : "primary")),
    wall.inspection && card(`Last inspection, ${wall.inspection.on}`,
      pairs(Object.entries(wall.inspection.ratings).map((pair) => pair.map(capitalized))),
      wall.inspection.findings && paragraph("", wall.inspection.findings)),
    card("Last readings", wall.elements.length ? wall.elements.map(lastReadings) : paragraph("quiet", "This wall has no elements on record.")),
  ];
}

function verdictCard({ verdict, copied_at, caveat }, unsent) {
  const age_days = Math.floor((Date.now() - copied_at) / DAY_MS);
  const urgency = unsent.some(isUrgent) ? "An urgent finding is" : `${count(unsent.length, "visit")} ${unsent.length > 1 ? "are" : "is"}`;
  return card("Verdict",
    paragraph("", verdictBadge(verdict)),
    age_days > OLD_AFTER_DAYS && paragraph("notice", `This copy was made on ${dayOf(copied_at)}, ${age_days} days ago. The wall may be worse by now.`),
    unsent.length > 0 && paragraph("notice", `${urgency} still on this device, and not counted here.`),
    paragraph("", verdict.reason),
    verdict.findings.filter((finding) => !verdict.reason.includes(finding)).map((finding) => paragraph("", make("b", {}, "Open finding: "), finding)),
    verdict.judgement && paragraph("", make("b", {}, "Engineer's judgement: "), verdict.judgement),
    verdict.next_action && paragraph("", make("b", {}, "Next: "), verdict.next_action),
    verdict.reading_due_on && paragraph("", make("b", {}, "Readings due: "), verdict.reading_due_on),
    caveat && paragraph("quiet", make("small", {}, caveat)));
}

function lastReadings({ point, code, last, visited_on, extracted_on }) {
  const asides = [visited_on ?? "never read", extracted_on && `pulled out ${extracted_on}`];
  return [
    make("h3", {}, `${point} / ${code} `, make("small", { className: "quiet" }, asides.filter(Boolean).join(", "))),
    pairs(Object.values(last).map(({ label, text, on }) => [label, on === visited_on ? text : `${text} (${on})`])),
    visited_on && !Object.keys(last).length && paragraph("quiet", "What was measured then is shown only on the desk pages."),
  ];
}

function pairs(list) {
  return list.length > 0 && make("dl", {}, list.map(([label, text]) => make("div", {}, make("dt", {}, label), make("dd", {}, text))));
}

async function start(store, wall) {
  const isUntouched = (visit) => visit.state === "draft" && !visit.stored && isEmpty(visit);
  for (const old of (await store.all("visits")).filter((visit) => visit.wall.id === wall.id)) {
    await store.removeVisit(old.id, isUntouched);
  }
  const visit = newVisit(wall, currentUser());
  await store.addVisit(visit);
  location.hash = `#visit/${visit.id}`;
}
