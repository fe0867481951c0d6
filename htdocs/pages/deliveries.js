// The outbox: e-mail, webhooks and work still to be done in Shopify.
import { discardDelivery, listDeliveries, retryDelivery } from '../lib/api.js';
import { confirmChange } from '../lib/confirm.js';
import { fill, focusOn, h } from '../lib/dom.js';
import { count, dayAndTime, messageName } from '../lib/format.js';
import { ApiError, newIdempotencyKey, settle } from '../lib/http.js';
import { emptyState, errorNotice, toast } from '../lib/notices.js';
import { choice, filters, pageHead, pager, paging, statusBadge, subjectLink, table } from '../lib/parts.js';
import { detail } from '../lib/reasons.js';
import { refresher } from '../lib/refresh.js';

/** @import {Delivery} from '../lib/types.js' */
/** @typedef {{messages: HTMLElement, refresh: () => Promise<void>}} Page */

/**
 * @param {Delivery} delivery
 * @param {Page} page
 */
function retryControl(delivery, { messages, refresh }) {
  async function retry() {
    const reply = await settle(retryDelivery(delivery.id, { idempotencyKey: newIdempotencyKey() }));
    await refresh();
    fill(messages, reply instanceof ApiError &&
      errorNotice(`Delivery ${delivery.id} ${reply.isInconclusive ? 'may not have been' : 'was not'} retried`, reply));
    if (reply instanceof ApiError) messages.scrollIntoView({ block: 'nearest' });
    else toast(`Delivery ${delivery.id} is queued again.`);
    if (document.activeElement === document.body) focusOn(document.querySelector('h1'), { preventScroll: true });
  }
  return h('button', {
    id: `retry-${delivery.id}`, type: 'button', class: 'small', 'aria-label': `Retry delivery ${delivery.id}`, click: retry,
  }, 'Retry');
}

/** @param {Delivery} delivery */
function headline(delivery) {
  const [kind, topic] = messageName(delivery);
  return [h('strong', '', kind), `: ${topic}`];
}

/**
 * @param {Delivery} delivery
 * @param {Page} page
 */
function discardControl({ id }, { refresh }) {
  /** @param {import('../lib/http.js').Mode} mode */
  const send = (mode) => discardDelivery(id, mode);

  async function preview() {
    const { body } = await send({ dryRun: true });
    return {
      content: [
        h('p', '', headline(body),
          body.contractId && `, about contract ${body.contractId}`, body.groupId && `, about group ${body.groupId}`),
        h('p', 'muted', 'It will never be sent, and its content is deleted. This cannot be undone.'),
      ],
    };
  }

  const click = () => confirmChange({
    title: `Discard delivery ${id}?`, action: 'Discard', preview, send, refresh, done: `Delivery ${id} is discarded.`,
  });
  return h('button', { id: `discard-${id}`, type: 'button', class: 'small', 'aria-label': `Discard delivery ${id}…`, click }, 'Discard…');
}

/**
 * @param {Delivery} delivery
 * @param {Page} page
 */
function cells(delivery, page) {
  const { kind, status, lastError, nextAttemptAt, contractId, groupId = '' } = delivery;
  const isOpen = status === 'pending' || status === 'failed';
  const problem = status !== 'delivered' && lastError;
  return [
    [h('div', '', headline(delivery)),
      kind === 'webhook' && h('small', '', delivery.destination),
      problem && h('small', 'problem', 'The last attempt failed.', detail(problem))],
    contractId || groupId ? subjectLink(Boolean(contractId), contractId ?? groupId) : 'The shop',
    h('span', 'unbroken', dayAndTime(delivery.createdAt)),
    [statusBadge(status), h('small', 'unbroken', count(delivery.attempts, 'attempt')),
      problem && nextAttemptAt && h('small', 'unbroken', `Next ${dayAndTime(nextAttemptAt)}`)],
    isOpen && h('div', 'row',
      (status === 'failed' || problem) && retryControl(delivery, page), discardControl(delivery, page)),
  ];
}

/** @param {import('../lib/route.js').Route['query']} query */
export async function deliveriesPage({ status }) {
  const query = { ...paging(), status };
  const messages = h('div');
  const list = h('div', 'stack');
  const { refresh, trouble } = refresher(() => listDeliveries(query), draw);

  /** @param {import('../lib/http.js').Reply<Delivery[]>} reply */
  function draw({ body: rows, totalCount }) {
    const empty = status || totalCount > 0
      ? emptyState('No delivery matches', 'Choose another status to see the rest.')
      : emptyState('Nothing is waiting', 'Deliveries that are pending or have failed appear here.');
    fill(list,
      rows.length > 0
        ? table(['Message', 'About', 'Created', 'Status', 'Action'], rows.map((row) => cells(row, { messages, refresh })))
        : empty,
      pager(totalCount));
  }

  draw(await listDeliveries(query));
  return h('div', 'stack',
    pageHead('Deliveries', 'E-mail to customers, webhooks and tasks for Shopify'),
    filters('Refresh', choice('status', 'Status',
      [['', 'Pending or failed'], ['failed', 'Failed'], ['pending', 'Pending'], ['delivered', 'Delivered'],
        ['discarded', 'Discarded']])),
    trouble, messages, list);
}
