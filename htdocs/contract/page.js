// A contract's page: loading it, and keeping its parts in step after each change.
import { fill, h } from '../lib/dom.js';
import { count, day } from '../lib/format.js';
import { factList, pageHead, statusBadge } from '../lib/parts.js';
import { refresher } from '../lib/refresh.js';
import { discountsCard } from './discounts.js';
import { doubtsIn, doubtWatch } from './doubts.js';
import { loadFile } from './file.js';
import { historyCard } from './history.js';
import { linesCard } from './lines.js';
import { nextOrderCard } from './next-order.js';
import { ordersCard } from './orders.js';
import { ChangePanel } from './panel.js';
import { portalLinkButton } from './portal-link.js';

/** @import {ContractFile} from '../lib/types.js' */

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
      { back: ['contracts', 'Contracts'], aside: [statusBadge(contract.status), portalLinkButton(contract)] }),
    factList(facts),
  ];
}

/** @param {string} id */
export async function contractPage(id) {
  let file = await loadFile(id);
  const head = h('div', 'stack');
  const lines = h('div');
  const nextOrder = h('div', 'next-order');
  const rest = h('div', 'stack');
  const { refresh, trouble } = refresher(() => loadFile(id), (loaded) => {
    file = loaded;
    panel.setFile(file);
    draw();
  }, changed);
  const panel = new ChangePanel(file, async () => {
    await refresh();
    // Its ticks have changed even if the contract could not be read.
    if (trouble.hasChildNodes()) draw();
  });
  const doubts = doubtWatch(refresh, () => panel.endDoubt());

  function draw() {
    doubts.show(file);
    fill(head, heading(file));
    fill(lines, linesCard(file, panel.draft, () => panel.preview()));
    fill(nextOrder, nextOrderCard(file, changed));
    fill(rest, discountsCard(file, changed), ordersCard(file, changed), historyCard(file, changed));
  }

  /** After a change or a refusal outside the panel. */
  async function changed() {
    await refresh();
    panel.preview();
    return doubtsIn(file.summary).length > 0;
  }

  panel.lockWhileSending(lines, nextOrder, rest);
  draw();
  return h('div', 'stack', head, trouble, doubts.element, h('div', 'workspace', lines, h('div', 'side stack', panel.element, nextOrder), rest));
}
