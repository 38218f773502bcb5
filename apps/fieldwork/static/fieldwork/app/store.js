// One user's database on this device.
//
// walls   those taken along, by id
// visits  those that the server has not yet confirmed, by id
// photos  the bytes of those visits' photos, by checksum
// sent    a line about each visit that was confirmed

export const ROOT = new URL("../../../field/", import.meta.url);
export const changes = new EventTarget();

const TABLES = { walls: "id", visits: "id", photos: "sha256", sent: "id" };
const MOST_SENT_KEPT = 100;

function result(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

export class Store {
  constructor(userId) {
    this.userId = userId;
    this.name = `assetdb ${ROOT.pathname} ${userId}`;
  }

  // A connection for each transaction, since a phone may close an idle one while its camera is open.
  async #transact(mode, work) {
    const opening = indexedDB.open(this.name, 1);
    opening.onupgradeneeded = () => {
      for (const [table, keyPath] of Object.entries(TABLES)) opening.result.createObjectStore(table, { keyPath });
    };
    const database = await result(opening);
    const transaction = database.transaction(Object.keys(TABLES), mode, { durability: "strict" });
    const committed = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    });
    const tables = Object.fromEntries(Object.keys(TABLES).map((table) => [table, transaction.objectStore(table)]));
    const working = work(tables).catch((error) => {
      if (!transaction.error) transaction.abort();
      throw error;
    });
    const [value] = await Promise.all([working, committed]).finally(() => database.close());
    if (mode === "readwrite") changes.dispatchEvent(new Event("change"));
    return value;
  }

  all(table) {
    return this.#transact("readonly", (tables) => result(tables[table].getAll()));
  }

  get(table, key) {
    return this.#transact("readonly", (tables) => result(tables[table].get(key)));
  }

  replaceWalls(ids, walls) {
    return this.#transact("readwrite", async (tables) => {
      for (const id of ids) tables.walls.delete(id);
      for (const wall of walls) tables.walls.put(wall);
    });
  }

  // Each of `photos` has `sha256` and `bytes`. It fails if the visit is already here.
  addVisit(visit, photos = []) {
    return this.#transact("readwrite", async (tables) => {
      tables.visits.add(visit);
      for (const photo of photos) tables.photos.put(photo);
    });
  }

  // `change` alters the stored visit, so that two tabs cannot undo each other. It may give it another id.
  // Returns the visit, or undefined if it has left the device.
  changeVisit(id, change, photos = []) {
    return this.#transact("readwrite", async (tables) => {
      const visit = await result(tables.visits.get(id));
      if (!visit) return undefined;
      const photosBefore = visit.photos.length;
      change(visit);
      if (visit.id !== id) tables.visits.delete(id);
      tables.visits.put(visit);
      for (const photo of photos) tables.photos.put(photo);
      if (visit.photos.length < photosBefore) await dropUnusedPhotos(tables);
      return visit;
    });
  }

  // Only if `mayGo` holds for the visit as it is stored at that moment. `line` joins the sent ones.
  removeVisit(id, mayGo, line) {
    return this.#transact("readwrite", async (tables) => {
      const visit = await result(tables.visits.get(id));
      if (!visit || !mayGo(visit)) return false;
      tables.visits.delete(id);
      await dropUnusedPhotos(tables);
      if (line) {
        tables.sent.put(line);
        const newestFirst = (await result(tables.sent.getAll())).sort((a, b) => b.sent_at - a.sent_at);
        for (const old of newestFirst.slice(MOST_SENT_KEPT)) tables.sent.delete(old.id);
      }
      return true;
    });
  }

  clearAllButUnsent() {
    return this.#transact("readwrite", async (tables) => {
      tables.walls.clear();
      tables.sent.clear();
    });
  }
}

async function dropUnusedPhotos(tables) {
  const visits = await result(tables.visits.getAll());
  const used = new Set(visits.flatMap((visit) => visit.photos.map((photo) => photo.sha256)));
  for (const sha256 of await result(tables.photos.getAllKeys())) {
    if (!used.has(sha256)) tables.photos.delete(sha256);
  }
}
