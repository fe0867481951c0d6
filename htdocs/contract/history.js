// A contract's latest changes, a sentence each.
import { h } from '../lib/dom.js';
import { tellChange } from '../lib/events.js';
import { dayAndTime } from '../lib/format.js';
import { card } from '../lib/parts.js';
import { address } from '../lib/route.js';
import { session } from '../lib/session.js';
import { offerPutBack, waysBack } from './put-back.js';

/**
 * @param {import('../lib/types.js').ContractFile} file
 * @param {() => Promise<unknown>} changed
 */
export function historyCard(file, changed) {
  const { id, history, lastRemoval } = file;
  if (history.length === 0) return card('History', null, h('p', 'item muted', 'No changes yet.'));
  const rows = history.map((change, index) => {
    const ways = session.canWrite && change.isTaking ? waysBack(file, change.removalId, change === lastRemoval) : [];
    return h('div', 'item',
      h('div', { class: 'grow', id: `change-${index}` }, tellChange(change.rows), h('small', '', dayAndTime(change.rows[0].createAt))),
      ways.length > 0 && h('button', {
        type: 'button', class: 'small', 'aria-describedby': `change-${index}`, click: () => offerPutBack(change.removalId, ways, file, changed),
      }, 'Put back…'));
  });
  return card('History', h('a', { href: address('activity', { id }) }, 'All activity'), rows);
}
