// A cell is a name, or a pair of its text and the number that it is sorted by.
(() => {
  const find = (selector) => document.querySelector(`#all_pathways ${selector}`);
  const rows = JSON.parse(find("script").textContent);
  const size = Number(find("table").dataset.page);
  const headings = [...find("thead tr").children];
  const isName = (cell) => typeof cell === "string";
  let matching = rows;
  let first = 0;

  function draw(start) {
    first = start;
    const shown = matching.slice(first, first + size);
    find("tbody").replaceChildren();
    for (const row of shown) {
      const line = find("tbody").insertRow();
      for (const cell of row) {
        if (isName(cell)) {
          const pieces = cell.split(/(?<=_)/).flatMap((piece) => [piece, document.createElement("wbr")]);
          Object.assign(line.insertCell(), { className: "name" }).append(...pieces); // a long name breaks after an underscore
        } else {
          line.insertCell().textContent = cell[0];
        }
      }
    }
    const [from, to, all] = [first + 1, first + shown.length, matching.length].map((count) => count.toLocaleString("en"));
    find("output").textContent = shown.length ? `Rows ${from} to ${to} of ${all}` : "No pathway matches.";
    find("[name=previous]").disabled = first === 0;
    find("[name=next]").disabled = first + size >= matching.length;
  }

  function search() {
    const words = find("input").value.toLowerCase().split(/\s+/);
    matching = rows.filter((row) => words.every((word) => row[0].toLowerCase().includes(word)));
    draw(0);
  }

  function sortBy(column) {
    const sign = headings[column].getAttribute("aria-sort") === "ascending" ? -1 : 1;
    headings.forEach((heading) => heading.removeAttribute("aria-sort"));
    headings[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const key = (row) => (isName(row[column]) ? row[column].toLowerCase() || null : row[column][1]);
    rows.sort((one, other) => {
      const [a, b] = [key(one), key(other)];
      return a === null || b === null ? (a === null) - (b === null) : sign * ((a > b) - (a < b)); // empty cells last
    });
    search();
  }

  headings.forEach((heading, column) => heading.addEventListener("click", () => sortBy(column)));
  find("input").addEventListener("input", search);
  find("[name=previous]").addEventListener("click", () => draw(first - size));
  find("[name=next]").addEventListener("click", () => draw(first + size));
  draw(0);
})();
