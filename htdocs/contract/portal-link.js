// A link that opens the customer's own portal, for staff to pass on.
import { makePortalLink } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { dayAndTime } from '../lib/format.js';
import { ApiError, settle } from '../lib/http.js';
import { errorNotice, loadingState } from '../lib/notices.js';
import { session } from '../lib/session.js';

/** @param {string} customerId */
async function showLink(customerId) {
  const body = h('div', 'stack', loadingState());
  const field = h('input', { readonly: true });
  const outcome = h('small', { role: 'status' });
  const copyButton = h('button', { type: 'button', class: 'primary', disabled: true, click: copy }, 'Copy');
  /** @type {HTMLDialogElement} */
  const dialog = h('dialog', { 'aria-labelledby': 'dialog-title' },
    h('h2', { id: 'dialog-title' }, 'Link to the customer’s portal'), body,
    h('div', 'actions', h('button', { type: 'button', click: () => dialog.close() }, 'Close'), copyButton));

  /** A page that is served over plain http has no clipboard. */
  async function copy() {
    try {
      await navigator.clipboard.writeText(field.value);
      outcome.textContent = 'Copied.';
    } catch {
      field.focus();
      outcome.textContent = 'The link is selected. Copy it with Ctrl+C or ⌘C.';
    }
  }

  field.addEventListener('focus', () => field.select());
  dialog.addEventListener('close', () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  const reply = await settle(makePortalLink(customerId));
  if (reply instanceof ApiError) return fill(body, errorNotice('No link was made', reply));
  field.value = reply.body.url;
  fill(body,
    h('p', '', `Whoever has this link can change all of this customer’s subscriptions until ${dayAndTime(reply.body.expiresAt)}. `,
      'Send it only to an address that you know is theirs.'),
    h('label', 'field', 'Link', field), outcome);
  copyButton.disabled = false;
  copyButton.focus();
}

/** @param {import('../lib/types.js').Contract} contract */
export function portalLinkButton({ customer }) {
  const customerId = /\d+$/.exec(customer?.id ?? '')?.[0];
  return session.canWrite && session.features?.portal && customerId &&
    h('button', { id: 'portal-link', type: 'button', class: 'small at-end', click: () => showLink(customerId) }, 'Portal link…');
}
