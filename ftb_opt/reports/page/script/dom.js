// Making elements, and the words that several parts share.

export const byId = (id) => document.getElementById(id);

function filled(element, attributes, text) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

export function addHtml(parent, kind, attributes = {}, text = "") {
  return parent.appendChild(filled(document.createElement(kind), attributes, text));
}

export function addSvg(parent, kind, attributes = {}, text = "") {
  return parent.appendChild(filled(document.createElementNS("http://www.w3.org/2000/svg", kind), attributes, text));
}

export const figure = (value) => value.toLocaleString("en", { maximumSignificantDigits: 12 });

export const plural = (noun) => noun + (noun.endsWith("s") ? "es" : "s");

export const counted = (count, noun) => `${figure(count)} ${count === 1 ? noun : plural(noun)}`;

// Without case and accents, and with one kind of dash, so that "koln-bonn" finds "Köln–Bonn".
export const searchable = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").replaceAll("–", "-").toLowerCase();
