// What a removal would do, or did: the server's answer beside the contract as it was.
import { h } from '../lib/dom.js';
import { count, discountName, discountValue, inWords, keptShipping, lineName, price } from '../lib/format.js';
import { ApiError, isUnknownOutcome, isUpstreamOutage } from '../lib/http.js';
import { notice } from '../lib/notices.js';
import { badge } from '../lib/parts.js';
import { explanation } from '../lib/reasons.js';
import { advice } from './advice.js';
import { totalsTable } from './totals.js';

/** @import {Contract, ContractFile, LineResult, Removal} from '../lib/types.js' */
/** @import {Leaf} from '../lib/dom.js' */

/**
 * What was asked for: whole lines to go, any other change for good, or one for the next order.
 * @typedef {'removal' | 'edit' | 'once'} Kind
 */

/** @param {Removal} removal */
export const changedCount = ({ results }) => results.filter(({ status }) => /^(REMOVED|REDUCED|SKIPPED_ONCE)$/.test(status)).length;

/** @param {Removal} removal */
export const removesOnly = ({ results }) => results.every(({ status }) => status !== 'REDUCED' && status !== 'SKIPPED_ONCE');

/** @param {LineResult} result */
export const isUnknown = (result) => isUnknownOutcome(result.code);

/** @param {LineResult} result */
export const isUntried = ({ status, code }) => status === 'NOT_ATTEMPTED' || isUpstreamOutage(code) || code === 'STORE_UNAVAILABLE';

/** @param {LineResult} result */
const noteOn = ({ note }) => note?.replace('whatever removeDiscount says', 'whatever is ticked');

/**
 * @param {string} title
 * @param {Leaf[]} rows
 */
function section(title, rows) {
  return rows.some(Boolean) && h('div', '', h('h3', '', title), h('ul', { class: 'changes', 'aria-label': title }, rows));
}

/**
 * @param {string} name
 * @param {Leaf} value
 * @param {...import('../lib/dom.js').Child} remarks
 */
function change(name, value, ...remarks) {
  return h('li', '', h('span', 'grow', name), h('span', 'amount', value),
    remarks.map((remark) => remark && h('small', '', remark)));
}

/**
 * @param {ContractFile} before
 * @param {Removal} removal
 * @param {Kind} kind
 */
function results(before, removal, kind) {
  return section('Lines', removal.results.map((result) => {
    const name = lineName(before.contract.lines.nodes.find(({ id }) => id === result.lineId));
    if (isUnknown(result)) return change(name, badge('Unknown', 'warn'), explanation(result));
    if (isUntried(result) && !removal.dryRun) return change(name, badge('Not tried'), result.code && explanation(result));
    if (result.status === 'FAILED') {
      return change(name, badge('Refused', 'bad'), explanation(result),
        removal.dryRun && advice(before, removal, result, kind === 'removal'));
    }
    if (result.status === 'NOT_ATTEMPTED' || result.status === 'UNCHANGED') return change(name, badge('Stays'));
    if (result.status !== 'REMOVED') {
      return change(name, badge(`${result.from} → ${result.to}${kind === 'once' ? ', once' : ''}`, removal.dryRun ? 'info' : 'good'), noteOn(result));
    }
    return change(name, removal.dryRun ? badge('Will go', 'info') : badge('Removed', 'good'), noteOn(result));
  }));
}

/**
 * @param {Contract} before
 * @param {Removal} removal
 * @param {Contract} [after]
 */
function discountChanges(before, removal, after, fate = 'Lost') {
  /** @param {string} id */
  const known = (id) => before.discounts.nodes.find((discount) => discount.id === id);
  const lost = removal.results.flatMap((result) => result.discountsRemoved ?? []).map(known).map((old) =>
    change(old ? `${discountName(old)}, ${discountValue(old.value)}` : 'A newer discount', badge(fate, 'warn')));
  const altered = (after?.discounts.nodes ?? []).map((kept) => {
    const now = discountValue(kept.value);
    const was = discountValue((known(kept.id) ?? kept).value);
    return now !== was && change(discountName(kept), `${was} → ${now}`);
  });
  return section('Discounts', [...lost, ...altered]);
}

/**
 * @param {Contract} before
 * @param {Contract} after
 */
function priceChanges(before, after) {
  return section('Repriced lines', after.lines.nodes.map((line) => {
    const old = before.lines.nodes.find(({ id }) => id === line.id);
    const now = price(line.lineDiscountedPrice);
    const was = old ? price(old.lineDiscountedPrice) : now;
    return now !== was && change(lineName(line), `${was} → ${now}`);
  }));
}

/**
 * @param {Removal} removal
 * @param {Kind} kind
 */
function verdict(removal, kind) {
  const changed = changedCount(removal);
  const asked = count(removal.results.length, 'line');
  const done = kind === 'removal' || (changed > 0 && removesOnly(removal)) ? 'Removed' : 'Changed';
  const hasFailed = removal.results.some(({ status }) => status === 'FAILED');
  if (removal.results.some(isUnknown)) return notice('warn', `${done} ${changed} of ${asked}, and perhaps one more`);
  if (changed === 0 && !hasFailed) return notice('info', 'There is nothing to change');
  if (changed === 0 && removal.estimate) return notice('warn', 'Appstle will probably refuse this');
  if (changed === 0) return notice('bad', `${removal.dryRun ? 'This cannot be' : 'Nothing was'} ${done.toLowerCase()}`);
  if (hasFailed) return notice('warn', removal.dryRun ? `Only ${changed} of ${asked} can go` : `${done} ${changed} of ${asked}`);
  if (kind === 'once') {
    return notice(removal.dryRun ? 'info' : 'good', removal.dryRun ? 'For the next order only' : 'The next order has changed',
      'Later orders stay as they are.');
  }
  return !removal.dryRun && notice('good', `${done} ${count(changed, 'line')}`);
}

/**
 * @param {ContractFile} before
 * @param {Removal} removal
 * @param {Kind} kind
 * @param {Contract} [after] only if `before` is the very revision that it was made from
 */
export function removalReport(before, removal, kind, after) {
  return [verdict(removal, kind), results(before, removal, kind),
    ...(kind === 'once' ? [discountChanges(before.contract, removal, undefined, 'Not this time'), orderTotals(before, removal)]
      : effectsReport(before, removal, after))];
}

/**
 * The totals of a change to the next order.
 * @param {ContractFile} before
 * @param {Removal} removal
 */
export function orderTotals({ summary, nextOrder }, { totals }) {
  const hasOneOffs = nextOrder && !(nextOrder instanceof ApiError) && nextOrder.oneOffs.length > 0;
  return totals && h('div', '', h('h3', '', `The next order${hasOneOffs ? ', without its one-offs' : ''}`),
    totalsTable(summary.currencyCode, [totals.before, totals.after], ['Before', 'After']));
}

/**
 * @param {Contract} before
 * @param {{skipsEnded?: string[], dryRun: boolean}} change
 */
export function endedSkips(before, { skipsEnded = [], dryRun }) {
  const names = inWords(skipsEnded.map((lineId) => lineName(before.lines.nodes.find(({ id }) => id === lineId))));
  return names && notice('warn', dryRun ? 'This ends a skip' : 'A skip has ended', `The next order no longer leaves out ${names}.`);
}

/**
 * What follows for discounts, prices and shipping. The parameters are those of removalReport().
 * @param {ContractFile} before
 * @param {Removal} removal
 * @param {Contract} [after]
 */
export function effectsReport({ contract, summary }, removal, after) {
  const { totals } = removal;
  const kept = totals && keptShipping(totals.deliveryPriceKept, totals.after.deliveryPrice, summary.currencyCode);
  return [
    endedSkips(contract, removal),
    discountChanges(contract, removal, after),
    after && priceChanges(contract, after),
    totals && totalsTable(summary.currencyCode, [totals.before, totals.after], ['Before', 'After']),
    kept && !removal.estimate && h('small', '', `${kept}.`),
    removal.estimate && notice('info', 'This is an estimate', removal.dryRun
      ? `Appstle decides, sets the prices and e-mails the customer.${removesOnly(removal) ? ' A removal cannot be undone.' : ''}`
      : 'The change is made, but Appstle did not show the new prices in time.'),
  ];
}
