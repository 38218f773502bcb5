// A visit as it is kept on the device and in a file.
//
// id      a UUID, by which the server stores it only once
// state   draft, waiting or refused
// stored  whether the server has its values. They are then fixed, and only photos can change.
// units   those that it is typed in
// wall, rows   enough of the wall and its elements to show the form when the wall is gone
// cells   the text of each field, named as on the field sheet: visit-operator, inspection-facing, e12-notes
// photos  each with sha256, name and caption
// owed    once it is stored, the checksums of the photos that the server lacks
// errors  why the server refused it, by cell or row
// delay   why the last try came to nothing

import { dayOf } from "./words.js";

export function newVisit(wall, user) {
  const cells = { "visit-measured_on": dayOf(Date.now()), "visit-operator": user.name };
  const visit = { id: crypto.randomUUID(), started_at: Date.now(), state: "draft", stored: false, units: user.units };
  Object.assign(visit, { rows: [], cells, photos: [], errors: {}, delay: "" });
  fitToWall(visit, wall);
  return visit;
}

export const dayOfVisit = (visit) => visit.cells["visit-measured_on"] ?? "no date";
export const isNewRow = (row) => row.name.startsWith("n");
const isNamesake = (row, other) => row.point === other.point && row.code === other.code;
export const cellsOf = (visit, rowName) => Object.keys(visit.cells).filter((name) => name.startsWith(`${rowName}-`));

export function isEmpty(visit) {
  return !visit.photos.length && Object.keys(visit.cells).every((name) => name.startsWith("visit-"));
}

export function isUrgent(visit) {
  return cellsOf(visit, "inspection").some((name) => name === "inspection-urgent" || visit.cells[name] === "severe");
}

export function rowLabel(visit, row) {
  if (!isNewRow(row)) return `${row.point} / ${row.code}`;
  const names = ["point", "code"].map((name) => visit.cells[`${row.name}-${name}`]);
  return `New element ${names.filter(Boolean).join(" / ")}`.trim();
}

// The same values always give the same text, on any device, and so the same checksum.
export function bodyOf(visit) {
  const cells = Object.fromEntries(Object.keys(visit.cells).sort().map((name) => [name, visit.cells[name]]));
  const filled = visit.rows.filter((row) => !isNewRow(row) && cellsOf(visit, row.name).length);
  const elements = Object.fromEntries(filled.map((row) => [row.name, [row.point, row.code]]).sort());
  const wall = { wall_id: visit.wall.id, wall_code: visit.wall.code };
  return JSON.stringify({ id: visit.id, ...wall, units: visit.units, cells, elements });
}

export async function sha256Of(bytes) {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return [...digest].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

export function makeAnother(visit) {
  Object.assign(visit, { id: crypto.randomUUID(), stored: false, errors: {} });
}

export function addRow(visit, anchored) {
  const numbers = visit.rows.filter(isNewRow).map((row) => Number(row.name.slice(1)));
  const row = { name: `n${Math.max(0, ...numbers) + 1}`, anchored };
  visit.rows.push(row);
  return row;
}

// Gives the visit the wall's rows: those of a newer copy, or of another wall. No value is dropped.
// Each goes to the element of the same name, or else to a new one. An id alone may now be another element's.
export function fitToWall(visit, wall) {
  const before = visit.rows.filter((row) => !isNewRow(row));
  const rows = wall.elements.map(({ id, point, code, role, metal, installed, reinforcement, area_cm2, anchored }) => (
    { name: `e${id}`, point, code, role, metal, installed, reinforcement, area_cm2, anchored }
  ));
  const isSameWall = visit.wall?.id === wall.id && visit.wall.code === wall.code;
  const { id, project, code, anchored, steels } = wall;
  visit.wall = { id, project, code, anchored, steels };
  visit.rows = [...rows, ...visit.rows.filter(isNewRow)];

  const homeless = before.filter((old) => !(isSameWall && rows.some((row) => row.name === old.name && isNamesake(row, old))));
  const lifted = homeless.map((old) => [old, liftValues(visit, old)]).filter(([, values]) => values.length);
  for (const [old, values] of lifted) {
    const isFreeNamesake = (row) => isNamesake(row, old) && !cellsOf(visit, row.name).length;
    const home = rows.find(isFreeNamesake) ?? addRowLike(visit, old);
    for (const [field, text] of values) visit.cells[`${home.name}-${field}`] = text;
  }
}

// Takes a row's values out of the visit, as pairs of field and text.
export function liftValues(visit, row) {
  delete visit.errors[row.name];
  return cellsOf(visit, row.name).map((name) => {
    const text = visit.cells[name];
    delete visit.cells[name];
    delete visit.errors[name];
    return [name.slice(row.name.length + 1), text];
  });
}

function addRowLike(visit, old) {
  const row = addRow(visit, old.anchored);
  row.note = `The wall has no element ${old.point} / ${old.code}. It will be added, unless you move its values.`;
  const about = { point: old.point, code: old.code, role: old.role, area_cm2: old.area_cm2 && `${old.area_cm2} cm2` };
  if (visit.wall.steels.some((steel) => steel.code === old.reinforcement)) about.reinforcement = old.reinforcement;
  Object.assign(about, { metal: old.metal, installed: old.installed });
  for (const [field, text] of Object.entries(about)) {
    if (text) visit.cells[`${row.name}-${field}`] = text;
  }
  return row;
}
