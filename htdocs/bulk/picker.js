// Choosing the products of a new job.
import { findProducts } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { ApiError, settle } from '../lib/http.js';
import { card } from '../lib/parts.js';
import { reason } from '../lib/reasons.js';
import { narrowestTarget, TARGET_FIELDS, targetCode, typedTargets, wholeProduct } from './targets.js';

/** @import {Target} from './targets.js' */
/** @import {Product} from './types.js' */
/** @typedef {{target: Target, sku?: string | null}} Offer */

const TYPING_PAUSE_MS = 200;
const MOST_FOUND = 50;

/**
 * Each product as a whole, and then its variants.
 * @param {Product[]} products
 * @returns {Offer[]}
 */
function offersOf(products) {
  return products.flatMap((product) => [{ target: wholeProduct(product) }, { target: narrowestTarget(product), sku: product.sku }])
    .flatMap(({ target, sku }) => (target ? [{ target, sku }] : []));
}

/** @param {Offer} offer */
function offerText({ target, sku }) {
  const details = [target.field !== 'skus' && sku, targetCode(target)].filter(Boolean).join(' · ');
  return h('span', 'grow', target.name || details, target.name && h('small', '', details));
}

/** @param {Product[] | ApiError} found */
function searchRemark(found) {
  if (found instanceof ApiError) return `Products could not be searched. ${reason(found)}`;
  if (found.length >= MOST_FOUND) return `The first ${MOST_FOUND} variants. Add a word to see fewer.`;
  return found.length > 0 ? `${count(found.length, 'variant')} found.` : 'No product of that name or SKU is known.';
}

/**
 * @param {Target[]} initial
 * @param {boolean} canSearch
 */
export function productPicker(initial, canSearch) {
  const picks = new Map(initial.map((target) => [targetCode(target), target]));
  const search = h('input', { id: 'product', type: 'search', autocomplete: 'off' });
  const remark = h('small', { role: 'status' });
  const offers = h('div', { class: 'offers', role: 'group', 'aria-label': 'Found' });
  const chosen = h('ul', { class: 'chosen', 'aria-label': 'Chosen' });
  let timer = 0;
  let latestSearch = 0;

  function drawPicks() {
    fill(chosen, [...picks].map(([code, target]) => h('li', 'item', offerText({ target }), h('button', {
      type: 'button', class: 'small', 'aria-label': `Drop ${target.name || code}`, click: () => drop(code),
    }, 'Drop'))));
    for (const box of offers.querySelectorAll('input')) box.checked = picks.has(box.value);
  }

  /** @param {string} code */
  function drop(code) {
    picks.delete(code);
    drawPicks();
    search.focus();
  }

  /** @param {Offer} offer */
  function offerRow(offer) {
    const code = targetCode(offer.target);
    const change = () => {
      if (!picks.delete(code)) picks.set(code, offer.target);
      drawPicks();
    };
    return h('label', 'item',
      h('input', { id: `offer-${encodeURIComponent(code)}`, type: 'checkbox', value: code, checked: picks.has(code), change }),
      offerText(offer), !offer.target.name && h('small', 'unbroken', 'As typed'));
  }

  async function find() {
    clearTimeout(timer);
    const turn = ++latestSearch;
    const text = search.value.trim();
    const found = text && canSearch ? await settle(findProducts(text).then(({ body }) => body)) : null;
    if (turn !== latestSearch) return;
    const known = offersOf(Array.isArray(found) ? found : []);
    const all = [...known, ...typedTargets(text).map((target) => ({ target }))];
    const distinct = all.filter(({ target }, index) =>
      all.findIndex((other) => targetCode(other.target) === targetCode(target)) === index);
    fill(remark, found && searchRemark(found));
    fill(offers, distinct.map(offerRow));
  }

  search.addEventListener('input', () => {
    clearTimeout(timer);
    timer = setTimeout(find, TYPING_PAUSE_MS);
  });
  search.addEventListener('keydown', (event) => {
    if (event.key !== 'Enter') return;
    event.preventDefault();
    find();
  });
  drawPicks();
  return {
    search,
    element: card('Products', null,
      h('div', 'stack tight padded',
        h('label', 'field', canSearch ? 'Product name, SKU or id' : 'SKU, variant id or product id', search), remark),
      offers, h('h3', 'subhead', 'Chosen'), chosen, h('p', 'item muted', 'Nothing yet. Type above, and tick what should go.')),
    /** The request's members that name products; none if nothing is chosen. */
    read: () => Object.fromEntries(TARGET_FIELDS
      .map((field) => [field, [...picks.values()].filter((pick) => pick.field === field).map(({ value }) => value)])
      .filter(([, values]) => values.length > 0)),
  };
}
