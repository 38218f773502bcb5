// What every map shares: its base, and a sign for each status that differs in shape as well as colour.
window.adbMap = (() => {
  const data = JSON.parse(document.getElementById("adb-map-data").textContent);
  const star = Array.from({ length: 10 }, (_, i) => {
    const reach = i % 2 ? 3.6 : 8;
    return [reach * Math.sin((i * Math.PI) / 5), -reach * Math.cos((i * Math.PI) / 5)];
  });
  // A sign has `colour` and `corners`, or is round. A cluster's label is `ink` on `tint`, as a status is in a list.
  const LOOKS = {
    critical: { colour: "#b91c1c", tint: "#b91c1c", ink: "#fff", corners: [[0, -8.5], [8, 6], [-8, 6]] },
    near_end: { colour: "#f97316", tint: "#fdba74", ink: "#5c1d06", corners: [[0, -7.5], [6.5, 0], [0, 7.5], [-6.5, 0]] },
    unknown: { colour: "#8b5cf6", tint: "#ddd6fe", ink: "#4c1d95", corners: star },
    watch: { colour: "#eab308", tint: "#fef08a", ink: "#713f12", corners: [[-4.5, -4.5], [4.5, -4.5], [4.5, 4.5], [-4.5, 4.5]] },
    good: { colour: "#0d9488", tint: "#ccfbf1", ink: "#115e59" },
    not_applicable: { colour: "#9ca3af", tint: "#e5e7eb", ink: "#374151", corners: [[-5, -2.2], [5, -2.2], [5, 2.2], [-5, 2.2]] },
  };
  const COUNTIES_FROM_ZOOM = 7;
  const SIZE = 20;

  // The path of a status's sign, around the pen's origin.
  function trace(pen, status) {
    const { corners } = LOOKS[status];
    pen.beginPath();
    if (corners) corners.forEach((corner) => pen.lineTo(...corner));
    else pen.arc(0, 0, 4.5, 0, 2 * Math.PI);
    pen.closePath();
  }

  function sign(status, hollow = false, canvas = document.createElement("canvas")) {
    const { colour } = LOOKS[status];
    const pen = canvas.getContext("2d");
    canvas.width = canvas.height = Math.ceil(SIZE * devicePixelRatio);
    canvas.style.width = canvas.style.height = `${SIZE}px`;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.translate(SIZE / 2, SIZE / 2);
    trace(pen, status);
    [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = hollow ? ["#fff", colour, 2] : [colour, "#fff", 1];
    pen.fill();
    pen.stroke();
    return canvas;
  }

  // Leaflet takes a string as markup.
  const escaped = (text) => Object.assign(document.createElement("span"), { textContent: text }).innerHTML;

  function placeName(name, [longitude, latitude], className) {
    const icon = L.divIcon({ html: escaped(name), className, iconSize: [140, 16] });
    return L.marker([latitude, longitude], { icon, pane: "names", interactive: false, keyboard: false });
  }

  // A state's counties are fetched when it first comes into a close view.
  function addCounties(map, states) {
    const borders = L.layerGroup();
    const names = [];
    const unfetched = new Set(states);

    async function fetchCounties(state) {
      unfetched.delete(state);
      const file = `counties/${state.feature.properties.name.toLowerCase().replace(/\W+/g, "-")}.geojson`;
      const answer = await fetch(new URL(file, new URL(data.outlines, location))).catch(() => null);
      if (!answer?.ok) return;
      const [lines, ...places] = (await answer.json()).features;
      L.geoJSON(lines, { pane: "counties", interactive: false, className: "adb-county-line" }).addTo(borders);
      names.push(...places.map((place) => placeName(place.properties.name, place.geometry.coordinates, "adb-county")));
      refresh();
    }

    function refresh() {
      const view = map.getBounds();
      const isClose = map.getZoom() >= COUNTIES_FROM_ZOOM;
      const hasRoomForNames = map.getZoom() >= COUNTIES_FROM_ZOOM + 1;
      setShown(map, borders, isClose);
      names.forEach((name) => setShown(map, name, hasRoomForNames && view.contains(name.getLatLng())));
      if (isClose) [...unfetched].filter((state) => view.intersects(state.getBounds())).forEach(fetchCounties);
    }

    map.on("moveend", refresh);
    refresh();
  }

  const setShown = (map, layer, isShown) => (isShown ? map.addLayer(layer) : map.removeLayer(layer));

  async function addOutlines(map) {
    map.attributionControl.addAttribution("US Census Bureau, Natural Earth");
    ["outlines", "counties", "names"].forEach((pane, i) => (map.createPane(pane).style.zIndex = 250 + i));
    const outlines = await (await fetch(data.outlines)).json();
    const land = L.geoJSON(outlines, { pane: "outlines", interactive: false, className: "adb-land" }).addTo(map);
    const states = land.getLayers().filter(({ feature }) => feature.properties.label);
    const names = L.layerGroup(
      states.map(({ feature: { properties } }) => placeName(properties.name, properties.label, "adb-place")),
    );
    const refresh = () => setShown(map, names, map.getZoom() >= 5);
    map.on("zoomend", refresh);
    refresh();
    addCounties(map, states);
  }

  function addTiles(map) {
    const credits = Object.entries(data.credits).map(([text, href]) => {
      if (!href) return escaped(text);
      return Object.assign(document.createElement("a"), { href, textContent: text, rel: "noreferrer" }).outerHTML;
    });
    // Providers ask for a referrer, which our pages otherwise withhold. The origin tells nothing of a wall.
    const options = { attribution: credits.join(" · "), maxZoom: 20, maxNativeZoom: data.finest_zoom, referrerPolicy: "origin" };
    L.tileLayer(data.tiles, options).addTo(map);
  }

  function open(options = {}) {
    const map = L.map("adb-map", { center: [39, -97], zoom: 3, minZoom: 1, maxZoom: 20, ...options });
    map.attributionControl.setPrefix("Leaflet");
    const imperial = data.units === "us";
    L.control.scale({ imperial, metric: !imperial }).addTo(map);
    if (data.tiles) addTiles(map);
    else addOutlines(map);
    // The page is hidden until the admin's own scripts have run, so the map's size comes later.
    const sized = new Promise((resolve) => {
      new ResizeObserver(([{ contentRect }]) => {
        map.invalidateSize();
        if (contentRect.width) resolve();
      }).observe(map.getContainer());
    });
    return [map, sized];
  }

  function marker(place, options = {}) {
    const icon = L.divIcon({ html: sign(data.status, data.pending), className: "", iconSize: [SIZE, SIZE] });
    return L.marker(place, { icon, keyboard: false, ...options });
  }

  const line = (parts) => L.polyline(parts, { color: LOOKS[data.status].colour, weight: 4, interactive: false });

  return { data, trace, sign, open, marker, line, LOOKS, SIZE };
})();
