// Step 2: the first rows of each table under their meanings, and what is amiss with them.

import { button, byId, fill, make } from "./dom.js";

const TITLES = { requests: "Requests", fleet: "Fleet", chargers: "Chargers", distances: "Distances" };

export class Preview {
  // `changed` is called after each change to the `wishes`.
  constructor(wishes, changed) {
    Object.assign(this, { wishes, changed });
  }

  show({ tables, error, warnings }) {
    const focused = document.activeElement.id;
    const scrolls = () => [...byId("tables").querySelectorAll(".scroll")];
    const lefts = scrolls().map((scroll) => scroll.scrollLeft);
    const remarks = warnings.map((each) => this.remark(each, "remark"));
    if (error) remarks.unshift(this.remark(error, "remark error"));
    byId("remarks").replaceChildren(...remarks);
    byId("tables").replaceChildren(...tables.map((table) => this.table(table)));
    scrolls().forEach((scroll, index) => (scroll.scrollLeft = lefts[index] ?? 0));
    if (focused) byId(focused)?.focus({ preventScroll: true });
  }

  remark({ text, choices }, className) {
    const follow = (choice) => () => (this.wishes.follow(choice), this.changed());
    const buttons = choices.map((choice) => button(choice.label, follow(choice)));
    return make("div", { className }, text, buttons.length && make("div", { className: "row" }, ...buttons));
  }

  table(table) {
    const className = (column) => (column.field ? "used" : "");
    const heads = table.columns.map((column, index) =>
      make("th", { className: className(column) }, this.list(table, column, index), column.header),
    );
    const rows = (table.columns[0]?.cells ?? []).map((_, row) =>
      make("tr", {}, ...table.columns.map((column) => make("td", { className: className(column) }, column.cells[row]))),
    );
    const grid = make("table", {}, make("thead", {}, make("tr", {}, ...heads)), make("tbody", {}, ...rows));
    return make("div", {}, this.heading(table), make("div", { className: "scroll" }, grid));
  }

  heading(table) {
    const rows = `${table.rows.toLocaleString("en")} row${table.rows === 1 ? "" : "s"}`;
    const isRecalled = this.wishes.recalled.has(table.role);
    const about = `${table.name}, ${rows} and ${table.columns.length} columns${isRecalled ? ", with your choices from last time" : ""}`;
    const hasWishes = Object.keys(table.wishes).length || table.columns.some((column) => column.is_ignored);
    const forget = () => (this.wishes.forget(table), this.changed());
    return make(
      "div",
      { className: "row" },
      make("h3", {}, TITLES[table.role]),
      make("span", { className: "hint" }, about),
      hasWishes && button("Forget my choices", forget, "link"),
    );
  }

  list(table, column, index) {
    const choices = [["", "Not used"], ...table.fields.map(({ name, label }) => [name, label])];
    const ariaLabel = `Meaning of ${column.header || `column ${index + 1}`}`;
    const list = fill(make("select", { id: `${table.role}-${index}`, ariaLabel }), choices, column.field ?? "");
    list.title = list.selectedOptions[0]?.text ?? "";
    list.onchange = () => (this.wishes.choose(table, column, list.value), this.changed());
    return list;
  }
}
