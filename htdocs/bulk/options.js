// A job's options: as fields of the form, and as a summary of what was asked.
import { h } from '../lib/dom.js';
import { count, dayAndTime, words } from '../lib/format.js';
import { card, CONTRACT_STATUSES, factList, option } from '../lib/parts.js';
import { address } from '../lib/route.js';
import { session } from '../lib/session.js';
import { reasonLabel, reasonSelect } from '../lib/why.js';
import { targetCode, targetsOf } from './targets.js';

/** @import {Child} from '../lib/dom.js' */
/** @import {JobRequest} from './types.js' */
/** @typedef {Omit<JobRequest, 'variantIds' | 'productIds' | 'skus' | 'contractIdCount'>} Options */
/** @typedef {'removeDiscount' | 'oneOffs' | 'groups' | 'overrideRules' | 'keepShipping' | 'mail'} Switch */

/** @type {Options} */
export const DEFAULT_OPTIONS = {
  statuses: ['active', 'paused', 'failed'], billingBefore: null, lastLine: 'skip',
  overrideRules: false, removeDiscount: true, oneOffs: true, groups: false, keepShipping: false, mail: true, note: null, reason: null,
};

/** @type {Record<Switch, [string, string]>} Each one's label and hint. */
const SWITCHES = {
  removeDiscount: ['Drop unused discounts', 'Those that covered only the removed lines.'],
  oneOffs: ['Take it off coming orders too', 'Where it was added as a one-off. Those cannot be put back.'],
  groups: ['Take it out of every group too', 'So that nobody new subscribes. This cannot be undone.'],
  overrideRules: ['Override commitments and box sizes', 'For a recall. A contract still keeps its last line.'],
  keepShipping: ['Keep shipping as it is', 'Otherwise a smaller order may lose free shipping.'],
  mail: ['E-mail the customers', 'One e-mail for each contract that changes.'],
};

const LAST_LINE = {
  skip: ['Skip the contract', 'It keeps the product, and is billed as before.'],
  pause: ['Pause the contract', 'It keeps its lines, and is not billed until it is resumed.'],
};

/** @param {string} status */
const statusName = (status) => (status === 'other' ? 'Any other' : words(status));

const offeredSwitches = () => /** @type {Switch[]} */ (Object.keys(SWITCHES)).filter((name) =>
  ((name !== 'overrideRules' && name !== 'keepShipping') || session.features?.ownRules) && (name !== 'mail' || session.features?.ownMail));

/** @type {(legend: string, content: Child) => HTMLElement} */
const fieldset = (legend, content) => h('fieldset', 'stack tight', h('legend', '', legend), content);

/** @param {string} time */
function localDate(time) {
  const date = new Date(time);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

/**
 * A follow-up starts from the earlier options, widened to reach what those left out.
 * @param {import('./types.js').Job} job
 * @returns {Options}
 */
export const followUpOptions = ({ request, check }) => ({
  ...request,
  statuses: [...request.statuses, ...DEFAULT_OPTIONS.statuses, ...(check?.reasons.UNKNOWN_STATUS ? ['other'] : [])],
  billingBefore: null,
  oneOffs: true,
});

/** @param {Options} initial */
export function scopeFields({ statuses, billingBefore }) {
  return [
    fieldset('With the status', h('div', 'inline-options', [...CONTRACT_STATUSES, 'other'].map((value) =>
      option(h('input', { type: 'checkbox', name: 'statuses', value, checked: statuses.includes(value) }), statusName(value))))),
    h('label', 'field', 'Only if next billed before',
      h('input', { type: 'date', name: 'billingBefore', max: '9999-12-31', value: billingBefore && localDate(billingBefore) })),
  ];
}

/** @param {Options} initial */
export function optionFields(initial) {
  const note = h('textarea', { name: 'note', rows: '3', maxlength: '1000', disabled: !initial.mail }, initial.note);
  const switches = offeredSwitches().map((name) => {
    const box = h('input', { type: 'checkbox', name, checked: initial[name] });
    if (name === 'mail') box.addEventListener('change', () => { note.disabled = !box.checked; });
    return option(box, ...SWITCHES[name]);
  });
  return [
    fieldset('If no recurring line would remain', Object.entries(LAST_LINE).map(([value, [label, hint]]) =>
      option(h('input', { type: 'radio', name: 'lastLine', value, checked: value === initial.lastLine }), label, hint))),
    h('div', 'stack tight divided', switches),
    h('label', 'field', 'Reason, for each contract’s history', reasonSelect(initial.reason)),
    session.features?.ownMail && h('label', 'field', 'Note in the e-mail', note),
  ];
}

/**
 * The request's members for the fields above. What the shop does not offer is left out.
 * @param {HTMLFormElement} form
 */
export function readOptions(form) {
  const data = new FormData(form);
  const day = data.get('billingBefore');
  return {
    statuses: data.getAll('statuses'),
    // The day begins where the person is, as do the dates that the console shows.
    billingBefore: day ? new Date(`${day}T00:00`).toISOString() : undefined,
    lastLine: data.get('lastLine'),
    // Null, where nothing would leave a follow-up with the earlier job's.
    reason: data.get('reason') || null,
    note: String(data.get('note') ?? '').trim() || null,
    ...Object.fromEntries(offeredSwitches().map((name) => [name, data.has(name)])),
  };
}

/**
 * @param {JobRequest} request
 * @param {Child} aside
 */
export function requestCard(request, aside) {
  return card('Request', aside, h('div', 'padded request', factList([
    ['Follows up', request.followUpOf && h('a', { href: address(`bulk-removals/${request.followUpOf}`) }, `Bulk removal ${request.followUpOf}`)],
    ['Takes off', targetsOf(request).map(targetCode).join(', ')],
    ['Only from', request.onlyGroups && 'Groups'],
    ['Contracts with the status', !request.onlyGroups && request.statuses.map(statusName).join(', ')],
    ['Only from a list of', request.contractIdCount !== '0' && count(request.contractIdCount, 'contract id')],
    ['Only if next billed before', request.billingBefore && dayAndTime(request.billingBefore)],
    ['If no recurring line would remain', LAST_LINE[request.lastLine][0]],
    ['Options', offeredSwitches().map((name) => h('div', 'switch', SWITCHES[name][0], ' ', h('b', '', request[name] ? 'Yes' : 'No')))],
    ['Reason', request.reason && reasonLabel(request.reason)],
    ['Note in the e-mail', request.note],
  ])));
}
