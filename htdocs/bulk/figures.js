// What a job would do, and has done, in figures. Each is a link to the rows behind it.
import { h } from '../lib/dom.js';
import { count, isZero, money } from '../lib/format.js';
import { isUnknownOutcome } from '../lib/http.js';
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
 * The job does not give a code's outcome, though the rows are filtered by an expected code only together with that.
 * @param {Job} job
 * @param {View} view
 * @param {string} code
 */
const isSkip = (job, view, code) => job.counts[view].FAILED === '0' || isReasonToSkip(code);

/**
 * @param {Job} job
 * @param {View} view
 */
function reasonList(job, view) {
  // An unknown outcome has its own figure, and is no reason.
  const reasons = Object.entries(job.reasons[view]).filter(([code]) => !isUnknownOutcome(code))
    .sort(([code, rows], [otherCode, otherRows]) => Number(otherRows) - Number(rows) || code.localeCompare(otherCode));
  /** @type {(heading: string, listed: [string, string][]) => Child} */
  const part = (heading, listed) => listed.length > 0 && [h('h3', 'subhead', heading), ...listed.map(([code, rows]) =>
    rowsLink(job, view, view === 'expected' ? { expected: isSkip(job, view, code) ? 'SKIPPED' : 'FAILED', code } : { code },
      'item reason', h('span', 'grow', plainReason(code)), ' ', h('strong', '', rows)))];
  const skips = reasons.filter(([code]) => isSkip(job, view, code));
  return h('div', '', part('Why contracts are left as they are', skips),
    part(view === 'expected' ? 'Why contracts may fail' : 'Why contracts failed', reasons.filter((each) => !skips.includes(each))));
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
