// Changes that were sent to Shopify or Appstle, and may still be made. Everyone sees them until the server knows.
import { getSummary } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { dayAndTime, discountName, lineName, oneOffName } from '../lib/format.js';
import { ApiError, settle } from '../lib/http.js';
import { clearDoubt, notice } from '../lib/notices.js';

/** @import {ContractFile, Summary, UnknownOutcome} from '../lib/types.js' */

/** Calls to Appstle may be billed, so the page looks ever less often. */
const FIRST_LOOK_MS = 1000;
const SLOWEST_LOOK_MS = 20_000;

const DEEDS = new Map([
  ['REMOVE_LINE', 'Removing'], ['REMOVE_DISCOUNT', 'Removing'], ['REMOVE_ONE_OFF', 'Removing'],
  ['LOWER_LINE', 'Changing the quantity of'], ['RESTORE', 'Putting something back'],
  ['PAUSE', 'Pausing the contract'], ['RESUME', 'Resuming the contract'],
]);

/** @param {Summary} summary */
export const doubtsIn = (summary) => summary.unknownOutcomes ?? [];

/** @param {UnknownOutcome} doubt */
const keyOf = (doubt) => JSON.stringify({ ...doubt, sentAt: null });

/**
 * What the change is about, and how much of that the contract has: nothing once it has gone.
 * @param {UnknownOutcome} doubt
 * @param {ContractFile} file
 * @returns {{name: string, held?: string} | null}
 */
function subject({ lineId, discountId, billingAttemptId, variantId }, { contract, oneOffs }) {
  const line = contract.lines.nodes.find(({ id }) => id === lineId);
  const discount = contract.discounts.nodes.find(({ id }) => id === discountId);
  const oneOff = oneOffs.find((each) => each.billingAttemptId === billingAttemptId && each.variantId === variantId);
  if (lineId) return { name: line ? lineName(line) : 'a line', held: line?.quantity };
  if (discountId) return { name: discount ? discountName(discount) : 'a discount', held: discount?.id };
  if (!variantId) return null;
  return { name: `${oneOff ? oneOffName(oneOff) : 'a one-off'} from order ${billingAttemptId}`, held: oneOff?.quantity };
}

/**
 * @param {UnknownOutcome} doubt
 * @param {ContractFile} file
 */
const deed = (doubt, file) => [DEEDS.get(doubt.change) ?? 'Another change', subject(doubt, file)?.name].filter(Boolean).join(' ');

/**
 * @param {UnknownOutcome} doubt
 * @param {ContractFile} then
 * @param {ContractFile} now
 */
function verdict(doubt, then, now) {
  const [was, is] = [subject(doubt, then), subject(doubt, now)];
  if (!was || !is) return `${deed(doubt, then)}: the page shows how it ended.`;
  return `${deed(doubt, then)}: this was ${is.held && is.held === was.held ? 'not ' : ''}done.`;
}

/**
 * @param {() => Promise<unknown>} refresh reloads the page, which calls show()
 * @param {() => unknown} settled called when the last doubt has gone
 */
export function doubtWatch(refresh, settled) {
  const element = h('div', { class: 'stack', role: 'status' });
  /** @type {ContractFile | undefined} */
  let shown;
  let timer = 0;

  /** @type {(file: ContractFile, delay: number) => void} */
  function lookAfter(file, delay) {
    timer = setTimeout(async () => {
      if (!element.isConnected) return;
      const reply = await settle(getSummary(file.id));
      if (shown !== file) return;
      if (!(reply instanceof ApiError) && doubtsIn(reply.body).map(keyOf).join() !== doubtsIn(file.summary).map(keyOf).join()) {
        await refresh();
      }
      if (shown === file) lookAfter(file, Math.min(delay * 1.5, SLOWEST_LOOK_MS));
    }, delay);
  }

  /** @param {ContractFile} file */
  function show(file) {
    if (file === shown) return;
    const then = shown ?? file;
    const open = doubtsIn(file.summary);
    const known = doubtsIn(then.summary).filter((doubt) => !open.map(keyOf).includes(keyOf(doubt)));
    shown = file;
    clearTimeout(timer);
    fill(element,
      known.length > 0 && notice('info', 'The outcome is now known', ...known.map((doubt) => verdict(doubt, then, file))),
      open.length > 0 && notice('warn', 'This contract may still change',
        ...open.map((doubt) => `${deed(doubt, file)}: sent on ${dayAndTime(doubt.sentAt)}, and not yet confirmed.`),
        'The server keeps looking, usually for five minutes at most. This page will say how it ends.'));
    if (open.length > 0) {
      clearDoubt();
      lookAfter(file, FIRST_LOOK_MS);
    } else if (known.length > 0) {
      settled();
    }
  }

  return { element, show };
}
