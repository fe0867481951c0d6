// What a shopper can ask for, and the call that each makes.

/** @import {Call} from './api.js' */
/** @import {Line, OneOff, Restorable, Subscription} from './types.js' */
/** @import {Words} from './words.js' */

/**
 * @typedef {object} Change
 * @property {import('./types.js').LineAction | 'addOn' | 'restore'} kind which names its texts
 * @property {string} name of what it changes
 * @property {number} count the new quantity
 * @property {Call} call
 */

/**
 * @param {Words} words
 * @param {Subscription} subscription
 * @param {Line} line
 * @param {import('./types.js').LineAction} kind
 * @param {number} quantity
 * @returns {Change}
 */
export function lineChange(words, { id, etag }, line, kind, quantity) {
  const body = { lines: [{ lineId: line.lineId, quantity }], once: kind !== 'reduce' && kind !== 'remove' };
  return { kind, name: words.name(line), count: quantity, call: { method: 'POST', path: `subscriptions/${id}/edits`, body, etag } };
}

/**
 * @param {Words} words
 * @param {Subscription} subscription
 * @param {OneOff} oneOff
 * @returns {Change}
 */
export function addOnRemoval(words, { id, etag }, oneOff) {
  const name = words.name({ ...oneOff, title: oneOff.title || words.say('addOn') });
  return { kind: 'addOn', name, count: 0, call: { method: 'DELETE', path: `subscriptions/${id}/one-offs/${oneOff.id}`, etag } };
}

/**
 * @param {Words} words
 * @param {Subscription} subscription
 * @param {Restorable} removal
 * @returns {Change}
 */
export function restoration(words, { etag }, { id, lines }) {
  const name = words.list(lines.map((line) => words.name(line)));
  return { kind: 'restore', name, count: 0, call: { method: 'POST', path: `removals/${id}/restore`, etag } };
}

/**
 * @param {Change} change
 * @param {Record<string, string>} why its reason and note, if any
 * @returns {Change}
 */
export function withReason(change, why) {
  const { call } = change;
  return { ...change, call: call.body ? { ...call, body: { ...call.body, ...why } } : { ...call, query: why } };
}

/** @param {Change} change */
export const takesOff = ({ kind }) => kind !== 'unskip' && kind !== 'restore';
