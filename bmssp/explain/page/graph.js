/* global run, byId, svg, label, isComplete, setClasses, RADIUS, FONT, MOST_WEIGHTS, nameOf, estimateOf, links, arrange, camera */
/* exported drawGraph */
// The picture of the graph. It is built for the size of its box; a step only changes classes and texts.
let picture = null;
byId("picture").classList.toggle("dense", links.length > MOST_WEIGHTS);
byId("both-ways").hidden = !links.some((link) => link.undirected);

function towards(from, to, distance) {
  const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
  return { x: from.x + ((to.x - from.x) * distance) / length, y: from.y + ((to.y - from.y) * distance) / length };
}

function arrowHead(tip, from, way) {
  const base = towards(tip, from, 11);
  const [dx, dy] = [(tip.y - base.y) * 0.48, (base.x - tip.x) * 0.48];
  return svg("path", { class: `head ${way}`, d: `M${tip.x},${tip.y}L${base.x + dx},${base.y + dy}L${base.x - dx},${base.y - dy}Z` });
}

function edgeShape(link, { start, control, end }) {
  const stop = towards(end, control, link.undirected ? 4 : 9);
  const d = `M${start.x},${start.y}Q${control.x},${control.y} ${stop.x},${stop.y}`;
  const shaft = link.undirected ? `M${Object.values(towards(start, control, 4))}L${stop.x},${stop.y}` : d;
  const heads = [arrowHead(end, control, "forth"), ...(link.undirected ? [arrowHead(start, control, "back")] : [])];
  const ends = `${run.names[link.u]} ${link.undirected ? "—" : "→"} ${run.names[link.v]}`;
  const paths = ["shaft", "core"].map((name) => svg("path", { d: shaft, class: name }));
  return svg("g", {}, svg("title", {}, `${ends}: ${link.text}`), ...paths, ...heads);
}

function weightShape(link, { x, y, width, height }) {
  const backing = svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: 5 });
  return svg("g", {}, backing, svg("text", { x, y, "font-size": FONT.weight }, link.text));
}

function vertexShape({ x, y, straight }, v) {
  const outline = (name, gap) => {
    const r = RADIUS + gap;
    return svg("rect", { class: name, x: x - r - straight, y: y - r, width: 2 * (r + straight), height: 2 * r, rx: r });
  };
  const estimate = svg("text", { class: "estimate", x, y: y + 8.5, "font-size": FONT.estimate });
  const name = svg("text", { class: "name", x, y: y - 8, "font-size": FONT.name }, nameOf(v));
  const badges = svg("g");
  const outlines = [outline("halo", 11), outline("ring", 4), outline("body", 0), outline("seal", -3)];
  return { estimate, badges, group: svg("g", {}, svg("title", {}, run.names[v]), ...outlines, name, estimate, badges) };
}

function build(box) {
  const { zoom, centres, curves, slots, weights, whole } = arrange(box);
  picture = { box, centres, slots, weights, vertices: centres.map(vertexShape) };
  picture.edges = links.map((link, i) => edgeShape(link, curves[i]));
  picture.labels = links.map((link, i) => weightShape(link, weights[i]));
  byId("graph").replaceChildren(...picture.edges, ...picture.labels, ...picture.vertices.map(({ group }) => group));
  camera.reset(box, whole, zoom);
}

function badges(letters, slots) {
  const places = slots.slice(0, letters.length).sort((a, b) => a.angle - b.angle);
  return letters.map((letter, i) => {
    const { x, y } = places[i];
    const text = svg("text", { x, y, "font-size": FONT.badge }, letter);
    return svg("g", { class: `badge ${letter === "✗" ? "X" : letter}` }, svg("circle", { cx: x, cy: y, r: 9 }), text);
  });
}

function drawVertices(step, showsTree) {
  const sets = Object.fromEntries([..."SWPU"].map((letter) => [letter, new Set(step[letter])]));
  sets["✗"] = new Set(step.witness);
  const done = new Set(step.done);
  const isUnderS = (v) => v >= 0 && (sets.S.has(v) || isUnderS(label(run.truth[v]).predecessor));
  picture.vertices.forEach((shape, v) => {
    setClasses(shape.group, "vertex", {
      complete: isComplete(v, step.estimates[v]),
      settled: done.has(v) || (step.kind === "end" && label(step.estimates[v]).place !== null),
      focus: step.focus.includes(v),
      witness: sets["✗"].has(v),
      "in-tree": showsTree && isUnderS(v),
    });
    const estimate = estimateOf(step.estimates[v]);
    if (shape.estimate.textContent !== estimate) shape.estimate.textContent = estimate;
    const letters = Object.keys(sets).filter((letter) => sets[letter].has(v));
    if (shape.badges.textContent !== letters.join("")) shape.badges.replaceChildren(...badges(letters, picture.slots[v]));
  });
}

function drawEdges(step) {
  const edgeOf = (v, value) => `${label(value).predecessor},${v}`;
  const marked = {
    relaxed: new Set(step.relaxed.map(([v, value]) => edgeOf(v, value))),
    forest: new Set(step.forest.map(String)),
    best: new Set(step.estimates.map((value, v) => edgeOf(v, value))),
  };
  links.forEach(({ u, v, undirected }, i) => {
    const ways = undirected ? [`${u},${v}`, `${v},${u}`] : [`${u},${v}`];
    const flags = Object.fromEntries(Object.entries(marked).map(([name, set]) => [name, ways.some((way) => set.has(way))]));
    // An undirected edge has a head only while the run uses it in some direction.
    const used = Object.values(marked).find((set) => ways.some((way) => set.has(way)));
    const heads = { forth: !undirected || used?.has(ways[0]), back: undirected && used?.has(ways[1]) };
    setClasses(picture.edges[i], "edge", { ...flags, ...heads });
    setClasses(picture.labels[i], "weight", { ...flags, crowded: picture.weights[i].crowded });
  });
}

function drawGraph(step, showsTree) {
  const { width, height } = byId("graph").getBoundingClientRect();
  if (!width || !height) return;
  if (picture?.box.x !== width || picture.box.y !== height) build({ x: width, y: height });
  drawVertices(step, showsTree);
  drawEdges(step);
  const subjects = [step.witness, step.focus, step.S, [run.source]].find((vertices) => vertices.length);
  camera.attend(picture.centres[subjects[0]] ?? picture.centres[run.source]);
}
