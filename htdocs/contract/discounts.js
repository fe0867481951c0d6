// A contract's discounts.
import { h } from '../lib/dom.js';
import { count, discountName, discountValue, lineName, words } from '../lib/format.js';
import { badge, card } from '../lib/parts.js';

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

/** @param {ContractFile} file */
export function discountsCard({ contract }) {
  const rows = contract.discounts.nodes.map((discount) => h('div', 'item',
    h('span', 'grow',
      h('span', 'row', h('strong', { title: discount.title }, discountName(discount)),
        discount.rejectionReason && badge(words(discount.rejectionReason), 'bad'),
        discount.recurringCycleLimit &&
          badge(`Used ${discount.usageCount ?? '0'} of ${count(discount.recurringCycleLimit, 'time')}`)),
      h('small', '', coverage(discount, contract))),
    h('span', 'amount', discountValue(discount.value))));
  return card('Discounts', null, rows.length > 0 ? rows : h('p', 'item muted', 'No discounts.'));
}
