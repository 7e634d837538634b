// One zoomable plot on a canvas.

/**
 * @typedef {{name: string, colour: string, start: number, step: number, values: ArrayLike<number>}} Trace
 * @typedef {{name: string, colour: string, shape: string, points: Array<[number, number, string?]>, onTop?: boolean}} Marks
 * @typedef {{title: string, xTitle: string, range: AxisRange, height: number, traces?: Trace[], marks?: Marks[], shaded?: Array<[number, number]>, rows?: string[]}} PlotSpec
 */

const INK = "#1c2330";
const SHADE = "#d55e0026";
const MARGIN = { left: 64, right: 10, top: 24, bottom: 22 };
/** Samples that one stored minimum and maximum stand for, which keeps a whole record as quick to draw as a second. */
const BUCKET = 64;
/** Beyond this many marks in view they would only hide the signal, so all but the errors are left out. */
const MOST_MARKS = 400;

/** The visible part of an axis, which plots can share. */
class AxisRange {
  /** @param {number} min @param {number} max @param {number} narrowest */
  constructor(min, max, narrowest) {
    Object.assign(this, { min, max, narrowest, from: min, to: max, onChange: () => {} });
  }

  get width() { return this.to - this.from; }
  get centre() { return (this.from + this.to) / 2; }

  /** @param {number} from @param {number} width */
  show(from, width) {
    const shown = Math.min(Math.max(width, this.narrowest), this.max - this.min);
    this.from = Math.min(Math.max(from, this.min), this.max - shown);
    this.to = this.from + shown;
    this.onChange();
  }

  /** @param {number} factor @param {number} fixed The value that stays where it is. */
  zoom(factor, fixed = this.centre) {
    const limited = Math.max(factor, this.narrowest / this.width);
    this.show(fixed - (fixed - this.from) * limited, this.width * limited);
  }
}

/** @param {number} from @param {number} to @param {number} count @returns {number[]} */
function roundTicks(from, to, count) {
  const rough = (to - from) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((digit) => digit * power).find((candidate) => candidate >= rough);
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, index) => Number(((first + index) * step).toPrecision(10)));
}

/** The lowest and highest of `values[from..to]`. @returns {[number, number]} */
function extent(values, from, to) {
  let [low, high] = [Infinity, -Infinity];
  for (let index = from; index < to; index++) {
    if (values[index] < low) low = values[index];
    if (values[index] > high) high = values[index];
  }
  return [low, high];
}

/** The trace's points in view; where there are many to a pixel, only each pixel's extremes. @param {Trace} trace */
function visiblePoints(trace, range, pixels) {
  const { values, start, step } = trace;
  const first = Math.max(0, Math.floor((range.from - start) / step));
  const end = Math.min(values.length, Math.ceil((range.to - start) / step) + 1);
  const perPixel = Math.floor((end - first) / pixels);
  const points = [];
  if (perPixel < 2) {
    for (let index = first; index < end; index++) points.push([start + index * step, values[index] ?? NaN]);
    return points;
  }
  const bucket = (index) => extent(values, index * BUCKET, (index + 1) * BUCKET);
  trace.buckets ??= Float32Array.from(Array.from({ length: Math.ceil(values.length / BUCKET) }, (_, index) => bucket(index)).flat(),
    (value) => (Number.isFinite(value) ? value : NaN));
  for (let index = first; index < end; index += perPixel) {
    const [from, to] = [index, index + perPixel].map((edge) => 2 * Math.floor(edge / BUCKET));
    const extremes = perPixel >= 2 * BUCKET ? extent(trace.buckets, from, to) : extent(values, index, index + perPixel);
    for (const value of extremes) points.push([start + index * step, Number.isFinite(value) ? value : NaN]);
  }
  return points;
}

class Plot {
  /** @param {PlotSpec} spec */
  constructor(spec) {
    Object.assign(this, { traces: [], marks: [], shaded: [], ...spec });
    this.element = Object.assign(document.createElement("div"), { className: "plot" });
    this.canvas = this.element.appendChild(document.createElement("canvas"));
    this.canvas.style.height = `${this.height}px`;
    this.canvas.setAttribute("aria-label", this.title);
    const save = this.element.appendChild(Object.assign(document.createElement("button"), { textContent: "Save image" }));
    save.addEventListener("click", () => this.canvas.toBlob((image) => download(image, this.title, "png")));
    this.listen();
  }

  get plotWidth() { return Math.max(1, this.canvas.clientWidth - MARGIN.left - MARGIN.right); }

  listen() {
    const { canvas, range } = this;
    const perPixel = () => range.width / this.plotWidth;
    let grabbed = null;
    canvas.addEventListener("pointerdown", (event) => { grabbed = { x: event.clientX, from: range.from }; });
    canvas.addEventListener("pointermove", (event) => {
      if (grabbed && event.buttons) range.show(grabbed.from - (event.clientX - grabbed.x) * perPixel(), range.width);
      else grabbed = null;
    });
    canvas.addEventListener("wheel", (event) => {
      // The plain wheel is left to scroll the page.
      if (event.ctrlKey || event.metaKey) range.zoom(Math.exp(event.deltaY / 300), range.from + (event.offsetX - MARGIN.left) * perPixel());
      else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) range.show(range.from + event.deltaX * perPixel(), range.width);
      else return;
      event.preventDefault();
    }, { passive: false });
  }

  draw() {
    const { canvas, range, height } = this;
    const [width, scale] = [canvas.clientWidth, window.devicePixelRatio || 1];
    Object.assign(canvas, { width: width * scale, height: height * scale });
    const pen = canvas.getContext("2d");
    pen.scale(scale, scale);
    Object.assign(pen, { fillStyle: "#fff", font: "12px system-ui, sans-serif", textBaseline: "middle", lineJoin: "bevel" });
    pen.fillRect(0, 0, width, height);

    const lines = this.traces.map((trace) => visiblePoints(trace, range, this.plotWidth));
    const inView = ({ points, shape }) => points.filter((point, index) =>
      point[0] <= range.to && (shape === "steps" ? points[index + 1]?.[0] ?? range.to : point[0]) >= range.from);
    const marks = this.marks.map(inView);
    const heights = [...lines.flat(), ...marks.filter((_, index) => !this.marks[index].onTop).flat()].map((point) => point[1]);
    let [low, high] = extent(heights, 0, heights.length);
    if (!(high > low)) [low, high] = Number.isFinite(low) ? [low - 1, low + 1] : [0, 1];
    [low, high] = [low - 0.08 * (high - low), high + (this.marks.some((set) => set.onTop) ? 0.25 : 0.08) * (high - low)];
    // Each named row lies at 0, -1 and so on, with room for its name above it.
    if (this.rows) [low, high] = [0.7 - this.rows.length, 0.7];
    const bottom = height - MARGIN.bottom;
    const x = (value) => MARGIN.left + ((value - range.from) / range.width) * this.plotWidth;
    const y = (value) => bottom - ((value - low) / (high - low)) * (bottom - MARGIN.top);

    this.drawFrame(pen, x, y, this.rows ? [] : roundTicks(low, high, height / 32));
    this.rows?.forEach((name, row) => {
      drawLine(pen, [[MARGIN.left, y(-row)], [MARGIN.left + this.plotWidth, y(-row)]], "#e2e6ec");
      Object.assign(pen, { fillStyle: INK, textAlign: "left" }).fillText(name, MARGIN.left + 4, y(-row) - 15);
    });
    pen.beginPath();
    pen.rect(MARGIN.left, MARGIN.top, this.plotWidth, bottom - MARGIN.top);
    pen.clip();
    for (const [from, to] of this.shaded) {
      const [left, right] = [x(Math.max(from, range.from)), x(Math.min(to, range.to))];
      if (right <= left) continue;
      Object.assign(pen, { fillStyle: SHADE }).fillRect(left, MARGIN.top, Math.max(1, right - left), bottom - MARGIN.top);
      if (right - left > 80) Object.assign(pen, { fillStyle: INK, textAlign: "left" }).fillText("unreadable", left + 4, bottom - 8);
    }
    lines.forEach((points, index) => drawLine(pen, points.map((point) => [x(point[0]), y(point[1])]), this.traces[index].colour));
    this.marks.forEach(({ shape, colour, onTop }, index) => {
      const points = marks[index].map((point) => [x(point[0]), onTop ? MARGIN.top + 7 : y(point[1]), point[2]]);
      if (shape === "steps") drawLine(pen, points.flatMap((point, next) => [point, [points[next + 1]?.[0] ?? width, point[1]]]), colour);
      else if (points.length <= MOST_MARKS * (this.rows?.length ?? 1) || !["label", "dot", "tick"].includes(shape)) points.forEach((point) => drawMark(pen, shape, colour, point));
    });
  }

  drawFrame(pen, x, y, yTicks) {
    const [bottom, right] = [this.height - MARGIN.bottom, MARGIN.left + this.plotWidth];
    const write = (text, at, colour, textAlign) => Object.assign(pen, { fillStyle: colour, textAlign }).fillText(text, ...at);
    for (const tick of roundTicks(this.range.from, this.range.to, this.plotWidth / 90)) {
      drawLine(pen, [[x(tick), MARGIN.top], [x(tick), bottom]], "#e2e6ec");
      if (x(tick) < right - 20) write(`${tick} ${this.xTitle}`, [x(tick), bottom + 12], "#566072", "center");
    }
    for (const tick of yTicks) {
      drawLine(pen, [[MARGIN.left, y(tick)], [right, y(tick)]], "#e2e6ec");
      write(tick && Math.abs(tick) < 1e-3 ? tick.toExponential() : tick, [MARGIN.left - 6, y(tick)], "#566072", "right");
    }
    write(this.title, [MARGIN.left, 11], INK, "left");
    let next = MARGIN.left + pen.measureText(this.title).width + 24;
    for (const { name, colour, shape } of [...this.traces, ...this.marks].filter((series) => series.name && series.name !== this.title)) {
      drawMark(pen, shape === "label" ? "dot" : shape ?? "steps", colour, [next, 11]);
      write(name, [next + 10, 11], "#566072", "left");
      next += pen.measureText(name).width + 30;
    }
  }
}

/** A line that breaks where a value is missing. @param {CanvasRenderingContext2D} pen */
function drawLine(pen, points, colour) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: 1 }).beginPath();
  let broken = true;
  for (const [x, y] of points) {
    if (!Number.isNaN(y)) pen[broken ? "moveTo" : "lineTo"](x, y);
    broken = Number.isNaN(y);
  }
  pen.stroke();
}

/** @param {CanvasRenderingContext2D} pen @param {string} shape @param {string} colour */
function drawMark(pen, shape, colour, [x, y, label]) {
  Object.assign(pen, { fillStyle: colour, strokeStyle: colour, lineWidth: 2, textAlign: "center" }).beginPath();
  const segment = (dx, dy) => { pen.moveTo(x - dx, y - dy); pen.lineTo(x + dx, y + dy); };
  if (shape === "cross") [5, -5].forEach((dy) => segment(5, dy));
  else if (shape === "tick") segment(0, 7);
  else if (shape === "steps") segment(6, 0);
  else if (shape !== "label") pen.arc(x, y, { ring: 7, dot: 3, point: 2 }[shape], 0, 2 * Math.PI);
  pen[shape === "dot" || shape === "point" ? "fill" : "stroke"]();
  if (label) pen.fillText(label, x, shape === "label" ? y : y + ("QS".includes(label) ? 11 : -11));
}
