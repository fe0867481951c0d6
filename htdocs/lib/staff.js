// Staff, whom httpd signs in: who that is, and the way back from a sign-in that has lapsed.
import { h } from './dom.js';

/** @typedef {{user: string, shops: {shop: string, scopes: string[]}[]}} Staff */

const TIMEOUT_MS = 20_000;

/**
 * Makes httpd's sign-in modules refuse where they can, since a script cannot follow them to a provider.
 * @type {{redirect: RequestRedirect, headers: Record<string, string>}}
 */
export const AS_STAFF = { redirect: 'manual', headers: { 'X-Requested-With': 'XMLHttpRequest', 'Subremove-Console': '1' } };

/**
 * Whether this is how a sign-in module might turn a request away.
 * @param {Response} response
 */
export const mayBeLapse = (response) => response.type === 'opaqueredirect' || [401, 403].includes(response.status) ||
  (response.ok && /html/.test(response.headers.get('Content-Type') ?? ''));

/** @returns {Promise<Staff | null | undefined>} null if nobody is signed in, and undefined if the server did not say */
export async function whoIsSignedIn() {
  try {
    const response = await fetch('session.json', { ...AS_STAFF, signal: AbortSignal.timeout(TIMEOUT_MS) });
    if (mayBeLapse(response)) return null;
    const answer = await response.json();
    return answer.user ? answer : null;
  } catch {
    return undefined;
  }
}

/**
 * The sign-in happens in another tab, so that this one keeps all that was ticked and typed.
 * @param {string} user
 * @returns {Promise<boolean>}
 */
function askToSignIn(user) {
  const news = new BroadcastChannel('subremove-signed-in');
  const remark = h('p', { role: 'status', class: 'problem' });
  const dialog = h('dialog', { 'aria-labelledby': 'lapse-title' },
    h('h2', { id: 'lapse-title' }, 'Your sign-in has ended'),
    h('p', '', 'Sign in again as ', h('strong', '', user), '. That opens another tab, and your work here stays as it is.'),
    remark,
    h('div', 'actions',
      h('button', { type: 'button', click: () => look('You are not signed in yet.') }, 'I have signed in'),
      h('a', { class: 'button primary', href: 'signed-in.html', target: '_blank', autofocus: true }, 'Sign in again')));

  /** @param {string} otherwise */
  async function look(otherwise) {
    const staff = await whoIsSignedIn();
    if (!staff) remark.textContent = otherwise;
    else if (staff.user === user) dialog.close('signed in');
    // One person's unfinished change must not go out under another's name.
    else location.reload();
  }

  news.addEventListener('message', () => look(''));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener('close', () => {
    news.close();
    dialog.remove();
    resolve(dialog.returnValue === 'signed in');
  }));
}

/** @type {Promise<boolean> | null} */
let asking = null;

/**
 * Requests that meet one lapse share a dialog.
 * @param {string} user
 * @returns {Promise<boolean>} false if it was dismissed
 */
export function signInAgain(user) {
  asking ??= askToSignIn(user).finally(() => { asking = null; });
  return asking;
}
