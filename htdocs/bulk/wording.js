// A job's states, outcomes and codes in plain words.
import { h } from '../lib/dom.js';
import { words } from '../lib/format.js';
import { notice } from '../lib/notices.js';
import { badge } from '../lib/parts.js';
import { reason } from '../lib/reasons.js';
import { targetCode, targetsOf } from './targets.js';

/** @import {Job, Outcome, State} from './types.js' */

const PRODUCTS_NAMED = 3;

/** @type {Record<State, string>} */
const STATE_TONES = {
  previewing: 'info', ready: 'info', scheduled: 'warn', running: 'info',
  stopped: 'warn', done: 'good', restoring: 'info', restored: 'good',
};

/** @type {Record<Outcome, {expected: string, actual: string, tone: string}>} */
export const OUTCOMES = {
  REMOVED: { expected: 'To lose the product', actual: 'Lost the product', tone: 'good' },
  PAUSED: { expected: 'To be paused', actual: 'Paused', tone: 'warn' },
  SKIPPED: { expected: 'To be skipped', actual: 'Skipped', tone: '' },
  GONE: { expected: 'No longer matching', actual: 'No longer matched', tone: '' },
  FAILED: { expected: 'Likely to fail', actual: 'Failed', tone: 'bad' },
  RESTORED: { expected: 'To be restored', actual: 'Restored', tone: 'info' },
  UNKNOWN: { expected: 'Outcome unknown', actual: 'Outcome unknown', tone: 'warn' },
};

const REASONS = new Map([
  ['LAST_RECURRING_LINE', 'No recurring line would remain'],
  ['MIN_CYCLES_NOT_MET', 'The customer is still committed to it'],
  ['BOX_BELOW_MINIMUM', 'Its box would be too small'],
  ['BOX_ABOVE_MAXIMUM', 'Its box would be too large'],
  ['ALREADY_PAUSED', 'It is paused already, and has nothing else'],
  ['SKIPPED_IN_PREVIEW', 'The preview skipped it'],
  ['CONTRACT_ENDED', 'It is cancelled or expired'],
  ['STATUS_CHANGED', 'Someone else has changed its status'],
  ['HAS_VARIANT_AGAIN', 'It has the product again'],
  ['ALREADY_BILLED', 'It lost only one-time lines, and has been billed'],
  ['CURRENCY_CHANGED', 'It is now in another currency'],
  ['CUSTOMER_CHANGED', 'It is no longer the same customer’s'],
  ['CUSTOMER_ERASED', 'The customer’s data has been erased'],
  ['ALREADY_RESTORED', 'It has been put back already'],
  ['PRODUCT_WITHDRAWN', 'A later bulk removal has withdrawn the product'],
  ['QUANTITY_CHANGED', 'Its quantity has changed since'],
  ['PRICE_UNKNOWN', 'Its price cannot be worked out any more'],
  ['ORDER_CLOSED', 'It is being billed at this moment'],
  ['UNDO_UNAVAILABLE', 'What it lost cannot be added back'],
]);

/** @param {string} code */
export const isReasonToSkip = (code) => REASONS.has(code);

/**
 * @param {string} code
 * @param {string | null} [otherwise] for a code that has no words here
 */
export const plainReason = (code, otherwise) => REASONS.get(code) ?? (otherwise || reason({ code }) || words(code));

/** @param {Job} job */
export const stateBadge = ({ state, counts: { actual }, check }) => h('span', 'row', badge(words(state), STATE_TONES[state]),
  check && Object.keys(check.reasons).length > 0 && badge('Some still have it', 'warn'),
  actual.FAILED !== '0' && badge(`${actual.FAILED} failed`, 'bad'), actual.UNKNOWN !== '0' && badge(`${actual.UNKNOWN} unknown`, 'warn'));

/** @param {Job} job */
export function productNames({ titles, request }) {
  const names = titles.length > 0 ? titles : targetsOf(request).map(targetCode);
  return names.slice(0, PRODUCTS_NAMED).join(', ') + (names.length > PRODUCTS_NAMED ? ' and more' : '');
}

/** @param {Job} job */
export const author = ({ createdBy }) => createdBy ?? 'the command line';

export function estimateNotice() {
  return notice('info', 'The preview is an estimate',
    'Appstle decides, sets the prices and e-mails the customers. What is removed cannot be restored.');
}
