// What makes the inputs a grid: keys, paste, new rows and the live rate.

const factors = JSON.parse(document.getElementById("lpr-factors").textContent);
const cellsOf = (row) => [...row.querySelectorAll("[data-column]")];
const rowsAround = (cell) => [...cell.closest("table").tBodies].map(cellsOf);

function placeOf(cell, rows) {
  const down = rows.findIndex((row) => row.includes(cell));
  return [down, rows[down].indexOf(cell)];
}

function stepOf({ key, shiftKey, altKey, target }) {
  if (key === "Enter") return [shiftKey ? -1 : 1, 0];
  if (shiftKey || altKey) return null;
  const atStart = target.selectionStart === 0, atEnd = target.selectionEnd === target.value.length;
  const steps = { ArrowDown: [1, 0], ArrowUp: [-1, 0], ArrowLeft: atStart && [0, -1], ArrowRight: atEnd && [0, 1] };
  return steps[key];
}

export function move(event) {
  const step = stepOf(event);
  if (!step) return;
  event.preventDefault();
  const rows = rowsAround(event.target), [down, across] = placeOf(event.target, rows);
  const wrapped = event.key === "Enter" && !event.shiftKey ? rows[0][across + 1] : null;
  const next = rows[down + step[0]]?.[across + step[1]] ?? wrapped;
  next?.focus();
  next?.select();
}

// Spreadsheets put a cell in quotes when it holds a line end.
function parseBlock(text) {
  const block = [[]];
  const lines = text.replace(/\r\n?/g, "\n").replace(/\n+$/, "") + "\n";
  for (const [, quoted, plain, end] of lines.matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))([\t\n])/g)) {
    block.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).replace(/\s+/g, " ").trim());
    if (end === "\n") block.push([]);
  }
  return block.slice(0, -1);
}

// Returns why not, if the block does not fit. One that overhangs is probably out of line, so none is pasted.
export function paste(event) {
  const text = event.clipboardData.getData("text/plain");
  if (!/[\t\r\n]/.test(text)) return null;
  event.preventDefault();
  const block = parseBlock(text), rows = rowsAround(event.target), [top, left] = placeOf(event.target, rows);
  const pairs = block.flatMap((line, down) => line.map((value, across) => [rows[top + down]?.[left + across], value]));
  if (pairs.some(([cell, value]) => value && !cell)) {
    const width = Math.max(...block.map((line) => line.length));
    return `Nothing was pasted. The block is ${block.length} down and ${width} across, and from this cell there is room for ${rows.length - top} down and ${rows[0].length - left} across.`;
  }
  for (const [cell, value] of pairs.filter(([cell]) => cell)) {
    cell.value = value;
    cell.dispatchEvent(new Event("input", { bubbles: true }));
  }
  return null;
}

export function addRow(grid, name) {
  const row = grid.querySelector("template").content.firstElementChild.cloneNode(true);
  row.dataset.row = name;
  for (const input of row.querySelectorAll("[name]")) input.name = name + input.name.slice(1);
  grid.querySelector("table").append(row);
  return row;
}

// Elements come several to a point. As a default value, the point does not count as typed.
export function carryPoint(row) {
  const above = row.previousElementSibling?.querySelector("[name$='-point']");
  if (above) row.querySelector("[name$='-point']").defaultValue = above.value;
}

export const isUntouched = (row) => [...row.querySelectorAll("input")].every((input) => input.value === input.defaultValue);

export function unfold(cell) {
  cell?.closest("details")?.setAttribute("open", "");
}

export function showRate(row) {
  const cell = (name) => row.querySelector(`[name$="-${name}"]`);
  if (!cell("measured_resistance_ohm")) return;
  const number = (text) => (text?.trim() ? Number(text) : NaN);
  const metal = row.dataset.metal ?? (cell("metal").value || cell("reinforcement").selectedOptions[0]?.dataset.metal);
  const area = number(cell("area_cm2").value.trim() || row.dataset.area);
  const measured = number(cell("measured_resistance_ohm").value), soil = number(cell("soil_resistance_ohm").value);
  const rate = factors[metal] / (measured - soil) / area;
  const lack = !(measured > soil) ? "" : !metal ? "metal?" : Number.isNaN(area) ? "area?" : "";
  const sound = rate > 0 && Number.isFinite(rate) && soil >= 0 && area > 0;
  cell("rate_um_yr").placeholder = sound ? String(Number(rate.toPrecision(3))) : lack;
}
