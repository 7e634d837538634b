"use strict";

/** @param {HTMLTableCellElement} heading */
function sortBy(heading) {
  const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  const body = heading.closest("table").tBodies[0];
  const rows = [...body.rows].sort((first, second) => {
    const [a, b] = [first.cells[heading.cellIndex], second.cells[heading.cellIndex]];
    // Empty cells go last whichever way the column is sorted.
    if (!a.textContent || !b.textContent) return !a.textContent - !b.textContent;
    // So do words in a column of numbers, such as "not run".
    if (("value" in a.dataset) !== ("value" in b.dataset)) return "value" in a.dataset ? -1 : 1;
    const byValue = a.dataset.value - b.dataset.value;
    return direction * (Number.isNaN(byValue) ? a.textContent.localeCompare(b.textContent, "en", { numeric: true }) : byValue);
  });
  body.append(...rows);
}

for (const heading of document.querySelectorAll("th")) heading.addEventListener("click", () => sortBy(heading));

/** Opens the section that a link leads to. @param {string} hash */
function openSection(hash) {
  document.getElementById(hash.slice(1))?.querySelector("details.section")?.setAttribute("open", "");
}

for (const link of document.querySelectorAll("nav a")) link.addEventListener("click", () => openSection(link.hash));
openSection(location.hash);

addEventListener("beforeprint", () => {
  for (const fold of document.querySelectorAll("details")) fold.open = true;
});
