// Markup comes only from the server's templates, which escape. Scripts add nothing but text.

export const byId = (id) => document.getElementById(id);

export function withText(tag, text, properties = {}) {
  return Object.assign(document.createElement(tag), properties, { textContent: text });
}

const parsed = (html) => Object.assign(document.createElement("template"), { innerHTML: html }).content;
// The markup that an element was last made from.
const sources = new WeakMap();

/** Make `parent` hold `html`. Parts that are right already stay, and need no new layout. */
export function update(parent, html) {
  updateChildren(parent, parsed(html));
}

/** Give `parent` a child for each markup. Only those that have changed are parsed. */
export function updateEach(parent, markups) {
  const olds = [...parent.children];
  for (const old of olds.slice(markups.length)) old.remove();
  markups.forEach((html, index) => {
    const old = olds[index];
    if (old && sources.get(old) === html) return;
    const fresh = parsed(html).firstElementChild;
    if (old) updateChildren(old, fresh);
    else parent.append(fresh);
    sources.set(old ?? fresh, html);
  });
}

function updateChildren(parent, wanted) {
  const [olds, news] = [[...parent.childNodes], [...wanted.childNodes]];
  for (const old of olds.slice(news.length)) old.remove();
  news.forEach((fresh, index) => {
    const old = olds[index];
    if (!old) parent.append(fresh);
    else if (old.isEqualNode(fresh)) return;
    else if (old.nodeName !== fresh.nodeName || !old.attributes) old.replaceWith(fresh);
    else {
      if (old.defaultValue !== fresh.defaultValue) old.value = fresh.defaultValue;
      for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
      for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
      if (isSkipped(old)) old.replaceChildren(...fresh.childNodes);
      else updateChildren(old, fresh);
    }
  });
}

/** A section out of sight has no layout to keep, and replacing is quicker than comparing. */
const isSkipped = (part) =>
  part.tagName === "SECTION" && part.firstElementChild?.checkVisibility?.({ contentVisibilityAuto: true }) === false;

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
