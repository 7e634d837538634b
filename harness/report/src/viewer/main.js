// The controls.

const VIEWS = allViews();
const FIRST_WIDTH_S = window.innerWidth < 640 ? 4 : 10;
const byId = (id) => document.getElementById(id);
const make = (tag, properties = {}) => Object.assign(document.createElement(tag), properties);
let shown = { view: VIEWS[0], plots: [] };
let frameAsked = false;
/** The error that was last jumped to. Near an end of the record it is not the middle of the view. */
let visited = null;

function redraw() {
  byId("range").textContent = `${TIME.from.toFixed(2)} to ${TIME.to.toFixed(2)} s`;
  if (frameAsked) return;
  frameAsked = true;
  requestAnimationFrame(() => {
    frameAsked = false;
    shown.plots.forEach((plot) => plot.draw());
  });
}

/** A table whose rows lead to their place in the signal. @param {DataTable} table */
function listing(table) {
  const rows = Array.from({ length: table.length }, (_, index) => table.row(index));
  const used = table.columns.map((_, column) => column).filter((column) => rows.some((row) => row[column] !== null));
  const element = make("table");
  element.createTHead().insertRow().append(...used.map((column) => make("th", { textContent: table.columns[column], className: "number" })));
  element.createTBody().append(...rows.map((row) => {
    const line = make("tr", { onclick: () => { open(VIEWS[0]); centreOn(row[0]); } });
    line.append(...used.map((column) => make("td", { textContent: column === 0 ? row[0].toFixed(3) : row[column] ?? "", className: "number" })));
    return line;
  }));
  const figure = make("figure", { className: "table" });
  figure.append(make("figcaption", { textContent: `${table.name}: positions in samples; click a row to see it` }));
  figure.appendChild(make("div", { className: "scroll" })).append(element);
  return figure;
}

/** @param {View} view */
function open(view) {
  shown = { view, plots: (view.plots ?? []).map((spec) => new Plot(spec)) };
  shown.plots.forEach((plot) => { plot.range.onChange = redraw; });
  byId("view").replaceChildren(...shown.plots.map((plot) => plot.element), ...(view.listed ? view.tables.map(listing) : []));
  byId("time-controls").hidden = view.listed;
  for (const tab of byId("tabs").children) tab.setAttribute("aria-selected", tab.textContent === view.name);
  redraw();
}

/** @param {number} time */
function centreOn(time) {
  if (!shown.view.timed) open(VIEWS[0]);
  const width = Math.min(TIME.width, FIRST_WIDTH_S);
  TIME.show(time - width / 2, width);
  visited = { time, from: TIME.from };
}

/** The times that the buttons jump to. */
const PLACES = {
  false: (DATA.reference?.false ?? []).map(seconds),
  missed: (DATA.reference?.missed ?? []).map(seconds),
  disagreement: disagreements(),
  unreadable: DATA.unreadable.map(([from]) => from),
};

/** Goes to the next or previous place of a kind, round the end if need be. @param {keyof PLACES} kind @param {1|-1} direction */
function jump(kind, direction) {
  const times = direction > 0 ? PLACES[kind] : [...PLACES[kind]].reverse();
  const here = visited?.from === TIME.from ? visited.time : direction > 0 ? TIME.from : TIME.to;
  if (times.length) centreOn(times.find((time) => direction * (time - here) > 0) ?? times[0]);
}

const activeRange = () => shown.plots[0]?.range ?? TIME;
const pan = (share) => activeRange().show(activeRange().from + share * activeRange().width, activeRange().width);
const ACTIONS = {
  "zoom-in": () => activeRange().zoom(0.5),
  "zoom-out": () => activeRange().zoom(2),
  "zoom-all": () => activeRange().show(-Infinity, Infinity),
  "next-false": () => jump("false", 1),
  "previous-false": () => jump("false", -1),
  "next-missed": () => jump("missed", 1),
  "previous-missed": () => jump("missed", -1),
  "next-disagreement": () => jump("disagreement", 1),
  "previous-disagreement": () => jump("disagreement", -1),
  "next-unreadable": () => jump("unreadable", 1),
  "save-view": () => saveCsv(shown.view.tables, shown.view.name),
  "save-all": () => saveCsv(VIEWS.flatMap((view) => view.tables), "all"),
};
const KEYS = {
  "+": ACTIONS["zoom-in"], "=": ACTIONS["zoom-in"], "-": ACTIONS["zoom-out"], f: ACTIONS["next-false"], m: ACTIONS["next-missed"],
  d: ACTIONS["next-disagreement"], ArrowLeft: () => pan(-0.25), ArrowRight: () => pan(0.25),
};

for (const [id, action] of Object.entries(ACTIONS)) byId(id).addEventListener("click", action);
for (const kind of ["false", "missed", "disagreement"]) {
  const hidden = kind === "disagreement" && DATA.detectors.length === 1;
  for (const id of [`next-${kind}`, `previous-${kind}`]) Object.assign(byId(id), { disabled: !PLACES[kind].length, hidden });
}
byId("go-to").addEventListener("change", (event) => centreOn(Number(event.target.value)));
document.addEventListener("keydown", (event) => {
  if (event.target.tagName !== "INPUT" && !event.ctrlKey && !event.metaKey && !event.altKey) KEYS[event.key]?.();
});
window.addEventListener("resize", redraw);
byId("tabs").append(...VIEWS.map((view) => make("button", { textContent: view.name, role: "tab", onclick: () => open(view) })));
byId("counts").textContent = `${DATA.beats.length} beats detected from ${DATA.start.toFixed(0)} to ${DATA.end.toFixed(0)} s, at ${DATA.fs} Hz. ` + (DATA.reference
  ? `Against ${DATA.reference.beats.length} reference beats: ${DATA.reference.false.length} false, ${DATA.reference.missed.length} missed.`
  : "The record has no reference marks.");
if (DATA.detectors.length > 1) {
  byId("counts").prepend(`The ECG has the marks of ${DATA.detectors[0].name}: `);
  byId("counts").append(` The detectors disagree in ${PLACES.disagreement.length} places.`);
}
const unreadableSeconds = DATA.unreadable.reduce((sum, [from, to]) => sum + to - from, 0);
byId("next-unreadable").hidden = !unreadableSeconds;
if (unreadableSeconds) byId("counts").append(` No ECG can be read for ${unreadableSeconds.toFixed(0)} s, which are shaded.`);
TIME.show(DATA.start, FIRST_WIDTH_S);
open(VIEWS[0]);
