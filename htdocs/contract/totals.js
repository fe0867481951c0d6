// A table of totals, alone or before and after.
import { h } from '../lib/dom.js';
import { isZero, money } from '../lib/format.js';

/**
 * One column of amounts for each of `columns`; with two, those that differ stand out.
 * @param {string} currency
 * @param {Partial<import('../lib/types.js').OrderTotals>[]} columns an amount is null if a one-off has no price
 * @param {string[]} [headings]
 */
export function totalsTable(currency, columns, headings) {
  /** @type {(amount: string | null | undefined, sign: string) => string} */
  const shown = (amount, sign) => (amount ? (isZero(amount) ? '' : sign) + money(amount, currency) : 'Not known');
  /** @type {(name: string, field: keyof typeof columns[0], sign?: string) => HTMLElement} */
  const row = (name, field, sign = '') => h('tr', '',
    h('th', { scope: 'row' }, name),
    columns.map((totals) => h('td', totals[field] === columns[0][field] ? '' : 'changed', shown(totals[field], sign))));
  /** @param {keyof typeof columns[0]} field */
  const has = (field) => columns.some((totals) => totals[field] === null || !isZero(totals[field] ?? ''));
  return h('div', 'totals', h('table', '',
    headings && h('thead', '', h('tr', '', h('td'), headings.map((text) => h('th', { scope: 'col' }, text)))),
    h('tbody', '',
      row('Subtotal', 'subtotal'),
      has('oneOffs') && row('One-offs', 'oneOffs'),
      row('Shipping', 'deliveryPrice'),
      has('shippingDiscount') && row('Shipping discount', 'shippingDiscount', '−')),
    h('tfoot', '', row('Total', 'total'))));
}
