// Upcoming orders, and removing their one-offs.
import { listOneOffs, removeOneOff } from '../lib/api.js';
import { confirmChange, readAndTry } from '../lib/confirm.js';
import { h } from '../lib/dom.js';
import { day, money, oneOffName } from '../lib/format.js';
import { notice } from '../lib/notices.js';
import { badge, card } from '../lib/parts.js';
import { session } from '../lib/session.js';

/** @import {ContractFile, OneOff} from '../lib/types.js' */

/**
 * @param {OneOff} oneOff
 * @param {() => Promise<unknown>} refresh
 */
function remove(oneOff, refresh) {
  const { subscriptionContractId, billingAttemptId, variantId } = oneOff;
  const name = oneOffName(oneOff);
  /** @param {import('../lib/http.js').Mode} mode */
  const send = (mode) => removeOneOff(oneOff, mode);

  async function preview() {
    const { before, etag } = await readAndTry(() => listOneOffs(subscriptionContractId), send);
    const going = before.filter((each) => each.billingAttemptId === billingAttemptId && each.variantId === variantId);
    if (going.length === 0) {
      const content = notice('info', 'Nothing to remove', `${name} has already left order ${billingAttemptId}.`);
      return { content, isEmpty: true, isNews: true };
    }
    const content = h('p', '', `${going.map((each) => `${each.quantity} × ${oneOffName(each)}`).join(' and ')} ` +
      `leaves order ${billingAttemptId}. Other orders stay as they are. This cannot be undone.`);
    return { content, etag, isNews: going.find(({ id }) => id === oneOff.id)?.quantity !== oneOff.quantity };
  }

  return confirmChange({
    title: `Remove ${name}?`, action: 'Remove', preview, send, refresh, asks: 'reason',
    done: `Removed ${name} from order ${billingAttemptId}.`,
  });
}

/**
 * @param {ContractFile} file
 * @param {() => Promise<unknown>} changed
 */
export function ordersCard({ attempts, oneOffs, lockedOneOffs, summary }, changed) {
  /** @param {OneOff} oneOff */
  const oneOffRow = (oneOff) => h('div', 'item',
    h('span', 'grow', h('strong', '', oneOffName(oneOff)), h('small', '', `Variant ${oneOff.variantId}`)),
    h('span', 'amount', oneOff.price
      ? `${oneOff.quantity} × ${money(oneOff.price, summary.currencyCode)}` : `Quantity ${oneOff.quantity}`),
    lockedOneOffs.has(oneOff.id) ? badge(lockedOneOffs.get(oneOff.id) ?? '') : session.canWrite && h('button', {
      type: 'button',
      class: 'small',
      'aria-label': `Remove ${oneOffName(oneOff)} from order ${oneOff.billingAttemptId}`,
      click: () => remove(oneOff, changed),
    }, 'Remove'));

  // The API lists queued orders only, but one-offs of any.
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
