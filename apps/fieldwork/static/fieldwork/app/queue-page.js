// Every visit that is still on this device, and those that were lately confirmed.

import { FORM, actions, button, buttonLink, card, filePicker, fill, make, paragraph } from "./dom.js";
import { bringIn, saveToFile } from "./files.js";
import { sync } from "./sending.js";
import { dayOfVisit, fitToWall, isEmpty, isUrgent, makeAnother, rowLabel } from "./visit.js";
import { count, wallName } from "./words.js";

const STATES = { refused: "Refused", draft: "Not finished", waiting: "Waiting to be sent" };

export async function unsentVisits(store) {
  const rank = (visit) => Object.keys(STATES).indexOf(visit.state);
  const visits = (await store.all("visits")).filter((visit) => visit.stored || !isEmpty(visit));
  return visits.sort((a, b) => rank(a) - rank(b) || a.started_at - b.started_at);
}

export async function queuePage(store) {
  const unsent = make("div", {});
  const sent = make("div", {});
  const told = make("div", { role: "status" });
  let shown;

  async function update() {
    const visits = await unsentVisits(store);
    const lines = (await store.all("sent")).sort((a, b) => b.sent_at - a.sent_at);
    const state = JSON.stringify([visits, lines]);
    if (state === shown) return; // so that a button is not replaced under a finger
    shown = state;
    fill(unsent, visits.length ? visits.map((visit) => visitCard(store, visit)) : paragraph("", "Nothing is left to send."));
    fill(sent, lines.length > 0 && card("Confirmed by the server", make("ul", { className: "plain" }, lines.map(sentItem))));
  }

  async function onFiles(files) {
    fill(told);
    for (const file of files) told.append(paragraph("notice", await bringIn(store, file)));
    sync(store);
  }

  await update();
  const tools = actions(
    button("Send now", () => sync(store), "primary"),
    filePicker("Bring in a saved visit", { accept: ".json,application/json", multiple: true }, onFiles));
  return { title: "Visits", nodes: [tools, told, unsent, sent], update };
}

function visitCard(store, visit) {
  const change = (how) => store.changeVisit(visit.id, how);
  const correct = async () => {
    await change((kept) => (kept.state = "draft"));
    location.hash = `#visit/${visit.id}`;
  };
  const resend = (asAnother) => async () => {
    await change((kept) => {
      if (asAnother) makeAnother(kept);
      Object.assign(kept, { state: "waiting", errors: {} });
    });
    sync(store);
  };
  const remove = async () => {
    const lost = visit.stored ? "Its unsent photos" : "It has not been sent, and all of it";
    if (confirm(`Delete this visit from the device? ${lost} will be lost, unless you saved it to a file.`)) {
      await store.removeVisit(visit.id, () => true);
    }
  };
  const isRefused = visit.state === "refused";
  const hasNoWall = "wall" in visit.errors;
  const moveLink = buttonLink("Move to another wall", `#move/${visit.id}`, hasNoWall ? "primary" : "");
  const node = card(`${wallName(visit.wall)}, ${dayOfVisit(visit)}`,
    paragraph("", make("span", { className: `badge ${visit.state}` }, STATES[visit.state]), " ", contents(visit)),
    isUrgent(visit) && !visit.stored && paragraph("error", make("b", {}, "Urgent, and the office does not have it yet."), " Phone an engineer."),
    errorLines(visit),
    visit.state === "waiting" && visit.delay && paragraph("quiet", `${visit.delay} It will be tried again.`),
    actions(
      hasNoWall && moveLink,
      "version" in visit.errors && button("Send as a new visit", resend(true), "primary"),
      button(visit.state === "draft" ? "Continue" : "Correct", correct, visit.state === "waiting" || hasNoWall ? "" : "primary"),
      isRefused && button("Send again", resend(false)),
      button("Save to a file", () => saveToFile(store, visit.id))),
    make("details", {}, make("summary", {}, "More"), actions(!hasNoWall && !visit.stored && moveLink, button("Delete", remove))));
  node.classList.add("visit");
  return node;
}

function contents(visit) {
  const photos = count(visit.photos.length, "photo");
  if (visit.stored) {
    const owed = visit.photos.filter(({ sha256 }) => visit.owed.includes(sha256));
    return `The server has its values, and ${visit.photos.length - owed.length} of ${photos}.`;
  }
  const rows = new Set(Object.keys(visit.cells).map((name) => name.split("-")[0]));
  rows.delete("visit");
  const hasInspection = rows.delete("inspection");
  return [hasInspection && "Inspection", rows.size && count(rows.size, "element"), visit.photos.length && photos].filter(Boolean).join(", ");
}

// The server's reasons, each after the name of its field.
export function errorLines(visit) {
  const fields = Object.values(FORM.systems[visit.units]).flat();
  return Object.entries(visit.errors).map(([where, message]) => {
    const [rowName, fieldName] = where.split("-");
    const row = visit.rows.find(({ name }) => name === rowName);
    const field = fieldName && fields.find(({ name }) => name === fieldName);
    const place = [row && rowLabel(visit, row), field?.label].filter(Boolean).join(", ");
    return paragraph("error", place && make("b", {}, `${place}: `), message);
  });
}

function sentItem({ wall, day, photos, notices }) {
  return make("li", {},
    make("b", {}, `${wall}, ${day}`), photos > 0 && `, with ${count(photos, "photo")}`,
    notices.map((notice) => paragraph("notice", "Stored, but check it. ", notice)));
}

export async function moveVisit(store, id, wall) {
  const visit = await store.changeVisit(id, (kept) => {
    if (kept.stored) makeAnother(kept);
    fitToWall(kept, wall);
    Object.assign(kept, { state: "draft", errors: {} });
  });
  location.replace(visit ? `#visit/${visit.id}` : "#visits");
}
