// Why something failed, in words for staff. The API's own are for programs, or quote an upstream.
import { h } from './dom.js';
import { dayAndTime } from './format.js';

/** @typedef {{code?: string | null, message?: string | null}} Failure */

const PLAIN = new Map([
  ['LAST_RECURRING_LINE', 'A subscription must keep at least one recurring line.'],
  ['LINE_NOT_FOUND', 'This line is no longer on the contract.'],
  ['DISCOUNT_NOT_FOUND', 'This discount is no longer on the contract.'],
  ['REVISION_MISMATCH', 'It has changed in the meantime.'],
  ['ATTEMPT_PROCESSED', 'This order has already been processed, so its one-offs stay.'],
  ['IDEMPOTENCY_KEY_IN_USE', 'The first attempt is still under way.'],
  ['IDEMPOTENCY_KEY_REUSED', 'This was mistaken for an earlier change. Reload the page, and try again.'],
  ['TOO_MANY_LINES', 'That is too many lines for one change. Take fewer at a time.'],
  ['QUANTITY_NOT_LOWER', 'The line has fewer than that by now. A quantity cannot be raised here.'],
  ['SKIPS_NOT_ENABLED', 'This shop does not allow changes for one order only.'],
  ['PREPAID_CONTRACT', 'This contract is prepaid, so one of its orders cannot be changed alone.'],
  ['ORDER_CLOSED', 'The next order is being charged. Try again when that is over.'],
  ['ALREADY_RESTORED', 'It has been put back already.'],
  ['PRODUCT_WITHDRAWN', 'A bulk removal has withdrawn this product since. Only an administrator can bring it back.'],
  ['QUANTITY_CHANGED', 'The line’s quantity has changed since, or the line has gone.'],
  ['CONTRACT_ENDED', 'The contract is cancelled or expired.'],
  ['HAS_VARIANT_AGAIN', 'The contract has this product again.'],
  ['ALREADY_BILLED', 'The contract has been billed since.'],
  ['CURRENCY_CHANGED', 'The contract is now in another currency.'],
  ['CUSTOMER_CHANGED', 'The contract is no longer the same customer’s.'],
  ['CUSTOMER_ERASED', 'The customer’s data has been erased.'],
  ['PRICE_UNKNOWN', 'Its price cannot be worked out any more. Add it again in the shop.'],
  ['REPEAT_HELD_BACK', 'The same change was sent a moment ago, and may still be made. Look again in a few minutes.'],
  ['HAS_FUTURE_EDITS', 'One of its coming orders has been edited in Shopify. That edit must be deleted there first.'],
  ['BULK_STATE_CONFLICT', 'The bulk removal has changed in the meantime.'],
  ['ANSWER_ERASED', 'The customer’s data has been erased in the meantime.'],
  ['RATE_LIMITED', 'That was too many requests. Wait a moment, and try again.'],
  ['OUTBOX_ITEM_DELIVERED', 'It has been delivered in the meantime.'],
  ['OUTBOX_ITEM_IN_FLIGHT', 'It is being sent at this moment. Try again shortly.'],
  ['OUTBOX_ITEM_NOT_FOUND', 'It has been discarded or withdrawn in the meantime.'],
]);

/** The server's own words on these are for whoever runs it. */
const FAULTS = new Map([
  ['BILLING_IN_PROGRESS', 'The contract is being billed. Try again in a few minutes.'],
  ['STORE_UNAVAILABLE', 'The server’s database is busy or cannot be reached. Try again shortly.'],
  ['INTERNAL_ERROR', 'Something went wrong on the server. Tell whoever runs it.'],
  ['NOT_SUPPORTED_BY_APPSTLE', 'This cannot be done from here for a shop on Appstle.'],
  ['NOT_SUPPORTED_BY_SHOPIFY', 'This cannot be done from here for a shop in Shopify.'],
]);

/** By the rest of a code that begins with the upstream's name, which stands for the %. */
const OF_AN_UPSTREAM = new Map([
  ['REFUSED', '% refused this. Look at it in % to see why.'],
  ['UNAVAILABLE', '% is busy or cannot be reached. Try again shortly.'],
  ['OUTCOME_UNKNOWN', '% has not said whether it made the change.'],
  ['KEY_REJECTED', '% does not accept this server’s key. Tell whoever runs the server.'],
  ['TOKEN_REJECTED', '% does not accept this server’s key. Tell whoever runs the server.'],
  ['SCOPE_MISSING', '% does not allow this server to do that. Tell whoever runs the server.'],
  ['SHOP_FROZEN', '% has frozen or locked the shop. Its owner must settle that with %.'],
  ['REPLY_TOO_LARGE', 'The answer from % is too large for this server.'],
]);

/**
 * For a failure whose own words are folded away.
 * @param {string} code
 */
function foldedReason(code) {
  const [, upstream, rest] = /^(APPSTLE|SHOPIFY)_(\w+)$/.exec(code) ?? [];
  return FAULTS.get(code) ?? OF_AN_UPSTREAM.get(rest)?.replaceAll('%', upstream === 'APPSTLE' ? 'Appstle' : 'Shopify');
}

/** @param {Failure} failure */
export const reason = ({ code, message }) =>
  PLAIN.get(code ?? '') ?? foldedReason(code ?? '') ?? (message ?? '').replace(/^UserGeneratedError:/, '')
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, (time) => dayAndTime(time));

/** @param {string} text for whoever is asked for help */
export const detail = (text) => h('details', 'detail', h('summary', '', 'Details'), h('div', '', text));

/**
 * The reason, with the server's or an upstream's words folded away under it.
 * @param {Failure} failure
 * @returns {[string, import('./dom.js').Leaf]}
 */
export function explanation(failure) {
  const { code, message } = failure;
  return [reason(failure), code && foldedReason(code) && message && detail(message)];
}
