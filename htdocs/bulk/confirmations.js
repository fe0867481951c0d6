// What starting or restoring a job will do, and asking whether it should.
import { getJob, steerJob } from '../lib/api.js';
import { confirmChange } from '../lib/confirm.js';
import { h } from '../lib/dom.js';
import { count, dayAndTime } from '../lib/format.js';
import { notice } from '../lib/notices.js';
import { hasDoubt, offers, onlyLifts, retriedCount, statusSentence } from './status.js';
import { productNames } from './wording.js';

/** @import {Job} from './types.js' */
/** @typedef {{limit?: string, at?: string}} Terms */

/** @param {...(string | number | undefined)} numbers */
const least = (...numbers) => Math.min(...numbers.map((number) => Number(number ?? Infinity)));

/** @param {Job['request']} request */
function groupsFact({ productIds, variantIds, skus }) {
  if (variantIds.length + skus.length === 0) return 'The product leaves every group, which cannot be undone.';
  return `The ticked ${productIds.length > 0 ? 'products and ' : ''}variants leave every group that names them, which cannot be undone. ` +
    'A group that holds a variant’s whole product goes on offering it, unless that product is ticked.';
}

/**
 * @param {Job} job
 * @param {Terms} terms
 */
function describeStart(job, { limit, at }) {
  const { counts, mail, request } = job;
  const isWhole = !limit && counts.pending === counts.total;
  const retried = job.state === 'done' ? retriedCount(counts) : 0;
  if (job.state === 'done' && retried === 0) return ['No contract changes, and no e-mail is sent.', groupsFact(request)];
  const takesFromGroups = request.groups && !limit && (job.state !== 'done' || job.check?.reasons.GROUP_NOT_CHANGED);
  // The run also takes the rows that the preview could not judge, and each may be mailed.
  const unjudged = Number(counts.expected.FAILED);
  const unjudgedMails = request.mail ? unjudged : 0;
  const mailed = least(Number(mail.customers) + unjudgedMails,
    isWhole ? undefined : least(Number(mail.pending) + retried + unjudgedMails, retried || counts.pending), limit);
  const customers = `${isWhole && unjudgedMails === 0 ? '' : 'up to '}${count(mailed, 'customer')}`;
  const paused = counts.expected.PAUSED !== '0' ? `, and ${counts.expected.PAUSED} will be paused` : '';
  const mayChange = Number(counts.expected.REMOVED) + Number(counts.expected.PAUSED) + unjudged;
  let scope = `It goes through ${count(retried || counts.pending, 'contract')} ` +
    `${retried ? `that failed${hasDoubt(job) ? ', or whose outcome is unknown' : ''}` : 'not yet run'}.`;
  if (isWhole) scope = `${count(counts.expected.REMOVED, 'contract')} will lose it${paused}.`;
  if (limit) scope = `It stops after ${count(limit, 'changed contract')}, those billed soonest.`;
  return [
    scope,
    isWhole && unjudged > 0 &&
      `It also tries ${count(unjudged, 'contract')} marked “Likely to fail”, so up to ${count(mayChange, 'contract')} may change.`,
    h('strong', '', mailed > 0 ? `${job.estimate ? 'Appstle' : 'This'} will e-mail ${customers}.` : 'No e-mail is expected.'),
    takesFromGroups && groupsFact(request),
    at && `It starts on ${dayAndTime(at)}.`,
    job.estimate ? 'These figures are an estimate. This cannot be undone.' : 'Each contract is checked again just before it is changed.',
  ];
}

/**
 * @param {Job} job
 * @param {Terms} terms
 */
function describeRestore(job, { limit }) {
  const { stage, counts, mail, progress } = job;
  if (onlyLifts(job)) {
    return [
      'This bulk removal changed no line, but it keeps the product from being put back. Ending it allows that again.',
      h('strong', '', 'Restores that were waiting for this will then go on, and may e-mail customers.'),
    ];
  }
  // A repeat tries all that were skipped or failed, and so may the rest of one that was stopped.
  const passedOver = stage === 'restore' ? Number(progress.done) - Number(counts.actual.RESTORED) : 0;
  const contracts = least(passedOver + Number(counts.restorable), limit);
  const mailed = least(mail.queued, contracts);
  return [
    `Up to ${count(contracts, 'contract')} will get back what was taken, or be resumed. One-offs and groups stay as they are.`,
    h('strong', '', mailed > 0 ? `This will e-mail up to ${count(mailed, 'customer')}.` : 'No e-mail is expected.'),
    counts.pending !== '0' && `The ${count(counts.pending, 'contract')} not yet run will then need a new bulk removal.`,
  ];
}

/**
 * @param {string} id
 * @param {'start' | 'restore'} action
 * @param {Terms} terms
 * @param {() => Promise<unknown>} refresh
 */
export function confirmAction(id, action, terms, refresh) {
  // These routes have no dry run, so the dialog is made from the job as it is now.
  async function preview() {
    const { body: job } = await getJob(id);
    if (!offers(job, action)) {
      return { content: notice('info', 'This bulk removal has changed in the meantime', statusSentence(job)), isEmpty: true, isNews: true };
    }
    const facts = (action === 'start' ? describeStart : describeRestore)(job, terms);
    return {
      content: [h('p', '', productNames(job)), h('ul', 'bullets', facts.map((fact) => fact && h('li', '', fact)))],
      basis: job.counts.pending,
    };
  }

  const verb = action === 'restore' ? 'Restore' : terms.at ? 'Schedule' : 'Start';
  return confirmChange({
    title: terms.limit ? `${verb} with a trial of ${terms.limit}?` : `${verb} this bulk removal?`,
    action: verb,
    preview,
    send: ({ idempotencyKey }) => steerJob(id, action, terms, idempotencyKey),
    refresh,
  });
}
