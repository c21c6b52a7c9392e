// Markup comes only from the server's templates, which escape. Scripts add nothing but text.

export const byId = (id) => document.getElementById(id);

export function withText(tag, text, properties = {}) {
  return Object.assign(document.createElement(tag), properties, { textContent: text });
}

/** Listen on `parent` for events on its present and future parts that match `selector`. */
export function on(parent, type, selector, listener) {
  parent.addEventListener(type, (event) => {
    const part = event.target.closest(selector);
    if (part) listener(part, event);
  });
}

/** Unlike a disabled button, this one keeps the keyboard's focus. */
export const setUsable = (button, usable) => button.setAttribute("aria-disabled", !usable);
export const isUsable = (button) => button.getAttribute("aria-disabled") !== "true";
