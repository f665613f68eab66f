// Small helpers for the page. Text only ever enters it through textContent and values.

export const word = (name) => document.querySelector(`#words [data-word="${name}"]`).textContent;

/** A copy of a template, and a function that finds its parts by their data attribute. */
export function copyOf(id) {
  const root = document.getElementById(id).content.cloneNode(true);
  const parts = {};
  for (const node of root.querySelectorAll("*")) for (const name of Object.keys(node.dataset)) parts[name] ??= node;
  return { root, parts };
}

export function showStatus(name, shown) {
  document.querySelector(`[data-status="${name}"]`).hidden = !shown;
}

export function showDate(iso) {
  return new Date(`${iso}T12:00`).toLocaleDateString("en-GB", { day: "numeric", month: "short", year: "numeric" });
}

export function today() {
  const now = new Date();
  return new Date(now - now.getTimezoneOffset() * 60000).toISOString().slice(0, 10);
}

/** crypto.randomUUID is missing from pages served over plain HTTP. */
export function uuid() {
  const digit = () => (crypto.getRandomValues(new Uint8Array(1))[0] % 16).toString(16);
  return "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx".replace(/x/g, digit);
}
