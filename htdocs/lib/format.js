// Values as people read them. Nothing here calculates or rounds.

/** @import {Discount, DiscountValue, Line} from './types.js' */

/**
 * @param {string} amount a decimal, which Intl reads exactly from a string
 * @param {string} currency
 */
export function money(amount, currency) {
  // Intl refuses longer codes, such as USDC.
  if (currency.length !== 3) return `${amount} ${currency}`;
  /** @type {Intl.NumberFormatOptions} */
  const options = { style: 'currency', currency };
  const usual = new Intl.NumberFormat(undefined, options).resolvedOptions().maximumFractionDigits ?? 2;
  const needed = (amount.split('.')[1] ?? '').replace(/0+$/, '').length;
  const digits = needed > usual ? Math.max(needed, 2) : usual;
  return new Intl.NumberFormat(undefined, { ...options, minimumFractionDigits: digits, maximumFractionDigits: digits })
    .format(/** @type {`${number}`} */ (amount));
}

/** @param {import('./types.js').Money | undefined} value */
export const price = (value) => (value ? money(value.amount, value.currencyCode) : '—');

/** @param {string} amount */
export const isZero = (amount) => !/[1-9]/.test(amount);

/**
 * @param {string | null} text
 * @param {Intl.DateTimeFormatOptions} options
 */
function moment(text, options) {
  if (!text) return '—';
  const time = new Date(text);
  return Number.isNaN(time.getTime()) ? text : time.toLocaleString(undefined, options);
}

/** @param {string | null} text */
export const day = (text) => moment(text, { dateStyle: 'medium' });

/** @param {string | null} text */
export const dayAndTime = (text) => moment(text, { dateStyle: 'medium', timeStyle: 'short' });

/**
 * @param {number | string} number
 * @param {string} noun whose plural ends in s
 */
export const count = (number, noun) => `${number} ${noun}${String(number) === '1' ? '' : 's'}`;

/** @param {string} constant such as CONTRACT_PAUSED */
export function words(constant) {
  const text = constant.toLowerCase().replaceAll('_', ' ');
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Letters that do not decompose into a plain one and an accent. */
const PLAIN_LETTERS = new Map(Object.entries({ ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', đ: 'd', ð: 'd', ł: 'l', ı: 'i', þ: 'th', ς: 'σ' }));

/**
 * For searching: without case, accents and typographic punctuation.
 * @param {string} text
 */
export const folded = (text) => text.replace(/[‘’‚‛′ʼ´`]/g, '\'').replace(/[“”„‟″«»]/g, '"').replace(/[\p{Pd}−]/gu, '-')
  .normalize('NFKD').toLowerCase().replace(/[\u0300-\u036f]|\p{Cf}/gu, '')
  .replace(/\P{ASCII}/gu, (letter) => PLAIN_LETTERS.get(letter) ?? letter);

/** @param {Pick<Line, 'title'> | undefined} line */
export const lineName = (line) => line?.title || 'Untitled line';

/** @param {import('./types.js').OneOff} oneOff */
export const oneOffName = (oneOff) => oneOff.variantHandle || `Variant ${oneOff.variantId}`;

/** @param {import('./types.js').Group} group */
export const groupName = (group) => group.groupName || `Group ${group.id}`;

/** @param {import('./types.js').Group} group */
export const groupSize = (group) => `${count(group.productCount, 'product')} and ${count(group.productVariantCount, 'variant')}`;

/** @param {import('./types.js').Member} member */
export const memberName = (member) => member.title || `Untitled (${member.id})`;

/**
 * @param {string[]} names
 * @param {number} limit
 */
export const someOf = (names, limit) =>
  names.slice(0, limit).join(', ') + (names.length > limit ? ` and ${names.length - limit} more` : '');

/** @param {string[]} names */
export const inWords = (names) => [names.slice(0, -1).join(', '), names.at(-1)].filter(Boolean).join(' and ');

/** @param {Pick<Discount, 'title'> | undefined} discount */
export function discountName(discount) {
  return discount?.title?.startsWith('BUILD_A_BOX_DISCOUNT') ? 'Box discount' : discount?.title || 'Discount';
}

/** @param {DiscountValue | null} value */
export function discountValue(value) {
  const { percentage, amount, appliesOnEachItem } = value ?? {};
  if (!percentage && !amount) return 'Amount unknown';
  if (percentage || !amount) return `${percentage?.replace(/\.0+$/, '')}% off`;
  return `${price(amount)} off${appliesOnEachItem ? ' each' : ''}`;
}

const MESSAGE_KINDS = new Map([['mail', 'E-mail'], ['webhook', 'Webhook'], ['shopify', 'Shopify task']]);
const LETTERS = new Map([
  ['mail.removed', 'Lines removed'], ['mail.restored', 'Lines restored'],
  ['mail.reduced', 'Quantity lowered'], ['mail.skipped', 'Next order changed'],
  ['mail.paused', 'Subscription paused'], ['mail.resumed', 'Subscription resumed'], ['mail.link', 'Portal link'],
]);

/**
 * A message's kind, and what it tells.
 * @param {{kind: string, eventType: string}} message
 */
export const messageName = ({ kind, eventType }) => [MESSAGE_KINDS.get(kind) ?? kind, LETTERS.get(eventType) ?? eventType];

const REASONS_FOR_KEEPING = new Map([
  ['AGREED_PRICE', 'it is an agreed price, not one of the shop’s rates'],
  ['SHOP_SETTING', 'the shop never changes it'],
  ['NO_RATE', 'the shop has no rate for this order'],
  ['NOT_SHIPPED', 'this contract is not shipped'],
  ['QUOTE_PENDING', 'Shopify’s new rate follows shortly'],
  ['PREPAID', 'Shopify’s rate may be for one of the prepaid deliveries only'],
]);

/**
 * Why a removal left the delivery price alone. Nothing is said where there is no shipping at all.
 * @param {string | undefined} code
 * @param {string} amount
 * @param {string} currency
 */
export function keptShipping(code, amount, currency) {
  if (!code || (code === 'NOT_SHIPPED' && isZero(amount))) return '';
  return `Shipping stays at ${money(amount, currency)}: ${REASONS_FOR_KEEPING.get(code) ?? words(code)}`;
}
