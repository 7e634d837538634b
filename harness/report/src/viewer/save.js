// Saving images and tables.

/** @typedef {{name: string, columns: string[], length: number, row: (index: number) => Array<string|number|null>}} DataTable */

/** @param {Blob} content @param {string} topic @param {string} extension */
function download(content, topic, extension) {
  const name = `${DATA.name}-${topic.toLowerCase().replace(/[^a-z0-9]+/g, "-").replace(/^-|-$/g, "")}.${extension}`;
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/** Text that a spreadsheet would take for a formula gets a ' in front. @param {string|number|null} value */
function csvCell(value) {
  if (typeof value !== "string") return Number.isFinite(value) ? value : "";
  const text = /^\s*[=+\-@]/.test(value) ? `'${value}` : value;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Saves tables side by side, so that any number of them make one file. @param {DataTable[]} tables @param {string} topic */
function saveCsv(tables, topic) {
  const heading = tables.flatMap((table) => table.columns.map((column) => (tables.length > 1 ? `${table.name}: ${column}` : column)));
  const lines = [heading.map(csvCell).join(",")];
  const length = Math.max(...tables.map((table) => table.length));
  for (let index = 0; index < length; index++) {
    const cells = (table) => (index < table.length ? table.row(index).map(csvCell).join(",") : ",".repeat(table.columns.length - 1));
    lines.push(tables.map(cells).join(","));
  }
  download(new Blob([lines.join("\n"), "\n"], { type: "text/csv" }), topic, "csv");
}
