// For staff who may work in several shops. The choice is in the address, so a link to a contract names its shop.
import { h } from '../lib/dom.js';
import { words } from '../lib/format.js';
import { card, pageHead } from '../lib/parts.js';

/** @param {import('../lib/staff.js').Staff} staff */
export function shopsPage({ user, shops }) {
  return h('div', 'stack',
    pageHead('Choose a shop', `You are signed in as ${user}.`),
    card('Your shops', null, shops.map(({ shop, scopes }) => h('div', 'item',
      h('a', { class: 'grow', href: `?${new URLSearchParams({ shop })}` }, h('strong', '', shop)),
      h('small', '', words(scopes.join(', ')))))));
}
