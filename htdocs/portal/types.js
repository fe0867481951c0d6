// What the portal's API answers, as far as the page reads it. Ids and money are strings.

/** @typedef {{subtotal: string, shipping: string, total: string | null, oneOffs?: string | null}} Totals */
/** @typedef {{title: string | null, variantTitle: string | null}} Named */
/** @typedef {{minQuantity?: number, cyclesLeft?: number, box?: {min: number, max: number | null} | null}} Bounds */
/** @typedef {'reduce' | 'remove' | 'skip' | 'reduceOnce' | 'unskip'} LineAction */
/** @typedef {Named & {id: string, quantity: number, price: string | null, may: {remove: boolean}}} OneOff */
/** @typedef {{id: string, at: string, lines: (Named & {from: number, to: number})[]}} Restorable */
/** @typedef {{title: string | null, kind: string, percentage: string | null}} Discount */

/**
 * @typedef {Named & Bounds & {
 *   lineId: string, quantity: number, nextQuantity: number, lowestQuantity: number, price: string,
 *   oneTime: boolean, free: boolean, may: Record<LineAction, boolean>, whyNot: Partial<Record<LineAction, string>>,
 * }} Line
 */

/**
 * @typedef {object} Subscription
 * @property {string} id
 * @property {string} etag
 * @property {string} status
 * @property {string} currencyCode
 * @property {{interval: string | null, count: number, deliveries: number}} schedule
 * @property {{name: string | null, timeZone: string | null, includesTaxes: boolean, reasons: {code: string, label: string}[]}} shop
 * @property {{restore: boolean}} may
 * @property {Line[]} lines
 * @property {Totals} totals
 * @property {{
 *   billingDate: string | null, closed: boolean, lines: {lineId: string, price: string}[],
 *   oneOffs: OneOff[], discounts: Discount[], totals: Totals,
 * }} nextOrder
 * @property {Restorable[]} restorable
 */

/** @typedef {{code: string, title?: string | null, from: string | null, to: string | null}} Why */
/** @typedef {{before: Totals, after: Totals, why: Why[]}} Effect */
/** @typedef {{estimate: boolean, recurring: Effect, nextOrder: Effect, skipsEnded: Named[]}} Preview */

export {};
