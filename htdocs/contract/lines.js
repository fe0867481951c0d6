// A contract's lines, box fill and totals.
import { everywhereLink, narrowestTarget } from '../bulk/targets.js';
import { h } from '../lib/dom.js';
import { count, discountName, isZero, lineName, money, price } from '../lib/format.js';
import { badge, card, tickBox } from '../lib/parts.js';
import { session } from '../lib/session.js';

/** @import {Box, ContractFile, Line, LineKind, Totals} from '../lib/types.js' */

/** Above this, a box is drawn as a bar rather than as one slot for each item. */
const MAX_SLOTS = 24;

/** @param {LineKind | undefined} kind */
function kindBadges(kind) {
  return kind && [
    kind.oneTime && badge('One-time', 'info'),
    kind.free && badge('Gift', 'good'),
    kind.box && badge(`Box: ${kind.box}`),
    kind.committedUntilCycle && badge(`Committed until cycle ${kind.committedUntilCycle}`, 'warn'),
  ];
}

/**
 * @param {ContractFile} file
 * @param {Line} line
 * @param {import('../lib/dom.js').Child} tick
 */
function lineRow({ contract, summary }, line, tick) {
  const allocations = line.discountAllocations.filter(({ amount }) => !isZero(amount.amount));
  const discounts = allocations.map(({ amount, discount }) =>
    `${discountName(contract.discounts.nodes.find(({ id }) => id === discount?.id))} −${price(amount)}`);
  return h('label', 'item line', tick,
    h('span', 'grow',
      h('span', 'row', h('strong', '', lineName(line)), kindBadges(summary.lines.find(({ lineId }) => lineId === line.id)),
        summary.unknownOutcomes?.some(({ lineId }) => lineId === line.id) && badge('May still change', 'warn')),
      h('small', '', [line.variantTitle, line.sku].filter(Boolean).join(' · ')),
      discounts.length > 0 && h('small', 'saving', discounts.join(' · '))),
    h('span', 'amount',
      h('strong', '', price(line.lineDiscountedPrice)),
      h('small', '', `${line.quantity} × ${price(line.currentPrice)}`)));
}

/** @param {Box} box */
function boxFill({ ref, total, minProductCount: min, maxProductCount: max }) {
  const bounds = [min && `minimum ${min}`, max && `maximum ${max}`].filter(Boolean).join(', ');
  const size = Math.max(Number(total), Number(min), Number(max));
  const gauge = size > MAX_SLOTS
    ? h('progress', { value: total, max: String(size), 'aria-hidden': 'true' })
    : h('span', { class: 'slots', 'aria-hidden': 'true' }, Array.from({ length: size }, (_, index) =>
      h('i', `${index < Number(total) ? 'full' : ''} ${index + 1 === Number(min) ? 'minimum' : ''}`)));
  return h('div', 'item box',
    h('span', 'grow', h('strong', '', `Box: ${ref}`), h('small', '', `${count(total, 'item')} · ${bounds || 'no bounds'}`)),
    gauge);
}

/**
 * One column of amounts for each of `columns`; with two, those that differ stand out.
 * @param {string} currency
 * @param {Totals[]} columns
 * @param {string[]} [headings]
 */
export function totalsTable(currency, columns, headings) {
  /** @type {(name: string, field: keyof Totals, sign?: string) => HTMLElement} */
  const row = (name, field, sign = '') => h('tr', '',
    h('th', { scope: 'row' }, name),
    columns.map((totals) => h('td', totals[field] === columns[0][field] ? '' : 'changed',
      (isZero(totals[field]) ? '' : sign) + money(totals[field], currency))));
  return h('div', 'totals', h('table', '',
    headings && h('thead', '', h('tr', '', h('td'), headings.map((text) => h('th', { scope: 'col' }, text)))),
    h('tbody', '',
      row('Subtotal', 'subtotal'),
      row('Shipping', 'deliveryPrice'),
      columns.some((totals) => !isZero(totals.shippingDiscount)) && row('Shipping discount', 'shippingDiscount', '−')),
    h('tfoot', '', row('Total', 'total'))));
}

/**
 * @param {ContractFile} file
 * @param {Set<string>} selection
 * @param {() => unknown} changed
 */
export function linesCard(file, selection, changed) {
  const { contract, summary } = file;
  return card('Lines', h('small', '', count(contract.lines.nodes.length, 'line')),
    contract.lines.nodes.map((line) => h('div', 'linked',
      lineRow(file, line, session.canWrite && tickBox(selection, line.id, changed, { id: line.id })),
      everywhereLink(narrowestTarget(line)))),
    summary.boxes.map(boxFill),
    h('div', 'item sum', totalsTable(summary.currencyCode, [summary.totals])));
}
