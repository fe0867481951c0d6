// Rows of the activity log, in words.
import { h } from './dom.js';
import {
  count, dayAndTime, discountName, discountValue, keptShipping, lineName, messageName, money, oneOffName, someOf, words,
} from './format.js';
import { parseExact } from './json.js';
import { address } from './route.js';

/** @import {Activity, DiscountValue, Line} from './types.js' */

/**
 * @typedef {{currencyCode: string, oldDeliveryPrice: string, newDeliveryPrice: string,
 *   deliveryPriceKept?: string}} ShippingChange
 * @typedef {{title: string | null, oldValue: DiscountValue, newValue: DiscountValue}} DiscountChange
 * @typedef {ShippingChange & {line: Line, mail: string, discountsRemoved: DiscountChange[],
 *   discountsChanged: DiscountChange[]}} LineRemoved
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
const lineRemoved = (info) => [
  quantityOf(info.line),
  ...info.discountsRemoved.map((discount) => `${discountName(discount)} lost`),
  ...info.discountsChanged.map((discount) =>
    `${discountName(discount)} ${discountValue(discount.oldValue)} → ${discountValue(discount.newValue)}`),
  shipping(info),
  MAIL_FATES.get(info.mail),
];

/** @param {ShippingChange & {discountsRemoved: DiscountChange[]}} info */
const discountRemoved = (info) => [
  ...info.discountsRemoved.map((discount) => `${discountName(discount)}, ${discountValue(discount.oldValue)}`),
  shipping(info),
];

/** @param {{lines: Line[], discountId?: string, title?: string | null, mail: string}} info */
const removalUndone = (info) =>
  [info.discountId ? discountName(info) : info.lines.map(quantityOf).join(', '), MAIL_FATES.get(info.mail)];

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

/** @param {{method: string, path: string, status: string | null, parameters: Record<string, string | null>}} info */
const forwarded = (info) => [
  `${info.method} ${info.path}`,
  ...Object.entries(info.parameters).map(([name, value]) => (value ? `${name} ${value}` : name)),
  info.status ? `HTTP ${info.status}` : 'No answer',
];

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
  [info.limit && `a trial of ${count(info.limit, 'contract')}`, info.at && `scheduled for ${dayAndTime(info.at)}`];

/** @type {Record<string, {name: string, facts: (info: any) => (string | false | undefined)[]}>} */
export const EVENTS = {
  LINE_ITEM_REMOVED: { name: 'Line removed', facts: lineRemoved },
  DISCOUNT_REMOVED: { name: 'Discount removed', facts: discountRemoved },
  REMOVAL_UNDONE: { name: 'Removal undone', facts: removalUndone },
  LINE_RESTORED_BY_IMPORT: { name: 'Line brought back by an import', facts: (info) => [quantityOf(info.line)] },
  DISCOUNT_RESTORED_BY_IMPORT: { name: 'Discount brought back by an import', facts: (info) => [discountName(info)] },
  CONTRACT_PAUSED: { name: 'Contract paused', facts: paused },
  CONTRACT_RESUMED: { name: 'Contract resumed', facts: (info) => [MAIL_FATES.get(info.mail)] },
  PAUSE_ENDED_BY_IMPORT: { name: 'Pause ended by an import', facts: pauseEnded },
  BULK_REMOVAL_STARTED: { name: 'Bulk removal started', facts: jobStarted },
  BULK_REMOVAL_STOPPED: { name: 'Bulk removal stopped', facts: () => [] },
  BULK_RESTORE_STARTED: { name: 'Bulk restore started', facts: jobStarted },
  ONE_OFF_REMOVED: { name: 'One-off removed', facts: oneOff },
  ONE_OFF_ADDED: { name: 'One-off added', facts: oneOff },
  ONE_OFF_UPDATED: { name: 'One-off changed', facts: oneOff },
  GROUP_PRODUCTS_REMOVED: { name: 'Removed from group', facts: groupProducts },
  DELIVERY_PRICE_UPDATED: { name: 'Shipping updated', facts: (info) => [shipping(info)] },
  MESSAGE_RETRIED: { name: 'Delivery retried', facts: message },
  MESSAGE_DISCARDED: { name: 'Delivery discarded', facts: message },
  CHANGE_FORWARDED: { name: 'Changed at Appstle', facts: forwarded },
  CHANGE_REFUSED: { name: 'Refused by Appstle', facts: forwarded },
  CHANGE_OUTCOME_UNKNOWN: { name: 'Sent to Appstle, outcome unknown', facts: forwarded },
  CUSTOMER_DATA_REQUESTED: { name: 'Customer asks for their data', facts: dataRequested },
  CUSTOMER_ERASED: { name: 'Customer erased', facts: erased },
  CUSTOMER_RETURNED: { name: 'Erased customer brought back', facts: () => [] },
  ALL_CUSTOMERS_ERASED: { name: 'All customers erased', facts: erased },
};

/** @param {Activity} activity */
export function describeEvent(activity) {
  const { name, facts } = EVENTS[activity.eventType] ?? { name: words(activity.eventType), facts: () => [] };
  const info = parseExact(activity.additionalInfo);
  const [subject, ...details] = facts(activity.mailStatus ? { ...info, mail: activity.mailStatus } : info).filter(Boolean);
  return [
    h('div', '', h('strong', '', name), subject && `: ${subject}`),
    details.length > 0 && h('small', '', details.join(' · ')),
    info?.bulkRemovalId && h('small', '',
      h('a', { href: address(`bulk-removals/${info.bulkRemovalId}`) }, `Bulk removal ${info.bulkRemovalId}`)),
  ];
}

/** @param {Activity} activity */
export const actor = (activity) => activity.activityBy ?? 'System';
