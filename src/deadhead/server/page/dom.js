// Making and finding elements. Text is only ever set as text, since it comes from users' sheets.

export const byId = (id) => document.getElementById(id);

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

export const button = (label, onclick, className = "") => make("button", { onclick, className }, label);

// `choices` are pairs of a value and its label.
export function fill(select, choices, value = choices[0][0]) {
  select.replaceChildren(...choices.map(([each, label]) => new Option(label, each)));
  select.value = value;
  return select;
}

// Show a message in its element, or hide that for an empty one.
export function tell(id, text) {
  Object.assign(byId(id), { textContent: text, hidden: !text });
}

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const pause = (seconds) => new Promise((resume) => setTimeout(resume, 1000 * seconds));

// A browser may refuse storage, and the page must work without it.
export function recall(key, storage = "localStorage") {
  try {
    return JSON.parse(window[storage].getItem(`deadhead ${key}`));
  } catch {
    return null;
  }
}

export function keep(key, value, storage = "localStorage") {
  try {
    if (value === null) window[storage].removeItem(`deadhead ${key}`);
    else window[storage].setItem(`deadhead ${key}`, JSON.stringify(value));
  } catch {}
}
