// One group, and choosing what to remove from it.
import { everywhereLink } from '../bulk/targets.js';
import { getGroup } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count, folded, groupName, groupSize, memberName } from '../lib/format.js';
import { readOnlyNotice } from '../lib/notices.js';
import { card, pageHead, tickBox } from '../lib/parts.js';
import { refresher } from '../lib/refresh.js';
import { session } from '../lib/session.js';
import { listIn } from '../lib/shapes.js';
import { offerRemovalFromAllGroups, offerRemovalFromGroup } from './group-removals.js';

/** @import {Group, Member} from '../lib/types.js' */

const MEMBERS_SHOWN = 100;

/**
 * @param {string} title
 * @param {'productIds' | 'variantIds'} field
 * @param {HTMLInputElement} search
 * @param {() => unknown} changed
 */
function memberList(title, field, search, changed) {
  /** @type {Member[]} */
  let all = [];
  /** @type {Set<string>} */
  const selection = new Set();
  const total = h('small');
  const list = h('div');

  function draw() {
    const wanted = folded(search.value).split(/\s+/);
    const found = all.filter((member) => {
      const text = folded(`${member.title ?? ''} ${member.id}`);
      return wanted.every((word) => text.includes(word));
    });
    fill(total, String(all.length));
    fill(list,
      found.slice(0, MEMBERS_SHOWN).map((member) => h('div', 'linked beside',
        h('label', 'item',
          session.canWrite && tickBox(selection, member.id, changed, {}),
          h('span', 'grow', memberName(member)), h('small', 'unbroken', member.id)),
        everywhereLink({ field, value: member.id, name: member.title ?? '' }))),
      found.length === 0 && h('p', 'item muted', all.length > 0 ? 'None matches the filter.' : 'None.'),
      found.length > MEMBERS_SHOWN &&
        h('p', 'item muted', `${found.length - MEMBERS_SHOWN} more. Use the filter to find them.`));
  }

  /** @param {Group} group */
  function setGroup(group) {
    all = listIn(group[field]);
    const present = new Set(all.map(({ id }) => id));
    for (const id of selection) if (!present.has(id)) selection.delete(id);
    draw();
  }

  search.addEventListener('input', draw);
  return { selection, setGroup, element: card(title, total, list) };
}

/** @param {(selector: Record<string, string>) => unknown} remove */
function wholesaleRemovals(remove) {
  const collection = h('input', {
    inputmode: 'numeric', pattern: '\\s*[1-9][0-9]*\\s*', title: 'Digits only', required: true, autocomplete: 'off',
  });
  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    remove({ collectionId: collection.value.trim() });
  }
  return [
    h('form', { class: 'stack tight divided', submit },
      h('label', 'field', 'Collection id', collection), h('button', '', 'Remove the collection’s products…')),
    h('div', 'stack divided', h('button', {
      type: 'button', click: () => remove({ deleteAllProductsAndVariants: 'true' }),
    }, 'Remove everything…')),
  ];
}

/** @param {string} id */
export async function groupPage(id) {
  let { body: group } = await getGroup(id);
  const head = h('div');
  const search = h('input', { type: 'search', placeholder: 'Filter by name or id', 'aria-label': 'Filter by name or id' });
  const products = memberList('Products', 'productIds', search, drawButtons);
  const variants = memberList('Variants', 'variantIds', search, drawButtons);
  const { refresh, trouble } = refresher(() => getGroup(id), ({ body }) => {
    group = body;
    draw();
  });
  /** @param {Record<string, string>} selector */
  const remove = (selector) => offerRemovalFromGroup(group, selector, refresh);
  const button = h('button', {
    type: 'button',
    class: 'primary',
    click: () => remove({ productIds: [...products.selection].join(), variantIds: [...variants.selection].join() }),
  });
  const everywhere = h('button', {
    type: 'button', click: () => offerRemovalFromAllGroups(group, products.selection, variants.selection, refresh),
  }, 'Remove them from every group…');

  function drawButtons() {
    const ticked = products.selection.size + variants.selection.size;
    button.disabled = everywhere.disabled = ticked === 0;
    button.textContent = ticked > 0 ? `Remove ${count(ticked, 'ticked item')}…` : 'Remove ticked items…';
  }

  function draw() {
    fill(head, pageHead(groupName(group), `Group ${group.id} · ${groupSize(group)}`, { back: ['groups', 'Groups'] }));
    products.setGroup(group);
    variants.setGroup(group);
    drawButtons();
  }

  draw();
  return h('div', 'stack', head, trouble,
    h('div', 'workspace',
      h('div', 'stack', search, products.element, variants.element),
      h('div', 'side', card('Remove from the group', null,
        h('div', 'stack padded', session.canWrite ? [button, everywhere, ...wholesaleRemovals(remove)] : readOnlyNotice())))));
}
