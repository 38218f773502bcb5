// The map of many walls, on Home and on its own page.
(async () => {
  const LINES_FROM_ZOOM = 12;
  const CLOSEST_ZOOM = 18; // walls that still overlap here are listed, not zoomed to
  const MOST_DESCRIBED = 8;
  const box = document.getElementById("adb-map");
  const fillsPage = "fillsPage" in box.dataset;
  const ticks = [...document.querySelectorAll(".adb-legend input")];
  const isTicked = (status) => ticks.find((tick) => tick.value === status).checked;
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

  const [map, sized] = adbMap.open({ scrollWheelZoom: fillsPage, zoomSnap: 0.5 });
  map.once("focus", () => map.scrollWheelZoom.enable()); // on Home, until then the wheel scrolls the page
  document.querySelectorAll("[data-sign]").forEach((each) => adbMap.sign(each.dataset.sign, false, each));

  function warn(text) {
    Object.assign(document.getElementById("adb-map-note"), { textContent: text, hidden: !text });
  }

  // Nothing if it fails, or if the sign-in has expired.
  async function ask(address) {
    const answer = await fetch(address).catch(() => null);
    return answer?.ok && !answer.redirected ? answer : null;
  }

  function wallsOf(given) {
    const ranked = given.id.map((id, i) => {
      const place = L.latLng(given.latitude[i], given.longitude[i]);
      const { x, y } = map.project(place, 0);
      const rank = given.drawn_status[i];
      return { id, place, x, y, rank, status: given.statuses[rank], pending: Boolean(given.pending[i]) };
    });
    return ranked.sort((a, b) => a.rank - b.rank || a.id - b.id);
  }

  async function describe(walls, place) {
    const summaries = walls.slice(0, MOST_DESCRIBED).map(async ({ id }) => {
      const answer = await ask(box.dataset.summary.replace(/\/0\/(?=[^/]+\/$)/, `/${id}/`));
      if (!answer) return element("div", { textContent: "This wall cannot be shown. Reload the page." });
      return element("div", { innerHTML: await answer.text() }); // the server has escaped it
    });
    const content = element("div", { className: "adb-summaries" });
    if (walls.length > 1) {
      const which = walls.length > MOST_DESCRIBED ? `The worst ${MOST_DESCRIBED} follow.` : "The worst is first.";
      content.append(element("p", { textContent: `${walls.length} walls are here. ${which}` }));
    }
    content.append(...(await Promise.all(summaries)));
    L.popup({ maxWidth: Math.min(280, box.clientWidth - 70), maxHeight: 260 }).setLatLng(place).setContent(content).openOn(map);
  }

  function openGroup(walls) {
    const bounds = L.latLngBounds(walls.map((wall) => wall.place));
    const wouldPart = map.getZoom() < CLOSEST_ZOOM && adbClusters.group(walls, CLOSEST_ZOOM).length > 1;
    if (wouldPart) map.fitBounds(bounds, { padding: [50, 50], maxZoom: CLOSEST_ZOOM });
    else describe(walls, walls[0].place);
  }

  const lines = L.layerGroup().addTo(map);
  const renderer = L.canvas({ tolerance: 6, padding: 0.25 });
  let linesAsked = 0;
  async function drawLines() {
    const turn = ++linesAsked;
    let given = { lines: [] };
    if (map.getZoom() >= LINES_FROM_ZOOM) {
      const address = new URL(box.dataset.lines, location);
      address.searchParams.set("bbox", map.getBounds().pad(0.25).toBBoxString());
      given = await (await ask(address))?.json();
    }
    if (turn !== linesAsked) return; // the map has moved on
    if (!given) return warn("The walls' lines could not be loaded. Reload the page.");
    warn(given.has_more ? "Only the worst walls' lines are drawn. Zoom in for the rest." : "");
    lines.clearLayers();
    // The worst is drawn last, so that nothing hides it.
    for (const { id, status, parts } of given.lines.filter((line) => isTicked(line.status)).reverse()) {
      L.polyline(parts, { renderer, color: "#fff", weight: 7, interactive: false }).addTo(lines);
      const line = L.polyline(parts, { renderer, color: adbMap.LOOKS[status].colour, weight: 4 }).addTo(lines);
      line.on("click", ({ latlng, layerPoint }) => clusters.wallsAt(layerPoint) || describe([{ id }], latlng));
    }
    box.dataset.linesDrawn = lines.getLayers().length / 2;
  }

  // The address holds the view, so that Back returns to it and a link passes it on.
  function rememberView() {
    const { lat, lng } = map.getCenter();
    history.replaceState(null, "", `#${map.getZoom()}/${lat.toFixed(5)}/${lng.toFixed(5)}`);
  }
  document.querySelector("[data-keeps-view]")?.addEventListener("submit", ({ target: form }) => {
    form.action = form.action.split("#")[0] + location.hash;
  });

  function setFirstView(walls) {
    const view = location.hash.match(/^#(\d+(?:\.\d+)?)\/(-?\d+\.\d+)\/(-?\d+\.\d+)$/)?.slice(1).map(Number);
    if (fillsPage && view) map.setView(view.slice(1), view[0], { animate: false });
    else if (walls.length) {
      const options = { padding: [36, 24], maxZoom: adbMap.data.tiles ? 15 : 10, animate: false };
      map.fitBounds(walls.map((wall) => wall.place), options);
    }
  }

  const given = await (await ask(box.dataset.walls))?.json();
  if (!given) return warn("The walls could not be loaded, so this map shows none. Reload the page.");
  const walls = wallsOf(given);
  document.getElementById("adb-hollow").hidden = !given.pending.includes(1);
  document.getElementById("adb-judged").hidden = given.status.every((rank, i) => rank === given.drawn_status[i]);

  await sized;
  setFirstView(walls);
  const clusters = adbClusters.layer(map);
  function refresh() {
    const shown = new Set(given.statuses.filter(isTicked));
    clusters.show(walls.filter((wall) => shown.has(wall.status)));
    drawLines();
  }
  refresh();
  ticks.forEach((tick) => tick.addEventListener("change", refresh));
  map.on("moveend", drawLines);
  if (fillsPage) map.on("moveend", rememberView);
  map.on("mousemove", ({ layerPoint }) => (box.style.cursor = clusters.wallsAt(layerPoint) ? "pointer" : ""));
  map.on("click", ({ layerPoint }) => {
    const under = clusters.wallsAt(layerPoint);
    if (under) openGroup(under);
  });
})();
