const compareText = new Intl.Collator("en", { numeric: true }).compare;

function compareCells(a: HTMLTableCellElement, b: HTMLTableCellElement): number {
  return a.dataset.sort
    ? Number(a.dataset.sort) - Number(b.dataset.sort)
    : compareText(a.textContent ?? "", b.textContent ?? "");
}

/** A click on a heading sorts by its column, and another reverses the order. */
export function makeSortable(table: HTMLTableElement): void {
  const headings = [...table.querySelectorAll<HTMLTableCellElement>("thead th")];
  for (const heading of headings) {
    heading.addEventListener("click", () => {
      const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      for (const other of headings) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
      const [body] = table.tBodies;
      const rows = [...body.rows].sort(
        (a, b) => direction * compareCells(a.cells[heading.cellIndex], b.cells[heading.cellIndex]),
      );
      for (const row of rows) body.append(row);
    });
  }
}
