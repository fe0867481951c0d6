// What has left the shop's subscriptions in a period, and why.
import { fill, h, saveCsv } from '../lib/dom.js';
import { count, dayAndTime, words } from '../lib/format.js';
import { ApiError, settle } from '../lib/http.js';
import { emptyState, errorNotice, notice } from '../lib/notices.js';
import { card, pageHead } from '../lib/parts.js';
import { address, go } from '../lib/route.js';
import { chart, sized } from './chart.js';
import { chosenPeriod, periodName, PRESETS, todayIn } from './periods.js';
import { getReport, getReportCsv, grouped, sumOf } from './report.js';

/** @import {Child} from '../lib/dom.js' */
/** @import {Period} from './periods.js' */
/** @import {Row} from './report.js' */

const TOP = 8;
/** Any report names the shop's time zone, and this one has nothing to add up. */
const NO_PERIOD = { from: '2000-01-01', to: '2000-01-01' };

const SOURCES = new Map([
  ['CUSTOMER_PORTAL', 'Customers'], ['MERCHANT_PORTAL', 'Staff'], ['MERCHANT_EXTERNAL_API', 'API keys'], ['SYSTEM_EVENT', 'The command line'],
]);

/** @type {(period: Period, preset: string) => HTMLElement} */
function periodForm(period, preset) {
  const select = h('select', { id: 'period' },
    !preset && h('option', { value: '', selected: true }, 'Chosen dates'),
    [...PRESETS].map(([value, [name]]) => h('option', { value, selected: value === preset }, name)));
  select.addEventListener('change', () => go(address('insights', { period: select.value })));
  const [from, to] = Object.entries(period).map(([id, value]) =>
    h('input', { id, type: 'date', value, min: '2000-01-01', max: '2999-12-31', required: true }));
  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    go(address('insights', { from: from.value, to: to.value }));
  }
  return h('form', { class: 'period', 'aria-label': 'Period', submit },
    h('label', '', 'Period', select), h('label', '', 'From', from), h('label', '', 'To', to), h('button', { id: 'apply' }, 'Show'));
}

/** @param {Row[]} days */
function headline(days) {
  const { changes, units, skippedUnits, amounts } = sumOf(days);
  /** @type {(name: string, value: string, hint: Child) => HTMLElement} */
  const figure = (name, value, hint) => h('div', 'card', h('dt', '', name), h('dd', '', h('strong', '', value), h('small', '', hint)));
  return h('dl', 'headline',
    figure('Units removed', units.toLocaleString(), `in ${count(changes.toLocaleString(), 'change')}`),
    figure('Recurring totals', amounts[0] ?? 'No change', [...amounts.slice(1).map((amount) => `and ${amount} `), 'for each billing']),
    figure('Units skipped', skippedUnits.toLocaleString(), 'for one order only'));
}

/**
 * @param {Row[]} rows
 * @param {(row: Row) => string} nameOf
 */
function ranking(rows, nameOf) {
  const sums = [...grouped(rows, (row) => row.key).values()].map((some) => ({ name: nameOf(some[0]), ...sumOf(some) }))
    .sort((one, other) => other.units - one.units || other.skippedUnits - one.skippedUnits);
  const most = Math.max(1, ...sums.slice(0, TOP).map((sum) => sum.units + sum.skippedUnits));
  return [
    h('ol', 'ranking', sums.slice(0, TOP).map(({ name, units, skippedUnits, amounts }) => h('li', '',
      h('span', '', name), h('strong', '', count(units.toLocaleString(), 'unit')),
      h('div', 'share', units > 0 && sized('removed', units / most), skippedUnits > 0 && sized('skipped', skippedUnits / most)),
      h('small', '', amounts.join(' · ')), h('small', '', skippedUnits > 0 && `${skippedUnits.toLocaleString()} skipped`)))),
    sums.length > TOP && h('small', 'item', `The CSV has ${sums.length - TOP} more.`),
  ];
}

/** @type {(title: string, by: string, period: Period, ...content: Child[]) => HTMLElement} */
function section(title, by, period, ...content) {
  const failure = h('div');
  async function download() {
    const reply = await settle(getReportCsv(by, period));
    fill(failure, reply instanceof ApiError && errorNotice('The CSV could not be made', reply));
    if (!(reply instanceof ApiError)) saveCsv(reply.body, ['removals-by', by, period.from, period.to]);
  }
  const button = h('button', { type: 'button', class: 'small', click: download }, 'Download CSV', h('span', 'unseen', ` by ${by}`));
  return card(title, button, failure, ...content);
}

/** @param {import('../lib/route.js').Route['query']} query */
export async function insightsPage(query) {
  const { timeZone } = (await getReport('day', NO_PERIOD)).body;
  const [period, preset] = chosenPeriod(query, todayIn(timeZone));
  const [days, products, reasons, sources] =
    await Promise.all(['day', 'product', 'reason', 'source'].map(async (by) => (await getReport(by, period)).body));
  const content = () => [
    headline(days.rows),
    section('Over time', 'day', period, chart(days.rows, period)),
    h('div', 'rankings',
      section('Top products', 'product', period, ranking(products.rows, ({ key, label }) => label ?? key ?? 'Unknown product')),
      section('Top reasons', 'reason', period, ranking(reasons.rows, ({ key, label }) => label ?? key ?? 'No reason given')),
      section('Who asked', 'source', period, ranking(sources.rows, ({ key }) => SOURCES.get(key ?? '') ?? words(key ?? '')))),
  ];
  return h('div', 'stack insights',
    pageHead('Insights', `What left subscriptions and was not put back, ${periodName(period)} (${timeZone})`),
    periodForm(period, preset),
    days.completeFrom && notice('info', 'Part of this period is no longer on record',
      `The figures are complete from ${dayAndTime(days.completeFrom)}.`),
    days.rows.length > 0 ? content() : emptyState('Nothing was removed in this period', 'Removals, lower quantities and skips are added up here.'));
}
