// What a job would do, and has done, in figures. Each is a link to the rows behind it.
import { h } from '../lib/dom.js';
import { count, isZero, money } from '../lib/format.js';
import { card, table } from '../lib/parts.js';
import { address } from '../lib/route.js';
import { isReasonToSkip, OUTCOMES, plainReason } from './wording.js';

/** @import {Child} from '../lib/dom.js' */
/** @import {Job, Outcome} from './types.js' */
/** @typedef {'expected' | 'actual'} View */

const ALWAYS_SHOWN = ['REMOVED', 'PAUSED', 'SKIPPED'];
const MONEY_HEADINGS = {
  expected: 'Recurring revenue, for one billing of each contract that changes',
  actual: 'Recurring revenue, for one billing of each contract that changed',
  restored: 'Recurring revenue that the restore brought back',
};

/**
 * @param {Job} job
 * @param {string} part tells apart two links with the same filter
 * @param {Record<string, string>} filter
 * @param {string} className
 * @param {...Child} content
 */
function rowsLink(job, part, filter, className, ...content) {
  const id = [part, ...Object.values(filter)].join('-');
  return h('a', { id, class: className, href: address(`bulk-removals/${job.id}`, filter) }, ...content);
}

/**
 * @param {Job} job
 * @param {View} view
 */
function outcomeTiles(job, view) {
  const counts = job.counts[view];
  const shown = /** @type {Outcome[]} */ (Object.keys(OUTCOMES)).filter((outcome) =>
    counts[outcome] !== '0' || (ALWAYS_SHOWN.includes(outcome) && (outcome !== 'PAUSED' || job.request.lastLine === 'pause')));
  return h('div', 'padded tiles', shown.map((outcome) =>
    rowsLink(job, view, { [view === 'expected' ? 'expected' : 'outcome']: outcome }, 'tile',
      h('strong', outcome === 'FAILED' ? 'problem' : '', counts[outcome]), ' ', OUTCOMES[outcome][view])));
}

/**
 * The rows are filtered by an expected code only together with its outcome, which the job does not give.
 * @param {Job} job
 * @param {string} code
 */
const expectedFor = (job, code) => (job.counts.expected.FAILED === '0' || isReasonToSkip(code) ? 'SKIPPED' : 'FAILED');

/**
 * @param {Job} job
 * @param {View} view
 */
function reasonList(job, view) {
  const reasons = Object.entries(job.reasons[view])
    .sort(([code, rows], [otherCode, otherRows]) => Number(otherRows) - Number(rows) || code.localeCompare(otherCode));
  return h('div', '', reasons.length > 0 && h('h3', 'subhead', 'Why contracts are left as they are'),
    reasons.map(([code, rows]) =>
      rowsLink(job, view, view === 'expected' ? { expected: expectedFor(job, code), code } : { code }, 'item reason',
        h('span', 'grow', plainReason(code)), ' ', h('strong', '', rows))));
}

/**
 * @param {Job} job
 * @param {View | 'restored'} view
 */
function moneyTable(job, view) {
  const pauses = job.request.lastLine === 'pause';
  const rows = job.money.filter((entry) => !Object.values(entry[view]).every(isZero)).map(({ currencyCode, [view]: sums }) => [
    rowsLink(job, view, { currencyCode }, '', currencyCode),
    money(sums.before, currencyCode),
    money(sums.after, currencyCode),
    h('strong', '', money(sums.change, currencyCode)),
    ...(pauses ? [money(sums.paused, currencyCode)] : []),
  ]);
  const columns = ['Currency', 'Before', 'After', 'Change', ...(pauses ? [view === 'restored' ? 'Resumed' : 'Paused'] : [])];
  return h('div', 'sums', rows.length > 0 && [h('h3', 'subhead', MONEY_HEADINGS[view]), table(columns, rows)]);
}

/** @param {Job} job */
export function previewCard(job) {
  const { total } = job.counts;
  return card(job.estimate ? 'Preview (an estimate)' : 'Preview',
    h('small', '', `${count(total, 'contract')} found${job.stage === 'preview' && job.state !== 'ready' ? ' so far' : ''}`),
    outcomeTiles(job, 'expected'), reasonList(job, 'expected'), moneyTable(job, 'expected'));
}

/** @param {Job} job */
export function resultCard(job) {
  const { total, pending, actual } = job.counts;
  if (Object.values(actual).every(isZero)) return null;
  return card('Result',
    h('small', '', [pending !== '0' && `${pending} of ${total} not yet run`,
      job.mail.queued !== '0' && `${count(job.mail.queued, 'e-mail')} queued`].filter(Boolean).join(' · ')),
    outcomeTiles(job, 'actual'), reasonList(job, 'actual'), moneyTable(job, 'actual'), moneyTable(job, 'restored'));
}
