// Sort a table by the heading that is clicked: numbers by value, text naturally, blanks last.
const collator = new Intl.Collator("en", { numeric: true });
for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => {
    const body = heading.closest("table").tBodies[0];
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const items = Array.from(body.rows, (row) => {
      const cell = row.cells[heading.cellIndex];
      const rank = "key" in cell.dataset ? 0 : cell.textContent ? 1 : 2;
      return { row, rank, key: Number(cell.dataset.key), text: cell.textContent };
    });
    items.sort((a, b) => a.rank - b.rank
      || sign * (a.rank ? collator.compare(a.text, b.text) : (a.key > b.key) - (a.key < b.key)));
    body.replaceChildren();
    for (const item of items) body.append(item.row);
  });
}
