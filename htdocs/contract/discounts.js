// A contract's discounts, and removing one.
import { removeDiscount } from '../lib/api.js';
import { confirmChange } from '../lib/confirm.js';
import { h } from '../lib/dom.js';
import { count, discountName, discountValue, lineName, words } from '../lib/format.js';
import { badge, card } from '../lib/parts.js';
import { session } from '../lib/session.js';
import { tryOnFile } from './file.js';
import { effectsReport } from './report.js';

/** @import {Contract, ContractFile, Discount} from '../lib/types.js' */

/**
 * @param {Discount} discount
 * @param {Contract} contract
 */
function coverage({ targetType, entitledLines }, contract) {
  if (targetType?.toUpperCase() === 'SHIPPING_LINE') return 'On shipping';
  if (entitledLines.all) return 'On every line';
  const covered = new Set(entitledLines.lines.nodes.map(({ id }) => id));
  return `On ${contract.lines.nodes.filter(({ id }) => covered.has(id)).map(lineName).join(', ') || 'no line'}`;
}

/**
 * @param {Discount} discount
 * @param {ContractFile} file
 * @param {() => Promise<unknown>} refresh
 */
function remove(discount, file, refresh) {
  /** @param {import('../lib/http.js').Mode} mode */
  const send = (mode) => removeDiscount(file.id, discount.id, mode);

  async function preview() {
    const { before, after, etag, isNews, isBehind } = await tryOnFile(file, send);
    const content = [
      ...effectsReport(before, after.removal, isBehind ? undefined : after),
      session.features?.ownMail && h('p', 'muted', 'The customer gets no e-mail about this.'),
    ];
    return { content, etag, isNews };
  }

  const name = discountName(discount);
  return confirmChange({ title: `Remove ${name}?`, action: 'Remove', preview, send, refresh, asks: 'reason', done: `Removed ${name}.` });
}

/**
 * @param {ContractFile} file
 * @param {() => Promise<unknown>} changed
 */
export function discountsCard(file, changed) {
  const { contract } = file;
  const rows = contract.discounts.nodes.map((discount) => h('div', 'actionable', h('div', 'item',
    h('span', 'grow',
      h('span', 'row', h('strong', { title: discount.title }, discountName(discount)),
        discount.rejectionReason && badge(words(discount.rejectionReason), 'bad'),
        Number(discount.recurringCycleLimit) > 0 &&
          badge(`Used ${discount.usageCount ?? '0'} of ${count(discount.recurringCycleLimit ?? '', 'time')}`)),
      h('small', '', coverage(discount, contract))),
    h('span', 'amount', discountValue(discount.value))),
  session.canWrite && h('button', {
    type: 'button',
    class: 'small',
    'aria-label': `Remove the discount ${discountName(discount)}`,
    click: () => remove(discount, file, changed),
  }, 'Remove')));
  return card('Discounts', null, rows.length > 0 ? rows : h('p', 'item muted', 'No discounts.'));
}
