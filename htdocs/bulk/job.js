// A job's page: loading it, following it while it works, and steering it.
import { checkJob, getJob, steerJob } from '../lib/api.js';
import { fill, focusOn, h } from '../lib/dom.js';
import { dayAndTime } from '../lib/format.js';
import { ApiError, newIdempotencyKey, settle } from '../lib/http.js';
import { errorNotice, retryButton } from '../lib/notices.js';
import { pageHead } from '../lib/parts.js';
import { patch } from '../lib/patch.js';
import { address } from '../lib/route.js';
import { checkCard, downloadRemaining, loadRemaining } from './check.js';
import { confirmAction } from './confirmations.js';
import { controls } from './controls.js';
import { previewCard, resultCard } from './figures.js';
import { requestCard } from './options.js';
import { downloadRows, loadRows, rowsSection } from './rows.js';
import { hasDoubt, isWorking, progressBar, remarks, statusSentence } from './status.js';
import { author, productNames, stateBadge } from './wording.js';

/** @import {Job} from './types.js' */

/** A small job is over in a moment, and a long one need not be asked so often. */
const FIRST_POLL_MS = 200;
const STEADY_POLL_MS = 2000;
const WATCHING_POLL_MS = 5000;
const SLOWEST_POLL_MS = 30_000;
/** E-mail goes out, and may fail, after the run. */
const MAIL_WATCHED_MS = 600_000;

/**
 * @param {Job} job
 * @param {number} polls how many there have been since the last action
 * @returns {number | null} null if the job rests
 */
function pollDelay(job, polls) {
  if (isWorking(job) || job.check?.state === 'checking') return Math.min(FIRST_POLL_MS * 1.5 ** polls, STEADY_POLL_MS);
  if (hasDoubt(job)) return WATCHING_POLL_MS;
  if (job.mail.queued !== '0' && Date.now() - Date.parse(job.check?.at ?? '') < MAIL_WATCHED_MS) return SLOWEST_POLL_MS;
  if (job.state !== 'scheduled') return null;
  return Math.min(Math.max(Date.parse(job.startsAt ?? '') - Date.now(), STEADY_POLL_MS), SLOWEST_POLL_MS);
}

/** @param {Job} job */
function againLink({ id, request }) {
  // A job does not give its contract ids back, and a copy without them would reach every contract.
  return request.contractIdCount === '0' && !request.onlyGroups && h('a', { href: address('bulk-removals/new', { like: id }) }, 'Copy and change');
}

/**
 * The job first: once it rests, rows that are read after it are final.
 * @param {string} id
 * @returns {Promise<{job: Job, page: Awaited<ReturnType<loadRows>>, remaining: Awaited<ReturnType<loadRemaining>>}>}
 */
async function load(id, triesLeft = 2) {
  const { body: job } = await getJob(id);
  const [page, remaining] = await Promise.all([loadRows(id), settle(Promise.resolve(loadRemaining(job)))]);
  if (!(remaining instanceof ApiError)) return { job, page, remaining };
  // Someone has begun another check just now.
  if (remaining.code === 'BULK_STATE_CONFLICT' && triesLeft > 1) return load(id, triesLeft - 1);
  throw remaining;
}

/** @param {string} id */
export async function jobPage(id) {
  let { job, page, remaining } = await load(id);
  let latestLoad = 0;
  let polls = 0;
  let timer = 0;
  const head = h('div');
  const sentence = h('p', { class: 'sentence', role: 'status' });
  const progress = h('div', 'stack tight');
  const buttons = h('div', 'buttons');
  const failure = h('div');
  const trouble = h('div');
  const notices = h('div', 'stack');
  const checkFailure = h('div');
  const check = h('div', 'check');
  const result = h('div');
  const preview = h('div');
  const downloadFailure = h('div');
  const rows = h('section', { class: 'stack', 'aria-label': 'Contracts' });

  function draw() {
    const wasOnButton = buttons.contains(document.activeElement);
    patch(head, pageHead(`Bulk removal ${id}`, `${productNames(job)} · ${dayAndTime(job.createdAt)} by ${author(job)}`,
      { back: ['bulk-removals', 'Bulk removals'], aside: stateBadge(job) }));
    patch(sentence, statusSentence(job));
    patch(progress, progressBar(job));
    patch(buttons, controls(job, act));
    patch(notices, remarks(job));
    patch(check, checkCard(job, remaining, { look, download: () => download(downloadRemaining, checkFailure) }));
    patch(result, resultCard(job));
    patch(preview, previewCard(job));
    patch(rows, rowsSection(job, page, () => download(downloadRows, downloadFailure)));
    if (wasOnButton && !document.activeElement?.matches('button, input')) focusOn(sentence, { preventScroll: true });
  }

  /** @param {number | null} delay */
  function refreshAfter(delay) {
    clearTimeout(timer);
    if (delay !== null) timer = setTimeout(refresh, delay);
  }

  async function refresh() {
    clearTimeout(timer);
    if (!element.isConnected) return;
    const thisLoad = ++latestLoad;
    const loaded = await settle(load(id));
    if (thisLoad !== latestLoad || !element.isConnected) return;
    if (loaded instanceof ApiError) {
      if (!trouble.hasChildNodes()) fill(trouble, errorNotice('This page may be out of date', loaded, retryButton(refresh)));
      return refreshAfter(loaded.isTemporary ? STEADY_POLL_MS : null);
    }
    ({ job, page, remaining } = loaded);
    fill(trouble);
    draw();
    refreshAfter(pollDelay(job, ++polls));
  }

  async function stop() {
    const reply = await settle(steerJob(id, 'stop', {}, newIdempotencyKey()));
    if (reply instanceof ApiError) {
      fill(failure, errorNotice(reply.isInconclusive ? 'It may not have been stopped' : 'It was not stopped', reply));
    } else {
      job = reply.body;
      draw();
    }
    await refresh();
  }

  /**
   * @param {import('./types.js').Action} action
   * @param {import('./confirmations.js').Terms} terms
   */
  function act(action, terms) {
    fill(failure);
    polls = 0;
    return action === 'stop' ? stop() : confirmAction(id, action, terms, refresh);
  }

  async function look() {
    polls = 0;
    const reply = await settle(checkJob(id, newIdempotencyKey()));
    fill(checkFailure, reply instanceof ApiError && errorNotice('It could not look again', reply));
    await refresh();
  }

  /**
   * @param {(id: string) => Promise<void>} save
   * @param {HTMLElement} place for a failure
   */
  async function download(save, place) {
    const error = await settle(save(id));
    fill(place, error instanceof ApiError && errorNotice('The CSV could not be fetched', error));
  }

  /**
   * A link to other rows of this job changes only them, and leads there.
   * @param {MouseEvent} event
   */
  async function showRows(event) {
    const href = event.target instanceof Element && event.target.closest('a')?.getAttribute('href');
    if (!href || href.split('?')[0] !== address(`bulk-removals/${id}`) || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    const isOfCheck = event.composedPath().includes(check);
    if (href !== location.hash) history.pushState(null, '', href);
    await refresh();
    const target = trouble.hasChildNodes() ? trouble : (isOfCheck && check.querySelector('.findings')) || rows;
    focusOn(target.querySelector('h2, h3, button'), { preventScroll: true });
    target.scrollIntoView();
  }

  const element = h('div', 'stack job', head, trouble,
    h('section', { class: 'card stack standing', 'aria-label': 'State' }, sentence, progress, buttons, failure),
    notices, checkFailure, check,
    h('div', 'workspace', h('div', 'stack', result, preview), h('div', 'side', requestCard(job.request, againLink(job)))),
    downloadFailure, rows);
  element.addEventListener('click', showRows);
  draw();
  refreshAfter(pollDelay(job, polls));
  return element;
}
