// What the dispatcher has said about the columns, and the browser's memory of it.

import { keep, recall } from "./dom.js";

const memoryKey = (table) =>
  `columns ${JSON.stringify([table.role, ...table.columns.map((column) => column.header)])}`;
const lastKey = (table) => `last columns ${table.role}`;
const namesOf = (table) => table.columns.map((column) => JSON.stringify([column.header, column.spelling]));

// A sheet often gains a column during the day, such as a status, and is still the last one seen.
function remembered(table) {
  const [last, names] = [recall(lastKey(table)), namesOf(table)];
  const hasGrown = last?.names.every((name) => names.includes(name));
  return recall(memoryKey(table)) ?? (hasGrown ? last.own : null);
}

function remember(table, own) {
  keep(memoryKey(table), own);
  keep(lastKey(table), own && { names: namesOf(table), own });
}

export class Wishes {
  columns = {}; // as the option of that name: a header for each "fleet.speed" or "speed"
  ignore = []; // likewise
  recalled = new Set(); // the roles whose wishes came from memory
  settled = new Set(); // the roles whose sheet has been looked up there

  // Forget what was said about this role's former sheet.
  reset(role) {
    const isOther = (key) => !key.startsWith(`${role}.`);
    this.columns = Object.fromEntries(Object.entries(this.columns).filter(([key]) => isOther(key)));
    this.ignore = this.ignore.filter(isOther);
    this.recalled.delete(role);
    this.settled.delete(role);
  }

  // Take the server's account of the wishes, which names each with its table. Tell whether memory
  // had more to add for a new sheet.
  adopt(tables) {
    let hasRecalled = false;
    [this.columns, this.ignore] = [{}, []];
    for (const table of tables) {
      const { role } = table;
      const ignored = table.columns.filter((column) => column.is_ignored);
      let own = { columns: table.wishes, ignore: ignored.map((column) => column.spelling) };
      const isEmpty = !ignored.length && !Object.keys(table.wishes).length;
      const former = isEmpty && !this.settled.has(role) && remembered(table);
      if (former) {
        [own, hasRecalled] = [former, true];
        this.recalled.add(role);
      } else remember(table, isEmpty ? null : own);
      this.settled.add(role);
      for (const [field, header] of Object.entries(own.columns)) this.columns[`${role}.${field}`] = header;
      this.ignore.push(...own.ignore.map((header) => `${role}.${header}`));
    }
    return hasRecalled;
  }

  forget(table) {
    remember(table, null);
    this.reset(table.role);
  }

  // Give a column a meaning. The empty field leaves it unused.
  choose(table, column, field) {
    const key = (name) => `${table.role}.${name}`;
    // A date and its clock time are one moment, and change their meaning together.
    const pieces = table.columns.filter((each) => each === column || (each.field && each.field === column.field));
    const spellings = pieces.map((each) => key(each.spelling));
    this.ignore = this.ignore.filter((each) => !spellings.includes(each));
    if (column.field) delete this.columns[key(column.field)];
    // A booked time stands for two fields, of which the list shows one.
    for (const { name } of table.fields) if (this.columns[key(name)] === column.spelling) delete this.columns[key(name)];
    if (!field) return this.ignore.push(...spellings);
    if (!table.fields.find((each) => each.name === field).is_moment) {
      return (this.columns[key(field)] = column.spelling);
    }
    const holders = table.columns.filter((each) => each.field === field);
    if (pieces.length === 1 && holders.length === 1 && holders[0].is_date !== column.is_date) {
      pieces.push(holders[0]);
    }
    pieces.sort((one, other) => other.is_date - one.is_date);
    this.columns[key(field)] = pieces.map((each) => each.spelling).join("+");
  }

  // Follow a message's advice, whose fields may come without their table.
  follow({ columns = {}, ignore = [] }) {
    for (const field of Object.keys(columns)) {
      for (const key of Object.keys(this.columns)) if (key.endsWith(`.${field}`)) delete this.columns[key];
    }
    Object.assign(this.columns, columns);
    this.ignore.push(...ignore);
  }
}
