// The readings on a visit's form: a fold for each element.

import { FORM, actions, button, card, fill, labelled, make, paragraph, select } from "./dom.js";
import { inputFor } from "./inputs.js";
import { addRow, cellsOf, isNewRow, liftValues, rowLabel } from "./visit.js";

// Its own columns, and any other that holds a value.
export function fieldsOf(visit, row) {
  const { strip, anchor } = FORM.systems[visit.units];
  const [own, other] = row.anchored ? [anchor, strip] : [strip, anchor];
  const isExtra = ({ name }) => `${row.name}-${name}` in visit.cells && !own.some((field) => field.name === name);
  return [...own, ...other.filter(isExtra)];
}

// `lastOf` gives a row's last values. `onRedraw` is called when the rows have changed.
export function readingsSection(draft, lastOf, onRedraw) {
  const { visit } = draft;
  const list = make("div", {});

  function draw(openName) {
    fill(list, visit.rows.map((row) => fold(row, row.name === openName)));
    if (!visit.rows.length) fill(list, paragraph("quiet", "This wall has no elements on record."));
  }

  function redraw(openName) {
    draw(openName);
    onRedraw();
    list.querySelector(`[data-row="${openName}"] input`)?.focus();
  }

  function fold(row, open) {
    const last = lastOf(row);
    const input = (field) => {
      const name = `${row.name}-${field.name}`;
      const before = last[field.name];
      return inputFor(field, name, visit.cells[name], before && `Last: ${before.text}, ${before.on}`);
    };
    const hasError = Object.keys(visit.errors).some((where) => where.split("-")[0] === row.name);
    return make("details", { className: "row", open: open || hasError || Boolean(row.note), "data-row": row.name },
      make("summary", {}, make("b", {}, rowLabel(visit, row)), " ", make("small", {})),
      row.note && paragraph("notice", row.note),
      make("div", { className: "fields" }, isNewRow(row) && aboutNewElement(visit).map(input), fieldsOf(visit, row).map(input)),
      isNewRow(row) && newRowActions(row));
  }

  function newRowActions(row) {
    const remove = (moveTo) => draft.change((changed) => {
      const described = aboutNewElement(changed).map(({ name }) => name);
      for (const [field, text] of liftValues(changed, row)) {
        if (moveTo && !described.includes(field)) changed.cells[`${moveTo}-${field}`] = text;
      }
      changed.rows = changed.rows.filter(({ name }) => name !== row.name);
    });
    const free = visit.rows.filter((other) => !isNewRow(other) && !cellsOf(visit, other.name).length);
    const target = select([["", "–"], ...free.map((other) => [other.name, rowLabel(visit, other)])]);
    const onMove = () => {
      if (!target.value || cellsOf(visit, target.value).length) return;
      remove(target.value);
      redraw(target.value);
    };
    const onRemove = () => {
      if (!confirm("Remove this element and what is typed for it?")) return;
      remove();
      redraw();
    };
    const mayMove = row.note && free.length > 0;
    return actions(mayMove && [labelled("Move its values to", target), button("Move", onMove)], button("Remove this element", onRemove));
  }

  const { steels } = visit.wall;
  const kinds = new Set([...steels, ...visit.rows].map(({ anchored }) => anchored));
  if (!kinds.size) kinds.add(visit.wall.anchored);
  const adders = [...kinds].map((anchored) => button(anchored ? "Add a nail, bolt or anchor" : "Add a strip or coupon", () => {
    const own = steels.filter((steel) => steel.anchored === anchored);
    draft.change((changed) => {
      const { name } = addRow(changed, anchored);
      changed.cells[`${name}-role`] = "in_service";
      if (own.length === 1) changed.cells[`${name}-reinforcement`] = own[0].code;
    });
    redraw(visit.rows.at(-1).name);
  }));

  draw(visit.rows.length === 1 && visit.rows[0].name);
  return card("Readings", list, actions(adders));
}

function aboutNewElement(visit) {
  const steels = visit.wall.steels.map(({ code }) => [code, code]);
  return [
    { name: "point", label: "Point, old or new", length: 64 },
    { name: "code", label: "Element", length: 64 },
    { name: "reinforcement", label: "Reinforcement", choices: steels },
    ...FORM.systems[visit.units].new_element,
  ];
}
