/* exported run, byId, html, svg, formula, prose, label, isComplete, stepAt, shortened, setClasses */
// The recorded run, and the few ways in which anything gets onto the page. Text is never parsed.
const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId("data").textContent);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}
const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS(byId("graph").namespaceURI, tag), attributes, children);

const shortened = (text, most) => (text.length > most ? text.slice(0, most - 1) + "…" : text);

function setClasses(node, base, flags) {
  const classes = [base, ...Object.keys(flags).filter((name) => flags[name])].join(" ");
  if (node.getAttribute("class") !== classes) node.setAttribute("class", classes);
}

// A sentence, in which no line ends within a short equation or set.
function prose(text) {
  const phrase = /(\S{1,6} = (?:\{[^{}]{0,16}\}|[^\s{]{1,8})|\{[^{}]{0,16}\})/;
  return text.split(phrase).flatMap((part, index) => (index % 2 ? html("span", { class: "phrase" }, ...formula(part)) : formula(part)));
}

// Sets the paper's B_i, D_0 and 2^(lt) with real subscripts and superscripts.
function formula(text) {
  const script = /((?<=\b(?:[BSUD]'?))_(?:[i01]\b|\(i-1\))|(?<=\bT)_(?:<B'?|\[[^\]]*?, B(?:'_i)?\))|(?<=\b2|\blog)\^\((?:[^()]|\([^()]*\))*\))/;
  return text.split(script).map((part, index) => {
    if (index % 2 === 0) return part;
    const inner = part.slice(1).replace(/^\((.*)\)$/, "$1");
    return html(part[0] === "_" ? "sub" : "sup", {}, ...formula(inner));
  });
}

function label(index) {
  const [length, text, predecessor, rank, place, isTrue] = run.labels[index];
  return { length, text, predecessor, rank, place, isTrue };
}

const isComplete = (v, value) => value === run.truth[v] || label(value).isTrue;

function frameAt(index) {
  const { pool } = run;
  if (index === null) return { S: [], W: [], P: [], U: [], done: [], forest: [], K: [], queue: null };
  const [S, W, P, U, done, forest, bound, pullBound, boundary, queue, K] = pool[index];
  const frame = { S: pool[S], W: pool[W], P: pool[P], U: pool[U], done: pool[done], forest: pool[forest] };
  Object.assign(frame, { bound, pullBound, boundary, K: pool[K], queue: null });
  if (queue !== null) {
    const [M, prepended, inserted, loose] = pool[queue];
    frame.queue = {
      M: Number(M),
      loose: loose === null ? null : pool[loose],
      prepended: pool[prepended].map((pairs) => ({ pairs: pool[pairs] })),
      inserted: pool[inserted].map((block) => ({ bound: pool[block][0], pairs: pool[pool[block][1]] })),
    };
  }
  return frame;
}

// A step, with the estimates as they are after it.
function stepAt(index) {
  const { pool } = run;
  const estimates = [...run.start];
  for (let i = 0; i <= index; i++) for (const [v, value] of pool[run.steps[i][4]]) estimates[v] = value;
  const [kind, sentence, call, frame, relaxed, focus, witness, readings, place] = run.steps[index];
  return {
    index,
    call,
    place,
    estimates,
    kind: pool[kind],
    sentence: pool[sentence],
    relaxed: pool[relaxed],
    focus: pool[focus],
    witness: pool[witness],
    readings: readings.map((reading) => pool[reading]),
    ...frameAt(frame),
  };
}
