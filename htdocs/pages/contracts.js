// Finding a contract.
import { listContracts } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count, day, lineName, words } from '../lib/format.js';
import { emptyState } from '../lib/notices.js';
import {
  choice, CONTRACT_STATUSES, customerCell, filters, pageHead, pager, paging, statusBadge, table,
} from '../lib/parts.js';
import { address } from '../lib/route.js';
import { listIn } from '../lib/shapes.js';

const LINES_NAMED = 3;

/**
 * Digits are an id if there is such a contract, and otherwise part of a name or an e-mail address.
 * @param {string} text
 * @param {string | undefined} status
 */
async function search(text, status) {
  const common = { ...paging(), status };
  const id = /^(?:gid:\/\/shopify\/SubscriptionContract\/)?([1-9]\d*)$/.exec(text)?.[1];
  if (id && BigInt(id) < 2n ** 63n) {
    const byId = await listContracts({ ...common, subscriptionContractId: id });
    if (byId.totalCount > 0) return byId;
  }
  return listContracts({ ...common, customerName: text });
}

/** @param {import('../lib/types.js').ContractRow} row */
function cells(row) {
  const id = row.subscriptionContractId;
  const names = listIn(row.contractDetailsJSON).map(lineName);
  return [
    h('a', { class: 'row-link unbroken', href: address(`contracts/${id}`) }, id),
    customerCell(row),
    [names.slice(0, LINES_NAMED).join(', '),
      names.length > LINES_NAMED && h('span', 'muted', ` and ${names.length - LINES_NAMED} more`)],
    h('span', 'unbroken', day(row.nextBillingDate)),
    statusBadge(row.status),
  ];
}

/** @param {import('../lib/route.js').Route['query']} query */
export async function contractsPage({ q = '', status }) {
  const { body: rows, totalCount } = await search(q, status);
  const empty = q || status || totalCount > 0
    ? emptyState('No contract matches', 'Try the whole id, or part of the name or e-mail address.')
    : emptyState('No contracts yet', 'They appear here once the shop’s data has been imported.');
  return h('div', 'stack',
    pageHead('Contracts', count(totalCount, 'contract') + (q || status ? ' found' : '')),
    filters('Search',
      h('input', {
        id: 'q', name: 'q', type: 'search', value: q, autocomplete: 'off',
        placeholder: 'Contract id, name or e-mail', 'aria-label': 'Contract id, name or e-mail',
      }),
      choice('status', 'Status', [['', 'Any status'],
        ...CONTRACT_STATUSES.map((value) => /** @type {[string, string]} */ ([value, words(value)]))])),
    rows.length > 0 ? table(['Contract', 'Customer', 'Lines', 'Next billing', 'Status'], rows.map(cells)) : empty,
    pager(totalCount));
}
