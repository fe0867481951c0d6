// Redrawing a part of the page while someone may be using it.
import { focusOn, h } from './dom.js';

/**
 * @param {Element} kept
 * @param {Element} fresh
 */
function copyAttributes(kept, fresh) {
  for (const name of kept.getAttributeNames()) {
    // focusOn() sets tabindex, without which a heading would lose the focus.
    if (name !== 'tabindex' && !fresh.hasAttribute(name)) kept.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (kept.getAttribute(name) !== value) kept.setAttribute(name, value);
  }
}

/**
 * @param {Element} kept
 * @param {Element} fresh
 */
function copyChildren(kept, fresh) {
  const olds = [...kept.childNodes];
  const news = [...fresh.childNodes];
  for (const old of olds.slice(news.length)) old.remove();
  news.forEach((node, index) => {
    const old = olds[index];
    if (!old) {
      kept.append(node);
    } else if (old instanceof Element && node instanceof Element && old.tagName === node.tagName && old.id === node.id) {
      copyAttributes(old, node);
      copyChildren(old, node);
    } else if (!old.isEqualNode(node)) {
      old.replaceWith(node);
    }
  });
}

/**
 * Like fill(), but an element with the same place, tag and id stays, and with it a click under way,
 * typed text and the focus. It keeps its old listeners too, so give an id to any that listens.
 * @param {HTMLElement} parent
 * @param {...import('./dom.js').Child} children
 */
export function patch(parent, ...children) {
  const focused = parent.contains(document.activeElement) ? document.activeElement : null;
  copyChildren(parent, h('div', '', ...children));
  if (focused && !focused.isConnected) focusOn(document.getElementById(focused.id) ?? parent, { preventScroll: true });
}
