/* global run, label, layOut, spread, shortened */
/* exported RADIUS, FONT, MOST_WEIGHTS, nameOf, estimateOf, links, arrange */
// Where everything in the picture goes, for a box of a given size. A unit is a pixel at the least
// zoom that shows text, so no size here is under 12.
const RADIUS = 20;
const FONT = { name: 14, estimate: 13, weight: 13, badge: 12 };
// With more edges than this, only those that the run uses are given their weights.
const MOST_WEIGHTS = 150;
const BADGE_GAP = 18.5;
const MOST_ZOOM = 1.9;

const nameOf = (v) => shortened(run.names[v], 16);
const estimateOf = (value) => shortened(label(value).length, 9);
const ruler = document.createElement("canvas").getContext("2d");
function textWidth(text, size) {
  ruler.font = `700 ${size}px ${getComputedStyle(document.body).fontFamily}`;
  return ruler.measureText(text).width;
}

// A vertex is a circle, drawn out sideways until its name and all its estimates fit.
const straights = (() => {
  const texts = run.start.map((value) => new Set([estimateOf(value)]));
  for (const step of run.steps) for (const [v, value] of run.pool[step[4]]) texts[v].add(estimateOf(value));
  return texts.map((estimates, v) => {
    const widths = [textWidth(nameOf(v), FONT.name), ...[...estimates].map((text) => textWidth(text, FONT.estimate))];
    const half = Math.max(...widths) / 2;
    return half <= RADIUS * 0.75 ? 0 : half - RADIUS * 0.55;
  });
})();

// One line for all the edges from u to v, and for those back if they have the same weights.
const links = (() => {
  const weights = new Map();
  for (const [u, v, weight] of run.edges) weights.set(`${u},${v}`, [...(weights.get(`${u},${v}`) ?? []), weight]);
  return [...weights].flatMap(([ends, forth]) => {
    const [u, v] = ends.split(",").map(Number);
    const back = u === v ? undefined : weights.get(`${v},${u}`);
    const undirected = back !== undefined && String([...back].sort()) === String([...forth].sort());
    const text = shortened(forth.join(", "), 12);
    const link = { u, v, undirected, bends: back !== undefined && !undirected, text, width: textWidth(text, FONT.weight) };
    return undirected && u > v ? [] : [link];
  });
})();

let unitPlaces = run.places?.map(([x, y]) => ({ x, y }));
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
const span = (points, axis) => Math.max(...points.map((p) => p[axis])) - Math.min(...points.map((p) => p[axis]));

// The vertices' centres, and the zoom at which to show them. They fill the box if they fit in it.
function placeVertices(box) {
  unitPlaces ??= layOut(run.names.length, run.edges, run.source);
  const widest = 2 * (RADIUS + Math.max(...straights));
  const cell = { x: widest + 44, y: 80 };
  const margin = { x: widest + 36, y: 76 };
  const slack = run.places ? 1 : 1.3;
  const room = (points, axis, zoom = 1) => (box[axis] / zoom - margin[axis]) / cell[axis] / (span(points, axis) || 1e-9);
  const zoomFor = (points) => Math.min(..."xy".split("").map((axis) => box[axis] / (span(points, axis) * slack * cell[axis] + margin[axis])));
  const upright = unitPlaces.map(({ x, y }) => ({ x: y, y: x }));
  const places = zoomFor(unitPlaces) < 1 && zoomFor(upright) > zoomFor(unitPlaces) ? upright : unitPlaces;
  const zoom = clamp(zoomFor(places), 1, MOST_ZOOM);
  const capacity = ((box.x - margin.x) / cell.x + 1) * ((box.y - margin.y) / cell.y + 1);
  const squeezes = !run.places && places.length <= 0.7 * capacity && Math.min(room(places, "x"), room(places, "y")) > 0.55;
  const [stretchX, stretchY] = ["x", "y"].map((axis) => clamp(room(places, axis, zoom), squeezes ? 0 : slack, 1.7 * slack));
  const [left, top] = ["x", "y"].map((axis) => Math.min(...places.map((p) => p[axis])));
  const points = places.map(({ x, y }) => ({ x: (x - left) * stretchX, y: (y - top) * stretchY }));
  if (!run.places) {
    const [right, bottom] = ["x", "y"].map((axis) => (box[axis] / zoom - margin[axis]) / cell[axis]);
    const confine = (p) => Object.assign(p, { x: clamp(p.x, 0, right), y: clamp(p.y, 0, bottom) });
    spread(points, run.edges, 1, squeezes ? confine : undefined);
  }
  return { zoom, margin, centres: points.map(({ x, y }, v) => ({ x: x * cell.x, y: y * cell.y, straight: straights[v] })) };
}

const angleTo = (from, to) => Math.atan2(to.y - from.y, to.x - from.x);

// The point in a direction from a vertex's centre that is `gap` outside its outline.
function rim(centre, angle, gap = 0) {
  const [cos, sin, r, half] = [Math.cos(angle), Math.sin(angle), RADIUS + gap, centre.straight];
  const isOnStraight = Math.abs(cos) * r < half * Math.abs(sin);
  const reach = isOnStraight ? r / Math.abs(sin) : half * Math.abs(cos) + Math.sqrt(r * r - (half * sin) ** 2);
  return { x: centre.x + reach * cos, y: centre.y + reach * sin };
}

// A quadratic curve from rim to rim.
function route({ u, v, bends }, centres) {
  const [a, b] = [centres[u], centres[v]];
  if (u === v) return { start: rim(a, -0.6, 1), control: rim(a, 0, 52), end: rim(a, 0.6, 1) };
  const bend = bends ? 26 / Math.hypot(b.x - a.x, b.y - a.y) : 0;
  const control = { x: (a.x + b.x) / 2 + (b.y - a.y) * bend, y: (a.y + b.y) / 2 - (b.x - a.x) * bend };
  const [start, end] = [rim(a, angleTo(a, control), 1), rim(b, angleTo(b, control), 1)];
  return { start, end, control: bends ? control : { x: (start.x + end.x) / 2, y: (start.y + end.y) / 2 } };
}

function along({ start, control, end }, t) {
  const mix = (axis) => (1 - t) ** 2 * start[axis] + 2 * t * (1 - t) * control[axis] + t ** 2 * end[axis];
  return { x: mix("x"), y: mix("y") };
}

// Five places for badges, from the middle of the widest gap between a vertex's edges outwards.
function badgeSlots(centre, angles) {
  angles.sort((a, b) => a - b);
  const gaps = angles.map((angle, i) => [angle, (angles[i + 1] ?? angles[0] + 2 * Math.PI) - angle]);
  const preference = ([from, size]) => size - 0.2 * Math.sin(from + size / 2); // Upwards, if in doubt.
  const [from, size] = gaps.reduce((a, b) => (preference(b) > preference(a) ? b : a), gaps[0] ?? [-Math.PI, Math.PI]);
  const slot = (angle) => ({ ...rim(centre, angle, 8), angle });
  const slots = [slot(from + size / 2)];
  for (const [neighbour, turn] of [[0, 0.02], [0, -0.02], [1, 0.02], [2, -0.02]]) {
    let next = slots[neighbour];
    while (Math.hypot(next.x - slots[neighbour].x, next.y - slots[neighbour].y) < BADGE_GAP) next = slot(next.angle + turn);
    slots.push(next);
  }
  return slots;
}

// Boxes that a weight must keep off, filed by the squares of a grid.
class Obstacles {
  squares = new Map();
  *keysOf({ x, y, width, height }) {
    for (let i = Math.floor((x - width / 2) / 64); i * 64 <= x + width / 2; i++) {
      for (let j = Math.floor((y - height / 2) / 64); j * 64 <= y + height / 2; j++) yield `${i},${j}`;
    }
  }
  add(box) {
    for (const key of this.keysOf(box)) (this.squares.get(key) ?? this.squares.set(key, []).get(key)).push(box);
  }
  meeting(a) {
    const meets = (b) => 2 * Math.abs(a.x - b.x) < a.width + b.width && 2 * Math.abs(a.y - b.y) < a.height + b.height;
    return [...this.keysOf(a)].flatMap((key) => this.squares.get(key)?.filter(meets) ?? []);
  }
}

// On its edge or just beside it, clear of all text, and if possible of other edges.
function placeWeight(link, curve, obstacles) {
  const [width, height] = [link.width + 4, FONT.weight + 3];
  const normal = angleTo(curve.start, curve.end) + Math.PI / 2;
  const aside = (Math.abs(Math.cos(normal)) * width + Math.abs(Math.sin(normal)) * height) / 2 + 3;
  const isShort = Math.hypot(curve.end.x - curve.start.x, curve.end.y - curve.start.y) < width + 34;
  const candidates = (isShort ? [-aside, aside, 0] : [0, -aside, aside]).flatMap((offset) =>
    [0.46, 0.58, 0.36, 0.68, 0.26, 0.78].map((t) => {
      const { x, y } = along(curve, t);
      return { x: x + offset * Math.cos(normal), y: y + offset * Math.sin(normal), width, height };
    }),
  );
  const place =
    candidates.find((box) => obstacles.meeting(box).every((other) => other.link === link)) ??
    candidates.find((box) => obstacles.meeting(box).every((other) => other.link));
  if (place) obstacles.add(place);
  return place ?? { ...candidates[0], crowded: true };
}

function arrange(box) {
  const { zoom, margin, centres } = placeVertices(box);
  const curves = links.map((link) => route(link, centres));
  const angles = centres.map(() => []);
  links.forEach(({ u, v }, i) => {
    angles[u].push(angleTo(centres[u], curves[i].start));
    angles[v].push(angleTo(centres[v], curves[i].end));
  });
  const slots = centres.map((centre, v) => badgeSlots(centre, angles[v]));
  const obstacles = new Obstacles();
  centres.forEach((centre, v) => {
    obstacles.add({ ...centre, width: 2 * (RADIUS + centre.straight), height: 2 * RADIUS });
    for (const slot of slots[v].slice(0, 4)) obstacles.add({ ...slot, width: 14, height: 15 });
  });
  for (const [i, link] of links.length <= MOST_WEIGHTS ? links.entries() : []) {
    for (let t = 0; t <= 1; t += 0.04) obstacles.add({ ...along(curves[i], t), width: 2, height: 2, link });
  }
  const weights = links.map((link, i) => placeWeight(link, curves[i], obstacles));
  const middle = (axis) => Math.min(...centres.map((p) => p[axis])) + span(centres, axis) / 2;
  const whole = { x: middle("x"), y: middle("y"), width: span(centres, "x") + margin.x, height: span(centres, "y") + margin.y };
  return { zoom, centres, curves, slots, weights, whole };
}
