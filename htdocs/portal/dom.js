// Building elements. Text only ever becomes text nodes, so data cannot turn into markup.

/** @typedef {Node | string | false | null | undefined} Leaf */
/** @typedef {Leaf | Leaf[]} Child */

/**
 * @param {Element} parent
 * @param {...Child} children
 */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.flat().flatMap((child) => (child ? [child] : [])));
}

/**
 * A function among the attributes listens for the event of that name; false is left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | boolean | ((event: Event) => unknown)> | string} attributes a string is the class
 * @param {...Child} children
 */
export function h(tag, attributes = '', ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(typeof attributes === 'string' ? { class: attributes || false } : attributes)) {
    if (typeof value === 'function') element.addEventListener(name, value);
    else if (value !== false) element.setAttribute(name, value === true ? '' : value);
  }
  fill(element, ...children);
  return element;
}

/**
 * @param {string} text
 * @param {() => unknown} click
 * @param {Record<string, string | boolean>} [attributes]
 */
export const button = (text, click, attributes) => h('button', { type: 'button', click, ...attributes }, text);

/** @param {string} text for screen readers only */
export const unseen = (text) => h('span', 'unseen', text);
