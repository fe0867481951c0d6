// Removing products and variants from every group at once.
import { listGroups, removeFromAllGroups } from '../lib/api.js';
import { confirmChange } from '../lib/confirm.js';
import { h } from '../lib/dom.js';
import { count, groupName } from '../lib/format.js';
import { notice, toast } from '../lib/notices.js';
import { reloadPage } from '../lib/route.js';
import { listIn } from '../lib/shapes.js';

/** @import {Group, Member} from '../lib/types.js' */

/**
 * @param {string} json
 * @param {Set<string>} ids
 */
const countAmong = (json, ids) => /** @type {Member[]} */ (listIn(json)).filter(({ id }) => ids.has(id)).length;

/**
 * @param {Group[]} groups
 * @param {Set<string>} products
 * @param {Set<string>} variants
 */
function describeLosses(groups, products, variants) {
  const losses = groups.flatMap((group) => {
    const lost = countAmong(group.productIds, products) + countAmong(group.variantIds, variants);
    return lost > 0 ? [h('li', '', `${groupName(group)} loses ${count(lost, 'item')}`)] : [];
  });
  if (losses.length === 0) {
    return { content: notice('info', 'Nothing to remove', 'None of these is in any group.'), isEmpty: true };
  }
  return {
    content: [h('ul', 'bullets', losses), h('p', 'muted', 'Existing contracts keep their lines. This cannot be undone.')],
  };
}

/**
 * @param {Set<string>} products
 * @param {Set<string>} variants
 */
export async function offerRemovalFromAllGroups(products, variants) {
  const query = { productIds: [...products].join(), variantIds: [...variants].join() };
  const outcome = await confirmChange({
    title: 'Remove from every group?',
    action: 'Remove',
    // The route's answer names no group, so the preview is made from the list of them.
    async send(mode) {
      const reply = await removeFromAllGroups(query, mode);
      return mode.dryRun ? listGroups() : { ...reply, body: [] };
    },
    describe: (groups) => describeLosses(groups, products, variants),
  });
  if (outcome === 'made') toast('Removed from every group.');
  if (outcome !== 'not made') reloadPage();
}
