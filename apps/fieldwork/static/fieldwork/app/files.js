// A visit as one JSON file, with its photos in base 64. Later releases must go on reading this format.

import { bodyOf, dayOfVisit, sha256Of } from "./visit.js";
import { wallName } from "./words.js";

const FORMAT = "assetdb visit 1";

function toBase64(bytes) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.slice(reader.result.indexOf(",") + 1));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(new Blob([bytes]));
  });
}

function fromBase64(text) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let place = 0; place < bytes.length; place++) bytes[place] = characters.charCodeAt(place);
  return bytes.buffer;
}

export async function saveToFile(store, id) {
  const visit = await store.get("visits", id);
  const photos = {};
  for (const { sha256 } of visit.photos) {
    const kept = await store.get("photos", sha256);
    if (kept) photos[sha256] = await toBase64(kept.bytes);
  }
  const file = new Blob([JSON.stringify({ format: FORMAT, visit, photos }, null, 1)], { type: "application/json" });
  const name = `visit ${wallName(visit.wall)} ${dayOfVisit(visit)} ${id.slice(0, 8)}`.replace(/[^\p{L}\p{N}]+/gu, "-");
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: `${name}.json` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 600_000);
}

// Returns what became of it, in a sentence.
export async function bringIn(store, file) {
  const saved = await file.text().then(JSON.parse).catch(() => null);
  if (saved?.format !== FORMAT || !isWhole(saved.visit)) return `“${file.name}” is not a saved visit, or is damaged.`;
  const { id, started_at, units, wall, rows, cells, photos } = saved.visit;
  const state = saved.visit.state === "draft" ? "draft" : "waiting";
  // What the server has is for the server to say again.
  const visit = { id, started_at, state, stored: false, units, wall, rows, cells, photos, errors: {}, delay: "" };
  const name = `The visit to ${wallName(wall)} on ${dayOfVisit(visit)}`;

  const here = await store.get("visits", id);
  if (here) {
    const hasPhotos = photos.every(({ sha256 }) => here.photos.some((photo) => photo.sha256 === sha256));
    if (hasPhotos && bodyOf(here) === bodyOf(visit)) return `${name} is already on this device.`;
    return `${name} is on this device in another version. Send or delete that one first.`;
  }
  const sound = [];
  let damage = "";
  for (const photo of photos) {
    const bytes = await checkedBytes(saved.photos?.[photo.sha256], photo.sha256);
    if (bytes) sound.push({ sha256: photo.sha256, bytes });
    else damage += ` Its photo “${photo.name}” is damaged in the file.`;
  }
  await store.addVisit(visit, sound);
  return `${name} has been brought in.${damage}`;
}

async function checkedBytes(text, sha256) {
  try {
    const bytes = fromBase64(text);
    return (await sha256Of(bytes)) === sha256 ? bytes : null;
  } catch {
    return null;
  }
}

// A visit of another shape could break the list that shows all the others.
function isWhole(visit) {
  const areText = (...values) => values.every((value) => typeof value === "string");
  const isListOf = (list, holds) => Array.isArray(list) && list.every((each) => each && holds(each));
  return Boolean(
    visit?.wall && visit.cells && areText(visit.id, visit.wall.project, visit.wall.code, ...Object.values(visit.cells)) &&
    Number.isInteger(visit.wall.id) && Number.isFinite(visit.started_at) && ["si", "us"].includes(visit.units) &&
    isListOf(visit.wall.steels, (steel) => areText(steel.code)) &&
    isListOf(visit.rows, (row) => /^[en][0-9]+$/.test(row.name)) &&
    isListOf(visit.photos, (photo) => areText(photo.sha256, photo.name, photo.caption)),
  );
}
