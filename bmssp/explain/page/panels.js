/* global run, byId, html, svg, formula, label, isComplete, stepAt, shortened, drawRace, drawVerdict */
/* exported panels */
// The optional panels. Each draws itself from a step, and only while it is shown.

function keepInView(node) {
  const box = node?.parentElement;
  if (!box) return;
  if (node.offsetTop < box.scrollTop || node.offsetTop + node.offsetHeight > box.scrollTop + box.clientHeight) {
    box.scrollTop = node.offsetTop - box.clientHeight / 2;
  }
}

function drawCode(step) {
  // These steps have no line of their own.
  const kinds = run.steps.slice(0, step.index + 1).map(([kind]) => run.pool[kind]);
  let kind = kinds.findLast((each) => each !== "violation" && each !== "estimates");
  if (kind === "split" && step.boundary === null) kind = "seed"; // Before the loop has started.
  const lights = ([, , lighting]) => lighting.split(" ").includes(kind);
  const lines = Object.values(run.pseudocode).find((routine) => routine.some(lights)) ?? run.pseudocode.BMSSP;
  const rows = (line) => {
    const [indent, text, , replacements] = line;
    const row = (classes, ...content) => html("div", { class: classes, style: `--indent:${indent}` }, ...content);
    const lit = lights(line) ? "lit" : "";
    if (!replacements.length) return [row(lit, ...formula(text))];
    const edited = [...new Set(replacements)].map((python) => row(`edited ${lit}`, html("code", {}, python)));
    return [row("replaced", html("del", {}, ...formula(text))), ...edited];
  };
  byId("code").replaceChildren(...lines.flatMap(rows));
  keepInView(byId("code").querySelector(".lit"));
}

function claimCard([number, holds, values]) {
  const [id, statement, purpose] = run.claims[number];
  return html(
    "div",
    { class: holds ? "claim" : "claim failed" },
    html("span", { class: "id" }, id),
    html("p", {}, html("span", { class: "mark" }, holds ? "✓ " : "✗ "), html("b", {}, ...formula(statement))),
    html("p", { class: "values" }, ...formula(values)),
    html("p", { class: "why" }, ...formula(purpose)),
  );
}

let unfolded = false;
function drawClaims(step) {
  const isNews = (reading) => reading[3];
  const main = step.readings.filter(isNews).sort((a, b) => a[1] - b[1]);
  const folded = step.readings.filter((reading) => !isNews(reading));
  const parts = main.map(claimCard);
  if (folded.length) {
    const summary = html("summary", {}, `✓ ${folded.length}${main.length ? " more" : ""} held, with nothing new to say`);
    const details = html("details", unfolded ? { open: "" } : {}, summary, ...folded.map(claimCard));
    details.ontoggle = () => (unfolded = details.open);
    parts.push(details);
  }
  const none = html("p", { class: "quiet" }, "None here: claims are checked as a routine starts and as it returns.");
  byId("claims").replaceChildren(...(parts.length ? parts : [none]));
}

function drawQueue(step) {
  if (!step.queue && run.calls[step.call]?.depth > 0) {
    // Until a call has a queue, show its caller's, as Pull left it.
    drawQueue({ ...stepAt(run.calls[step.call].first - 1), focus: [] });
    byId("queue-title").append(" (the caller's)");
    return;
  }
  const { queue } = step;
  const title = queue ? `Queue D of level ${run.calls[step.call].level}, M = ${queue.M}` : "Queue D";
  byId("queue-title").textContent = title;
  if (!queue) {
    byId("queue").replaceChildren(html("p", { class: "quiet" }, "None is known at this step."));
    return;
  }
  const pair = ([key, value]) => {
    const attributes = { class: step.focus.includes(key) ? "pair focus" : "pair", title: label(value).text };
    return html("span", attributes, `${run.names[key]}: ${label(value).length}`);
  };
  const block = ({ pairs, bound }) =>
    html(
      "div",
      { class: bound !== undefined && pairs.length > queue.M ? "block overfull" : "block" },
      html("div", { class: "pairs" }, ...(pairs.length ? pairs.map(pair) : ["·"])),
      bound === undefined ? "" : html("div", { class: "limit" }, `≤ ${label(bound).length}`),
    );
  const sequence = (name, blocks) => {
    const content = blocks.length ? blocks.map(block) : [html("b", { class: "quiet" }, "empty")];
    return html("div", { class: "sequence", "data-name": name }, html("b", {}, ...formula(name)), ...content);
  };
  const waiting = step.K.length ? [sequence("K", [{ pairs: step.K }])] : [];
  const held = queue.loose
    ? [sequence("Given, and not yet taken out", queue.loose.length ? [{ pairs: queue.loose }] : [])]
    : [sequence("D_0", queue.prepended), sequence("D_1", queue.inserted)];
  byId("queue").replaceChildren(...held, ...waiting);
}

function drawAxis(step) {
  const { width, height } = byId("axis").getBoundingClientRect();
  const [line, row] = [height * 0.38, height * 0.15];
  const xOf = (value) => (label(value).place === null ? width - 40 : 30 + label(value).place * (width - 130));
  const parts = [svg("line", { x1: 20, x2: width - 80, y1: line, y2: line })];
  if (step.boundary !== undefined && step.boundary !== null) {
    parts.unshift(svg("rect", { class: "done", x: 20, y: line - 9, width: xOf(step.boundary) - 20, height: 18 }));
  }
  const returned = step.call !== null && run.calls[step.call].last === step.index;
  const bounds = [["B", step.bound, "S"], ["Bᵢ", step.pullBound, "P"], [returned ? "B′" : "B′ᵢ", step.boundary, "U"]];
  bounds.forEach(([name, value, style], index) => {
    if (value === undefined || value === null) return;
    const [x, y] = [xOf(value), line + row * (1.05 + index * 1.02)];
    const anchor = x > width / 2 ? "end" : "start";
    const text = svg("text", { x: x + (anchor === "end" ? -5 : 5), y, style: `text-anchor:${anchor}` });
    text.append(`${name} = ${label(value).length}`);
    parts.push(svg("g", { class: `bound ${style}` }, svg("line", { x1: x, x2: x, y1: line - 10, y2: y + 6 }), text));
  });
  const longest = run.labels.findIndex((_, index) => label(index).place === 1);
  for (const value of [run.start[run.source], longest].filter((index) => index >= 0)) {
    const x = xOf(value);
    parts.unshift(svg("line", { class: "guide", x1: x, x2: x, y1: line, y2: height - row }));
    parts.unshift(svg("text", { class: "tick", x, y: height - row * 0.4 }, label(value).length));
  }
  const reached = step.estimates.map((value, v) => [value, v]).filter(([value]) => label(value).place !== null);
  const rowEnds = [-Infinity, -Infinity];
  for (const [value, v] of reached.sort((a, b) => label(a[0]).rank - label(b[0]).rank)) {
    const [x, name] = [xOf(value), shortened(run.names[v], 8)];
    const dot = svg("circle", { cx: x, cy: line, r: 5, class: isComplete(v, value) ? "complete" : "" });
    dot.append(svg("title", {}, `${run.names[v]}: ${label(value).text}`));
    parts.push(dot);
    const free = rowEnds.findIndex((end) => end < x - name.length * 4.5); // No room, no name.
    if (free < 0 || (run.names.length > 40 && !step.S.includes(v) && !step.focus.includes(v))) continue;
    rowEnds[free] = x + name.length * 4.5 + 3;
    parts.push(svg("text", { x, y: line - row * (1.05 + free) }, name));
  }
  const unreached = run.names.length - reached.length;
  parts.push(svg("text", { class: "tick", x: width - 40, y: line - row * 1.4 }, unreached ? `${unreached} at ∞` : ""));
  byId("axis").replaceChildren(...parts);
}

const callButtons = run.calls.map((call) => {
  const mark = { successful: "●", partial: "◐", unfinished: "✗" }[call.outcome];
  const attributes = { "data-step": call.first, title: `${call.outcome}: ${call.result}` };
  const button = html("button", attributes, `${mark} ${call.title}`);
  button.style.paddingLeft = `${0.3 + call.depth}rem`;
  return button;
});
byId("calls").append(...callButtons);

function drawCalls(step) {
  byId("calls").querySelector("[aria-current]")?.removeAttribute("aria-current");
  callButtons.forEach((button, index) => button.classList.toggle("later", run.calls[index].first > step.index));
  callButtons[step.call]?.setAttribute("aria-current", "step");
  keepInView(callButtons[step.call]);
}

const panels = { code: drawCode, claims: drawClaims, queue: drawQueue, axis: drawAxis, calls: drawCalls, race: drawRace, verdict: drawVerdict };
