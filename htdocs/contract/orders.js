// Upcoming orders, and removing their one-offs.
import { removeOneOff } from '../lib/api.js';
import { confirmChange } from '../lib/confirm.js';
import { h } from '../lib/dom.js';
import { day, money, oneOffName } from '../lib/format.js';
import { toast } from '../lib/notices.js';
import { card } from '../lib/parts.js';
import { session } from '../lib/session.js';

/** @import {ContractFile, OneOff} from '../lib/types.js' */

/**
 * @param {OneOff} oneOff
 * @param {() => unknown} changed
 */
async function remove(oneOff, changed) {
  const name = oneOffName(oneOff);
  const outcome = await confirmChange({
    title: `Remove ${name}?`,
    action: 'Remove',
    send: (mode) => removeOneOff(oneOff, mode),
    describe: () => ({
      content: h('p', '', `${oneOff.quantity} × ${name} leaves order ${oneOff.billingAttemptId}. ` +
        'Other orders stay as they are. This cannot be undone.'),
    }),
  });
  if (outcome === 'made') toast(`Removed ${name} from order ${oneOff.billingAttemptId}.`);
  if (outcome !== 'not made') changed();
}

/**
 * @param {ContractFile} file
 * @param {() => unknown} changed
 */
export function ordersCard({ attempts, oneOffs, summary }, changed) {
  /** @param {OneOff} oneOff */
  const oneOffRow = (oneOff) => h('div', 'item',
    h('span', 'grow', h('strong', '', oneOffName(oneOff)), h('small', '', `Variant ${oneOff.variantId}`)),
    h('span', 'amount', oneOff.price
      ? `${oneOff.quantity} × ${money(oneOff.price, summary.currencyCode)}` : `Quantity ${oneOff.quantity}`),
    session.canWrite && h('button', {
      type: 'button',
      class: 'small',
      'aria-label': `Remove ${oneOffName(oneOff)} from order ${oneOff.billingAttemptId}`,
      click: () => remove(oneOff, changed),
    }, 'Remove'));

  // The API lists queued orders only, but one-offs of any: the server says which may still go.
  const orderIds = new Set([...attempts.map(({ id }) => id), ...oneOffs.map((oneOff) => oneOff.billingAttemptId)]);
  const orders = [...orderIds].map((orderId) => {
    const queued = attempts.find(({ id }) => id === orderId);
    const own = oneOffs.filter((oneOff) => oneOff.billingAttemptId === orderId);
    return h('div', '',
      h('h3', 'subhead', queued ? day(queued.billingDate) : 'Not queued', h('small', '', `Order ${orderId}`)),
      own.length > 0 ? own.map(oneOffRow) : h('p', 'item muted', 'No one-offs.'));
  });
  return card('Orders and one-offs', null, orders.length > 0 ? orders : h('p', 'item muted', 'No upcoming orders.'));
}
