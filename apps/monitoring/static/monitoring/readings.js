// A load test's grid: it grows as it is filled, Enter goes to the next row, and a spreadsheet's cells paste in.
(() => {
  const table = document.querySelector(".adb-readings");
  const body = table.tBodies[0];
  const most = Number(table.dataset.most);
  const problem = document.getElementById("adb-paste-problem");
  const inputsOf = (row) => [...row.querySelectorAll("input[type=text]")];

  // The last row is always a new one, and its names hold its place: new5-load_kn.
  function addRow() {
    const row = body.lastElementChild.cloneNode(true);
    row.querySelectorAll(".adb-error").forEach((error) => error.remove());
    row.cells[0].textContent = body.rows.length + 1;
    for (const input of inputsOf(row)) {
      input.name = input.name.replace(/\d+/, (place) => Number(place) + 1);
      input.value = "";
      for (const name of ["id", "aria-invalid", "aria-describedby"]) input.removeAttribute(name);
    }
    body.append(row);
  }

  function keepBlankRow() {
    if (body.rows.length < most && inputsOf(body.lastElementChild).some((input) => input.value)) addRow();
  }

  body.addEventListener("input", keepBlankRow);

  body.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    const next = event.target.closest("tr").nextElementSibling;
    if (next) inputsOf(next)[0].focus();
  });

  body.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
    if (!/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    const lines = text.split(/\r\n|\r|\n/).map((line) => line.trimEnd().split("\t"));
    const start = event.target.closest("tr");
    const left = inputsOf(start).indexOf(event.target);
    const room = inputsOf(start).length - left;
    const width = Math.max(...lines.map((cells) => cells.length));
    // A part of the cells is never taken for the whole.
    problem.textContent = "";
    if (width > room) problem.textContent = `Nothing was pasted: it has ${width} columns, and there is room for ${room}.`;
    if (start.sectionRowIndex + lines.length > most) problem.textContent = `Nothing was pasted: the grid holds ${most} readings. Import the file instead.`;
    problem.hidden = !problem.textContent;
    if (problem.textContent) return;
    lines.forEach((cells, down) => {
      if (!body.rows[start.sectionRowIndex + down]) addRow();
      const inputs = inputsOf(body.rows[start.sectionRowIndex + down]).slice(left, left + width);
      inputs.forEach((input, across) => (input.value = (cells[across] ?? "").trim()));
    });
    event.target.dispatchEvent(new Event("input", { bubbles: true }));
  });
})();
