import { canWrite } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { ApiError, settle } from '../lib/http.js';
import { notice } from '../lib/notices.js';
import { session } from '../lib/session.js';

/** @param {() => unknown} signedIn */
export function signInPage(signedIn) {
  const input = h('input', { id: 'key', type: 'password', autocomplete: 'off', required: true });
  const button = h('button', 'primary', 'Sign in');
  const message = h('div', '', session.endReason && notice('warn', 'Signed out', session.endReason));
  const { staff } = session;

  function continueAsStaff() {
    session.startAsStaff();
    signedIn();
  }

  /** @param {string} text */
  function refuse(text) {
    fill(message, notice('bad', 'Could not sign in', text));
    input.focus();
    input.select();
  }

  /** @param {Event} event */
  async function submit(event) {
    event.preventDefault();
    const key = input.value.trim();
    // Anything else cannot be put in a header.
    if (!/^[!-~]+$/.test(key)) return refuse('A key has no spaces or accented letters. Check what was pasted.');
    button.disabled = true;
    const answer = await settle(canWrite(key));
    button.disabled = false;
    if (answer instanceof ApiError) return refuse(answer.message);
    session.start(key, answer);
    signedIn();
  }

  return h('form', { class: 'card sign-in stack', submit },
    h('img', { src: 'icon.svg', alt: '', width: '44', height: '44' }),
    h('div', '', h('h1', '', 'Sign in'), h('p', 'muted', 'Preview, make and undo subscription removals.')),
    message,
    staff && (staff.shops.length > 0
      ? h('button', { type: 'button', click: continueAsStaff }, `Continue as ${staff.user}`)
      : notice('warn', `${staff.user} has no shop here`, 'Ask whoever runs the server for access, or use a key.')),
    h('label', 'field', 'API key', input),
    button,
    h('small', '', 'The key is kept in this tab only.'));
}
