/* exported layOut, spread */
// Places the vertices so that their distances on the page follow their distances in hops: stress
// minimisation by stochastic gradient descent. It is seeded, so a page always looks the same.

function hopDistances(n, edges) {
  const neighbours = Array.from({ length: n }, () => []);
  for (const [u, v] of edges) {
    neighbours[u].push(v);
    neighbours[v].push(u);
  }
  const rows = neighbours.map((_, start) => {
    const hops = new Map([[start, 0]]);
    for (const [u, count] of hops) for (const v of neighbours[u]) if (!hops.has(v)) hops.set(v, count + 1);
    return hops;
  });
  const apart = 2 + Math.max(...rows.map((hops) => Math.max(...hops.values()))) / 2;
  return rows.flatMap((hops, u) => Array.from({ length: u }, (_, v) => [u, v, hops.get(v) ?? apart]));
}

function moveTowards(a, b, distance, share) {
  const [dx, dy] = [a.x - b.x, a.y - b.y];
  const length = Math.hypot(dx, dy) || 1e-6;
  const pull = (share * (length - distance)) / (2 * length);
  a.x -= pull * dx;
  a.y -= pull * dy;
  b.x += pull * dx;
  b.y += pull * dy;
}

function descend(n, pairs, random) {
  const points = Array.from({ length: n }, () => ({ x: random(), y: random() }));
  const longest = pairs.reduce((most, pair) => Math.max(most, pair[2]), 1);
  const rounds = 30;
  for (let round = 0; round < rounds; round++) {
    const rate = longest ** 2 * (0.02 / longest ** 2) ** (round / (rounds - 1));
    for (let i = pairs.length - 1; i >= 0; i--) {
      const j = Math.floor(random() * (i + 1));
      [pairs[i], pairs[j]] = [pairs[j], pairs[i]];
      const [u, v, hops] = pairs[i];
      moveTowards(points[u], points[v], hops, Math.min(1, rate / hops ** 2));
    }
  }
  const gap = (u, v) => Math.hypot(points[u].x - points[v].x, points[u].y - points[v].y);
  return { points, stress: pairs.reduce((sum, [u, v, hops]) => sum + (gap(u, v) / hops - 1) ** 2, 0) };
}

function extent(points) {
  const span = (values) => Math.max(...values) - Math.min(...values);
  return [span(points.map((p) => p.x)) + 1, span(points.map((p) => p.y)) + 1];
}

// Turns the drawing to its flattest, with the source towards the left, and widens it to the screen.
function turned(points, source) {
  const turns = Array.from({ length: 90 }, (_, step) => {
    const [cos, sin] = [Math.cos((step * Math.PI) / 90), Math.sin((step * Math.PI) / 90)];
    return points.map((p) => ({ x: p.x * cos + p.y * sin, y: p.y * cos - p.x * sin }));
  });
  const flattest = turns.reduce((a, b) => (extent(b)[1] < extent(a)[1] ? b : a));
  const [width, height] = extent(flattest);
  const middle = flattest.reduce((sum, p) => sum + p.x, 0) / points.length;
  const stretch = Math.max(1, Math.min(1.7, (2.3 * height) / width));
  return flattest.map(({ x, y }) => ({ x: x * stretch * (flattest[source].x > middle ? -1 : 1), y }));
}

// Moves vertices off the edge from u to v, where they would seem to be its ends.
function clearTheWay(points, u, v) {
  const [a, b] = [points[u], points[v]];
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const length = Math.hypot(dx, dy);
  for (const point of u === v ? [] : points) {
    const along = ((point.x - a.x) * dx + (point.y - a.y) * dy) / length ** 2;
    const across = ((point.y - a.y) * dx - (point.x - a.x) * dy) / length;
    if (point === a || point === b || along < 0 || along > 1 || Math.abs(across) > 0.45) continue;
    const push = ((across < 0 ? -0.45 : 0.45) - across) / (3 * length);
    for (const [moved, share] of [[point, 1], [a, along - 1], [b, -along]]) {
      moved.x -= dy * push * share;
      moved.y += dx * push * share;
    }
  }
}

// Pushes the points at least `nearest` apart and off the edges. `confine` is applied to each in turn.
function spread(points, edges, nearest, confine = () => {}) {
  for (let round = 0; round < 60; round++) {
    if (points.length <= 60 && round < 45) for (const [u, v] of edges) clearTheWay(points, u, v);
    points.forEach((a, u) => {
      for (let v = 0; v < u; v++) {
        const b = points[v];
        if ((a.x - b.x) ** 2 + (a.y - b.y) ** 2 < nearest ** 2) moveTowards(a, b, nearest * 1.02, 1);
      }
    });
    if (round < 52) points.forEach(confine);
  }
  return points;
}

// Positions, with an edge about one unit long.
function layOut(n, edges, source) {
  let state = 12345;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const pairs = hopDistances(n, edges);
  const tries = Array.from({ length: n <= 40 ? 8 : 1 }, () => descend(n, pairs, random));
  return turned(tries.reduce((a, b) => (b.stress < a.stress ? b : a)).points, source);
}
