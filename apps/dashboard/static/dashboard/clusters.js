// Groups walls that would overlap, and draws the groups on one canvas.
// A Leaflet layer for each would not stay smooth with tens of thousands.
window.adbClusters = (() => {
  const REACH = { x: 62, y: 30 }; // in pixels: a little more than the widest label, so that none hides another
  const MARGIN = 256; // drawn beyond the edge, for a drag to reveal
  const HEIGHT = 24;

  // `walls` come worst first. So each group is founded by its worst wall, and stands where that wall does.
  function group(walls, zoom) {
    const scale = 2 ** zoom;
    const byCell = new Map(); // no two founders share a cell, as they are out of each other's reach
    const key = (column, row) => column * 2 ** 26 + row;

    function nearest(x, y, column, row) {
      let found;
      let least = 1;
      for (let i = column - 1; i <= column + 1; i++) {
        for (let j = row - 1; j <= row + 1; j++) {
          const other = byCell.get(key(i, j));
          if (!other) continue;
          const away = Math.max(Math.abs(other.x - x) / REACH.x, Math.abs(other.y - y) / REACH.y);
          if (away < least) [found, least] = [other, away];
        }
      }
      return found;
    }

    for (const wall of walls) {
      const x = wall.x * scale;
      const y = wall.y * scale;
      const column = Math.floor(x / REACH.x);
      const row = Math.floor(y / REACH.y);
      const near = nearest(x, y, column, row);
      if (near) near.walls.push(wall);
      else byCell.set(key(column, row), { x, y, walls: [wall] });
    }
    return [...byCell.values()];
  }

  const counted = (number) => (number < 1000 ? `${number}` : `${Math.floor(number / 1000)}k`);

  function label(status, hollow, text) {
    const { colour, tint, ink } = adbMap.LOOKS[status];
    const canvas = document.createElement("canvas");
    const pen = canvas.getContext("2d");
    const width = adbMap.SIZE + 10 + 7.5 * text.length;
    canvas.width = Math.ceil(width * devicePixelRatio);
    canvas.height = Math.ceil(HEIGHT * devicePixelRatio);
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.roundRect(1, 1, width - 2, HEIGHT - 2, 8);
    Object.assign(pen, { fillStyle: tint, strokeStyle: colour, lineWidth: 1.5 });
    pen.fill();
    pen.stroke();
    Object.assign(pen, { fillStyle: ink, strokeStyle: ink, font: "600 12px Inter, sans-serif", textBaseline: "middle" });
    pen.fillText(text, adbMap.SIZE + 3, HEIGHT / 2 + 1);
    pen.translate(13, HEIGHT / 2);
    pen.scale(0.85, 0.85);
    adbMap.trace(pen, status);
    if (hollow) pen.stroke();
    else pen.fill();
    return canvas;
  }

  const pictures = new Map();
  function picture({ walls }) {
    const [{ status, pending }] = walls;
    const text = counted(walls.length);
    const name = `${status} ${pending} ${text}`;
    if (!pictures.has(name)) {
      pictures.set(name, walls.length > 1 ? label(status, pending, text) : adbMap.sign(status, pending));
    }
    return pictures.get(name);
  }

  // Each wall has `status`, `pending`, and `x` and `y` in pixels at zoom 0.
  function layer(map) {
    const canvas = L.DomUtil.create("canvas", "leaflet-zoom-hide adb-clusters", map.getPanes().markerPane);
    const groupsByZoom = new Map();
    let walls = [];
    let drawn = [];

    function draw() {
      const zoom = map.getZoom();
      if (!groupsByZoom.has(zoom)) groupsByZoom.set(zoom, group(walls, zoom));
      const size = map.getSize().add([2 * MARGIN, 2 * MARGIN]);
      const corner = map.containerPointToLayerPoint([-MARGIN, -MARGIN]);
      const origin = corner.add(map.getPixelOrigin());
      const area = L.bounds(origin, origin.add(size));
      drawn = groupsByZoom.get(zoom).filter(({ x, y }) => area.contains([x, y]));

      L.DomUtil.setPosition(canvas, corner);
      Object.assign(canvas, { width: size.x * devicePixelRatio, height: size.y * devicePixelRatio });
      Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
      const pen = canvas.getContext("2d");
      for (const each of drawn) {
        const image = picture(each);
        const left = (each.x - origin.x) * devicePixelRatio - image.width / 2;
        const top = (each.y - origin.y) * devicePixelRatio - image.height / 2;
        pen.drawImage(image, Math.round(left), Math.round(top));
      }
      map.getContainer().dataset.drawn = drawn.length;
    }

    function drawIfRunningOut() {
      const { x, y } = map.layerPointToContainerPoint(L.DomUtil.getPosition(canvas)).add([MARGIN, MARGIN]);
      if (Math.max(Math.abs(x), Math.abs(y)) > MARGIN * 0.75) draw();
    }

    function show(chosen) {
      walls = chosen;
      groupsByZoom.clear();
      draw();
    }

    // The walls of the group under a point of the map, worst first.
    function wallsAt(layerPoint) {
      const at = layerPoint.add(map.getPixelOrigin());
      const isUnder = (each) => {
        const halfWidth = picture(each).width / devicePixelRatio / 2;
        return Math.abs(each.x - at.x) <= halfWidth + 4 && Math.abs(each.y - at.y) <= REACH.y / 2;
      };
      return drawn.find(isUnder)?.walls;
    }

    map.on("moveend resize", draw);
    map.on("drag", drawIfRunningOut);
    return { show, wallsAt };
  }

  return { group, layer };
})();
