// A sortable table that builds only one page of rows at a time, so any length stays quick.

const naturalOrder = new Intl.Collator("en", { numeric: true }).compare;
const classOf = ({ kind = "", isMinor }) => (isMinor ? `${kind} minor` : kind);

// A column has a `title`, a `value(row)` to sort by, and may have `show(value, row)` and a `kind`.
// One that `isMinor` gives way on a narrow screen.
class PagedTable {
  constructor(host, columns, { pageSize = 12, onPick, isPicked, onPage, isSortable = true } = {}) {
    Object.assign(this, { columns, pageSize, onPick, isPicked, onPage, rows: [], page: 0 });
    this.headings = columns.map((column) => {
      const heading = element("th", { className: classOf(column), scope: "col" }, column.title);
      return isSortable ? activates(heading, () => this.sortBy(column)) : heading;
    });
    this.body = element("tbody");
    this.position = element("span");
    this.back = element("button", { onclick: () => this.turnTo(this.page - 1) }, "Previous");
    this.next = element("button", { onclick: () => this.turnTo(this.page + 1) }, "Next");
    this.pager = element("div", { className: "pager" }, this.position, this.back, this.next);
    const table = element("table", {}, element("thead", {}, element("tr", {}, ...this.headings)), this.body);
    this.scroller = element("div", { className: "scroll" }, table);
    host.replaceChildren(this.scroller, this.pager);
  }

  setRows(rows) {
    this.rows = [...rows];
    if (this.sorted) {
      const { value, kind } = this.sorted;
      const compare = kind ? naturalOrder : (a, b) => a - b;
      this.rows.sort((a, b) => this.direction * compare(value(a), value(b)));
    }
    this.turnTo(0);
  }

  // Text starts from A and figures from the largest. A second click turns the order round.
  sortBy(column) {
    this.direction = column === this.sorted ? -this.direction : column.kind ? 1 : -1;
    this.sorted = column;
    const order = this.direction > 0 ? "ascending" : "descending";
    this.headings.forEach((heading, at) => {
      heading.setAttribute("aria-sort", this.columns[at] === column ? order : "none");
    });
    this.setRows(this.rows);
  }

  reveal(row) {
    const at = this.rows.indexOf(row);
    this.turnTo(at < 0 ? this.page : Math.floor(at / this.pageSize));
  }

  turnTo(page) {
    const first = (this.page = page) * this.pageSize;
    const shown = this.rows.slice(first, first + this.pageSize);
    const [last, count] = [first + shown.length, this.rows.length];
    this.body.replaceChildren(...shown.map((row) => this.line(row)));
    this.scroller.scrollTop = 0;
    this.position.textContent = `${wholeNumber(first + 1)} to ${wholeNumber(last)} of ${wholeNumber(count)}`;
    this.back.disabled = page === 0;
    this.next.disabled = last >= count;
    this.pager.hidden = count <= this.pageSize;
    this.onPage?.(shown);
  }

  line(row) {
    const cells = this.columns.map((column) =>
      element("td", { className: classOf(column) }, (column.show ?? String)(column.value(row), row)));
    const line = element("tr", {}, ...cells);
    if (this.isPicked) line.setAttribute("aria-selected", this.isPicked(row));
    return this.onPick ? activates(line, () => this.onPick(row)) : line;
  }
}

function activates(target, action) {
  const onkeydown = (event) => event.key === "Enter" && action();
  return Object.assign(target, { tabIndex: 0, onclick: action, onkeydown });
}
