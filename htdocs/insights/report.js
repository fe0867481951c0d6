// The report of removals, and sums of its rows. Units add up across currencies, and money does not.
import { isZero, money } from '../lib/format.js';
import { request } from '../lib/http.js';

/** @import {Reply} from '../lib/http.js' */
/** @import {Period} from './periods.js' */
/**
 * @typedef {{key: string | null, label?: string | null, currencyCode: string | null, changes: string, units: string,
 *   recurringChange: string, skippedUnits: string}} Row
 * @typedef {{timeZone: string, completeFrom: string | null, rows: Row[]}} Report
 * @typedef {{changes: number, units: number, skippedUnits: number, amounts: string[]}} Sum
 */

const PATH = 'subremove/v1/reports/removals';
const DIGITS = 18;
/** Keeps a sign on the line of its amount. */
const WORD_JOINER = '\u2060';

/** @type {(by: string, period: Period) => Promise<Reply<Report>>} */
export const getReport = (by, period) => request('GET', PATH, { query: { by, ...period } });

/** @type {(by: string, period: Period) => Promise<Reply<string>>} */
export const getReportCsv = (by, period) => request('GET', PATH, { query: { by, ...period, format: 'csv' }, answersText: true });

/** @param {string[]} amounts */
function addExactly(amounts) {
  const total = amounts.reduce((sum, amount) => {
    const [whole, fraction = ''] = amount.split('.');
    return sum + BigInt(whole + fraction.padEnd(DIGITS, '0'));
  }, 0n);
  const digits = String(total < 0n ? -total : total).padStart(DIGITS + 1, '0');
  return `${total < 0n ? '-' : ''}${digits.slice(0, -DIGITS)}.${digits.slice(-DIGITS)}`.replace(/\.?0+$/, '');
}

/**
 * @template Key
 * @param {Row[]} rows
 * @param {(row: Row) => Key} keyOf
 */
export function grouped(rows, keyOf) {
  /** @type {Map<Key, Row[]>} */
  const groups = new Map();
  for (const row of rows) {
    const group = groups.get(keyOf(row)) ?? [];
    groups.set(keyOf(row), group);
    group.push(row);
  }
  return groups;
}

/**
 * Its amounts are ready to show. The currency with the most units comes first.
 * @param {Row[]} rows
 * @returns {Sum}
 */
export function sumOf(rows) {
  /** @type {(some: Row[], name: 'changes' | 'units' | 'skippedUnits') => number} */
  const total = (some, name) => some.reduce((sum, row) => sum + Number(row[name]), 0);
  const amounts = [...grouped(rows, (row) => row.currencyCode ?? '')]
    .sort(([, one], [, other]) => total(other, 'units') - total(one, 'units'))
    .map(([currency, some]) => [addExactly(some.map((row) => row.recurringChange)), currency])
    .filter(([amount]) => !isZero(amount))
    .map(([amount, currency]) => `${amount.startsWith('-') ? '−' : '+'}${WORD_JOINER}${money(amount.replace('-', ''), currency)}`);
  return { changes: total(rows, 'changes'), units: total(rows, 'units'), skippedUnits: total(rows, 'skippedUnits'), amounts };
}
