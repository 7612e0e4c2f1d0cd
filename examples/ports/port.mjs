// A small port of BMSSP to JavaScript, for whole weights, with the glue for bmssp's oracle:
//
//   bmssp test-port --numbers int64 -- node port.mjs
//   bmssp test-port --numbers int64 --batch -- node port.mjs
//   bmssp test-port --numbers int64 --trace -- node port.mjs
//
// It is right but not fast: there is no transform, and the queue is a map that Pull sorts.
import { openSync, writeSync } from "node:fs";
import { createInterface } from "node:readline";

// A label is [length, hops, vertex, predecessor]. Lengths are BigInts, so sums are exact.
const INFINITY = [Infinity, 0, 0, 0];

function compare(a, b) {
  for (let i = 0; i < 4; i++) {
    if (a[i] < b[i]) return -1;
    if (a[i] > b[i]) return 1;
  }
  return 0;
}
const less = (a, b) => compare(a, b) < 0;

function solve(n, edges, log) {
  const k = Number(process.env.BMSSP_K) || Math.max(1, Math.floor(Math.cbrt(Math.log2(n))));
  const t = Number(process.env.BMSSP_T) || Math.max(1, Math.floor(Math.cbrt(Math.log2(n) ** 2)));
  const d = new Array(n + 1).fill(INFINITY);
  d[1] = [0n, 0, 1, 0];

  // Relaxes the edges out of u that stay below `limit`, and returns the labels that passed.
  function relax(u, limit = INFINITY) {
    const passed = [];
    for (const [v, weight] of edges[u]) {
      const offer = [d[u][0] + weight, d[u][1] + 1, v, u];
      if (less(d[v], offer) || !less(offer, limit)) continue;
      d[v] = offer;
      log({ event: "label", vertex: v, value: offer[0] });
      passed.push(offer);
    }
    return passed;
  }

  function findPivots(B, S) {
    const W = new Set(S);
    let layer = S;
    for (let round = 0; round < k; round++) {
      const below = layer.flatMap((u) => relax(u)).filter((offer) => less(offer, B));
      layer = [...new Set(below.map((offer) => offer[2]))];
      layer.forEach((v) => W.add(v));
      if (W.size > k * S.length) return [S, W];
    }
    const isTight = (u, [v, w]) => W.has(v) && !compare(d[v], [d[u][0] + w, d[u][1] + 1, v, u]);
    const children = (u) => [...new Set(edges[u].filter((e) => isTight(u, e)).map(([v]) => v))];
    const size = (u) => children(u).reduce((total, v) => total + size(v), 1);
    const nonRoots = new Set([...W].flatMap(children));
    return [S.filter((u) => !nonRoots.has(u) && size(u) >= k), W];
  }

  function baseCase(B, [x]) {
    const found = [];
    const waiting = new Set([x]);
    while (waiting.size > 0 && found.length <= k) {
      const u = [...waiting].reduce((a, b) => (less(d[a], d[b]) ? a : b));
      waiting.delete(u);
      found.push(u);
      relax(u, B).forEach((offer) => waiting.add(offer[2]));
    }
    return [found.length > k ? d[found.pop()] : B, new Set(found)];
  }

  function recurse(l, B, S) {
    const [P, W] = findPivots(B, S);
    log({ event: "find_pivots", pivots: P, reached: [...W] });
    const D = new Map();
    function insert(label) {
      const key = label[2];
      if (!D.has(key) || less(label, D.get(key))) D.set(key, label);
      log({ event: "insert", key, value: label[0] });
    }
    P.forEach((x) => insert(d[x]));
    const U = new Set();
    let boundary = B;
    while (U.size < k * 2 ** (l * t) && D.size > 0) {
      const sorted = [...D.values()].sort(compare);
      const Si = sorted.splice(0, 2 ** ((l - 1) * t)).map((label) => label[2]);
      const Bi = sorted[0] ?? B;
      Si.forEach((x) => D.delete(x));
      log({ event: "pull", bound: Bi[0], keys: Si });
      let Ui;
      [boundary, Ui] = bmssp(l - 1, Bi, Si);
      for (const u of Ui) {
        U.add(u);
        if (D.delete(u)) log({ event: "delete", key: u }); // Repair 1.
      }
      const offers = [...Ui].flatMap((u) => relax(u)).concat(Si.map((x) => d[x]));
      offers.filter((label) => !less(label, boundary) && less(label, B)).forEach(insert);
    }
    if (D.size === 0) boundary = B; // Repair 2.
    for (const x of W) if (less(d[x], boundary)) U.add(x);
    return [boundary, U];
  }

  function bmssp(l, B, S) {
    log({ event: "call", level: l, bound: B[0], frontier: S });
    const [boundary, U] = l === 0 ? baseCase(B, S) : recurse(l, B, S);
    log({ event: "return", bound: boundary[0], settled: [...U] });
    return [boundary, U];
  }

  log({ format: "bmssp-trace", version: 1, source: 1, k, t });
  bmssp(Math.ceil(Math.log2(n) / t), INFINITY, [1]);
  return d;
}

// The glue. JSON writes Infinity as null, and the lengths of a traced case fit a Number.
const tracePath = process.env.BMSSP_TRACE ?? process.argv[2];
const traceFile = tracePath && openSync(tracePath, "w");
const asNumber = (_, value) => (typeof value === "bigint" ? Number(value) : value);
const log = (event) => traceFile && writeSync(traceFile, JSON.stringify(event, asNumber) + "\n");

function answer(edges) {
  const d = solve(edges.length - 1, edges, log).slice(1);
  return d.map((x, i) => `${i + 1} ${x === INFINITY ? "inf" : x[0]} ${x[3] || "-"}`).join("\n");
}

let edges = null;
for await (const line of createInterface({ input: process.stdin })) {
  const [kind, a, b, weight] = line.split(" ");
  if (kind === "p") edges = Array.from({ length: Number(b) + 1 }, () => []);
  if (kind === "a") edges[a].push([Number(b), BigInt(weight)]);
  if (kind === "end") {
    console.log(answer(edges) + "\nend");
    edges = null;
  }
}
if (edges) console.log(answer(edges));
