// A plan's works. The heavier the work, the larger its dot, so that colour is not the only sign.
(async () => {
  const LOOKS = {
    measure: ["Measure", "#6b7280", 3],
    repair: ["Repair", "#0f766e", 4.5],
    reinforce: ["Reinforce", "#b45309", 6],
    replace: ["Replace", "#1d5fd0", 8],
    unfunded: ["Urgent, unfunded", "#b91c1c", 10],
  };
  const points = JSON.parse(document.getElementById("adb-works").textContent);
  const [map, sized] = adbMap.open({ scrollWheelZoom: false, zoomSnap: 0.5 });
  map.once("focus", () => map.scrollWheelZoom.enable());
  const renderer = L.canvas({ tolerance: 4 }); // stays smooth with thousands
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

  function describe({ name, page, lines }) {
    const content = element("div");
    content.append(element("a", { href: page, textContent: name }));
    content.append(...lines.map((line) => element("p", { textContent: line })));
    return content;
  }

  function addToLegend(name, colour, radius, hollow) {
    const dot = element("span");
    dot.style.cssText = `width: ${2 * radius}px; height: ${2 * radius}px; margin-right: .3rem; border-radius: 50%;
      border: 2px solid ${colour}; background: ${hollow ? "#fff" : colour}`;
    const entry = element("label");
    entry.append(dot, name);
    document.getElementById("adb-works-legend").append(entry);
  }

  Object.values(LOOKS).forEach((look) => addToLegend(...look));
  addToLegend("Reserved", "#6b7280", 6, true);
  await sized;
  if (points.length) {
    const options = { padding: [24, 24], maxZoom: adbMap.data.tiles ? 15 : 9, animate: false };
    map.fitBounds(points.map((point) => point.place), options);
  }
  // The heaviest work is drawn last, so that nothing hides it.
  for (const point of points.sort((a, b) => LOOKS[a.look][2] - LOOKS[b.look][2])) {
    const [, colour, radius] = LOOKS[point.look];
    const paint = point.hollow ? { color: colour, fillColor: "#fff", weight: 2 } : { color: "#fff", fillColor: colour, weight: 1 };
    L.circleMarker(point.place, { renderer, radius, fillOpacity: 1, ...paint }).bindPopup(() => describe(point)).addTo(map);
  }
  map.getContainer().dataset.drawn = points.length;
})();
