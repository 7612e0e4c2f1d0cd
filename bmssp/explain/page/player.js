/* global run, byId, html, prose, formula, stepAt, drawGraph, panels */
// The controls. The step and the open panels live in the address, so any view can be linked to.
const lastStep = run.steps.length - 1;
const toggles = [...document.querySelectorAll("[data-view]")];
const PLAY_DELAY_MS = 1400;
const cause = run.cause && { step: run.cause[0], title: run.cause[1], remark: run.cause[2] };
// The id and the statement of the claim that fails at a step, if one does.
const failedAt = (step) => run.claims[step.readings.find(([, holds]) => !holds)?.[0]];
// The panels that the opening step needs.
const usualViews = (() => {
  const { kind } = stepAt(run.opening);
  const isAboutQueue = /^3\.3\/|queue/.test(failedAt(stepAt(run.opening))?.[0]);
  const before = run.pool[run.steps[cause?.step ?? Math.max(run.opening - 1, 0)][0]];
  const isOnQueue = (each) => ["seed", "insert", "split", "batch", "delete", "pull"].includes(each);
  if (kind === "violation") return [...(run.changes.length ? ["code"] : []), "claims", ...(isAboutQueue || isOnQueue(before) ? ["queue"] : [])];
  return run.race ? ["race", "verdict"] : isOnQueue(kind) ? ["queue"] : [];
})();
let current = 0;
let shown = new Set();
let timer = null;

function draw() {
  const step = stepAt(current);
  for (const part of document.querySelectorAll("[data-shows]")) part.hidden = !shown.has(part.dataset.shows);
  for (const toggle of toggles) toggle.setAttribute("aria-pressed", shown.has(toggle.dataset.view));
  byId("picture").hidden = shown.has("race");

  const held = step.readings.filter(([, holds]) => holds).length;
  const checked = held ? `✓ ${held} ${held === 1 ? "claim holds" : "claims hold"}` : "";
  const moment = run.moments.find(([index]) => index === current);
  byId("moment").textContent = moment ? `★ ${moment[1]}` : "";
  byId("place").textContent = [step.place, run.calls[step.call]?.title, checked].filter(Boolean).join("  ·  ") || "\u00a0";
  byId("sentence").replaceChildren(...prose(step.sentence));
  const statement = failedAt(step)?.[1];
  byId("due").replaceChildren(...(statement ? ["The claim is: ", ...formula(statement)] : []));
  byId("remark").replaceChildren(...(current === cause?.step ? prose(cause.remark) : []));
  byId("chapters").value = run.chapters.findLast(([index]) => index <= current)[0];
  byId("earlier").disabled = earlierMoment() === undefined;
  byId("later").disabled = laterMoment() === undefined;
  document.querySelector("footer").classList.toggle("violation", step.kind === "violation");
  byId("first").disabled = byId("back").disabled = current === 0;
  byId("forward").disabled = byId("over").disabled = byId("last").disabled = current === lastStep;
  byId("scrubber").value = current;
  byId("link").textContent = `step ${current} of ${lastStep}`;
  byId("link").href = `#step=${current}` + (shown.size || usualViews.length ? `&show=${[...shown].join(",")}` : "");

  // Last, as they measure the room that the rest has left.
  for (const name of shown) if (Object.hasOwn(panels, name)) panels[name](step);
  drawGraph(step, shown.has("tree"));
}

const earlierMoment = () => run.moments.findLast(([index]) => index < current)?.[0];
const laterMoment = () => run.moments.find(([index]) => index > current)?.[0];

let addressTimer = null;
function goTo(index) {
  current = Math.max(0, Math.min(lastStep, index));
  if (current === lastStep) setPlaying(false);
  draw();
  // Browsers limit how often the address may change, and a notebook's frame has none.
  clearTimeout(addressTimer);
  if (location.protocol !== "about:") addressTimer = setTimeout(() => history.replaceState(null, "", byId("link").href), 100);
}

function setPlaying(playing) {
  clearInterval(timer);
  timer = playing ? setInterval(() => goTo(current + 1), PLAY_DELAY_MS) : null;
  byId("play").textContent = playing ? "Pause" : "Play";
}

function togglePlay() {
  const playing = timer === null;
  if (playing) goTo(current === lastStep ? 0 : current + 1);
  setPlaying(playing && current < lastStep);
}

// To the return of the call that starts at this step or the next; otherwise one step on.
function stepOver() {
  const call = run.calls.find(({ first }) => first === current) ?? run.calls.find(({ first }) => first === current + 1);
  goTo(call ? (call.last ?? lastStep) : current + 1);
}

function toggleView(name) {
  if (!shown.delete(name)) shown.add(name);
  goTo(current);
}

function readAddress() {
  clearTimeout(addressTimer);
  const address = new URLSearchParams(location.hash.slice(1));
  const views = address.get("show")?.split(",") ?? usualViews;
  shown = new Set(views.filter((name) => toggles.some((toggle) => toggle.dataset.view === name)));
  current = address.has("step") ? Math.max(0, Math.min(lastStep, parseInt(address.get("step"), 10) || 0)) : run.opening;
  draw();
}

const actions = {
  first: () => goTo(0),
  back: () => goTo(current - 1),
  forward: () => goTo(current + 1),
  over: stepOver,
  earlier: () => goTo(earlierMoment() ?? current),
  later: () => goTo(laterMoment() ?? current),
  play: togglePlay,
  last: () => goTo(lastStep),
};
const keys = { Home: "first", ArrowLeft: "back", PageUp: "back", ArrowRight: "forward", PageDown: "forward", ArrowDown: "over", " ": "play", End: "last", p: "earlier", n: "later", "[": "earlier", "]": "later" };

for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
for (const toggle of toggles) toggle.onclick = () => toggleView(toggle.dataset.view);
byId("scrubber").max = lastStep;
byId("scrubber").oninput = (event) => goTo(Number(event.target.value));
byId("chapters").onchange = (event) => {
  goTo(Number(event.target.value));
  event.target.blur();
};
byId("calls").onclick = (event) => event.target.dataset.step && goTo(Number(event.target.dataset.step));
byId("link").onclick = (event) => location.protocol === "about:" && event.preventDefault();
byId("theme").onclick = () => {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
};
document.onkeydown = (event) => {
  const pressesControl = event.key === " " && event.target.matches("button:focus-visible, summary");
  if (event.ctrlKey || event.metaKey || event.altKey || pressesControl || event.target.matches("select")) return;
  const toggle = /^[1-9]$/.test(event.key) && toggles[event.key - 1];
  if (toggle) toggleView(toggle.dataset.view);
  else if (Object.hasOwn(keys, event.key)) actions[keys[event.key]]();
  else return;
  event.preventDefault();
};
// After a click, the space bar should play and not press the same button again.
document.onclick = (event) => event.detail > 0 && event.target.closest("button")?.blur();
window.onhashchange = readAddress;
window.onresize = draw;

// A notebook asks for the page's height, so that its frame can fit it.
window.onmessage = ({ data, ports: [port] }) => {
  if (data !== "fit" || !port) return;
  document.documentElement.classList.add("framed");
  new ResizeObserver(() => port.postMessage(Math.ceil(document.body.getBoundingClientRect().height))).observe(document.body);
  draw();
};

byId("parameters").textContent = run.parameters;
byId("chapters").append(...run.chapters.map(([index, title], n) => html("option", { value: index }, `${n + 1}. ${title}`)));
byId("marks").append(...run.moments.map(([index]) => html("i", { style: `left:${(100 * index) / lastStep}%` })));
byId("changes").hidden = run.notes.length === 0;
byId("changes").classList.toggle("faulty", run.changes.length > 0);
byId("changes").append(...run.notes.map((note) => html("p", {}, note)));
if (cause) {
  const button = html("button", { id: "cause" }, `★ ${cause.title.replace("here", `at step ${cause.step}`)}`);
  button.onclick = () => goTo(cause.step);
  byId("changes").firstChild.append(" ", button);
}
for (const [routines, before, after] of run.changes) {
  const lines = html("span", {}, html("del", {}, `− ${before}`), html("ins", {}, `+ ${after}`));
  byId("changes").append(html("p", { class: "change" }, html("span", {}, `in ${routines}:`), lines));
}
readAddress();
