// Asking the desk, and building a page from what it says. A sender's text only ever becomes a text node.

export function address(path, fields = {}) {
  const given = Object.entries(fields).filter(([, value]) => value !== "" && value != null);
  const query = new URLSearchParams(given).toString().replaceAll("%2C", ",");
  return query ? `${path}?${query}` : path;
}

export async function ask(path, fields) {
  const answer = await fetch(address(path, fields)).catch(() => null);
  if (!answer) throw new Error("The desk does not answer. Reload the page.");
  if (answer.redirected) throw new Error("You are no longer signed in. Reload the page.");
  if (answer.status === 404) throw new Error("The register does not have it.");
  if (!answer.ok) throw new Error(`The desk has answered with status ${answer.status}.`);
  return answer.json();
}

// An `ask` whose answer never comes once it has been asked again.
export function latest() {
  let last;
  return async (path, fields) => {
    const asked = (last = ask(path, fields));
    await asked.catch(() => {});
    return asked === last ? asked : new Promise(() => {});
  };
}

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

export const muted = (text) => text && element("span", { className: "muted" }, text);
export const number = (count) => String(count);
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
