export const count = (number, noun) => `${number.toLocaleString("en-US")} ${noun}${number === 1 ? "" : "s"}`;
export const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const wallName = (wall) => `${wall.project} / ${wall.code}`;
export const placeOf = (wall) => [wall.route, wall.milepost && `MP ${wall.milepost}`, wall.side].filter(Boolean).join(" ");

// YYYY-MM-DD, by this device's clock and zone.
export function dayOf(time_ms) {
  const offset_ms = new Date(time_ms).getTimezoneOffset() * 60_000;
  return new Date(time_ms - offset_ms).toISOString().slice(0, 10);
}
