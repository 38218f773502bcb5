// The walls on this device, and taking more along.

import { currentUser } from "./device.js";
import { actions, button, buttonLink, fill, labelled, make, paragraph, select } from "./dom.js";
import { distanceText, locate, wayToWall } from "./places.js";
import { moveVisit } from "./queue-page.js";
import { NoAnswer, ask, connect, fetchWalls } from "./server.js";
import { count, placeOf, wallName } from "./words.js";

const MOST_LISTED = 60;
const inOrder = new Intl.Collator("en", { numeric: true }).compare;
const plain = (text) => text.toLowerCase().replace(/[^\p{L}\p{N}.]/gu, ""); // so that I70 finds I-70
const milepostOf = (wall) => Number(wall.milepost.match(/\d*\.?\d+/)?.[0] ?? Infinity);
const alongTheRoad = (a, b) => inOrder(a.route, b.route) || milepostOf(a) - milepostOf(b) || inOrder(wallName(a), wallName(b));

// A verdict is never shown without its date.
export function verdictBadge({ status, label, as_of, flagged, pending }) {
  if (!as_of) return make("span", { className: "badge unknown" }, "Not yet assessed");
  const asides = [`as of ${as_of}`, flagged && "flagged", pending && "awaits reassessment"];
  return [make("span", { className: `badge ${status}` }, label), " ", make("small", {}, asides.filter(Boolean).join(", "))];
}

export function wallsPage(store) {
  return listPage(store, "Walls", (wall) => ({ href: `#wall/${wall.id}` }));
}

export function movePage(store, visitId) {
  return listPage(store, "Move the visit to which wall?", (wall) => ({
    href: "#visits",
    onclick: (event) => {
      event.preventDefault();
      moveVisit(store, visitId, wall);
    },
  }));
}

async function listPage(store, title, linkTo) {
  const search = make("input", { type: "search", oninput: () => draw() });
  const told = make("p", { className: "quiet", role: "status" });
  const list = make("ul", { className: "walls" });
  const foot = paragraph("quiet");
  const finder = make("div", { className: "finder" }, labelled("Find a wall", search), button("Nearest", findNearest, "primary"));
  const take = buttonLink("Take walls along", "#take");
  let walls, here, shown;

  async function findNearest() {
    told.textContent = "Finding where you are…";
    try {
      here = await locate();
      told.textContent = `Nearest first, give or take ${distanceText(here.accuracy, currentUser().units)}.`;
    } catch (error) {
      const isDenied = error.code === error.PERMISSION_DENIED;
      told.textContent = isDenied ? "Allow this site to use your location, then try again." : "The device cannot tell where it is. Try again in the open.";
    }
    draw();
  }

  function draw() {
    const words = search.value.split(/\s+/).map(plain);
    const textOf = (wall) => [wall.project, wall.code, wall.name, wall.route, wall.milepost].map(plain).join(" ");
    const found = walls.filter((wall) => words.every((word) => textOf(wall).includes(word)));
    const entries = found.map((wall) => ({ wall, way: here && wayToWall(here, wall) }));
    if (here) entries.sort((a, b) => a.way.distance_m - b.way.distance_m || 0);
    fill(list, entries.slice(0, MOST_LISTED).map(item));
    finder.hidden = !walls.length;
    take.classList.toggle("primary", !walls.length);
    if (!walls.length) foot.textContent = "No walls are on this device. Take a route's along while you have signal.";
    else foot.textContent = `Showing ${list.children.length} of ${count(walls.length, "wall")} on this device.`;
  }

  function item({ wall, way }) {
    const distance = way?.direction ? `${distanceText(way.distance_m, currentUser().units)} ${way.direction}` : "no location";
    return make("li", {}, make("a", linkTo(wall),
      make("span", { className: "apart" }, make("b", {}, wallName(wall)), way && make("b", { className: "distance" }, distance)),
      make("span", { className: "quiet" }, [placeOf(wall), wall.name].filter(Boolean).join(" · ")),
      make("span", {}, verdictBadge(wall.verdict))));
  }

  async function update() {
    walls = (await store.all("walls")).sort(alongTheRoad);
    const state = walls.map((wall) => `${wall.id} ${wall.copied_at} ${wall.verdict.pending}`).join();
    if (state !== shown) draw();
    shown = state;
  }

  await update();
  return { title, nodes: [finder, told, list, foot, actions(take)], update };
}

export async function takePage(store) {
  const route = select([["", "Any route"]], { onchange: () => attempt(find) });
  const words = make("input", { type: "search", onchange: () => attempt(find) });
  const told = make("p", { role: "status" });
  const takeButton = button("Take them along", () => attempt(take), "primary");
  const kept = make("div", {});

  async function attempt(work) {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof NoAnswer)) throw error;
      told.textContent = `${error.message} Walls can be fetched only with signal.`;
    }
  }

  // Returns their ids, unless there are too many.
  async function find() {
    await connect(store.userId);
    const found = await ask(`find/?${new URLSearchParams({ route: route.value, q: words.value })}`);
    if (route.length === 1) {
      for (const each of found.routes.sort((a, b) => inOrder(a.route, b.route))) {
        route.add(make("option", { value: each.route }, `${each.route} (${count(each.walls, "wall")})`));
      }
    }
    const isTooMany = found.count > found.ids.length;
    told.textContent = `Found ${count(found.count, "wall")}.`;
    if (isTooMany) told.textContent += ` Narrow them to ${count(found.ids.length, "wall")} or fewer.`;
    return isTooMany ? [] : found.ids;
  }

  async function copy(ids) {
    if (!ids.length) return;
    await fetchWalls(store, ids, (done) => (told.textContent = `Copied ${done} of ${count(ids.length, "wall")}…`));
    location.hash = "#walls";
  }

  async function take() {
    navigator.storage?.persist?.(); // asks the browser not to clear the app when space runs low
    await copy(await find());
  }

  const ids = (await store.all("walls")).map((wall) => wall.id);
  const refresh = () => attempt(() => connect(store.userId).then(() => copy(ids)));
  const remove = async () => {
    if (!confirm("Remove the walls from this device? Your visits stay.")) return;
    await store.replaceWalls(ids, []);
    fill(kept);
  };
  if (ids.length) {
    fill(kept, make("h2", {}, `${count(ids.length, "wall")} on this device`), actions(button("Refresh them", refresh), button("Remove them", remove)));
  }
  attempt(find);
  const nodes = [labelled("Route", route), labelled("Project, district, county or wall", words), told, actions(takeButton), kept];
  return { title: "Take walls along", nodes };
}
