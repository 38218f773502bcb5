// What to say under a number while it can still be read again. The limits all come from the server,
// which reads and checks each value for itself. A number with a unit of its own is left to it.

import { FORM } from "./dom.js";

const BARE_NUMBER = /^[<>]?\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)$/i;
const NUMBER_AND_UNIT = /^[<>]?\s*[-+]?[\d.]+\s*[\p{L}°%]/u;

function numberIn(text = "") {
  return Number(text.trim().replace("−", "-").match(BARE_NUMBER)?.[1]);
}

// `last` is the element's last value in that field, if it has one.
export function warningAbout(field, text, last, electrode) {
  if (!text || !field.to_stored) return "";
  const typed = numberIn(text);
  if (Number.isNaN(typed)) return NUMBER_AND_UNIT.test(text) ? "" : `“${text}” is not a number.`;
  const [scale, offset] = field.to_stored;
  let value = typed * scale + offset;
  const shown = `${typed} ${field.unit}`.trim();
  if (value < field.low || value > field.high) return `${shown} is not possible, and will be refused.`;
  if (field.name === "potential_mv") value += FORM.electrode_mv[electrode] ?? 0;

  const band = field.doubtful?.find(({ low, high }) => (low ?? -Infinity) < value && value < (high ?? Infinity));
  if (band) return `${shown} ${band.cause}`;
  const usual = last?.expected;
  if (usual && (value < usual.low || value > (usual.high ?? Infinity))) {
    return `${shown} ${usual.otherwise} the ${last.text} of ${last.on}.`;
  }
  return "";
}

// What a row's resistances give: its `rate` in the visit's units, or what it `lacks` for one.
export function rateOf(visit, row) {
  const cell = (name) => visit.cells[`${row.name}-${name}`];
  if (!cell("measured_resistance_ohm")) {
    return cell("soil_resistance_ohm") || cell("fit_r2") ? { lacks: "the measured resistance, or its own value" } : {};
  }
  const fields = FORM.systems[visit.units];
  const metal = row.metal || cell("metal") || visit.wall.steels.find(({ code }) => code === cell("reinforcement"))?.metal;
  if (!cell("soil_resistance_ohm")) return { lacks: "the soil resistance, or 0 if the instrument has taken it off" };
  if (!cell("area_cm2") && !row.area_cm2) return { lacks: "the area" };
  if (!metal) return { lacks: "the element's metal" };

  const resistance_ohm = numberIn(cell("measured_resistance_ohm")) - numberIn(cell("soil_resistance_ohm"));
  if (resistance_ohm <= 0) return { lacks: "a measured resistance above the soil's" };
  const [cm2_each] = fields.strip.find(({ name }) => name === "area_cm2").to_stored;
  const area = cell("area_cm2") ? numberIn(cell("area_cm2")) : row.area_cm2 / cm2_each;
  const rate = fields.lpr_factors[metal] / resistance_ohm / area;
  return Number.isFinite(rate) ? { rate: String(Number(rate.toPrecision(3))) } : {};
}
