// Shows each tab-separated textarea of the editor as a grid of cells. The textarea stays what the form sends.

const MOST_CELLS = 6000;

function parse(text) {
  const rows = [[]];
  for (const [, quoted, bare, end] of text.replace(/\r/g, "").matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/g)) {
    rows.at(-1).push(quoted === undefined ? bare : quoted.replaceAll('""', '"'));
    if (end === "") break;
    if (end === "\n") rows.push([]);
  }
  return rows.filter((row) => row.some(Boolean));
}

const quote = (cell) => (/["\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
const isWords = (row) => row.length > 2 && row.every((cell) => !/^[-+]?[0-9.,]+%?$/.test(cell));

function enhance(area) {
  const labels = JSON.parse(document.getElementById(area.dataset.labels).textContent);
  const [keys, ...rows] = parse(area.value);
  if (!keys || !(keys[0] in labels) || rows.length * keys.length > MOST_CELLS) return;

  const table = make("table", { className: "grid" });
  const titles = keys.map((key) => labels[key] || key);
  table.createTHead().insertRow().append(...titles.map((title) => make("th", { textContent: title, scope: "col" })));
  const body = table.createTBody();
  const inputs = (row) => [...row.querySelectorAll("input")];
  const addRow = (values = []) => {
    const row = body.insertRow();
    titles.forEach((title, column) => {
      const input = make("input", { value: values[column] || "", ariaLabel: `${title}, row ${body.rows.length}` });
      row.insertCell().append(input);
    });
    return row;
  };
  const save = () => {
    const filled = [...body.rows].map((row) => inputs(row).map((input) => input.value)).filter((row) => row.some(Boolean));
    area.value = [keys, ...filled].map((row) => row.map(quote).join("\t")).join("\n");
  };
  const showText = () => {
    holder.remove();
    area.hidden = false;
    area.focus();
  };

  body.addEventListener("input", save);
  body.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    const pasted = parse(text);
    if (pasted.flat().length < 2) return;
    event.preventDefault();
    const [column, first] = [event.target.parentElement.cellIndex, event.target.closest("tr").sectionRowIndex];
    if ((pasted.length > 1 && pasted.slice(0, 6).some(isWords)) || column + pasted[0].length > keys.length) {
      area.value = text; // It has headings of its own, which the server reads as it would a file's.
      return showText();
    }
    pasted.forEach((values, down) => {
      const cells = inputs(body.rows[first + down] || addRow());
      values.forEach((value, across) => cells[column + across] && (cells[column + across].value = value));
    });
    save();
  });

  const scroller = make("div", { className: "scroll" });
  const buttons = make("p", { className: "buttons" });
  const holder = make("div");
  scroller.append(table);
  buttons.append(
    make("button", { type: "button", className: "secondary", textContent: "Add a row", onclick: () => inputs(addRow())[0].focus() }),
    make("button", { type: "button", className: "link", textContent: "Edit as text, to add columns", onclick: showText }),
  );
  holder.append(scroller, buttons);
  [...rows, [], ...(rows.length ? [] : [[], []])].forEach((values) => addRow(values));
  area.hidden = true;
  area.after(holder);
}

document.querySelectorAll("textarea.tsv").forEach(enhance);
