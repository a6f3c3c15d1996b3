// Sorts a table by the column whose heading is pressed. Each <tbody> is sorted on its own.
"use strict";

(() => {
  const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });

  function keyOf(cell) {
    if (!("value" in cell.dataset)) return cell.textContent.trim();
    return cell.dataset.value === "" ? null : Number(cell.dataset.value);
  }

  // A missing estimate is neither high nor low, so it stays at the bottom in both directions.
  function compare(a, b, direction) {
    if (a === null || b === null) return (a === null) - (b === null);
    return direction * (typeof a === "number" ? a - b : collator.compare(a, b));
  }

  function sortBy(heading) {
    const table = heading.closest("table");
    const direction = heading.ariaSort === "ascending" ? -1 : 1;
    table.querySelectorAll("[aria-sort]").forEach((other) => { other.ariaSort = null; });
    heading.ariaSort = direction > 0 ? "ascending" : "descending";
    for (const body of table.tBodies) {
      const rows = [...body.querySelectorAll("tr:not(.group)")]
        .map((row) => [keyOf(row.cells[heading.cellIndex]), row])
        .sort(([a], [b]) => compare(a, b, direction));
      body.append(...rows.map(([, row]) => row));
    }
  }

  document.addEventListener("click", (event) => {
    const button = event.target.closest("button.sort");
    if (button) sortBy(button.closest("th"));
  });
})();
