// Talks to the server. Whatever is not its own answer, such as a captive portal's page, is no answer.

import { currentUser, noticeUser, owesSignOut } from "./device.js";
import { ROOT, changes } from "./store.js";

const PATIENCE_MS = 45_000;
const SLOWEST_BYTES_A_MS = 5; // a photo is given up only below 5 kB/s

// `state` is unknown, online, offline, busy or signed-out.
export const link = { state: "unknown", restUntil_ms: 0 };
let csrfToken = "";

export class NoAnswer extends Error {}

function setLink(state) {
  link.state = state;
  changes.dispatchEvent(new Event("link"));
}

function noAnswer(state, message) {
  setLink(state);
  return new NoAnswer(message);
}

// The answer has `errors` if the server refuses.
export async function ask(path, body, size_bytes = 0) {
  const options = {
    cache: "no-store",
    redirect: "manual",
    signal: AbortSignal.timeout(PATIENCE_MS + Math.ceil(size_bytes / SLOWEST_BYTES_A_MS)),
  };
  if (body) Object.assign(options, { method: "POST", body, headers: { "X-CSRFToken": csrfToken } });
  const response = await fetch(new URL(path, ROOT), options).catch(() => null);
  if (!response) throw noAnswer("offline", "The server did not answer.");
  const answer = await response.json().catch(() => null);
  if (answer?.field_app === 1 && (response.ok || answer.errors)) {
    setLink("online");
    return answer;
  }

  if (response.type === "opaqueredirect" || [401, 403].includes(response.status)) {
    throw noAnswer("signed-out", "You must sign in again.");
  }
  if ([429, 503].includes(response.status)) {
    link.restUntil_ms = Date.now() + 1000 * Math.min(Number(response.headers.get("Retry-After")) || 0, 600);
    throw noAnswer("busy", "The server is busy.");
  }
  if (response.ok) throw noAnswer("offline", "Something else answered for the server, perhaps a Wi-Fi sign-in page.");
  if (response.status === 413) throw new NoAnswer("It is too large for the server or its proxy. Tell whoever runs it.");
  throw new NoAnswer(`The server answered with error ${response.status}.`);
}

// Comes before any other request, so that one user's visits never go out under another's name.
// If someone signs in after it, the token that it fetched no longer passes.
export async function connect(userId) {
  const { user, csrf } = await ask("session/");
  if (owesSignOut()) {
    const form = document.getElementById("sign-out");
    form.elements.csrfmiddlewaretoken.value = csrf;
    form.submit();
    throw new NoAnswer("Signing out.");
  }
  await noticeUser(user.id, user);
  if (userId && user.id !== userId) {
    location.reload();
    throw new NoAnswer("Another user has signed in.");
  }
  csrfToken = csrf;
}

const WALLS_AT_ONCE = 100;

// Fetches walls afresh, and drops those that are gone.
export async function fetchWalls(store, ids, onProgress) {
  for (let start = 0; start < ids.length; start += WALLS_AT_ONCE) {
    const batch = ids.slice(start, start + WALLS_AT_ONCE);
    const { walls } = await ask(`walls/?${new URLSearchParams(batch.map((id) => ["id", id]))}`);
    if (currentUser()?.id !== store.userId) throw new NoAnswer("You have signed out.");
    await store.replaceWalls(batch, walls.map((wall) => ({ ...wall, copied_at: Date.now() })));
    onProgress?.(start + batch.length);
  }
}
