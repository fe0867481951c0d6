// One group, and removing its products and variants.
import { everywhereLink } from '../bulk/targets.js';
import { getGroup, removeFromGroup } from '../lib/api.js';
import { confirmChange } from '../lib/confirm.js';
import { fill, h } from '../lib/dom.js';
import { count, groupName } from '../lib/format.js';
import { notice, readOnlyNotice, toast } from '../lib/notices.js';
import { card, pageHead, tickBox } from '../lib/parts.js';
import { reloadPage } from '../lib/route.js';
import { session } from '../lib/session.js';
import { listIn } from '../lib/shapes.js';
import { offerRemovalFromAllGroups } from './all-groups.js';

/** @import {Group, Member} from '../lib/types.js' */

const MEMBERS_SHOWN = 100;
const MEMBERS_NAMED = 8;

/** @param {Member} member */
const memberName = (member) => member.title || `Untitled (${member.id})`;

/** @type {(json: string) => Member[]} */
const members = listIn;

/**
 * @param {string} before
 * @param {string} after
 */
function leaving(before, after) {
  const kept = new Set(members(after).map((member) => member.id));
  return members(before).filter((member) => !kept.has(member.id));
}

/**
 * @param {Group} before
 * @param {Group} after
 */
function describeRemoval(before, after) {
  const gone = [...leaving(before.productIds, after.productIds), ...leaving(before.variantIds, after.variantIds)];
  if (gone.length === 0) {
    return { content: notice('info', 'Nothing to remove', 'None of these is in the group.'), isEmpty: true };
  }
  return {
    content: [
      h('ul', 'bullets', gone.slice(0, MEMBERS_NAMED).map((member) => h('li', '', memberName(member))),
        gone.length > MEMBERS_NAMED && h('li', '', `and ${gone.length - MEMBERS_NAMED} more`)),
      h('p', 'muted', `That leaves ${size(after)}. Existing contracts keep their lines. This cannot be undone.`),
    ],
  };
}

/** @param {Group} group */
const size = (group) => `${count(group.productCount, 'product')} and ${count(group.productVariantCount, 'variant')}`;

/**
 * @param {Group} group
 * @param {Record<string, string>} selector
 */
async function remove(group, selector) {
  const outcome = await confirmChange({
    title: `Remove from ${groupName(group)}?`,
    action: 'Remove',
    send: (mode) => removeFromGroup(group.id, selector, mode),
    describe: (after) => describeRemoval(group, after),
  });
  if (outcome === 'made') toast(`Removed from ${groupName(group)}.`);
  if (outcome !== 'not made') reloadPage();
}

/**
 * @param {string} title
 * @param {Group} group
 * @param {'productIds' | 'variantIds'} field
 * @param {HTMLInputElement} search
 * @param {() => unknown} changed
 */
function memberList(title, group, field, search, changed) {
  const all = members(group[field]);
  /** @type {Set<string>} */
  const selection = new Set();
  const list = h('div');

  function draw() {
    const text = search.value.trim().toLowerCase();
    const found = all.filter((member) => `${member.title ?? ''} ${member.id}`.toLowerCase().includes(text));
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

  search.addEventListener('input', draw);
  draw();
  return { selection, element: card(title, h('small', '', String(all.length)), list) };
}

/** @param {Group} group */
function wholesaleRemovals(group) {
  const collection = h('input', {
    inputmode: 'numeric', pattern: '\\s*[1-9][0-9]*\\s*', title: 'Digits only', required: true, autocomplete: 'off',
  });
  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    remove(group, { collectionId: collection.value.trim() });
  }
  return [
    h('form', { class: 'stack tight divided', submit },
      h('label', 'field', 'Collection id', collection), h('button', '', 'Remove the collection’s products…')),
    h('div', 'stack divided', h('button', {
      type: 'button', click: () => remove(group, { deleteAllProductsAndVariants: 'true' }),
    }, 'Remove everything…')),
  ];
}

/** @param {string} id */
export async function groupPage(id) {
  const { body: group } = await getGroup(id);
  const search = h('input', { type: 'search', placeholder: 'Filter by name or id', 'aria-label': 'Filter by name or id' });
  const products = memberList('Products', group, 'productIds', search, drawButton);
  const variants = memberList('Variants', group, 'variantIds', search, drawButton);
  const button = h('button', {
    type: 'button',
    class: 'primary',
    click: () => remove(group, { productIds: [...products.selection].join(), variantIds: [...variants.selection].join() }),
  });
  const everywhere = h('button', {
    type: 'button', click: () => offerRemovalFromAllGroups(products.selection, variants.selection),
  }, 'Remove them from every group…');

  function drawButton() {
    const ticked = products.selection.size + variants.selection.size;
    button.disabled = everywhere.disabled = ticked === 0;
    button.textContent = ticked > 0 ? `Remove ${count(ticked, 'ticked item')}…` : 'Remove ticked items…';
  }

  drawButton();
  return h('div', 'stack',
    pageHead(groupName(group), `Group ${group.id} · ${size(group)}`, { back: ['groups', 'Groups'] }),
    h('div', 'workspace',
      h('div', 'stack', search, products.element, variants.element),
      h('div', 'side', card('Remove from the group', null,
        h('div', 'stack padded', session.canWrite ? [button, everywhere, ...wholesaleRemovals(group)] : readOnlyNotice())))));
}
