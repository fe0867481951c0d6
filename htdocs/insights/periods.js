// Periods of the shop's days. A date is text such as 2026-02-05, and is reckoned with as if in UTC.

/** @typedef {{from: string, to: string}} Period both are included */

const DAY_MS = 86_400_000;

/** @type {(date: string, days: number) => string} */
export const addDays = (date, days) => new Date(Date.parse(date) + days * DAY_MS).toISOString().slice(0, 10);

/** @param {Period} period */
export const lengthOf = ({ from, to }) => (Date.parse(to) - Date.parse(from)) / DAY_MS + 1;

/** @param {string} date */
const monthStart = (date) => `${date.slice(0, 8)}01`;

/** @param {string} timeZone one that the browser does not know counts as UTC */
export function todayIn(timeZone) {
  try {
    const parts = new Intl.DateTimeFormat('en', { timeZone, year: 'numeric', month: '2-digit', day: '2-digit' }).formatToParts();
    return ['year', 'month', 'day'].map((name) => parts.find(({ type }) => type === name)?.value).join('-');
  } catch {
    return new Date().toISOString().slice(0, 10);
  }
}

/** @type {(days: number) => (today: string) => Period} */
const last = (days) => (today) => ({ from: addDays(today, 1 - days), to: today });

/** @type {Map<string, [string, (today: string) => Period]>} */
export const PRESETS = new Map([
  ['30', ['Last 30 days', last(30)]],
  ['7', ['Last 7 days', last(7)]],
  ['90', ['Last 90 days', last(90)]],
  ['365', ['Last 365 days', last(365)]],
  ['month', ['This month', (today) => ({ from: monthStart(today), to: today })]],
  ['last-month', ['Last month', (today) => {
    const to = addDays(monthStart(today), -1);
    return { from: monthStart(to), to };
  }]],
]);

/** @type {(text: string | undefined) => text is string} */
const isDate = (text) => /^2\d{3}-\d\d-\d\d$/.test(text ?? '') && !Number.isNaN(Date.parse(text ?? '')) && addDays(text ?? '', 0) === text;

/**
 * What the address asks for, and the name of its preset, if it is one.
 * @param {import('../lib/route.js').Route['query']} query
 * @param {string} today
 * @returns {[Period, string]}
 */
export function chosenPeriod({ period = '', from, to }, today) {
  if (isDate(from) && isDate(to)) return [from <= to ? { from, to } : { from: to, to: from }, ''];
  const name = PRESETS.has(period) ? period : '30';
  return [(PRESETS.get(name)?.[1] ?? last(30))(today), name];
}

/**
 * The period cut into days or, if those would be too many bars, into weeks, months or years.
 * @param {Period} period
 */
export function slices(period) {
  const days = lengthOf(period);
  const unit = days <= 92 ? 'day' : days <= 450 ? 'week' : days <= 2000 ? 'month' : 'year';
  /** @type {Record<string, (from: string) => string>} */
  const next = {
    day: (from) => addDays(from, 1),
    week: (from) => addDays(from, 7 - (new Date(from).getUTCDay() + 6) % 7),
    month: (from) => monthStart(addDays(monthStart(from), 31)),
    year: (from) => `${Number(from.slice(0, 4)) + 1}-01-01`,
  };
  /** @type {Period[]} */
  const parts = [];
  for (let from = period.from; from <= period.to; from = next[unit](from)) {
    const to = addDays(next[unit](from), -1);
    parts.push({ from, to: to < period.to ? to : period.to });
  }
  return { unit, parts };
}

/**
 * @param {Period} period
 * @param {Intl.DateTimeFormatOptions} [options]
 */
export const periodName = ({ from, to }, options = { dateStyle: 'medium' }) =>
  new Intl.DateTimeFormat(undefined, { ...options, timeZone: 'UTC' }).formatRange(new Date(from), new Date(to));
