// What a removal would do, or did: the server's answer beside the contract as it was.
import { h } from '../lib/dom.js';
import { count, discountName, discountValue, keptShipping, lineName, price } from '../lib/format.js';
import { isUnknownOutcome, isUpstreamOutage } from '../lib/http.js';
import { notice } from '../lib/notices.js';
import { badge } from '../lib/parts.js';
import { explanation } from '../lib/reasons.js';
import { advice } from './advice.js';
import { totalsTable } from './lines.js';

/** @import {Contract, ContractFile, LineResult, Removal} from '../lib/types.js' */
/** @import {Leaf} from '../lib/dom.js' */

/** @param {Removal} removal */
export const removedCount = (removal) => removal.results.filter(({ status }) => status === 'REMOVED').length;

/** @param {LineResult} result */
export const isUnknown = (result) => isUnknownOutcome(result.code);

/** @param {LineResult} result */
export const isUntried = ({ status, code }) => status === 'NOT_ATTEMPTED' || isUpstreamOutage(code) || code === 'STORE_UNAVAILABLE';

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
 */
function results(before, removal) {
  return section('Lines', removal.results.map((result) => {
    const name = lineName(before.contract.lines.nodes.find(({ id }) => id === result.lineId));
    if (isUnknown(result)) return change(name, badge('Unknown', 'warn'), explanation(result));
    if (isUntried(result) && !removal.dryRun) return change(name, badge('Not tried'), result.code && explanation(result));
    if (result.status === 'FAILED') {
      return change(name, badge('Refused', 'bad'), explanation(result), removal.dryRun && advice(before, removal, result));
    }
    if (result.status === 'NOT_ATTEMPTED') return change(name, badge('Stays'));
    return change(name, removal.dryRun ? badge('Will go', 'info') : badge('Removed', 'good'), result.note);
  }));
}

/**
 * @param {Contract} before
 * @param {Removal} removal
 * @param {Contract} [after]
 */
function discountChanges(before, removal, after) {
  /** @param {string} id */
  const known = (id) => before.discounts.nodes.find((discount) => discount.id === id);
  const lost = removal.results.flatMap((result) => result.discountsRemoved ?? []).map(known).map((old) =>
    change(old ? `${discountName(old)}, ${discountValue(old.value)}` : 'A newer discount', badge('Lost', 'warn')));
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

/** @param {Removal} removal */
function verdict(removal) {
  const removed = removedCount(removal);
  const asked = count(removal.results.length, 'line');
  if (removal.results.some(isUnknown)) return notice('warn', `Removed ${removed} of ${asked}, and perhaps one more`);
  if (removed === 0 && removal.estimate) return notice('warn', 'Appstle will probably refuse this');
  if (removed === 0) return notice('bad', removal.dryRun ? 'This cannot be removed' : 'Nothing was removed');
  if (removed < removal.results.length) {
    return notice('warn', removal.dryRun ? `Only ${removed} of ${asked} can go` : `Removed ${removed} of ${asked}`);
  }
  return !removal.dryRun && notice('good', `Removed ${asked}`);
}

/**
 * @param {ContractFile} before
 * @param {Removal} removal
 * @param {Contract} [after] only if `before` is the very revision that it was made from
 */
export function removalReport(before, removal, after) {
  return [verdict(removal), results(before, removal), ...effectsReport(before, removal, after)];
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
    discountChanges(contract, removal, after),
    after && priceChanges(contract, after),
    totals && totalsTable(summary.currencyCode, [totals.before, totals.after], ['Before', 'After']),
    kept && !removal.estimate && h('small', '', `${kept}.`),
    removal.estimate && notice('info', 'This is an estimate', removal.dryRun
      ? 'Appstle decides, sets the prices and e-mails the customer. A removal cannot be undone.'
      : 'The line has gone, but Appstle did not show the new prices in time.'),
  ];
}
