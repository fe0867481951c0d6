// Rows of the activity log, in words.
import { h } from './dom.js';
import {
  count, dayAndTime, discountName, discountValue, inWords, keptShipping, lineName, messageName, money, oneOffName, someOf, words,
} from './format.js';
import { parseExact } from './json.js';
import { detail } from './reasons.js';
import { address } from './route.js';
import { reasonLabel } from './why.js';

/** @import {Activity, DiscountValue, Line} from './types.js' */

/**
 * @typedef {{currencyCode: string, oldDeliveryPrice: string, newDeliveryPrice: string,
 *   deliveryPriceKept?: string}} ShippingChange
 * @typedef {{title: string | null, oldValue: DiscountValue, newValue: DiscountValue}} DiscountChange
 * @typedef {ShippingChange & {line: Line, mail: string, discountsRemoved: DiscountChange[],
 *   discountsChanged: DiscountChange[]}} LineRemoved
 * @typedef {{oldQuantity: string, newQuantity: string}} QuantityChange
 */

const MEMBERS_NAMED = 20;

const MAIL_FATES = new Map([
  ['QUEUED', 'E-mail queued'],
  ['pending', 'E-mail queued'],
  ['failed', 'E-mail failed'],
  ['discarded', 'E-mail discarded'],
  ['WITHDRAWN', 'E-mail withdrawn before it was sent'],
  ['NOT_SENT_NO_ADDRESS', 'No e-mail: the customer has no address'],
  ['LEFT_TO_APPSTLE', 'E-mail left to Appstle'],
]);

/** @param {ShippingChange} info */
function shipping({ currencyCode, oldDeliveryPrice, newDeliveryPrice, deliveryPriceKept }) {
  if (!currencyCode || !oldDeliveryPrice || !newDeliveryPrice) return '';
  if (oldDeliveryPrice === newDeliveryPrice) return keptShipping(deliveryPriceKept, newDeliveryPrice, currencyCode);
  return `Shipping ${money(oldDeliveryPrice, currencyCode)} → ${money(newDeliveryPrice, currencyCode)}`;
}

/** @param {Line} line */
const quantityOf = (line) => (line.quantity ? `${line.quantity} × ${lineName(line)}` : line.id);

/** @param {LineRemoved} info */
const effects = (info) => [
  ...(info.discountsRemoved ?? []).map((discount) => `${discountName(discount)} lost`),
  ...(info.discountsChanged ?? []).map((discount) =>
    `${discountName(discount)} ${discountValue(discount.oldValue)} → ${discountValue(discount.newValue)}`),
  shipping(info),
  MAIL_FATES.get(info.mail),
];

/** @param {LineRemoved} info */
const lineRemoved = (info) => [quantityOf(info.line), ...effects(info)];

/** @type {(line: Pick<Line, 'title'>, change: QuantityChange) => string} */
const fromTo = (line, { oldQuantity, newQuantity }) => `${lineName(line)} from ${oldQuantity} to ${newQuantity}`;

/** @param {LineRemoved & QuantityChange} info */
const lineLowered = (info) => [fromTo(info.line, info), ...effects(info)];

/** @param {{line?: Line, title?: string | null, mail: string}} info */
const skipOf = (info) => [lineName(info.line ?? { title: info.title ?? null }), MAIL_FATES.get(info.mail)];

/** @param {ShippingChange & {discountsRemoved: DiscountChange[]}} info */
const discountRemoved = (info) => [
  ...info.discountsRemoved.map((discount) => `${discountName(discount)}, ${discountValue(discount.oldValue)}`),
  shipping(info),
];

/**
 * @param {{lines: Line[], raised?: ({line: Line} & QuantityChange)[], skips?: (Line & QuantityChange)[],
 *   discountId?: string, title?: string | null, mail: string}} info
 */
const putBack = (info) => [
  info.discountId ? discountName(info)
    : inWords([...info.lines.map(quantityOf), ...(info.raised ?? []).map((each) => fromTo(each.line, each)),
      ...(info.skips ?? []).map((skip) => `${fromTo(skip, skip)} in the next order`)]),
  MAIL_FATES.get(info.mail),
];

/** @param {import('./types.js').OneOff} info */
const oneOff = (info) => [`${info.quantity} × ${oneOffName(info)}`, `Order ${info.billingAttemptId}`];

/**
 * @param {{removedProductIds: string[], removedVariantIds: string[], productTitles?: (string | null)[],
 *   variantTitles?: (string | null)[], collectionId?: string}} info
 */
const groupProducts = (info) => [
  someOf([
    ...info.removedProductIds.map((id, index) => info.productTitles?.[index] || `Product ${id}`),
    ...info.removedVariantIds.map((id, index) => info.variantTitles?.[index] || `Variant ${id}`),
  ], MEMBERS_NAMED),
  info.collectionId && `Collection ${info.collectionId}`,
];

/** @param {{outboxId: string, kind: string, eventType: string}} info */
const message = (info) => [messageName(info).join(', '), `Delivery ${info.outboxId}`];

/** @typedef {{method: string, path: string, status: string | null, parameters: Record<string, string | null>}} Forwarded */

/**
 * Appstle's paths say in words what they do.
 * @param {Forwarded} info
 */
function forwarded({ method, path }) {
  if (path.includes('one-offs')) return [`“${method === 'DELETE' ? 'remove' : 'set'} a one-off”`];
  const last = path.split('/').filter((part) => !/^\d*$/.test(part)).at(-1) ?? path;
  return [`“${last.replace(/^subscription-(contracts?-)?/, '').replaceAll('-', ' ')}”`];
}

/** @param {Forwarded} info */
const forwardedCall = (info) => [
  `${info.method} ${info.path}`,
  ...Object.entries(info.parameters).map(([name, value]) => (value ? `${name} ${value}` : name)),
  info.status ? `HTTP ${info.status}` : 'No answer',
].join(' · ');

/** @param {{contracts: string}} info */
const erased = (info) => [count(Number(info.contracts), 'contract')];

/** @param {{contracts: string, dataRequestId: string | null}} info */
const dataRequested = (info) =>
  [...erased(info), `Shopify’s request ${info.dataRequestId ?? ''}`, 'The shop must answer within 30 days'];

/** @param {{lines: Line[], mail: string}} info */
const paused = (info) => [`in place of removing ${info.lines.map(quantityOf).join(', ')}`, MAIL_FATES.get(info.mail)];

/** @param {{status: string | null}} info */
const pauseEnded = (info) => [`now ${info.status?.toLowerCase() ?? 'without a status'}`];

/** @param {{limit?: string, at?: string}} info */
const jobStarted = (info) =>
  [info.limit && `a trial of ${count(info.limit, 'contract')}`, info.at && `scheduled for ${dayAndTime(info.at)}`].filter(Boolean);

/**
 * @typedef {object} EventType
 * @property {string} name
 * @property {(info: any) => (string | false | undefined)[]} facts what it is about, and then the details
 * @property {string} [deed] follows who did it, with % for what it is about
 */

/** @type {Record<string, EventType>} */
export const EVENTS = {
  LINE_ITEM_REMOVED: { name: 'Line removed', deed: 'removed %', facts: lineRemoved },
  LINE_ITEM_REDUCED: { name: 'Quantity lowered', deed: 'lowered %', facts: lineLowered },
  LINE_ITEM_SKIPPED: { name: 'Changed for one order', deed: 'changed %, for the next order only', facts: lineLowered },
  SKIP_CANCELLED: { name: 'Skip cancelled', deed: 'cancelled the skip of %', facts: skipOf },
  SKIP_ENDED: { name: 'Skip ended', deed: 'made a change that ended the skip of %', facts: skipOf },
  DISCOUNT_REMOVED: { name: 'Discount removed', deed: 'removed the discount %', facts: discountRemoved },
  REMOVAL_UNDONE: { name: 'Put back', deed: 'put back %', facts: putBack },
  LINE_RESTORED_BY_IMPORT: {
    name: 'Line brought back by an import', deed: 'brought back % with an import',
    facts: (info) => [info.oldQuantity ? fromTo(info.line, info) : quantityOf(info.line)],
  },
  DISCOUNT_RESTORED_BY_IMPORT: {
    name: 'Discount brought back by an import', deed: 'brought back the discount % with an import', facts: (info) => [discountName(info)],
  },
  CONTRACT_PAUSED: { name: 'Contract paused', deed: 'paused the contract, %', facts: paused },
  CONTRACT_RESUMED: { name: 'Contract resumed', deed: 'resumed the contract', facts: (info) => ['', MAIL_FATES.get(info.mail)] },
  PAUSE_ENDED_BY_IMPORT: { name: 'Pause ended by an import', deed: 'ended the pause with an import: it is %', facts: pauseEnded },
  BULK_REMOVAL_STARTED: { name: 'Bulk removal started', facts: jobStarted },
  BULK_REMOVAL_STOPPED: { name: 'Bulk removal stopped', facts: () => [] },
  BULK_RESTORE_STARTED: { name: 'Bulk restore started', facts: jobStarted },
  ONE_OFF_REMOVED: { name: 'One-off removed', deed: 'removed the one-off %', facts: oneOff },
  ONE_OFF_ADDED: { name: 'One-off added', deed: 'added the one-off %', facts: oneOff },
  ONE_OFF_UPDATED: { name: 'One-off changed', deed: 'changed a one-off to %', facts: oneOff },
  GROUP_PRODUCTS_REMOVED: { name: 'Removed from group', facts: groupProducts },
  DELIVERY_PRICE_UPDATED: { name: 'Shipping updated', deed: 'updated the shipping', facts: (info) => ['', shipping(info)] },
  MESSAGE_RETRIED: { name: 'Delivery retried', deed: 'retried a delivery (%)', facts: message },
  MESSAGE_DISCARDED: { name: 'Delivery discarded', deed: 'discarded a delivery (%)', facts: message },
  CHANGE_FORWARDED: { name: 'Changed at Appstle', deed: 'made the change % at Appstle', facts: forwarded },
  CHANGE_REFUSED: { name: 'Refused by Appstle', deed: 'sent % to Appstle, which refused', facts: forwarded },
  CHANGE_OUTCOME_UNKNOWN: { name: 'Sent to Appstle, outcome unknown', deed: 'sent % to Appstle, and got no clear answer', facts: forwarded },
  CUSTOMER_DATA_REQUESTED: { name: 'Customer asks for their data', facts: dataRequested },
  PORTAL_LINK_CREATED: { name: 'Portal link made', facts: (info) => ['', info.expiresAt && `Valid until ${dayAndTime(info.expiresAt)}`] },
  PORTAL_LINK_REQUESTED: { name: 'New portal link asked for', facts: (info) => ['', MAIL_FATES.get(info.mail)] },
  CUSTOMER_ERASED: { name: 'Customer erased', facts: erased },
  CUSTOMER_RETURNED: { name: 'Erased customer brought back', facts: () => [] },
  ALL_CUSTOMERS_ERASED: { name: 'All customers erased', facts: erased },
};

/** @param {Activity} activity */
function read(activity) {
  const type = EVENTS[activity.eventType] ?? { name: words(activity.eventType), facts: () => [] };
  const info = parseExact(activity.additionalInfo) ?? {};
  const [subject, ...details] = type.facts(activity.mailStatus ? { ...info, mail: activity.mailStatus } : info);
  return { type, info, job: activity.bulkRemovalId, subject: subject || '', details: details.flatMap((each) => each || []) };
}

/**
 * @param {string} name
 * @param {{before: string, after: string, currencyCode: string} | undefined} total
 */
function totalChange(name, total) {
  if (!total) return null;
  const [before, after] = [total.before, total.after].map((amount) => money(amount, total.currencyCode));
  return h('div', 'total-change', `${name}: `, before === after ? `still ${after}` : [`${before} → `, h('strong', '', after)]);
}

/**
 * What it did to the total, why it was made, and the details.
 * @param {ReturnType<read>[]} events of one change, oldest first
 */
function circumstances(events) {
  const [{ info, type, job }] = events;
  const key = info.nextOrderTotal ? 'nextOrderTotal' : 'recurringTotal';
  const total = info[key] && { ...info[key], after: events[events.length - 1].info[key]?.after ?? info[key].after };
  const why = [info.reason && `Reason: ${reasonLabel(info.reason)}`, info.note && `Note: ${info.note}`, info.overrideRules && 'Rules overridden']
    .filter(Boolean);
  const details = [...new Set(events.flatMap((event) => event.details).reverse())].reverse();
  return [
    totalChange(info.nextOrderTotal ? 'Next order, without one-offs' : 'Recurring total', total),
    why.length > 0 && h('small', 'remark', why.join(' · ')),
    details.length > 0 && h('small', '', details.join(' · ')),
    type.facts === forwarded && detail(forwardedCall(info)),
    job && h('small', '', h('a', { href: address(`bulk-removals/${job}`) }, `Bulk removal ${job}`)),
  ];
}

/**
 * For a table, which says elsewhere who did it.
 * @param {Activity} activity
 */
export function describeEvent(activity) {
  const event = read(activity);
  return [h('div', '', h('strong', '', event.type.name), event.subject && `: ${event.subject}`), ...circumstances([event])];
}

/**
 * One change, as a sentence.
 * @param {Activity[]} rows oldest first
 */
export function tellChange(rows) {
  const events = rows.map(read);
  const deeds = [...new Set(events.map(({ type }) => type))].map((type) => (type.deed ?? `made a change: ${type.name.toLowerCase()}`)
    .replace('%', () => inWords(events.filter((event) => event.type === type).map(({ subject }) => subject))));
  return [h('div', 'deed', h('strong', '', actor(rows[0], 'The system')), ` ${deeds.join(', and ')}.`), ...circumstances(events)];
}

/**
 * A customer is logged by their id.
 * @param {Activity} activity
 */
export function actor({ activityBy, eventSource }, nobody = 'System') {
  return activityBy && eventSource === 'CUSTOMER_PORTAL' ? `Customer ${activityBy}` : activityBy ?? nobody;
}
