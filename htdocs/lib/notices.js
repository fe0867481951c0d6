// What stands in for content, or comments on it: empty, loading and error states, and toasts.
import { byId, h } from './dom.js';
import { explanation } from './reasons.js';
import { session } from './session.js';

/** @import {Child} from './dom.js' */
/** @import {ApiError} from './http.js' */

const TOAST_MS = 6000;
let toastTimer = 0;

/**
 * @param {'good' | 'warn' | 'bad' | 'info'} tone
 * @param {string} title
 * @param {...Child} details
 */
export function notice(tone, title, ...details) {
  return h('div', { class: `notice ${tone}`, role: tone === 'bad' ? 'alert' : null },
    h('strong', '', title), ...details.map((detail) => detail && h('div', '', detail)));
}

/** @param {ApiError} error */
function reference(error) {
  return error.isTemporary && error.requestId && h('small', '', `Request ${error.requestId}`);
}

/**
 * @param {string} title
 * @param {ApiError} error
 * @param {...Child} details
 */
export function errorNotice(title, error, ...details) {
  return notice('bad', title, explanation(error), ...details, reference(error));
}

/**
 * For a change that was sent for real, and whose repeat will carry the same Idempotency-Key.
 * @param {ApiError} error
 * @param {boolean} isUnsure whether this attempt or an earlier one may have gone through
 * @param {Child} [wayOn]
 */
export function changeFailure(error, isUnsure, wayOn) {
  if (!isUnsure) return errorNotice('Nothing was changed', error, wayOn);
  const [text, more] = explanation(error);
  return notice('bad', 'The change may or may not have been made',
    error.isInconclusive ? [text, more] : [`An earlier attempt got no answer. This one failed: ${text}`, more],
    error.isTemporary && 'It is safe to try again: it will not be made twice.', wayOn, reference(error));
}

/**
 * Stays above the page until that is left.
 * @param {string} question the title of the dialog whose change it was
 */
export function showDoubt(question) {
  if (!session.isSignedIn) return;
  byId('doubt').replaceChildren(notice('warn', 'A change may or may not have been made',
    `“${question}” got no clear answer, and may still take effect. Load this page again in a few minutes to see.`));
}

export const clearDoubt = () => byId('doubt').replaceChildren();

export function readOnlyNotice() {
  if (session.actsAsStaff) return notice('info', 'You can only look', 'Previewing and removing need the write scope.');
  return notice('info', 'This key can only look', 'Previewing and removing need a key with the write scope.');
}

/**
 * @param {string} title
 * @param {string} text
 * @param {'h1' | 'h2'} [level]
 * @param {...Child} more
 */
export function emptyState(title, text, level = 'h2', ...more) {
  return h('div', 'card state', h(level, '', title), h('p', 'muted', text), ...more);
}

/** @param {() => unknown} retry */
export function retryButton(retry) {
  return h('button', { type: 'button', click: retry }, 'Try again');
}

/**
 * A whole page that could not be loaded.
 * @param {ApiError} error
 * @param {() => unknown} retry
 */
export function errorState(error, retry) {
  if (error.code === 'FORBIDDEN') {
    if (session.actsAsStaff) return emptyState('You cannot see this page', error.message, 'h1');
    return emptyState('This key cannot see this page', `${error.message} Sign in with a key that has it.`, 'h1');
  }
  const [text, more] = explanation(error);
  const title = error.code.endsWith('_NOT_FOUND') ? 'Not found' : 'This page could not be loaded';
  return emptyState(title, text || '', 'h1', more, error.isTemporary && retryButton(retry), reference(error));
}

export function loadingState() {
  return h('div', { class: 'loading', role: 'status', 'aria-label': 'Loading' }, h('i'), h('i'), h('i'));
}

/** For a change that is on its way. The style sheet holds it back for a moment, so that a quick one shows nothing. */
export function workingState() {
  const upstream = session.features?.ownRules ? '' : ' Appstle can take half a minute.';
  return h('div', { class: 'working stack tight', role: 'status' },
    h('progress', { 'aria-label': 'Progress' }), h('small', '', `Making the change.${upstream} Please keep this page open.`));
}

export function clearToast() {
  clearTimeout(toastTimer);
  byId('toast').replaceChildren();
}

/** @param {string} text */
export function toast(text) {
  clearToast();
  // An answer can arrive after signing out.
  if (!session.isSignedIn) return;
  byId('toast').textContent = text;
  toastTimer = setTimeout(clearToast, TOAST_MS);
}
