// A contract's latest events.
import { h } from '../lib/dom.js';
import { actor, describeEvent } from '../lib/events.js';
import { dayAndTime } from '../lib/format.js';
import { parseExact } from '../lib/json.js';
import { card } from '../lib/parts.js';
import { address } from '../lib/route.js';
import { session } from '../lib/session.js';
import { offerUndo } from './undo.js';

/**
 * @param {import('../lib/types.js').ContractFile} file
 * @param {() => Promise<unknown>} changed
 */
export function historyCard(file, changed) {
  const { id, history, lastRemoval } = file;
  if (history.length === 0) return card('History', null, h('p', 'item muted', 'No changes yet.'));
  const rows = history.map((activity) => h('div', 'item',
    h('div', 'grow', describeEvent(activity), h('small', '', `${dayAndTime(activity.createAt)} by ${actor(activity)}`)),
    session.canWrite && session.features?.undo && activity === lastRemoval && h('button', {
      type: 'button',
      class: 'small',
      click: () => offerUndo(parseExact(activity.additionalInfo).removalId, file, changed),
    }, 'Undo…')));
  return card('History', h('a', { href: address('activity', { id }) }, 'All activity'), rows);
}
