// The shop's activity log.
import { CONTRACT_ENTITY, listActivity } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { actor, describeEvent, EVENTS } from '../lib/events.js';
import { count, dayAndTime } from '../lib/format.js';
import { emptyState } from '../lib/notices.js';
import { choice, filters, pageHead, pager, paging, subjectLink, table } from '../lib/parts.js';

/** @param {import('../lib/types.js').Activity} activity */
function subject({ entityType, entityId }) {
  if (!entityId || entityType === 'SHOP') return 'The shop';
  if (entityType === 'CUSTOMER') return h('span', 'unbroken', `Customer ${entityId}`);
  return subjectLink(entityType === CONTRACT_ENTITY, entityId);
}

/** @param {import('../lib/types.js').Activity} activity */
const cells = (activity) => [
  describeEvent(activity),
  subject(activity),
  h('span', 'actor', actor(activity)),
  h('span', 'unbroken', dayAndTime(activity.createAt)),
];

/** @param {import('../lib/route.js').Route['query']} query */
export async function activityPage({ id, event }) {
  const { body: rows, totalCount } =
    await listActivity({ ...paging(), 'entityId.equals': id, 'eventType.equals': event });
  const empty = id || event || totalCount > 0
    ? emptyState('No event matches', 'Clear the filters to see the whole log.')
    : emptyState('Nothing has happened yet', 'Every removal and undo is recorded here.');
  return h('div', 'stack',
    pageHead('Activity', `${count(totalCount, 'event')}, newest first`),
    filters('Filter',
      h('input', {
        id: 'id', name: 'id', type: 'search', value: id, autocomplete: 'off', inputmode: 'numeric',
        pattern: '\\s*[1-9][0-9]{0,18}\\s*', title: 'Digits only',
        placeholder: 'Contract or group id', 'aria-label': 'Contract or group id',
      }),
      choice('event', 'Event', [['', 'Any event'],
        ...Object.entries(EVENTS).map(([type, { name }]) => /** @type {[string, string]} */ ([type, name]))])),
    rows.length > 0 ? table(['Event', 'On', 'By', 'When'], rows.map(cells)) : empty,
    pager(totalCount));
}
