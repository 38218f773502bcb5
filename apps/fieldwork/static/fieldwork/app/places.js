// How far a wall is, and which way, in a straight line.

const EARTH_RADIUS_M = 6_371_000;
const COMPASS = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];
const radians = (degrees) => (degrees * Math.PI) / 180;

function wayTo(here, [longitude, latitude]) {
  const [from, to, across] = [here.latitude, latitude, longitude - here.longitude].map(radians);
  const east = Math.cos(to) * Math.sin(across);
  const north = Math.cos(from) * Math.sin(to) - Math.sin(from) * Math.cos(to) * Math.cos(across);
  const up = Math.sin(from) * Math.sin(to) + Math.cos(from) * Math.cos(to) * Math.cos(across);
  const eighths = Math.round((Math.atan2(east, north) * 4) / Math.PI);
  return { distance_m: EARTH_RADIUS_M * Math.atan2(Math.hypot(east, north), up), direction: COMPASS.at(eighths) };
}

// To its nearest part. A wall with no place is infinitely far.
export function wayToWall(here, wall) {
  const ways = wall.places.map((place) => wayTo(here, place));
  return ways.reduce((nearest, way) => (way.distance_m < nearest.distance_m ? way : nearest), { distance_m: Infinity });
}

export function distanceText(distance_m, units) {
  const [small, large, small_m, large_m] = units === "us" ? ["ft", "mi", 0.3048, 1609.344] : ["m", "km", 1, 1000];
  const rounded = (number) => number.toLocaleString("en-US", { maximumSignificantDigits: 2 });
  if (distance_m / small_m < 995) return `${rounded(Math.round(distance_m / small_m))} ${small}`;
  return `${rounded(distance_m / large_m)} ${large}`;
}

export function locate() {
  const options = { enableHighAccuracy: true, timeout: 60_000, maximumAge: 10_000 };
  return new Promise((resolve, reject) => navigator.geolocation.getCurrentPosition(({ coords }) => resolve(coords), reject, options));
}
