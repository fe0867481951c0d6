// The outbox: e-mail, webhooks and work still to be done in Shopify.
import { discardDelivery, listDeliveries, retryDelivery } from '../lib/api.js';
import { confirmChange } from '../lib/confirm.js';
import { fill, h } from '../lib/dom.js';
import { count, dayAndTime } from '../lib/format.js';
import { ApiError, newIdempotencyKey, settle } from '../lib/http.js';
import { emptyState, errorNotice, toast } from '../lib/notices.js';
import { choice, filters, pageHead, pager, paging, statusBadge, subjectLink, table } from '../lib/parts.js';
import { reloadPage } from '../lib/route.js';

/** @import {Delivery} from '../lib/types.js' */

const KINDS = new Map([['mail', 'E-mail'], ['webhook', 'Webhook'], ['shopify', 'Shopify task']]);
const LETTERS = new Map([
  ['mail.removed', 'Lines removed'], ['mail.restored', 'Lines restored'],
  ['mail.paused', 'Subscription paused'], ['mail.resumed', 'Subscription resumed'],
]);

/**
 * @param {Delivery} delivery
 * @param {HTMLElement} messages
 */
function retryControl(delivery, messages) {
  const button = h('button', {
    id: `retry-${delivery.id}`, type: 'button', class: 'small', 'aria-label': `Retry delivery ${delivery.id}`,
  }, 'Retry');
  button.addEventListener('click', async () => {
    const reply = await settle(retryDelivery(delivery.id, { idempotencyKey: newIdempotencyKey() }));
    if (reply instanceof ApiError) {
      fill(messages, errorNotice(`Delivery ${delivery.id} was not retried`, reply));
      messages.scrollIntoView({ block: 'nearest' });
      return;
    }
    toast(`Delivery ${delivery.id} is queued again.`);
    reloadPage();
  });
  return button;
}

/** @param {Delivery} delivery */
const messageName = ({ kind, eventType }) =>
  [h('strong', '', KINDS.get(kind) ?? kind), `: ${LETTERS.get(eventType) ?? eventType}`];

/** @param {Delivery} delivery */
function discardControl(delivery) {
  const button = h('button', {
    id: `discard-${delivery.id}`, type: 'button', class: 'small', 'aria-label': `Discard delivery ${delivery.id}…`,
  }, 'Discard…');
  button.addEventListener('click', async () => {
    const outcome = await confirmChange({
      title: `Discard delivery ${delivery.id}?`,
      action: 'Discard',
      send: (mode) => discardDelivery(delivery.id, mode),
      describe: () => ({
        content: [
          h('p', '', messageName(delivery),
            delivery.contractId && `, about contract ${delivery.contractId}`,
            delivery.groupId && `, about group ${delivery.groupId}`),
          h('p', 'muted', 'It will never be sent, and its content is deleted. This cannot be undone.'),
        ],
      }),
    });
    if (outcome === 'made') toast(`Delivery ${delivery.id} is discarded.`);
    if (outcome !== 'not made') reloadPage();
  });
  return button;
}

/**
 * @param {Delivery} delivery
 * @param {HTMLElement} messages
 */
function cells(delivery, messages) {
  const { kind, status, lastError, nextAttemptAt, contractId, groupId = '' } = delivery;
  const isOpen = status === 'pending' || status === 'failed';
  const problem = status !== 'delivered' && lastError;
  return [
    [h('div', '', messageName(delivery)),
      kind === 'webhook' && h('small', '', delivery.destination),
      problem && h('small', 'problem', problem)],
    contractId || groupId ? subjectLink(Boolean(contractId), contractId ?? groupId) : 'The shop',
    h('span', 'unbroken', dayAndTime(delivery.createdAt)),
    [statusBadge(status), h('small', 'unbroken', count(delivery.attempts, 'attempt')),
      problem && nextAttemptAt && h('small', 'unbroken', `Next ${dayAndTime(nextAttemptAt)}`)],
    isOpen && h('div', 'row',
      (status === 'failed' || problem) && retryControl(delivery, messages), discardControl(delivery)),
  ];
}

/** @param {import('../lib/route.js').Route['query']} query */
export async function deliveriesPage({ status }) {
  const { body: rows, totalCount } = await listDeliveries({ ...paging(), status });
  const messages = h('div');
  const empty = status || totalCount > 0
    ? emptyState('No delivery matches', 'Choose another status to see the rest.')
    : emptyState('Nothing is waiting', 'Deliveries that are pending or have failed appear here.');
  return h('div', 'stack',
    pageHead('Deliveries', 'E-mail to customers, webhooks and tasks for Shopify'),
    filters('Refresh', choice('status', 'Status',
      [['', 'Pending or failed'], ['failed', 'Failed'], ['pending', 'Pending'], ['delivered', 'Delivered'],
        ['discarded', 'Discarded']])),
    messages,
    rows.length > 0
      ? table(['Message', 'About', 'Created', 'Status', 'Action'], rows.map((row) => cells(row, messages)))
      : empty,
    pager(totalCount));
}
