// A contract's lines, box fill and totals.
import { everywhereLink, narrowestTarget } from '../bulk/targets.js';
import { h } from '../lib/dom.js';
import { count, discountName, isZero, lineName, price } from '../lib/format.js';
import { ApiError } from '../lib/http.js';
import { badge, card } from '../lib/parts.js';
import { session } from '../lib/session.js';
import { lineControls } from './line-controls.js';
import { totalsTable } from './totals.js';

/** @import {Box, ContractFile, Line, LineKind} from '../lib/types.js' */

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
function lineRow({ contract, summary, nextOrder }, line, tick) {
  const next = nextOrder instanceof ApiError ? undefined : nextOrder?.lines.find(({ lineId }) => lineId === line.id)?.quantity;
  const allocations = line.discountAllocations.filter(({ amount }) => !isZero(amount.amount));
  const discounts = allocations.map(({ amount, discount }) =>
    `${discountName(contract.discounts.nodes.find(({ id }) => id === discount?.id))} −${price(amount)}`);
  return h('label', 'item line', tick,
    h('span', 'grow',
      h('span', 'row', h('strong', '', lineName(line)), kindBadges(summary.lines.find(({ lineId }) => lineId === line.id)),
        next && next !== line.quantity && badge(next === '0' ? 'Not in the next order' : `${next} in the next order`, 'warn'),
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
    h('span', 'grow', h('strong', '', `Box: ${ref}`), h('small', '', `${count(total, 'item')} · ${bounds || 'no minimum or maximum'}`)),
    gauge);
}

/**
 * @param {ContractFile} file
 * @param {import('./draft.js').Draft} draft
 * @param {() => unknown} changed
 */
export function linesCard(file, draft, changed) {
  const { contract, summary } = file;
  const controls = session.canWrite ? contract.lines.nodes.map((line) => lineControls(line, draft, () => {
    showDraft();
    changed();
  })) : [];
  /** @returns {void} */
  const showDraft = () => controls.forEach(({ show }) => show());
  const element = card('Lines', h('small', '', count(contract.lines.nodes.length, 'line')),
    contract.lines.nodes.map((line, index) => h('div', 'linked',
      lineRow(file, line, controls[index]?.tick),
      h('div', 'tools', controls[index]?.tools, everywhereLink(narrowestTarget(line))))),
    summary.boxes.map(boxFill),
    h('div', 'item sum', totalsTable(summary.currencyCode, [summary.totals])));
  showDraft();
  return element;
}
