/* global run, byId, svg, label, layOut */
/* exported drawGraph, shortened, isLarge */
// The picture of the graph. It is built once; a step only changes classes and short texts.
const RADIUS = 28;
const isNarrow = window.innerWidth < 600;
const isLarge = run.names.length > 40;
// Longer names go under their circles.
const namesFit = run.names.every((name) => name.length <= 5);
const SPACING = isLarge ? 118 : namesFit ? 138 : 165;
const positions = layOut(run.names.length, run.edges, run.source).map(({ x, y }) =>
  isNarrow ? { x: y * SPACING, y: x * SPACING * 0.9 } : { x: x * SPACING * 1.1, y: y * SPACING },
);
const shortened = (text, most) => (text.length > most ? text.slice(0, most - 1) + "…" : text);

function towards(from, to, distance) {
  const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
  return { x: from.x + ((to.x - from.x) * distance) / length, y: from.y + ((to.y - from.y) * distance) / length };
}

function arrowHead(tip, from) {
  const base = towards(tip, from, 13);
  const [dx, dy] = [(tip.y - base.y) * 0.45, (base.x - tip.x) * 0.45];
  return `M${tip.x},${tip.y}L${base.x + dx},${base.y + dy}L${base.x - dx},${base.y - dy}Z`;
}

// One arrow for all the edges from u to v. It bends if there is one the other way.
function edgeShape(u, v, weights, bends) {
  const [a, b] = [positions[u], positions[v]];
  const middle = { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
  const bend = bends ? 30 / Math.hypot(b.x - a.x, b.y - a.y) : 0;
  let control = { x: middle.x + (b.y - a.y) * bend, y: middle.y - (b.x - a.x) * bend };
  let [start, tip] = [towards(a, control, RADIUS), towards(b, control, RADIUS + 3)];
  if (tip.y < b.y - RADIUS * 0.8) tip = towards(b, control, RADIUS + 15); // Above the badges.
  let place = { x: (middle.x + control.x) / 2, y: (middle.y + control.y) / 2 };
  let curve = `Q${control.x},${control.y}`;
  if (u === v) {
    control = { x: a.x + 76, y: a.y + 28 };
    [start, tip] = [{ x: a.x + 24, y: a.y - 14 }, towards(a, control, RADIUS + 3)];
    place = { x: a.x + 64, y: a.y };
    curve = `C${a.x + 76},${a.y - 34} ${control.x},${control.y}`;
  }
  const text = shortened(weights.join(", "), 12);
  const end = towards(tip, control, 11);
  const d = `M${start.x},${start.y}${curve} ${end.x},${end.y}`;
  return svg(
    "g",
    { class: "edge" },
    svg("path", { d, class: "shaft" }),
    svg("path", { d, class: "core" }),
    svg("path", { d: arrowHead(tip, control), class: "head" }),
    svg("rect", { x: place.x - text.length * 5 - 2, y: place.y - 9, width: text.length * 10 + 4, height: 18, rx: 6 }),
    svg("text", place, text),
  );
}

function vertexShape(name, v) {
  const shown = shortened(name, 16);
  const size = namesFit ? Math.min(20, 76 / shown.length) : 16;
  const parts = { estimate: svg("text", { class: "estimate", y: namesFit ? 11 : 0 }), badges: svg("g") };
  parts.group = svg(
    "g",
    { class: "vertex", transform: `translate(${positions[v].x},${positions[v].y})` },
    svg("title", {}, name),
    svg("circle", { class: "halo", r: RADIUS + 15 }),
    svg("circle", { class: "ring", r: RADIUS + 6 }),
    svg("circle", { class: "body", r: RADIUS }),
    svg("circle", { class: "seal", r: RADIUS - 4 }),
    svg("text", { class: "name", y: namesFit ? -9 : RADIUS + 14, "font-size": size }, shown),
    svg("text", { class: "alarm", y: RADIUS + (namesFit ? 21 : 33) }, "✗ witness"),
    parts.estimate,
    parts.badges,
  );
  return parts;
}

const weightsByEnds = new Map();
for (const [u, v, weight] of run.edges) {
  weightsByEnds.set(`${u},${v}`, [...(weightsByEnds.get(`${u},${v}`) ?? []), weight]);
}
const edgeShapes = new Map(
  [...weightsByEnds].map(([ends, weights]) => {
    const [u, v] = ends.split(",").map(Number);
    return [ends, edgeShape(u, v, weights, u !== v && weightsByEnds.has(`${v},${u}`))];
  }),
);
const vertexShapes = run.names.map(vertexShape);
byId("graph").append(...edgeShapes.values(), ...vertexShapes.map(({ group }) => group));

function badge(letter, index, all) {
  const x = (index - (all.length - 1) / 2) * 20;
  return svg(
    "g",
    { class: `badge ${letter}`, transform: `translate(${x},${-RADIUS - 5})` },
    svg("rect", { x: -9, y: -9, width: 18, height: 18, rx: 4 }),
    svg("text", {}, letter),
  );
}

function setClasses(node, base, flags) {
  const classes = [base, ...Object.keys(flags).filter((name) => flags[name])].join(" ");
  if (node.getAttribute("class") !== classes) node.setAttribute("class", classes);
}

function drawGraph(step, showsTree) {
  const sets = Object.fromEntries([..."SWPU"].map((letter) => [letter, new Set(step[letter])]));
  const done = new Set(step.done);
  const isUnderS = (v) => v >= 0 && (sets.S.has(v) || isUnderS(label(run.truth[v]).predecessor));
  vertexShapes.forEach((shape, v) => {
    setClasses(shape.group, "vertex", {
      complete: step.estimates[v] === run.truth[v],
      settled: done.has(v) || (step.kind === "end" && label(step.estimates[v]).place !== null),
      focus: step.focus.includes(v),
      witness: step.witness.includes(v),
      "in-tree": showsTree && isUnderS(v),
    });
    const estimate = shortened(label(step.estimates[v]).length, 9);
    if (shape.estimate.textContent !== estimate) {
      shape.estimate.textContent = estimate;
      shape.estimate.setAttribute("font-size", Math.min(17, 76 / estimate.length));
    }
    const letters = [..."SWPU"].filter((letter) => sets[letter].has(v));
    if (shape.badges.textContent !== letters.join("")) shape.badges.replaceChildren(...letters.map(badge));
  });
  const edgeOf = (v, value) => `${label(value).predecessor},${v}`;
  const best = new Set(step.estimates.map((value, v) => edgeOf(v, value)));
  const relaxed = new Set(step.relaxed.map(([v, value]) => edgeOf(v, value)));
  const forest = new Set(step.forest.map(String));
  for (const [ends, shape] of edgeShapes) {
    setClasses(shape, "edge", { best: best.has(ends), forest: forest.has(ends), relaxed: relaxed.has(ends) });
  }
  const subjects = [step.witness, step.focus, step.S, [run.source]].find((vertices) => vertices.length);
  centre = positions[subjects[0]];
  if (following) follow();
}

// Zoom and pan.
let view;
let centre;
let following = false;
function look(x, y, width, height) {
  view = { x, y, width, height };
  byId("graph").setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
}
function fit() {
  const [xs, ys] = [positions.map((p) => p.x), positions.map((p) => p.y)];
  const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  const [width, height] = [Math.max(right - left + 160, 380), Math.max(bottom - top + (namesFit ? 112 : 130), 260)];
  look((left + right - width) / 2, (top + bottom - height) / 2 + 6, width, height);
}
function zoom(factor, about = { x: view.x + view.width / 2, y: view.y + view.height / 2 }) {
  setFollowing(false);
  const [x, y] = [about.x + (view.x - about.x) * factor, about.y + (view.y - about.y) * factor];
  look(x, y, view.width * factor, view.height * factor);
}
// Keeps what the step is about on the screen, at a size that can be read.
function follow() {
  const { width, height } = byId("graph").getBoundingClientRect();
  const scale = 1.35;
  const [dx, dy] = [centre.x - view.x - view.width / 2, centre.y - view.y - view.height / 2];
  const inSight = view.width === width * scale && Math.abs(dx) < view.width * 0.35 && Math.abs(dy) < view.height * 0.3;
  if (!inSight) look(centre.x - (width * scale) / 2, centre.y - (height * scale) / 2, width * scale, height * scale);
}
function setFollowing(on) {
  following = on;
  byId("zoom-follow").setAttribute("aria-pressed", on);
}
fit();
byId("zoom-follow").hidden = !isLarge;
setFollowing(isLarge);
byId("zoom-follow").onclick = () => {
  setFollowing(!following);
  (following ? follow : fit)();
};
byId("zoom-fit").onclick = () => {
  setFollowing(false);
  fit();
};
byId("zoom-in").onclick = () => zoom(2 / 3);
byId("zoom-out").onclick = () => zoom(3 / 2);
byId("graph").ondblclick = (event) =>
  zoom(1 / 2, new DOMPoint(event.clientX, event.clientY).matrixTransform(byId("graph").getScreenCTM().inverse()));
byId("graph").onpointermove = (event) => {
  const scale = byId("graph").getScreenCTM().a;
  if (event.buttons === 1) look(view.x - event.movementX / scale, view.y - event.movementY / scale, view.width, view.height);
};
