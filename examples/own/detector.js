// A minimal detector that speaks the worker protocol, for Node.js.
"use strict";

/** The steepest point of each steep stretch. @param {number[]} signal @param {number} fs @returns {number[]} */
function detect(signal, fs, { threshold = 0.4 }) {
  const step = Math.max(1, Math.round(0.02 * fs));
  const slopes = signal.map((_, i) => Math.abs(signal[i + step] - signal[i - step]) || 0);
  const limit = threshold * Float64Array.from(slopes).sort()[Math.floor(0.995 * slopes.length)];
  const beats = [];
  slopes.forEach((slope, i) => {
    const last = beats.at(-1);
    if (slope > limit && !(i - last <= 0.25 * fs)) beats.push(i);
    else if (slope > slopes[last]) beats[beats.length - 1] = i;
  });
  return beats;
}

/** @param {object} message */
const send = (message) => process.stdout.write(`${JSON.stringify(message)}\n`);

async function serve() {
  send({ protocol: 1 });
  let pending = Buffer.alloc(0);
  for await (const chunk of process.stdin) {
    pending = Buffer.concat([pending, chunk]);
    const start = pending.indexOf("\n") + 1;
    const request = start && JSON.parse(pending.subarray(0, start));
    if (!request || pending.length < start + 4 * request.samples) continue;
    const signal = Array.from({ length: request.samples }, (_, i) => pending.readFloatLE(start + 4 * i));
    pending = Buffer.alloc(0);
    send({ beats: detect(signal, request.fs, request.params) });
  }
}

serve();
