// A visit whose form is open. Every change goes to the device's database at once.

import { showTrouble } from "./dom.js";

const NOT_KEPT = "What you enter is not being kept.";

export class Draft {
  #store;
  #unsaved = []; // changes that the database has not yet taken. They are tried again with the next.
  #writing = Promise.resolve();
  #busy = new Set();

  constructor(store, visit) {
    this.#store = store;
    this.visit = visit;
    this.sentPhotos = new Set(visit.photos.map(({ sha256 }) => sha256).filter((each) => !visit.owed?.includes(each)));
  }

  // Makes the change here and to the stored visit. Resolves to whether all so far is kept.
  change(change) {
    change(this.visit);
    this.#unsaved.push(change);
    return this.#write();
  }

  // It joins the visit only if its bytes are kept too.
  async addPhoto(photo, bytes) {
    const add = (visit) => visit.photos.push({ ...photo });
    const isKept = await this.#write(add, [{ sha256: photo.sha256, bytes }]);
    if (isKept) add(this.visit);
    return isKept;
  }

  // Finishing waits for such work, as for a photo that is still being read.
  whileBusy(work) {
    this.#busy.add(work);
    return work.finally(() => this.#busy.delete(work));
  }

  async finish() {
    while (this.#busy.size) await Promise.allSettled(this.#busy);
    return this.#write((visit) => Object.assign(visit, { state: "waiting", errors: {}, delay: "" }));
  }

  // `extra` is a last change, which is dropped if the write fails.
  #write(extra, photos) {
    this.#writing = this.#writing.then(async () => {
      const changes = [...this.#unsaved];
      if (!changes.length && !extra) return true;
      const apply = (visit) => {
        visit.state = "draft"; // also if another tab has finished it meanwhile
        for (const change of changes) change(visit);
        extra?.(visit);
      };
      try {
        const kept = await this.#store.changeVisit(this.visit.id, apply, photos);
        if (kept) this.#unsaved.splice(0, changes.length);
        else showTrouble(`${NOT_KEPT} This visit was sent or deleted in another tab.`);
        return Boolean(kept);
      } catch (error) {
        showTrouble(`${NOT_KEPT} Free some space on this device, and keep this page open. (${error?.name})`);
        return false;
      }
    });
    return this.#writing;
  }
}
