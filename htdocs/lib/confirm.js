// The one dialog for changes. It makes a change only as it has shown it: the server holds it to the
// preview's ETag, and where there is none the preview is made again first, and compared.
import { fill, focusOn, h } from './dom.js';
import { ApiError, newIdempotencyKey, settle } from './http.js';
import {
  changeFailure, errorNotice, loadingState, notice, retryButton, showDoubt, toast, workingState,
} from './notices.js';
import { session } from './session.js';
import { whyFields } from './why.js';

/** @import {Mode, Reply} from './http.js' */

/**
 * Made from the server's answers of this moment, never from what the page holds.
 * @typedef {object} Preview
 * @property {import('./dom.js').Child} content
 * @property {string} [etag]
 * @property {string} [basis] whatever else it rests on, and its text does not tell
 * @property {boolean} [isEmpty] there is nothing to confirm
 * @property {boolean} [isNews] the page behind it is out of date
 */

/**
 * @typedef {object} Change
 * @property {string} title
 * @property {string} action the confirming button's text
 * @property {(again: () => unknown) => Promise<Preview>} preview `again` is for a choice in its content
 * @property {(mode: Mode) => Promise<unknown>} send
 * @property {() => Promise<unknown>} refresh redraws the page in place, after a change, a refusal or news.
 *   It gives true if the page then shows a change whose outcome is unknown
 * @property {string} [dismissal] the other button's text
 * @property {'reason' | 'note'} [asks] for the history: a reason and a note, or only a note
 * @property {string} [done] the toast
 * @property {boolean} [goesInParts] in Shopify, so a failure may come after some of it was made
 */

const READS = 3;

/**
 * A record, and a dry run that was made from that very record.
 * @template B, A
 * @param {() => Promise<Reply<B>>} read
 * @param {(mode: Mode) => Promise<Reply<A>>} send
 * @returns {Promise<{before: B, after: A, etag: string}>}
 */
export async function readAndTry(read, send, readsLeft = READS) {
  const before = await read();
  const ifMatch = before.etag;
  const after = await settle(send({ dryRun: true, ifMatch }));
  if (!(after instanceof ApiError)) return { before: before.body, after: after.body, etag: after.etag || ifMatch };
  if (after.code === 'REVISION_MISMATCH' && readsLeft > 1) return readAndTry(read, send, readsLeft - 1);
  throw after;
}

/**
 * @param {Change} change
 * @returns {Promise<boolean>} once the dialog has closed: whether the change was, or may have been, made
 */
export function confirmChange({ title, action, dismissal = 'Cancel', asks, preview, send, refresh, done, goesInParts }) {
  let shown = { etag: '', gist: '', idempotencyKey: '' };
  /** @type {'made' | 'unsure' | 'not made'} */
  let outcome = 'not made';
  /** @type {Promise<void> | null} */
  let sending = null;
  const body = h('div', { class: 'stack', 'aria-live': 'polite' });
  const status = h('div');
  const cancel = h('button', { type: 'button', autofocus: true }, dismissal);
  const why = whyFields(asks === 'reason');
  why.element.hidden = true;
  const confirm = h('button', { type: 'button', class: 'primary', disabled: true }, action);
  const dialog = h('dialog', { 'aria-labelledby': 'dialog-title' },
    h('h2', { id: 'dialog-title' }, title), body, why.element, status, h('div', 'actions', cancel, confirm));

  /** @param {Preview} found */
  const gistOf = ({ content, basis }) => JSON.stringify([h('div', '', content).textContent, basis]);

  async function check() {
    if (status.contains(document.activeElement) || body.contains(document.activeElement)) cancel.focus();
    confirm.disabled = why.element.hidden = true;
    fill(status);
    fill(body, loadingState());
    const found = await settle(preview(check));
    if (found instanceof ApiError) {
      if (!found.isTemporary) await refresh();
      fill(body, errorNotice(found.isTemporary ? 'This could not be checked' : 'This cannot be done', found,
        found.isTemporary && retryButton(check)));
      return;
    }
    if (found.isNews) await refresh();
    shown = { etag: found.etag ?? '', gist: gistOf(found), idempotencyKey: newIdempotencyKey() };
    fill(body, found.isNews && notice('warn', 'This has changed since the page was loaded', 'Here it is as it is now.'),
      found.content);
    confirm.disabled = Boolean(found.isEmpty);
    why.element.hidden = confirm.disabled || !asks;
    why.element.inert = false;
  }

  async function sendAsShown() {
    // A repeat must reach the server whatever has changed: the first attempt may be what changed it.
    if (!shown.etag && outcome !== 'unsure') {
      const found = await settle(preview(check));
      if (found instanceof ApiError) return { error: found, wasSent: false };
      if (gistOf(found) !== shown.gist) {
        return { error: new ApiError(412, { code: 'REVISION_MISMATCH', message: '' }), wasSent: false };
      }
    }
    const reply = await settle(send({ idempotencyKey: shown.idempotencyKey, ifMatch: shown.etag, why: why.read() }));
    return { error: reply instanceof ApiError ? reply : null, wasSent: true };
  }

  async function make() {
    // A repeat must be the same request, so the reason and the note stay as they are now.
    confirm.disabled = cancel.disabled = why.element.inert = true;
    fill(status, workingState());
    const { error, wasSent } = await sendAsShown();
    if (!error) {
      outcome = 'made';
      dialog.close();
      return;
    }
    if (wasSent && error.isInconclusive) outcome = 'unsure';
    const mayBePartial = goesInParts && wasSent && outcome !== 'unsure' && error.code.startsWith('SHOPIFY_');
    const pageHasDoubt = (!error.isTemporary || mayBePartial) && await refresh() === true;
    // Shopify may refuse the server's second try just because its first is under way.
    if (pageHasDoubt && wasSent && error.code === 'SHOPIFY_REFUSED') outcome = 'unsure';
    const wayOn = (error.code === 'REVISION_MISMATCH' || mayBePartial) &&
      h('button', { type: 'button', click: check }, 'Show it as it is now');
    // Being turned away now says nothing about an earlier attempt.
    fill(status, mayBePartial ? errorNotice('This could not be completed', error, 'Part of it may have been made.', wayOn)
      : changeFailure(error, outcome === 'unsure', wayOn));
    confirm.textContent = error.isTemporary ? 'Try again' : action;
    confirm.disabled = !error.isTemporary;
    cancel.textContent = outcome === 'unsure' ? 'Close' : dismissal;
    cancel.disabled = false;
    focusOn(error.isTemporary ? confirm : cancel);
  }

  async function finish() {
    dialog.remove();
    // A second Escape, or Back, closes the dialog even while the change is on its way.
    await sending;
    if (outcome === 'unsure') showDoubt(title);
    if (outcome !== 'not made' && session.isSignedIn) await refresh();
    if (outcome === 'made' && done) toast(done);
    // A redrawn page no longer has the button that opened the dialog.
    if (document.activeElement === document.body) focusOn(document.querySelector('h1'), { preventScroll: true });
    return outcome !== 'not made';
  }

  cancel.addEventListener('click', () => dialog.close());
  confirm.addEventListener('click', () => { sending = make(); });
  dialog.addEventListener('cancel', (event) => cancel.disabled && event.preventDefault());
  document.body.append(dialog);
  dialog.showModal();
  check();
  return new Promise((resolve) => dialog.addEventListener('close', () => resolve(finish())));
}
