// Whether each part of the shop's set-up works, and what to do if not.
import { diagnose } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count, dayAndTime, words } from '../lib/format.js';
import { ApiError, settle } from '../lib/http.js';
import { errorNotice, loadingState, notice } from '../lib/notices.js';
import { badge, card, pageHead } from '../lib/parts.js';

/** @import {Check, Diagnosis} from '../lib/types.js' */

const NAMES = new Map([
  ['worker', 'Background worker'], ['upstream', 'Shopify or Appstle'], ['mail', 'E-mail'], ['outbox', 'Deliveries'],
]);

/** @param {Check} check */
function checkRow({ name, destination, ok, message, advice }) {
  return h('div', 'item check',
    h('div', 'grow',
      h('strong', '', NAMES.get(name) ?? words(name)), destination && h('small', '', destination),
      h('div', ok ? 'muted' : '', message),
      advice && h('div', 'advice', h('strong', '', 'What to do: '), advice)),
    ok ? badge('OK', 'good') : badge('Problem', 'bad'));
}

/**
 * @param {Diagnosis} diagnosis
 * @param {string} [tried] the name of the checks that have sent something
 */
function verdict({ ok, checks }, tried) {
  const problems = checks.filter((check) => !check.ok).length;
  return notice(ok ? 'good' : 'warn', ok ? 'No problem found' : `${count(problems, 'problem')} found`,
    ...new Set(checks.filter(({ name }) => name === tried).map(({ message }) => message)));
}

export async function statusPage() {
  const summary = h('div', { role: 'status' });
  const list = h('div');
  const recipient = h('input', { id: 'mail-to', type: 'email', autocomplete: 'email', required: true });
  let isAsking = false;

  /** @type {(diagnosis: Diagnosis, tried?: string) => void} */
  function draw(diagnosis, tried) {
    fill(summary, verdict(diagnosis, tried));
    fill(list, card('Checks', h('small', '', dayAndTime(new Date().toISOString())), diagnosis.checks.map(checkRow)));
  }

  /** @type {(query: Record<string, string>, tried?: string) => Promise<void>} */
  async function ask(query, tried) {
    if (isAsking) return;
    isAsking = true;
    fill(summary, loadingState());
    summary.scrollIntoView({ block: 'nearest' });
    const reply = await settle(diagnose(query));
    isAsking = false;
    if (reply instanceof ApiError) fill(summary, errorNotice('The checks could not be run', reply));
    else draw(reply.body, tried);
  }

  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    ask({ mailTo: recipient.value }, 'mail');
  }

  draw((await diagnose({})).body);
  return h('div', 'stack',
    pageHead('Status', 'Tries each part of this shop’s set-up. No subscription is changed.'),
    summary,
    h('div', 'workspace', list, h('div', 'side', card('Try more', null,
      h('div', 'stack padded',
        h('button', { type: 'button', click: () => ask({}) }, 'Check again'),
        h('div', 'stack tight divided',
          h('p', 'muted', 'Each webhook gets one event, marked as a test.'),
          h('button', { type: 'button', click: () => ask({ send: 'true' }, 'webhook') }, 'Send a test event')),
        h('form', { class: 'stack tight divided', submit },
          h('label', 'field', 'Your e-mail address', recipient), h('button', '', 'Send a test e-mail')))))));
}
