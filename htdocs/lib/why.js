// The reason and the note that go into the history with a change.
import { h } from './dom.js';
import { session } from './session.js';

/** @typedef {{reason?: string, note?: string}} Why */

/** Some routes take the note in their address, which must stay within what servers accept. */
const MAX_NOTE_LENGTH = '500';

const reasons = () => session.features?.reasons ?? [];

/** @param {string} code one that the shop does not list is the text itself */
export const reasonLabel = (code) => reasons().find((each) => each.code === code)?.label ?? code;

/** @param {string | null} [chosen] */
export function reasonSelect(chosen) {
  const codes = new Set([...reasons().map(({ code }) => code), ...(chosen ? [chosen] : [])]);
  return h('select', { name: 'reason' }, h('option', { value: '' }, 'None given'),
    [...codes].map((code) => h('option', { value: code, selected: code === chosen }, reasonLabel(code))));
}

/** @param {boolean} [asksReason] the shop's reasons are for taking something off */
export function whyFields(asksReason = true) {
  const reason = reasonSelect();
  const note = h('input', { name: 'note', maxlength: MAX_NOTE_LENGTH, autocomplete: 'off', placeholder: 'For colleagues only' });
  return {
    element: h('div', 'why',
      asksReason && reasons().length > 0 && h('label', '', 'Reason', reason), h('label', '', 'Note', note)),
    /** @returns {Why} */
    read: () => ({ reason: reason.value || undefined, note: note.value.trim() || undefined }),
    clear() { reason.value = note.value = ''; },
  };
}
