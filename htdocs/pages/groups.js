// The list of subscription groups.
import { listGroups } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count, groupName } from '../lib/format.js';
import { emptyState } from '../lib/notices.js';
import { pageHead, table } from '../lib/parts.js';
import { address } from '../lib/route.js';

/** @param {import('../lib/types.js').Group} group */
const cells = (group) => [
  h('a', { class: 'row-link', href: address(`groups/${group.id}`) }, groupName(group)),
  group.id,
  group.productCount,
  group.productVariantCount,
];

export async function groupsPage() {
  const { body: groups } = await listGroups();
  return h('div', 'stack',
    pageHead('Groups', `${count(groups.length, 'group')} of products that can be subscribed to`),
    groups.length > 0
      ? table(['Group', 'Id', 'Products', 'Variants'], groups.map(cells))
      : emptyState('No groups yet', 'They appear here once the shop’s data has been imported.'));
}
