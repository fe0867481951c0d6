// A contract's page: loading it, and keeping its parts in step after each change.
import * as api from '../lib/api.js';
import { fill, focusOn, h } from '../lib/dom.js';
import { count, day } from '../lib/format.js';
import { ApiError, revisionOf, settle } from '../lib/http.js';
import { errorNotice, retryButton } from '../lib/notices.js';
import { factList, pageHead, statusBadge } from '../lib/parts.js';
import { discountsCard } from './discounts.js';
import { historyCard } from './history.js';
import { linesCard } from './lines.js';
import { ordersCard } from './orders.js';
import { RemovalPanel } from './panel.js';

/** @import {ContractFile} from '../lib/types.js' */

const HISTORY_SIZE = '5';

/**
 * @param {string} id
 * @returns {Promise<ContractFile>}
 */
async function load(id, triesLeft = 3) {
  // Alone and first: in a Shopify shop this is what fetches a contract that is not yet known.
  const contract = await api.getContract(id);
  const [summary, rows, attempts, oneOffs, history] = await Promise.all([
    api.getSummary(id),
    api.listContracts({ subscriptionContractId: id }),
    api.listQueuedAttempts(id),
    api.listOneOffs(id),
    api.listActivity({ 'entityId.equals': id, 'entityType.equals': api.CONTRACT_ENTITY, size: HISTORY_SIZE }),
  ]);
  const revision = revisionOf(contract);
  // Lines of one revision must never stand over the totals of another.
  if (revision !== revisionOf(summary)) {
    if (triesLeft > 1) return load(id, triesLeft - 1);
    throw new ApiError(0, { message: 'The contract keeps changing while it is being read.' });
  }
  return {
    id, revision, contract: contract.body, summary: summary.body, row: rows.body[0],
    attempts: attempts.body, oneOffs: oneOffs.body, history: history.body,
  };
}

/** @param {import('../lib/types.js').Contract} contract */
function frequency({ billingPolicy }) {
  if (!billingPolicy?.interval) return '—';
  const unit = String(billingPolicy.interval).toLowerCase();
  const times = billingPolicy.intervalCount ?? '1';
  return `Every ${times === '1' ? unit : count(times, unit)}`;
}

/** @param {ContractFile} file */
function heading({ id, contract, summary, row }) {
  const method = /^SubscriptionDeliveryMethod(\w+)$/.exec(
    contract.deliveryMethod?.__typename ?? contract.deliveryMethod?.get__typename ?? '')?.[1];
  /** @type {[string, string | null | undefined][]} */
  const facts = [
    ['Billing', frequency(contract)],
    ['Next billing', day(contract.nextBillingDate)],
    ['Cycle', summary.currentCycle],
    ['Delivery', method?.replace('LocalDelivery', 'Local delivery')],
    ['Note', contract.note],
  ];
  return [
    pageHead(`Contract ${id}`, `${row?.customerName ?? 'No name'} · ${row?.customerEmail ?? 'No e-mail address'}`,
      { back: ['contracts', 'Contracts'], aside: statusBadge(contract.status) }),
    factList(facts),
  ];
}

/** @param {string} id */
export async function contractPage(id) {
  let file = await load(id);
  let latestLoad = 0;
  const head = h('div', 'stack');
  const trouble = h('div');
  const lines = h('div');
  const rest = h('div', 'stack');
  const panel = new RemovalPanel(file, refresh);

  function draw() {
    fill(head, heading(file));
    fill(lines, linesCard(file, panel.selection, () => panel.preview()));
    fill(rest, discountsCard(file, changed), ordersCard(file, changed), historyCard(file, changed));
  }

  async function refresh() {
    const thisLoad = ++latestLoad;
    const loaded = await settle(load(id));
    if (thisLoad !== latestLoad) return;
    if (loaded instanceof ApiError) {
      fill(trouble, errorNotice('This page may be out of date', loaded, retryButton(changed)));
    } else {
      file = loaded;
      fill(trouble);
      panel.setFile(file);
    }
    draw();
  }

  /** After a change made outside the panel, whose button is now gone. */
  async function changed() {
    await refresh();
    if (document.activeElement === document.body) focusOn(head.querySelector('h1'));
    panel.preview();
  }

  panel.lockWhileSending(lines, rest);
  draw();
  return h('div', 'stack', head, trouble, h('div', 'workspace', lines, h('div', 'side', panel.element), rest));
}
