// The photos on a visit's form. Each is copied to the device's database as soon as it is chosen.

import { FORM, actions, button, card, filePicker, fill, labelled, make, paragraph } from "./dom.js";
import { sha256Of } from "./visit.js";

const ACCEPTED = "image/jpeg,image/png,image/webp"; // an iPhone then turns its HEIC into JPEG
const THUMBNAIL_PX = 240;

export function photosSection(store, draft) {
  const list = make("ul", { className: "photos" });
  const problems = make("div", { role: "alert" });

  async function add(files) {
    fill(problems);
    for (const file of files) {
      const problem = await draft.whileBusy(addOne(file));
      if (problem) problems.append(paragraph("error", `“${file.name}” was not added. ${problem}`));
    }
  }

  async function addOne(file) {
    if (file.size > FORM.photos.most_bytes) return `It is too large. A photo is a ${FORM.photos.limits}.`;
    const thumbnail = await thumbnailOf(file);
    if (!thumbnail) return `It is not a picture, or is damaged. A photo is a ${FORM.photos.limits}.`;
    const bytes = await file.arrayBuffer();
    const photo = { sha256: await sha256Of(bytes), name: file.name || "photo", caption: "" };
    if (draft.visit.photos.some(({ sha256 }) => sha256 === photo.sha256)) return "It is already in this visit.";
    const isKept = await draft.addPhoto(photo, bytes);
    if (!isKept) return "This device could not keep it.";
    list.append(item(photo, thumbnail));
    return "";
  }

  function item({ sha256, name, caption }, thumbnail) {
    const input = make("input", { value: caption, maxLength: 200 });
    input.oninput = () => draft.change((visit) => {
      const photo = visit.photos.find((other) => other.sha256 === sha256);
      if (photo) photo.caption = input.value.trim();
    });
    const remove = async () => {
      if (!confirm(`Remove “${name}”? It may be the only copy.`)) return;
      await draft.change((visit) => (visit.photos = visit.photos.filter((other) => other.sha256 !== sha256)));
      node.remove();
    };
    const error = draft.visit.errors[sha256];
    const isOnServer = draft.visit.stored && draft.sentPhotos.has(sha256);
    const node = make("li", {},
      make("div", { className: "thumbnail", role: "img", "aria-label": name }, thumbnail),
      make("div", {},
        error && paragraph("error", error),
        isOnServer ? paragraph("", caption, " (sent)") : [labelled("Caption", input), button("Remove", remove)]));
    return node;
  }

  // One at a time, since a decoded photo takes tens of megabytes.
  async function showThumbnails(places) {
    for (const [sha256, place] of places) {
      const kept = await store.get("photos", sha256);
      fill(place, kept && (await thumbnailOf(new Blob([kept.bytes]))));
    }
  }

  showThumbnails(draft.visit.photos.map((photo) => [photo.sha256, list.appendChild(item(photo)).firstChild]));
  return card("Photos", list, problems, actions(
    filePicker("Take a photo", { accept: ACCEPTED, capture: "environment" }, add),
    filePicker("Choose photos", { accept: ACCEPTED, multiple: true }, add)));
}

// Null if the browser cannot read it.
async function thumbnailOf(file) {
  const picture = await createImageBitmap(file).catch(() => null);
  if (!picture) return null;
  const scale = THUMBNAIL_PX / Math.max(picture.width, picture.height);
  const canvas = make("canvas", { width: Math.ceil(picture.width * scale), height: Math.ceil(picture.height * scale) });
  canvas.getContext("2d").drawImage(picture, 0, 0, canvas.width, canvas.height);
  picture.close();
  return canvas;
}
