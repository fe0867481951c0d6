// Undoing a removal. Whether that is still possible is for the server's dry run to say.
import { undoRemoval } from '../lib/api.js';
import { confirmChange } from '../lib/confirm.js';
import { h } from '../lib/dom.js';
import { discountName, lineName } from '../lib/format.js';
import { tryOnFile } from './file.js';
import { totalsTable } from './lines.js';

/**
 * @param {string} removalId
 * @param {import('../lib/types.js').ContractFile} file
 * @param {() => Promise<unknown>} refresh
 */
export function offerUndo(removalId, file, refresh) {
  /** @param {import('../lib/http.js').Mode} mode */
  const send = (mode) => undoRemoval(removalId, mode);

  async function preview() {
    const { before: { contract, summary }, after, totals, etag, isNews } = await tryOnFile(file, send);
    const present = new Set([...contract.lines.nodes, ...contract.discounts.nodes].map(({ id }) => id));
    const lines = after.lines.nodes.filter(({ id }) => !present.has(id)).map((line) => `${line.quantity} × ${lineName(line)}`);
    const discounts = after.discounts.nodes.filter(({ id }) => !present.has(id)).map(discountName);
    const content = [
      h('ul', 'bullets', (lines.length > 0 ? lines : discounts).map((name) => h('li', '', name))),
      totals && totalsTable(summary.currencyCode, [totals.before, totals.after], ['Now', 'After']),
      h('p', 'muted', 'Lines, discounts and shipping go back to what they were before the removal.'),
    ];
    return { content, etag, isNews };
  }

  return confirmChange({ title: 'Undo this removal?', action: 'Restore', preview, send, refresh, done: 'The removal is undone.' });
}
