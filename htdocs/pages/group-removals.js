// The dialogs that take products and variants out of one group, or out of all.
import { getGroup, listGroups, removeFromAllGroups, removeFromGroup } from '../lib/api.js';
import { confirmChange, readAndTry } from '../lib/confirm.js';
import { h } from '../lib/dom.js';
import { count, groupName, groupSize, memberName, someOf } from '../lib/format.js';
import { ApiError, settle } from '../lib/http.js';
import { notice } from '../lib/notices.js';
import { session } from '../lib/session.js';
import { listIn } from '../lib/shapes.js';

/** @import {Mode} from '../lib/http.js' */
/** @import {Group, Member} from '../lib/types.js' */

const NAMED_AT_ONCE = 8;
const NAMED_ON_REQUEST = 1000;
const FIELDS = /** @type {const} */ (['productIds', 'variantIds']);
const FOR_GOOD = 'Existing contracts keep their lines. This cannot be undone.';

/** @type {(json: string) => Member[]} */
const members = listIn;

/** @param {Group} group */
const idsOf = (group) => JSON.stringify(FIELDS.map((field) => members(group[field]).map(({ id }) => id).sort()));

/** @param {string} text */
const nothingToRemove = (text) => ({ content: notice('info', 'Nothing to remove', text), isEmpty: true });

/** @param {string[]} names */
function nameList(names) {
  const rest = names.slice(NAMED_AT_ONCE);
  return [
    h('ul', 'bullets', names.slice(0, NAMED_AT_ONCE).map((name) => h('li', '', name))),
    rest.length > 0 &&
      h('details', 'detail', h('summary', '', `and ${rest.length} more`), h('div', '', someOf(rest, NAMED_ON_REQUEST))),
  ];
}

/**
 * @param {Group} before
 * @param {Group} after
 */
function describeRemoval(before, after) {
  const gone = FIELDS.flatMap((field) => {
    const kept = new Set(members(after[field]).map(({ id }) => id));
    return members(before[field]).filter(({ id }) => !kept.has(id)).map(memberName);
  });
  if (gone.length === 0) return nothingToRemove('None of these is in the group.');
  return { content: [...nameList(gone), h('p', 'muted', `That leaves ${groupSize(after)}. ${FOR_GOOD}`)] };
}

/**
 * Only Appstle knows the products of a collection that has not been imported, so this shows all that may go.
 * @param {Group} shown
 * @param {string} collectionId
 */
async function previewUnseen(shown, collectionId) {
  const { body: group, etag } = await getGroup(shown.id);
  const names = members(group.productIds).map(memberName);
  const isNews = idsOf(group) !== idsOf(shown);
  if (names.length === 0) return { ...nothingToRemove('The group has no products.'), isNews };
  const content = [
    notice('warn', 'Which products go cannot be shown beforehand',
      `Only Appstle knows what is in collection ${collectionId}. Look at it in the shop first. Any of these that it holds will go:`),
    ...nameList(names), h('p', 'muted', FOR_GOOD),
  ];
  return { content, etag, isNews };
}

/**
 * @param {Group} shown
 * @param {Record<string, string>} selector
 * @param {() => Promise<unknown>} refresh
 */
export function offerRemovalFromGroup(shown, selector, refresh) {
  /** @param {Mode} mode */
  const send = (mode) => removeFromGroup(shown.id, selector, mode);

  async function preview() {
    const tried = await settle(readAndTry(() => getGroup(shown.id), send));
    if (tried instanceof ApiError) {
      if (selector.collectionId && tried.code === 'NOT_SUPPORTED_BY_APPSTLE') return previewUnseen(shown, selector.collectionId);
      throw tried;
    }
    const { before, after, etag } = tried;
    const { content, ...rest } = describeRemoval(before, after);
    const doubt = selector.collectionId && !session.features?.ownRules &&
      notice('info', 'This is an estimate', 'Appstle goes by the collection as it is now, which may have other products.');
    return { ...rest, content: [content, doubt].flat(), etag, basis: idsOf(before), isNews: idsOf(before) !== idsOf(shown) };
  }

  const name = groupName(shown);
  return confirmChange({
    title: `Remove from ${name}?`, action: 'Remove', preview, send, refresh, done: `Removed from ${name}.`, goesInParts: true,
  });
}

/**
 * @param {Group[]} groups
 * @param {Record<typeof FIELDS[number], Set<string>>} ticked
 */
function describeLosses(groups, ticked) {
  const losses = groups.flatMap((group) => {
    const lost = FIELDS.flatMap((field) => members(group[field]).filter(({ id }) => ticked[field].has(id)).map(memberName));
    return lost.length > 0 ? [h('li', '', `${groupName(group)} loses ${count(lost.length, 'item')}: ${lost.join(', ')}`)] : [];
  });
  if (losses.length === 0) return nothingToRemove('None of these is in any group.');
  return { content: [h('ul', 'bullets', losses), h('p', 'muted', FOR_GOOD)] };
}

/**
 * @param {Group} shown
 * @param {Set<string>} products
 * @param {Set<string>} variants
 * @param {() => Promise<unknown>} refresh
 */
export function offerRemovalFromAllGroups(shown, products, variants, refresh) {
  // Copies, since a refresh unticks what has left this group.
  const ticked = { productIds: new Set(products), variantIds: new Set(variants) };
  const query = { productIds: [...products].join(), variantIds: [...variants].join() };
  /** @param {Mode} mode */
  const send = (mode) => removeFromAllGroups(query, mode);

  // The route's answer names no group, so the preview is made from the list of them.
  async function preview() {
    const { before: groups, etag } = await readAndTry(listGroups, send);
    const own = groups.find(({ id }) => id === shown.id);
    return { ...describeLosses(groups, ticked), etag, isNews: !own || idsOf(own) !== idsOf(shown) };
  }

  return confirmChange({
    title: 'Remove from every group?', action: 'Remove', preview, send, refresh, done: 'Removed from every group.', goesInParts: true,
  });
}
