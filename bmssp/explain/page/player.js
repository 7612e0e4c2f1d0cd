/* global run, byId, html, formula, stepAt, drawGraph, panels */
// The controls. The step and the open panels live in the address, so any view can be linked to.
const lastStep = run.steps.length - 1;
const toggles = [...document.querySelectorAll("[data-view]")];
const PLAY_DELAY_MS = 1400;
let current = 0;
let shown = new Set();
let timer = null;

function draw() {
  const step = stepAt(current);
  for (const part of document.querySelectorAll("[data-shows]")) part.hidden = !shown.has(part.dataset.shows);
  for (const toggle of toggles) toggle.setAttribute("aria-pressed", shown.has(toggle.dataset.view));
  drawGraph(step, shown.has("tree"));
  for (const name of shown) if (Object.hasOwn(panels, name)) panels[name](step);

  const held = step.readings.filter(([, holds]) => holds).length;
  const checked = held ? `✓ ${held} ${held === 1 ? "claim holds" : "claims hold"}` : "";
  byId("place").textContent = [run.calls[step.call]?.title, checked].filter(Boolean).join("  ·  ") || "\u00a0";
  byId("sentence").replaceChildren(...formula(step.sentence));
  document.querySelector("footer").classList.toggle("violation", step.kind === "violation");
  byId("first").disabled = byId("back").disabled = current === 0;
  byId("forward").disabled = byId("over").disabled = byId("last").disabled = current === lastStep;
  byId("scrubber").value = current;
  byId("link").textContent = `step ${current} of ${lastStep}`;
  byId("link").href = `#step=${current}` + (shown.size ? `&show=${[...shown].join(",")}` : "");
}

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
  // A run that went wrong opens where it did.
  const wentWrong = !address.has("step") && stepAt(lastStep).kind === "violation";
  shown = new Set((address.get("show") ?? (wentWrong ? "code,claims" : "")).split(",").filter(Boolean));
  current = wentWrong ? lastStep : Math.max(0, Math.min(lastStep, parseInt(address.get("step"), 10) || 0));
  draw();
}

const actions = {
  first: () => goTo(0),
  back: () => goTo(current - 1),
  forward: () => goTo(current + 1),
  over: stepOver,
  play: togglePlay,
  last: () => goTo(lastStep),
};
const keys = { Home: "first", ArrowLeft: "back", PageUp: "back", ArrowRight: "forward", PageDown: "forward", ArrowDown: "over", " ": "play", End: "last" };

for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
for (const toggle of toggles) toggle.onclick = () => toggleView(toggle.dataset.view);
byId("scrubber").max = lastStep;
byId("scrubber").oninput = (event) => goTo(Number(event.target.value));
byId("calls").onclick = (event) => event.target.dataset.step && goTo(Number(event.target.dataset.step));
byId("link").onclick = (event) => location.protocol === "about:" && event.preventDefault();
byId("theme").onclick = () => {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
};
document.onkeydown = (event) => {
  const pressesControl = event.key === " " && event.target.matches("button:focus-visible, summary");
  if (event.ctrlKey || event.metaKey || event.altKey || pressesControl) return;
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

byId("parameters").textContent = run.parameters;
byId("changes").hidden = run.changes.length === 0;
byId("changes").append(...run.changes.map((change) => html("p", {}, change)));
readAddress();
