// Pieces that several pages are made of.
import { h } from './dom.js';
import { words } from './format.js';
import { address, currentRoute, go } from './route.js';

/** @import {Child} from './dom.js' */

export const CONTRACT_STATUSES = ['active', 'paused', 'cancelled', 'expired', 'failed'];

/** The address's parameter for the page, and its rows. */
const USUAL_PAGING = { name: 'page', size: 25 };
const STATUS_TONES = new Map([
  ['active', 'good'], ['delivered', 'good'], ['paused', 'warn'], ['pending', 'warn'], ['failed', 'bad'],
]);

/**
 * @param {string} text
 * @param {string} [tone]
 */
export const badge = (text, tone = '') => h('span', `badge ${tone}`, text);

/** @param {string | null} status */
export const statusBadge = (status) => status && badge(words(status), STATUS_TONES.get(status.toLowerCase()));

/**
 * @param {string} title
 * @param {Child} subtitle
 * @param {{back?: [string, string], aside?: Child}} [more] back is a section and its name
 */
export function pageHead(title, subtitle, { back, aside } = {}) {
  return h('header', 'page-head',
    back && h('a', { class: 'back', href: address(back[0]) }, back[1]),
    h('div', 'row', h('h1', '', title), aside),
    h('p', 'muted', subtitle));
}

/**
 * @param {string} title
 * @param {Child} aside
 * @param {...Child} content
 */
export function card(title, aside, ...content) {
  return h('section', { class: 'card', 'aria-label': title }, h('header', '', h('h2', '', title), aside), ...content);
}

/** @param {[string, Child][]} facts each a name and its value; one without a value is left out */
export function factList(facts) {
  return h('dl', 'facts', facts.map(([name, value]) => value && h('div', '', h('dt', '', name), h('dd', '', value))));
}

/**
 * On a phone each row becomes a block, and a cell is labelled by its column's name.
 * @param {string[]} columns
 * @param {Child[][]} rows
 */
export function table(columns, rows) {
  return h('div', 'card', h('table', 'list',
    h('thead', '', h('tr', '', columns.map((name) => h('th', { scope: 'col' }, name)))),
    h('tbody', '', rows.map((cells) => h('tr', '', cells.map((cell, index) =>
      h('td', { 'data-label': columns[index] }, h('div', '', cell))))))));
}

/**
 * @param {Set<string>} selection
 * @param {string} value
 * @param {() => unknown} changed
 * @param {import('./dom.js').Attributes} attributes
 */
export function tickBox(selection, value, changed, attributes) {
  const box = h('input', { type: 'checkbox', checked: selection.has(value), ...attributes });
  box.addEventListener('change', () => {
    if (box.checked) selection.add(value);
    else selection.delete(value);
    changed();
    // On a phone the panel now covers the foot of the screen.
    box.closest('.item')?.scrollIntoView({ block: 'nearest' });
  });
  return box;
}

/**
 * A tick box or radio button with its words.
 * @param {HTMLInputElement} input
 * @param {string} label
 * @param {string} [hint]
 */
export const option = (input, label, hint) => h('label', 'option', input, h('span', '', label, hint && h('small', '', hint)));

/**
 * A filter's drop-down list, set from the address.
 * @param {string} name
 * @param {string} label
 * @param {[string, string][]} choices each a value and its text
 */
export function choice(name, label, choices) {
  const chosen = currentRoute().query[name];
  const select = h('select', { id: name, name, 'aria-label': label },
    choices.map(([value, text]) => h('option', { value, selected: value === chosen }, text)));
  select.addEventListener('change', () => select.form?.requestSubmit());
  return select;
}

/**
 * A form that puts its fields into the address.
 * @param {string} action the button's text
 * @param {...Child} fields
 */
export function filters(action, ...fields) {
  const form = h('form', { class: 'filters', role: 'search' }, ...fields, h('button', { id: 'apply' }, action));
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    const entries = [...new FormData(form)].map(([name, value]) => [name, String(value).trim()]);
    go(address(currentRoute().section, Object.fromEntries(entries)));
  });
  return form;
}

/**
 * The address counts pages from 1.
 * @param {string} name
 */
function pageNumber(name) {
  const page = currentRoute().query[name] ?? '';
  return /^[1-9]\d{0,7}$/.test(page) ? Number(page) : 1;
}

/** The API's parameters for the page that the address names. */
export const paging = ({ name, size } = USUAL_PAGING) => ({ page: String(pageNumber(name) - 1), size: String(size) });

/** @param {number} totalCount */
export function pager(totalCount, { name, size } = USUAL_PAGING) {
  const { section, id, query } = currentRoute();
  const path = id ? `${section}/${id}` : section;
  const page = pageNumber(name);
  const last = Math.max(1, Math.ceil(totalCount / size));
  /** @type {(text: string, target: number) => HTMLElement} */
  const link = (text, target) =>
    h('a', { class: 'button', href: address(path, { ...query, [name]: String(target) }) }, text);
  return (page > 1 || last > 1) && h('nav', { class: 'pager', 'aria-label': name === USUAL_PAGING.name ? 'Pages' : `Pages of ${name} items` },
    h('span', 'muted', `Page ${page} of ${last}`),
    page > 1 && link('Previous', Math.min(page - 1, last)),
    page < last && link('Next', page + 1));
}

/**
 * @param {boolean} isContract otherwise a group
 * @param {string} id
 */
export function subjectLink(isContract, id) {
  return h('a', { class: 'unbroken', href: address(`${isContract ? 'contracts' : 'groups'}/${id}`) },
    `${isContract ? 'Contract' : 'Group'} ${id}`);
}

/** @param {{customerName: string | null, customerEmail: string | null}} row */
export const customerCell = ({ customerName, customerEmail }) =>
  [h('div', '', customerName ?? 'No name'), h('small', '', customerEmail ?? 'No e-mail address')];
