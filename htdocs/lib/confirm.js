// A dialog that shows a change's dry run, and makes the change if it is confirmed.
import { fill, focusOn, h } from './dom.js';
import { ApiError, newIdempotencyKey, settle } from './http.js';
import { changeFailure, errorNotice, loadingState, retryButton } from './notices.js';

/**
 * @template T
 * @typedef {object} Change
 * @property {string} title
 * @property {string} action the confirming button's text
 * @property {(mode: import('./http.js').Mode) => Promise<import('./http.js').Reply<T>>} send
 * @property {(answer: T, etag: string) => {content: import('./dom.js').Child, isEmpty?: boolean}} describe
 */

/**
 * @template T
 * @param {Change<T>} change
 * @returns {Promise<'made' | 'unsure' | 'not made'>} once the dialog has closed
 */
export function confirmChange({ title, action, send, describe }) {
  const idempotencyKey = newIdempotencyKey();
  let previewedTag = '';
  /** @type {'made' | 'unsure' | 'not made'} */
  let outcome = 'not made';
  /** @type {Promise<void> | null} */
  let sending = null;
  const preview = h('div', { class: 'stack', 'aria-live': 'polite' });
  const failure = h('div');
  const cancel = h('button', { type: 'button', autofocus: true }, 'Cancel');
  const confirm = h('button', { type: 'button', class: 'primary', disabled: true }, action);
  const dialog = h('dialog', { 'aria-labelledby': 'dialog-title' },
    h('h2', { id: 'dialog-title' }, title), preview, failure, h('div', 'actions', cancel, confirm));

  async function check() {
    fill(preview, loadingState());
    const reply = await settle(send({ dryRun: true }));
    if (reply instanceof ApiError) {
      fill(preview, errorNotice(reply.isTemporary ? 'This could not be checked' : 'This cannot be done', reply,
        reply.isTemporary && retryButton(check)));
      return;
    }
    previewedTag = reply.etag;
    const { content, isEmpty = false } = describe(reply.body, reply.etag);
    fill(preview, content);
    confirm.disabled = isEmpty;
  }

  async function make() {
    confirm.disabled = cancel.disabled = true;
    const reply = await settle(send({ idempotencyKey, ifMatch: previewedTag }));
    cancel.disabled = false;
    if (!(reply instanceof ApiError)) {
      outcome = 'made';
      dialog.close();
      return;
    }
    if (reply.isInconclusive) outcome = 'unsure';
    fill(failure, changeFailure(reply, reply.isTemporary && outcome === 'unsure'));
    confirm.textContent = reply.isTemporary ? 'Try again' : action;
    confirm.disabled = !reply.isTemporary;
    focusOn(reply.isTemporary ? confirm : cancel);
  }

  cancel.addEventListener('click', () => dialog.close());
  confirm.addEventListener('click', () => { sending = make(); });
  dialog.addEventListener('cancel', (event) => cancel.disabled && event.preventDefault());
  document.body.append(dialog);
  dialog.showModal();
  check();
  return new Promise((resolve) => dialog.addEventListener('close', async () => {
    dialog.remove();
    // A second Escape, or Back, closes the dialog even while the change is on its way.
    await sending;
    resolve(outcome);
  }));
}
