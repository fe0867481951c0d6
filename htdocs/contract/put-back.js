// Putting back a removal or a lowering. Whether that is still possible is for the server's dry run to say.
import { reverseRemoval } from '../lib/api.js';
import { confirmChange } from '../lib/confirm.js';
import { h } from '../lib/dom.js';
import { discountName, discountValue, lineName } from '../lib/format.js';
import { ApiError, settle } from '../lib/http.js';
import { errorNotice, notice } from '../lib/notices.js';
import { option } from '../lib/parts.js';
import { session } from '../lib/session.js';
import { tryOnFile } from './file.js';
import { endedSkips } from './report.js';
import { totalsTable } from './totals.js';

/** @import {Contract, ContractFile} from '../lib/types.js' */
/** @typedef {'undo' | 'restore'} Way */

const EXPLANATIONS = {
  undo: 'Lines, discounts and shipping go back to what they were before.',
  restore: 'It returns to the contract as that is now. Discounts and shipping are worked out again.',
};

/**
 * In the order of trying. An undo is exact, but only for the latest change, and not for long.
 * @param {ContractFile} file
 * @param {string} removalId
 * @param {boolean} isLatest
 * @returns {Way[]}
 */
export const waysBack = ({ summary }, removalId, isLatest) => [
  ...(isLatest && session.features?.undo ? /** @type {const} */ (['undo']) : []),
  ...(summary.restorable?.includes(removalId) ? /** @type {const} */ (['restore']) : []),
];

/**
 * @param {Contract} before
 * @param {Contract} after
 */
function returning(before, after) {
  const lines = after.lines.nodes.flatMap((line) => {
    const old = before.lines.nodes.find(({ id }) => id === line.id);
    if (!old) return [`${line.quantity} × ${lineName(line)}`];
    return old.quantity === line.quantity ? [] : [`${lineName(line)}, from ${old.quantity} to ${line.quantity}`];
  });
  const discounts = after.discounts.nodes.flatMap((discount) => {
    const old = before.discounts.nodes.find(({ id }) => id === discount.id);
    const [was, value] = [old && discountValue(old.value), discountValue(discount.value)];
    if (!was) return [`${discountName(discount)}, ${value}`];
    return was === value ? [] : [`${discountName(discount)} ${was} → ${value}`];
  });
  return [...lines, ...discounts];
}

/**
 * @param {string} removalId
 * @param {Way[]} ways
 * @param {ContractFile} file
 * @param {() => Promise<unknown>} refresh
 */
export function offerPutBack(removalId, ways, file, refresh) {
  let [way] = ways;
  let overridesRules = false;
  /** @param {import('../lib/http.js').Mode} mode */
  const send = (mode) => reverseRemoval(removalId, way, { overrideRules: overridesRules ? 'true' : '' }, mode);

  /** @param {() => unknown} again */
  const overrideBox = (again) => option(h('input', {
    type: 'checkbox', id: 'override-recall', checked: overridesRules, change: () => { overridesRules = !overridesRules; again(); },
  }), 'Override the rules for this contract', 'The history will say so.');

  /** @type {import('../lib/confirm.js').Change['preview']} */
  async function preview(again) {
    const tried = await settle(tryOnFile(file, send));
    if (tried instanceof ApiError) {
      const next = ways[ways.indexOf(way) + 1];
      if (tried.code === 'UNDO_UNAVAILABLE' && next) {
        way = next;
        return preview(again);
      }
      if (tried.code !== 'PRODUCT_WITHDRAWN' || !session.isAdmin) throw tried;
      return { content: [errorNotice('This cannot be done', tried), overrideBox(again)], isEmpty: true };
    }
    const { before: { contract, summary }, after, totals, etag, isNews } = tried;
    const content = [
      overridesRules && notice('warn', 'This brings back a product that was withdrawn'),
      endedSkips(contract, { skipsEnded: after.skipsEnded, dryRun: true }),
      h('ul', 'bullets', returning(contract, after).map((name) => h('li', '', name))),
      totals && totalsTable(summary.currencyCode, [totals.before, totals.after], ['Now', 'After']),
      h('p', 'muted', session.features?.ownRules ? EXPLANATIONS[way] : 'This is an estimate: Appstle sets the prices.'),
      overridesRules && overrideBox(again),
    ];
    return { content, etag, isNews };
  }

  return confirmChange({ title: 'Put this back?', action: 'Put back', preview, send, refresh, asks: 'note', done: 'It has been put back.' });
}
