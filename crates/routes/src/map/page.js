"use strict";
// Texts from the data are only ever set as textContent, so that an id stays text.
const element = (id) => document.getElementById(id);
const content = JSON.parse(element("content").textContent);
const canvas = element("map");
const pen = canvas.getContext("2d");
const WIDEST_LINE = 8, MOST_NUMBERS = 60, BETWEEN_ARROWS = 160, AROUND_AN_ARROW = 45, TILE = 256, DEEPEST_ZOOM = 19;

// The point in the middle of the canvas, and the pixels for a unit of the content.
const view = { x: 0, y: 0, scale: 1 };
const tiles = new Map();
let shown = content.features, picked = null, pointedAt = null, isDrawDue = false;

function onScreen(line) {
  const points = [], left = canvas.clientWidth / 2, top = canvas.clientHeight / 2;
  for (let i = 0; i < line.length; i += 2) {
    points.push([left + (line[i] - view.x) * view.scale, top + (line[i + 1] - view.y) * view.scale]);
  }
  return points;
}

// Moved to its right, so that the two directions of a street both show.
function routeOnScreen(feature) {
  const points = onScreen(feature.line), aside = WIDEST_LINE * feature.weight / 2;
  return points.map(([x, y], i) => {
    const from = points[Math.max(i - 2, 0)], to = points[Math.min(i + 2, points.length - 1)];
    const share = aside / Math.max(Math.hypot(to[0] - from[0], to[1] - from[1]), 1);
    return [x - (to[1] - from[1]) * share, y + (to[0] - from[0]) * share];
  });
}

function stroke(lines, colour, width, opacity) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, globalAlpha: opacity, lineCap: "round", lineJoin: "round" });
  for (const points of lines) {
    pen.beginPath();
    pen.moveTo(points[0][0] - 0.01, points[0][1]);
    for (const [x, y] of points) pen.lineTo(x, y);
    pen.stroke();
  }
}

const isOnScreen = ([x, y]) => x > 0 && y > 0 && x < canvas.clientWidth && y < canvas.clientHeight;

// Along the line, where no arrow of a busier one is near. `taken` has the places of those.
function arrows(feature, taken) {
  const points = routeOnScreen(feature), size = 3 + 0.7 * WIDEST_LINE * feature.weight;
  Object.assign(pen, { fillStyle: feature.colour, globalAlpha: 1 });
  // The first is well clear of the line's end, where others meet it.
  let tip = points[points.length - 1], due = 4 * size;
  for (let i = points.length - 2; i >= 0; i--) {
    const dx = tip[0] - points[i][0], dy = tip[1] - points[i][1], length = Math.hypot(dx, dy);
    if (length < 2 * size) continue;
    const x = dx / length * size, y = dy / length * size;
    for (; due < length && due < 1e5; due += BETWEEN_ARROWS) {
      const place = [tip[0] - dx * due / length, tip[1] - dy * due / length];
      if (!isOnScreen(place) || taken.some((other) => Math.hypot(other[0] - place[0], other[1] - place[1]) < AROUND_AN_ARROW)) continue;
      taken.push(place);
      pen.beginPath();
      for (const [ahead, aside] of [[0.7, 0], [-1.2, 0.9], [-1.2, -0.9]]) {
        pen.lineTo(place[0] + ahead * x - aside * y, place[1] + ahead * y + aside * x);
      }
      pen.fill();
    }
    due = Math.max(due - length, 0);
    tip = points[i];
  }
}

function drawNumbers(features) {
  const taken = [];
  const isFree = (place) => isOnScreen(place) && taken.every((other) => Math.hypot(other[0] - place[0], other[1] - place[1]) > 24);
  Object.assign(pen, { globalAlpha: 1, lineWidth: 2, textAlign: "center", textBaseline: "middle", font: "11px sans-serif" });
  for (const feature of features) {
    const points = routeOnScreen(feature);
    const place = [0.5, 0.35, 0.65, 0.2, 0.8].map((share) => points[Math.floor(share * points.length)]).find(isFree);
    if (!place) continue;
    pen.beginPath();
    pen.arc(place[0], place[1], 11, 0, 2 * Math.PI);
    Object.assign(pen, { fillStyle: "white", strokeStyle: feature.colour });
    pen.fill();
    pen.stroke();
    pen.fillStyle = "black";
    pen.fillText(feature.number, place[0], place[1]);
    if (taken.push(place) === MOST_NUMBERS) return;
  }
}

function drawTiles({ url, corner, side }) {
  const zoom = Math.min(Math.max(Math.round(Math.log2(side * view.scale / TILE)), 0), DEEPEST_ZOOM);
  const count = 2 ** zoom, size = side * view.scale / count, [[left, top]] = onScreen(corner);
  pen.globalAlpha = 0.55;
  for (let row = Math.max(Math.floor(-top / size), 0); row < count && top + row * size < canvas.clientHeight; row++) {
    for (let column = Math.floor(-left / size); left + column * size < canvas.clientWidth; column += Math.ceil(16 / size)) {
      const address = url.replace("{s}", "a").replace("{r}", "").replace("{z}", zoom).replace("{x}", (column % count + count) % count).replace("{y}", row);
      if (!tiles.has(address)) tiles.set(address, Object.assign(new Image(), { onload: drawSoon, src: address }));
      const tile = tiles.get(address);
      if (tile.complete && tile.naturalWidth) pen.drawImage(tile, left + column * size, top + row * size, size, size);
    }
  }
}

function drawScaleBar() {
  const [middle, step] = content.mercator ?? [0, 0], unit = content.unit / Math.cosh(middle - view.y * step);
  const most = 150 / view.scale * unit, power = 10 ** Math.floor(Math.log10(most));
  const length = Number([5 * power, 2 * power, power].find((candidate) => candidate <= most).toPrecision(1));
  const end = 14 + length / unit * view.scale, y = canvas.clientHeight - 16;
  stroke([[[14, y], [end, y]]], "black", 2, 1);
  Object.assign(pen, { fillStyle: "black", textAlign: "left", textBaseline: "middle", font: "13px sans-serif" });
  const name = content.unitName === "units" && length === 1 ? "unit" : content.unitName;
  pen.fillText(name === "m" && length >= 1000 ? `${length / 1000} km` : `${length} ${name}`, end + 8, y);
}

function draw() {
  isDrawDue = false;
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  pen.scale(devicePixelRatio, devicePixelRatio);
  if (content.tiles) drawTiles(content.tiles);
  stroke(content.trips.map(onScreen), "#999", 0.6, 0.4);
  const drawFeature = (feature, opacity) => stroke([routeOnScreen(feature)], feature.colour, WIDEST_LINE * feature.weight, opacity);
  const busiestFirst = [...shown].sort((a, b) => b.popularity - a.popularity), taken = [];
  for (const feature of [...busiestFirst].reverse()) drawFeature(feature, picked ? 0.12 : 1);
  if (picked) {
    stroke(picked.passes.map((pass) => onScreen(pass.line)), picked.colour, 1, 0.6);
    drawFeature(picked, 1);
  }
  const marked = picked ? [picked] : busiestFirst.filter((feature) => onScreen(feature.line).some(isOnScreen));
  for (const feature of marked) arrows(feature, taken);
  if (pointedAt) stroke([onScreen(pointedAt.line)], "black", 2.5, 1);
  // The numbers of a large network would bury it, so they come with zooming in.
  if (content.noun !== "Segment" || marked.length <= MOST_NUMBERS) drawNumbers(marked);
  drawScaleBar();
}

function drawSoon() {
  if (!isDrawDue) setTimeout(draw, 10);
  isDrawDue = true;
}

function show(left, top, right, bottom) {
  const room = (pixels, extent) => Math.max(pixels - 80, 40) / Math.max(extent, 100);
  const scale = Math.min(room(canvas.clientWidth, right - left), room(canvas.clientHeight, bottom - top));
  Object.assign(view, { x: (left + right) / 2, y: (top + bottom) / 2, scale });
  drawSoon();
}

function showAll() {
  pick(null);
  show(-content.frame[0], -content.frame[1], content.frame[0], content.frame[1]);
}

function showLine(line) {
  const end = (axis, extreme) => line.filter((_, i) => i % 2 === axis).reduce((a, b) => extreme(a, b));
  show(end(0, Math.min), end(1, Math.min), end(0, Math.max), end(1, Math.max));
}

function zoom(factor, x = canvas.clientWidth / 2, y = canvas.clientHeight / 2) {
  const scale = Math.min(Math.max(view.scale * factor, 1e-7), 20), shift = 1 / view.scale - 1 / scale;
  view.x += (x - canvas.clientWidth / 2) * shift;
  view.y += (y - canvas.clientHeight / 2) * shift;
  view.scale = scale;
  drawSoon();
}

function pick(feature) {
  picked = feature;
  for (const other of content.features) other.button.setAttribute("aria-pressed", other === feature);
  element("detail").hidden = !feature;
  element("passes").replaceChildren();
  for (const pass of feature ? feature.passes : []) {
    const row = element("passes").insertRow();
    for (const text of [pass.id, pass.start, pass.end, pass.distance]) row.insertCell().textContent = text;
    row.onpointerenter = () => { pointedAt = pass; drawSoon(); };
    row.onpointerleave = () => { pointedAt = null; drawSoon(); };
  }
  if (feature) {
    const part = feature.passes.length < feature.count ? `${feature.passes.length} of ` : "";
    element("heading").textContent = `${content.noun} ${feature.number}: ${part}${feature.count} ${feature.count === 1 ? "pass" : "passes"}`;
    feature.button.scrollIntoView({ block: "nearest" });
  }
  drawSoon();
}

function featureAt(x, y) {
  let nearest = null, least = 12;
  for (const feature of shown) {
    routeOnScreen(feature).forEach(([toX, toY], i, points) => {
      const [fromX, fromY] = points[Math.max(i - 1, 0)], dx = toX - fromX, dy = toY - fromY;
      const share = Math.min(Math.max(((x - fromX) * dx + (y - fromY) * dy) / (dx * dx + dy * dy) || 0, 0), 1);
      const distance = Math.hypot(fromX + share * dx - x, fromY + share * dy - y);
      if (distance < least) [nearest, least] = [feature, distance];
    });
  }
  return nearest;
}

// One pointer pans, and two zoom. One that has hardly moved picks.
const pointers = new Map();
let dragged = 0;
function onCanvas(event) {
  const box = canvas.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}
canvas.addEventListener("pointerdown", (event) => {
  pointers.set(event.pointerId, onCanvas(event));
  dragged = 0;
});
addEventListener("pointermove", (event) => {
  const before = pointers.get(event.pointerId), [x, y] = onCanvas(event);
  if (!before) return;
  pointers.set(event.pointerId, [x, y]);
  dragged += Math.hypot(x - before[0], y - before[1]);
  const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
  if (other) return zoom(Math.hypot(x - other[0], y - other[1]) / Math.hypot(before[0] - other[0], before[1] - other[1]) || 1, ...other);
  view.x -= (x - before[0]) / view.scale;
  view.y -= (y - before[1]) / view.scale;
  drawSoon();
});
addEventListener("pointerup", (event) => {
  if (pointers.delete(event.pointerId) && dragged < 5) pick(featureAt(...onCanvas(event)));
});
addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(event.deltaY < 0 ? 1.3 : 1 / 1.3, ...onCanvas(event));
}, { passive: false });
addEventListener("keydown", (event) => event.key === "Escape" && pick(null));
addEventListener("resize", drawSoon);
element("in").onclick = () => zoom(2);
element("out").onclick = () => zoom(0.5);
element("all").onclick = showAll;

element("caption").textContent = content.caption;
if (content.tiles) {
  const host = content.tiles.url.split("/")[2];
  const credit = element("credit").appendChild(document.createElement("a"));
  credit.textContent = `Tiles: ${host}`;
  if (host.endsWith("openstreetmap.org")) {
    Object.assign(credit, { textContent: "© OpenStreetMap contributors", href: "https://www.openstreetmap.org/copyright" });
  }
}
for (const feature of content.features) {
  feature.button = element("features").appendChild(document.createElement("button"));
  feature.button.textContent = `${content.noun} ${feature.number}: ${feature.summary}`;
  feature.button.style.borderLeftColor = feature.colour;
  feature.button.onclick = () => {
    pick(feature);
    showLine(feature.line);
  };
}
for (const { text, colour, weight } of content.legend) {
  const entry = element("legend").appendChild(document.createElement("span"));
  entry.append(document.createElement("i"), text);
  entry.firstChild.style.borderTop = `${WIDEST_LINE * weight}px solid ${colour}`;
  element("legend").append(" ");
}

// The control has a stop for each popularity that occurs.
const levels = [...new Set(content.features.map((feature) => feature.popularity))].sort((a, b) => a - b);
function showFromFewest() {
  const fewest = levels[element("fewest").value];
  shown = content.features.filter((feature) => feature.popularity >= fewest);
  for (const feature of content.features) feature.button.hidden = feature.popularity < fewest;
  element("shown").textContent = `At least ${fewest} ${content.counts}${fewest === 1 ? "" : "s"}: ${shown.length} of ${content.features.length} shown`;
  pick(picked?.popularity >= fewest ? picked : null);
}
element("filter").hidden = levels.length < 2;
Object.assign(element("fewest"), { max: levels.length - 1, oninput: showFromFewest });
showFromFewest();
showAll();
