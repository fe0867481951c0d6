// Undoing a removal. Whether that is still possible is for the server's dry run to say.
import { undoRemoval } from '../lib/api.js';
import { confirmChange } from '../lib/confirm.js';
import { h } from '../lib/dom.js';
import { discountName, lineName } from '../lib/format.js';
import { toast } from '../lib/notices.js';

/**
 * @param {string} removalId
 * @param {import('../lib/types.js').Contract} current
 * @returns {Promise<boolean>} whether the contract may have changed
 */
export async function offerUndo(removalId, current) {
  const present = new Set([...current.lines.nodes, ...current.discounts.nodes].map(({ id }) => id));
  const outcome = await confirmChange({
    title: 'Undo this removal?',
    action: 'Restore',
    send: (mode) => undoRemoval(removalId, mode),
    describe(restored) {
      const lines = restored.lines.nodes.filter(({ id }) => !present.has(id))
        .map((line) => `${line.quantity} × ${lineName(line)}`);
      const discounts = restored.discounts.nodes.filter(({ id }) => !present.has(id)).map(discountName);
      return {
        content: [
          h('ul', 'bullets', (lines.length > 0 ? lines : discounts).map((name) => h('li', '', name))),
          h('p', 'muted', 'Lines, discounts and shipping go back to what they were before the removal.'),
        ],
      };
    },
  });
  if (outcome === 'made') toast('The removal is undone.');
  return outcome !== 'not made';
}
