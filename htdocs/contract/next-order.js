// What the next order will charge and pack, and cancelling a skip.
import { editLines } from '../lib/api.js';
import { confirmChange } from '../lib/confirm.js';
import { h } from '../lib/dom.js';
import { day, lineName, money, oneOffName } from '../lib/format.js';
import { ApiError } from '../lib/http.js';
import { errorNotice, notice, retryButton } from '../lib/notices.js';
import { card } from '../lib/parts.js';
import { session } from '../lib/session.js';
import { loadFile } from './file.js';
import { orderTotals } from './report.js';
import { totalsTable } from './totals.js';

/** @import {ContractFile, OrderLine} from '../lib/types.js' */

/**
 * @param {OrderLine} line
 * @param {ContractFile} file
 * @param {() => Promise<unknown>} refresh
 */
function cancelSkip(line, file, refresh) {
  const name = lineName(line);
  let quantity = line.contractQuantity;
  /** @param {import('../lib/http.js').Mode} mode */
  const send = (mode) => editLines(file.id, { lines: [{ lineId: line.lineId, quantity: Number(quantity) }], once: true }, mode);

  async function preview() {
    // The line's own quantity cancels the skip. One that has been raised since would make a new one.
    const now = await loadFile(file.id);
    quantity = now.contract.lines.nodes.find(({ id }) => id === line.lineId)?.quantity ?? quantity;
    const { body: { removal }, etag } = await send({ dryRun: true, ifMatch: `"${now.revision}"` });
    const [{ from, to }] = removal.results;
    if (from === to) return { content: notice('info', 'Nothing to cancel', `The next order has all of ${name}.`), isEmpty: true, isNews: true };
    const content = [h('p', '', `The next order gets ${to} × ${name}, in place of ${from === '0' ? 'none' : from}.`), orderTotals(now, removal)];
    return { content, etag, isNews: now.revision !== file.revision };
  }

  return confirmChange({
    title: `Cancel the skip of ${name}?`, action: 'Cancel the skip', dismissal: 'Keep the skip', preview, send, refresh,
    asks: 'note', done: `${name} is back in the next order.`,
  });
}

/**
 * @param {ContractFile} file
 * @param {() => Promise<unknown>} changed
 */
export function nextOrderCard(file, changed) {
  const order = file.nextOrder;
  if (!order) return null;
  if (order instanceof ApiError) {
    return card('Next order', null, h('div', 'padded', errorNotice('It could not be read', order, retryButton(changed))));
  }
  const { currencyCode, billingDate } = order;

  /** @param {OrderLine} line */
  const lineRow = (line) => h('div', line.quantity === '0' ? 'item skipped' : 'item',
    h('span', 'grow', h('span', 'name', `${line.quantity === '0' ? line.contractQuantity : line.quantity} × ${lineName(line)}`),
      line.quantity !== line.contractQuantity &&
        h('small', 'caution', line.quantity === '0' ? 'Skipped this time' : `This time only, in place of ${line.contractQuantity}`)),
    line.quantity !== line.contractQuantity && session.canWrite && h('button', {
      type: 'button', class: 'small', 'aria-label': `Cancel the skip of ${lineName(line)}`, click: () => cancelSkip(line, file, changed),
    }, 'Cancel…'),
    line.quantity !== '0' && h('span', 'amount', money(line.price, currencyCode)));

  /** @param {import('../lib/types.js').OneOff} oneOff */
  const oneOffRow = (oneOff) => h('div', 'item',
    h('span', 'grow', `${oneOff.quantity} × ${oneOffName(oneOff)}`, h('small', '', 'One-off')),
    h('span', 'amount', oneOff.price ? `${money(oneOff.price, currencyCode)}${oneOff.quantity === '1' ? '' : ' each'}` : 'No price'));

  return card('Next order', h('small', '', billingDate ? day(billingDate) : 'No date'),
    !billingDate && h('p', 'item muted', 'No order is due. This is what one would hold.'),
    order.lines.map(lineRow), order.oneOffs.map(oneOffRow),
    h('div', 'padded', totalsTable(currencyCode, [order.totals])));
}
