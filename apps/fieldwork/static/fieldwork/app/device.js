// Who is using this browser. The field app and every admin page share this module.

import { ROOT, Store } from "./store.js";
import { isEmpty } from "./visit.js";
import { count } from "./words.js";

const USER = `assetdb ${ROOT.pathname} user`;
const SIGNED_OUT = `assetdb ${ROOT.pathname} signed out`;

// Each sign-in changes the CSRF cookie. So even with no signal, it shows whether anyone has signed in since.
function signInMark() {
  return document.cookie.match(/(?:^|; )csrftoken=([^;]{8})/)?.[1];
}

function lastUser() {
  return JSON.parse(localStorage.getItem(USER));
}

// Null if there is none, or if someone has signed in whom the server has not yet named.
export function currentUser() {
  const last = lastUser();
  const mark = signInMark();
  return !mark || last?.mark === mark ? last : null;
}

// After signing out with no signal, the server's session is still open.
export function owesSignOut() {
  return localStorage.getItem(SIGNED_OUT) === signInMark();
}

// The server says that this user is signed in. Only the field app knows `about` them.
export async function noticeUser(id, about) {
  const last = lastUser();
  if (last && last.id !== id) await forget(last.id);
  const known = about ?? (last?.id === id && last);
  if (known) localStorage.setItem(USER, JSON.stringify({ ...known, mark: signInMark() }));
}

// Warns of unsent work, then clears all but the unsent visits. Returns false if the user would rather stay.
export async function leave(id) {
  const visits = await new Store(id).all("visits").catch(() => []);
  const unsent = visits.filter((visit) => !isEmpty(visit));
  const sheets = Object.keys(localStorage).filter((key) => key.startsWith(`field-sheet ${id} `));
  const typedSheets = sheets.filter(holdsReadings);
  const warnings = [];
  if (unsent.length) {
    warnings.push(`Not sent: ${count(unsent.length, "visit")} in the field app. Unsent visits stay on this device, hidden from others, until you sign in here again.`);
  }
  if (typedSheets.length) {
    const walls = typedSheets.map((key) => key.split(" ").slice(3).join(" "));
    warnings.push(`Not saved: the field sheet of ${walls.join(", ")}. What you typed there will be deleted.`);
  }
  if (warnings.length && !confirm([...warnings, "Sign out anyway?"].join("\n\n"))) return false;
  for (const key of sheets) localStorage.removeItem(key);
  localStorage.setItem(SIGNED_OUT, signInMark());
  await forget(id);
  return true;
}

function holdsReadings(key) {
  const { values } = JSON.parse(localStorage.getItem(key));
  return Object.keys(values).some((name) => !name.startsWith("visit-"));
}

async function forget(id) {
  localStorage.removeItem(USER);
  await new Store(id).clearAllButUnsent();
}
