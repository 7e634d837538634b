// What each tab shows, and what it saves.

/** @typedef {{name: string, timed?: boolean, plots?: PlotSpec[], tables: DataTable[], listed?: boolean}} View */

const DATA = JSON.parse(document.getElementById("data").textContent);
const TIME = new AxisRange(DATA.start, DATA.end, 20 / DATA.fs);
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9"];
const ALERT = "#d55e00";
const R = DATA.pointNames.indexOf("r");

const seconds = (sample) => Number((sample / DATA.fs).toFixed(6));
/** @returns {DataTable} */
const tableOf = (name, columns, rows) => ({ name, columns, length: rows.length, row: (index) => rows[index] });

/** @param {string} base64 */
function floats(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return new Float32Array(bytes.buffer);
}

/** The times at which some detector has a beat that another lacks. @returns {number[]} */
function disagreements() {
  const all = DATA.detectors.flatMap(({ beats }, detector) => beats.map((sample) => ({ time: seconds(sample), detector })));
  all.sort((a, b) => a.time - b.time);
  const times = [];
  let [first, end] = [0, 0];
  for (const { time } of all) {
    while (all[first].time < time - DATA.windowS) first++;
    while (end < all.length && all[end].time <= time + DATA.windowS) end++;
    const agreeing = new Set(all.slice(first, end).map((beat) => beat.detector));
    const isNew = !times.length || time - times.at(-1) > DATA.windowS;
    if (agreeing.size < DATA.detectors.length && isNew) times.push(time);
  }
  return times;
}

/** One row of marks for each detector. @returns {PlotSpec} */
function detectorsPlot() {
  const inRows = (samplesOf) => DATA.detectors.flatMap((detector, row) => samplesOf(detector).map((sample) => [seconds(sample), -row]));
  const right = (detector) => {
    const extra = new Set(detector.false);
    return detector.beats.filter((sample) => !extra.has(sample));
  };
  const counts = (detector) => (DATA.reference ? `: ${detector.false.length} false, ${detector.missed.length} missed` : "");
  const marks = [
    { name: "detected", colour: COLOURS[0], shape: "dot", points: inRows(right) },
    { name: "false", colour: ALERT, shape: "cross", points: inRows((detector) => detector.false) },
    { name: "missed", colour: "#000", shape: "ring", points: inRows((detector) => detector.missed) },
  ];
  const rows = DATA.detectors.map((detector) => detector.name + counts(detector));
  return { title: "detectors", xTitle: "s", range: TIME, height: 46 + 34 * rows.length, rows, marks };
}

/** The first detector's marks on the ECG. @param {Trace} ecg @returns {Marks[]} */
function ecgMarks(ecg) {
  const on = (sample, label) => [seconds(sample), ecg.values[Math.round((seconds(sample) - ecg.start) / ecg.step)] || 0, label];
  const ofPoints = (names, labelled) => DATA.beats.flatMap((beat) => names
    .map((name) => [beat.points[DATA.pointNames.indexOf(name)], name])
    .filter(([sample]) => sample !== null)
    .map(([sample, name]) => on(sample, labelled ? name.toUpperCase() : "")));
  const peaks = ofPoints(["p", "q", "s", "t"], true);
  const { beats = [], false: extra = [], missed = [] } = DATA.reference ?? {};
  return [
    { name: "reference", colour: "#566072", shape: "label", onTop: true, points: beats.map(([sample, symbol]) => on(sample, symbol)) },
    { name: "boundary", colour: COLOURS[3], shape: "tick", points: ofPoints(DATA.pointNames.filter((name) => name.includes("_")), false) },
    { name: "wave", colour: COLOURS[2], shape: "dot", points: peaks },
    { name: "detected", colour: COLOURS[0], shape: "dot", points: ofPoints(["r"], peaks.length > 0) },
    { name: "false", colour: ALERT, shape: "cross", points: extra.map((sample) => on(sample)) },
    { name: "missed", colour: "#000", shape: "ring", points: missed.map((sample) => on(sample)) },
  ].filter((marks) => marks.points.length);
}

/** @returns {View} */
function stagesView() {
  const stages = DATA.stages.map((stage) => ({ ...stage, values: floats(stage.values), step: 1 / stage.fs, colour: INK }));
  const plots = stages.map((stage, index) => ({
    title: index === 0 && DATA.unit ? `${stage.name} (${DATA.unit})` : stage.name,
    xTitle: "s",
    range: TIME,
    height: index === 0 ? 240 : 130,
    traces: [{ ...stage, name: "" }],
    shaded: index === 0 ? DATA.unreadable : [],
    marks: index === 0 ? ecgMarks(stage) : stage.thresholds.map(({ name, steps }) => ({ name, colour: ALERT, shape: "steps", points: steps })),
  }));
  if (DATA.detectors.length > 1) plots.splice(1, 0, detectorsPlot());
  if (DATA.confidence.length) {
    const points = DATA.confidence.map(([sample, confidence]) => [seconds(sample), confidence]);
    plots.push({ title: "confidence of each beat", xTitle: "s", range: TIME, height: 130, marks: [{ name: "", colour: COLOURS[0], shape: "point", points }] });
  }
  const tables = [...new Set(stages.map((stage) => stage.fs))].map((fs) => {
    const sameRate = stages.filter((stage) => stage.fs === fs);
    const cursors = sameRate.flatMap((stage) => stage.thresholds.map(({ name, steps }) => ({ name: `${stage.name} ${name}`, steps, next: 0 })));
    const row = (index) => {
      const time = sameRate[0].start + index / fs;
      const thresholds = cursors.map((cursor) => {
        if (index === 0) cursor.next = 0;
        while (cursor.steps[cursor.next]?.[0] <= time) cursor.next++;
        return cursor.steps[cursor.next - 1]?.[1];
      });
      return [Number(time.toFixed(6)), ...[...sameRate.map((stage) => stage.values[index]), ...thresholds].map((value) => Number(value?.toPrecision(6)))];
    };
    return { name: `${fs} Hz`, columns: ["time_s", ...[...sameRate, ...cursors].map((series) => series.name)], length: sameRate[0].values.length, row };
  });
  return { name: "Stages", timed: true, plots, tables };
}

/** Plots and tables of curves against frequency. @param {Array<[string, string, Array<{name: string, curve: object}>]>} groups @returns {View} */
function frequencyView(name, groups) {
  const highest = Math.max(1, ...groups.flatMap((group) => group[2]).map(({ curve }) => curve.step_hz * (curve.values.length - 1)));
  const range = new AxisRange(0, highest, 1);
  const trace = ({ name: label, curve }, index) => ({ name: label, colour: COLOURS[index % COLOURS.length], start: 0, step: curve.step_hz, values: curve.values });
  const table = (column, { name: label, curve }) => tableOf(label, ["frequency_hz", column], curve.values.map((value, index) => [index * curve.step_hz, value]));
  return {
    name,
    plots: groups.map(([title, , curves]) => ({ title, xTitle: "Hz", range, height: 300, traces: curves.map(trace) })),
    tables: groups.flatMap(([, column, curves]) => curves.map((curve) => table(column, curve))),
  };
}

function intervalsTable() {
  return tableOf("intervals", ["time_s", ...DATA.intervalNames], DATA.beats.map((beat) => [seconds(beat.points[R]), ...beat.intervals]));
}

/** @returns {View} */
function intervalsView() {
  const series = (name, index) => ({
    name,
    colour: COLOURS[index],
    shape: "point",
    points: DATA.beats.map((beat) => [seconds(beat.points[R]), beat.intervals[index]]).filter((point) => point[1] !== null),
  });
  const [rr, ...qt] = ["RR", "QT", "QTP", "QTc", "QTPc"].map(series);
  const range = new AxisRange(DATA.start, DATA.end, 2);
  const plots = [["RR interval (ms)", [rr]], ["QT intervals (ms)", qt]].filter(([, marks]) => marks[0].points.length);
  return { name: "Intervals", plots: plots.map(([title, marks]) => ({ title, xTitle: "s", range, height: 280, marks })), tables: [intervalsTable()] };
}

/** @returns {View} */
function tablesView() {
  const confidence = new Map(DATA.confidence);
  const rows = DATA.beats.map((beat) => [seconds(beat.points[R]), ...beat.points, beat.shape, ...beat.intervals]);
  const columns = ["time_s", ...DATA.pointNames, "t_shape", ...DATA.intervalNames];
  if (confidence.size) {
    columns.push("confidence");
    rows.forEach((row, index) => row.push(confidence.get(DATA.beats[index].points[R]) ?? null));
  }
  const tables = [tableOf("marks", columns, rows)];
  if (DATA.unreadable.length) tables.push(tableOf("unreadable", ["time_s", "end_s"], DATA.unreadable));
  if (DATA.reference) {
    const missed = new Set(DATA.reference.missed);
    const beats = DATA.reference.beats.map(([sample, symbol]) => [seconds(sample), sample, symbol, missed.has(sample) ? "missed" : ""]);
    const extra = DATA.reference.false.map((sample) => [seconds(sample), sample, "", "false"]);
    tables.push(tableOf("reference", ["time_s", "sample", "symbol", "error"], [...beats, ...extra].sort((a, b) => a[0] - b[0])));
  }
  return { name: "Tables", listed: true, tables };
}

/** @returns {View[]} */
function allViews() {
  const spectra = DATA.spectra.filter((spectrum) => spectrum.curve);
  const responses = (index) => DATA.filters.map((filter) => ({ name: filter.name, curve: filter.curves[index] }));
  return [
    stagesView(),
    frequencyView("Spectra", [["Power density (dB)", "density_db", spectra]]),
    frequencyView("Filters", [["Magnitude (dB)", "magnitude_db", responses(0)], ["Phase (degrees)", "phase_degrees", responses(1)]]),
    intervalsView(),
    tablesView(),
  ].filter((view) => view.tables.some((table) => table.length));
}
