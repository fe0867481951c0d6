// Where a job stands: a sentence, its progress, and what is in its way.
import { h } from '../lib/dom.js';
import { count, dayAndTime } from '../lib/format.js';
import { notice } from '../lib/notices.js';
import { explanation } from '../lib/reasons.js';
import { address } from '../lib/route.js';
import { remainingInWords } from './check.js';
import { plainWarnings } from './warnings.js';
import { estimateNotice } from './wording.js';

/** @import {Job} from './types.js' */

/** @param {Job} job */
export const isWorking = ({ state }) => state === 'previewing' || state === 'running' || state === 'restoring';

/**
 * A job that changed no contract still keeps its product from being put back, until it is restored.
 * @param {Job} job
 */
export const onlyLifts = ({ counts, stage }) => stage !== 'restore' && counts.restorable === '0';

/**
 * @param {Job} job
 * @param {import('./types.js').Action} action
 */
export const offers = (job, action) => job.actions.includes(action) && (action !== 'restore' || !onlyLifts(job) || job.state === 'done');

/** @param {Job} job */
export const hasDoubt = ({ counts }) => counts.actual.UNKNOWN !== '0';

/**
 * The contracts that starting a finished job may take again.
 * @param {Job['counts']} counts
 */
export const retriedCount = ({ actual }) => Number(actual.FAILED) + Number(actual.UNKNOWN);

/** @param {Job} job */
function whyStopped({ stage, counts }) {
  if (stage === 'preview') return 'The preview was stopped, so this cannot be started.';
  if (stage === 'restore') return `The restore has stopped, with ${count(counts.restorable, 'contract')} to go.`;
  return `Stopped, with ${count(counts.pending, 'contract')} to go.`;
}

/** @param {Job} job */
function howFinished({ check }) {
  if (!check) return 'Finished.';
  if (check.state !== 'done') return 'Finished. Now looking for who can still receive the product.';
  const remaining = remainingInWords(check);
  if (remaining) return `Finished, but the product is still in ${remaining}.`;
  return `Finished. The last check did not find the product${check.unchecked.length > 0 ? ', but it could not look everywhere' : ' anywhere'}.`;
}

/**
 * Holds no figure that moves while the job works, since a screen reader speaks each change of it.
 * @param {Job} job
 */
export function statusSentence(job) {
  const failures = job.counts.actual.FAILED !== '0' ? ` ${count(job.counts.actual.FAILED, 'contract')} failed.` : '';
  const doubt = hasDoubt(job) ? ` ${count(job.counts.actual.UNKNOWN, 'contract')} may or may not have changed.` : '';
  const oneOffs = job.counts.actual.REMOVED !== '0' ? ' Contracts that lost only one-offs stay as they are.' : '';
  switch (job.state) {
    case 'previewing': return 'Working out the preview. Nothing is being changed.';
    case 'ready': return 'The preview is ready. Nothing has been changed.';
    case 'scheduled': return `Scheduled for ${dayAndTime(job.startsAt)}.${doubt}`;
    case 'running': return `${job.limit ? 'Running a trial' : 'Running'}. It goes on if you leave this page.`;
    case 'restoring': return `${job.limit ? 'Restoring as a trial' : 'Restoring'}. It goes on if you leave this page.`;
    case 'stopped': return `${whyStopped(job)}${doubt}`;
    case 'done': return `${howFinished(job)}${failures}${doubt}`;
    case 'restored': return `The restore has finished.${failures}${doubt}${oneOffs}`;
  }
}

/** @param {number} seconds */
function timeLeft(seconds) {
  if (seconds < 90) return count(Math.max(seconds, 1), 'second');
  return seconds < 90 * 60 ? count(Math.round(seconds / 60), 'minute') : count(Math.round(seconds / 3600), 'hour');
}

/** @param {Job} job */
export function progressBar(job) {
  const { done, total, secondsLeft } = job.progress;
  return isWorking(job) && [
    h('progress', { 'aria-label': 'Progress', value: total && done, max: total }),
    h('small', '', total ? `${done} of ${count(total, 'contract')}` : `${count(done, 'contract')} so far`,
      secondsLeft && ` · about ${timeLeft(Number(secondsLeft))} left`),
  ];
}

/** @param {Job} job */
export function remarks(job) {
  const warnings = plainWarnings(job);
  return [
    job.problem && (isWorking(job) || job.check?.state === 'checking'
      ? notice('warn', 'Waiting, and will go on by itself', explanation(job.problem))
      : notice('bad', 'It could not go on', explanation(job.problem))),
    job.estimate && job.state !== 'done' && estimateNotice(),
    Number(job.mail.failed) > 0 && notice('warn', `${count(job.mail.failed, 'e-mail')} could not be delivered`,
      h('a', { id: 'unmailed', href: address(`bulk-removals/${job.id}`, { mail: 'failed' }) }, 'See who has not been told')),
    warnings.length > 0 && notice('warn', warnings.length > 1 ? 'Warnings' : 'Warning', ...warnings),
  ];
}
