// Sends the waiting visits. Values and photos go in separate lanes, so a slow photo holds up no finding.

import { NoAnswer, ask, connect, fetchWalls, link } from "./server.js";
import { bodyOf, dayOfVisit, isUrgent, rowLabel, sha256Of } from "./visit.js";
import { wallName } from "./words.js";

const FIRST_RETRY_MS = 4_000;
const LONGEST_RETRY_MS = 30_000;
const WALLS_STAY_FRESH_MS = 3_600_000;
let retry;
let retry_ms = FIRST_RETRY_MS;
let isPhotoRoundQueued = false;

export async function sync(store) {
  const isReached = await inLane(store, "values", async () => {
    await connect(store.userId);
    await eachWaiting(store, sendValues);
  });
  if (!isReached || isPhotoRoundQueued) return;
  isPhotoRoundQueued = true;
  await inLane(store, "photos", async () => {
    isPhotoRoundQueued = false;
    await eachWaiting(store, sendPhotos);
    await refreshOldWalls(store);
  });
}

// One round at a time in each lane, among all the app's tabs. Returns whether the server was reached.
async function inLane(store, lane, round) {
  try {
    await navigator.locks.request(`${store.name} ${lane}`, round);
    return true;
  } catch (error) {
    if (!(error instanceof NoAnswer)) throw error;
    return false;
  } finally {
    await planRetry(store);
  }
}

// A browser announces a new network, but not a weak signal that has got better.
async function planRetry(store) {
  const isNeeded = link.state !== "online" || (await waiting(store)).length > 0;
  clearTimeout(retry);
  if (!isNeeded) {
    retry_ms = FIRST_RETRY_MS;
    return;
  }
  retry = setTimeout(() => {
    retry_ms = Math.min(2 * retry_ms, LONGEST_RETRY_MS);
    sync(store);
  }, Math.max(retry_ms, link.restUntil_ms - Date.now()));
}

// The urgent first, then the oldest.
async function waiting(store) {
  const visits = (await store.all("visits")).filter((visit) => visit.state === "waiting");
  return visits.sort((a, b) => isUrgent(b) - isUrgent(a) || a.started_at - b.started_at);
}

// What goes wrong with one visit is noted on it, and the next is tried.
async function eachWaiting(store, send) {
  for (const { id } of await waiting(store)) {
    const visit = await store.get("visits", id);
    if (visit?.state !== "waiting") continue;
    try {
      await send(store, visit);
    } catch (error) {
      await store.changeVisit(id, (kept) => (kept.delay = error.message));
      if (["signed-out", "busy"].includes(link.state)) throw error;
    }
  }
}

// It may have been reopened while the request was under way. The answer is then about an older version.
function isAsSent(kept, sent) {
  return kept.state === "waiting" && bodyOf(kept) === bodyOf(sent) && JSON.stringify(kept.photos) === JSON.stringify(sent.photos);
}

// The only way in which a sent visit leaves the device. The server stores it once, and confirms it every time.
async function sendValues(store, visit) {
  const body = new TextEncoder().encode(bodyOf(visit));
  const answer = await ask("visits/", body);
  if (answer.errors) return refuse(store, visit, { errors: answer.errors, stored: false });
  if (answer.visit !== visit.id || answer.checksum !== (await sha256Of(body))) {
    throw new NoAnswer("The server confirmed something other than this visit.");
  }
  const owed = visit.photos.map((photo) => photo.sha256).filter((sha256) => !answer.photos.includes(sha256));
  await store.changeVisit(visit.id, (kept) => {
    if (isAsSent(kept, visit)) Object.assign(kept, { stored: true, owed, delay: "" });
  });
  if (!owed.length) await store.removeVisit(visit.id, (kept) => isAsSent(kept, visit), sentLine(visit, answer));
  // The verdict may have changed.
  if (!visit.stored && (await store.get("walls", visit.wall.id))) await refreshWall(store, visit.wall.id);
}

async function sendPhotos(store, visit) {
  if (!visit.stored) return;
  const errors = {};
  let failure;
  for (const photo of visit.photos.filter(({ sha256 }) => visit.owed.includes(sha256))) {
    try {
      const refusal = await sendPhoto(store, visit, photo);
      if (refusal?.photo) errors[photo.sha256] = refusal.photo;
      else if (refusal) return await refuse(store, visit, { errors: refusal });
    } catch (error) {
      if (["signed-out", "busy"].includes(link.state)) throw error;
      failure = error; // the next may be smaller
    }
  }
  if (failure) throw failure;
  if (Object.keys(errors).length) await refuse(store, visit, { errors });
  else await sendValues(store, visit);
}

// Returns the errors, if it is refused.
async function sendPhoto(store, visit, { sha256, name, caption }) {
  const bytes = (await store.get("photos", sha256))?.bytes;
  if (!bytes || (await sha256Of(bytes)) !== sha256) return { photo: `“${name}” is damaged on this device.` };
  const parts = new FormData();
  for (const [field, text] of Object.entries({ visit: visit.id, sha256, caption })) parts.set(field, text);
  parts.set("file", new Blob([bytes]), name);
  const { errors } = await ask("photos/", parts, bytes.byteLength);
  if (!errors) await store.changeVisit(visit.id, (kept) => (kept.owed = kept.owed.filter((other) => other !== sha256)));
  return errors;
}

async function refuse(store, visit, outcome) {
  // To correct it, the form needs the wall as it is now.
  await refreshWall(store, visit.wall.id);
  await store.changeVisit(visit.id, (kept) => {
    if (isAsSent(kept, visit)) Object.assign(kept, { state: "refused", delay: "" }, outcome);
  });
}

// If it fails, the copy is marked as old, and the next round fetches it.
async function refreshWall(store, id) {
  try {
    await fetchWalls(store, [id]);
  } catch (error) {
    if (!(error instanceof NoAnswer)) throw error;
    const wall = await store.get("walls", id);
    if (wall) await store.replaceWalls([], [{ ...wall, verdict: { ...wall.verdict, pending: true } }]);
  }
}

async function refreshOldWalls(store) {
  const isOld = (wall) => wall.verdict.pending || Date.now() - wall.copied_at > WALLS_STAY_FRESH_MS;
  await fetchWalls(store, (await store.all("walls")).filter(isOld).map((wall) => wall.id));
}

function sentLine(visit, answer) {
  const notices = answer.notices.map(({ where, message }) => {
    const row = visit.rows.find(({ name }) => where.startsWith(`${name}-`));
    return row ? `${rowLabel(visit, row)}: ${message}` : message;
  });
  const about = { wall: wallName(visit.wall), day: dayOfVisit(visit), photos: visit.photos.length };
  return { id: visit.id, sent_at: Date.now(), notices, ...about };
}
