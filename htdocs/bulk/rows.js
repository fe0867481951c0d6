// A job's contracts: the page of them that the address asks for, and their CSV.
import { getJobCsv, listJobRows } from '../lib/api.js';
import { h, saveCsv } from '../lib/dom.js';
import { count, day, money } from '../lib/format.js';
import { withoutEmpty } from '../lib/http.js';
import { emptyState } from '../lib/notices.js';
import { badge, customerCell, pager, paging, table } from '../lib/parts.js';
import { explanation } from '../lib/reasons.js';
import { address, currentRoute } from '../lib/route.js';
import { variantName } from './targets.js';
import { rowWarnings } from './warnings.js';
import { OUTCOMES, plainReason } from './wording.js';

/** @import {Job, Outcome, Row} from './types.js' */

function currentFilter() {
  const { expected, outcome, code, currencyCode, mail } = currentRoute().query;
  return withoutEmpty({ expected, outcome, code, currencyCode, mail });
}

/** @param {string} id */
export const loadRows = (id) => listJobRows(id, { ...currentFilter(), ...paging() });

/** @param {string} id */
export async function downloadRows(id) {
  const filter = currentFilter();
  saveCsv((await getJobCsv(id, filter)).body, ['bulk-removal', id, ...Object.values(filter)]);
}

/** @param {Row} row */
function verdict({ expected, outcome, runOutcome, code, message, totals }) {
  const isLeftByRestore = runOutcome && outcome !== runOutcome && outcome !== 'RESTORED';
  const isPartial = !isLeftByRestore && (outcome === 'FAILED' || outcome === 'UNKNOWN') &&
    totals.before && totals.after && totals.before.recurring !== totals.after.recurring;
  const [text, more] = explanation({ code, message });
  const why = code && plainReason(code, text);
  return [
    outcome ? badge(isLeftByRestore ? 'Not restored' : OUTCOMES[outcome].actual, OUTCOMES[outcome].tone)
      : badge(OUTCOMES[expected].expected, 'expected'),
    isPartial && h('small', '', 'Part of it was done.'),
    why && h('small', outcome === 'FAILED' ? 'problem' : '', why, more),
  ];
}

/** @param {Row} row */
function recurringTotals({ totals, currencyCode }) {
  const amounts = [totals.before, totals.after, totals.restored].flatMap((step) => (step ? [step.recurring] : []));
  return currencyCode && amounts.filter((amount, index) => amount !== amounts[index - 1])
    .map((amount) => money(amount, currencyCode)).join(' → ');
}

/** @param {Row} row */
const cells = (row) => [
  h('a', { id: `row-${row.contractId}`, class: 'row-link unbroken', href: address(`contracts/${row.contractId}`) }, row.contractId),
  customerCell(row),
  [...row.lines.map((line) => h('div', '', `${line.quantity} × ${variantName(line)}`)),
    row.oneOffs.length > 0 && h('small', '', count(row.oneOffs.length, 'one-off'))],
  h('span', 'unbroken', day(row.nextBillingDate)),
  [h('span', 'unbroken', recurringTotals(row)), rowWarnings(row)],
  verdict(row),
];

/** @param {Record<string, string>} filter */
function filterWords({ expected, outcome, code, currencyCode, mail }) {
  return [
    OUTCOMES[/** @type {Outcome} */ (expected)]?.expected,
    OUTCOMES[/** @type {Outcome} */ (outcome)]?.actual,
    code && plainReason(code),
    currencyCode,
    mail && 'Their e-mail was not delivered',
  ].filter(Boolean);
}

/**
 * @param {Job} job
 * @param {import('../lib/http.js').Reply<Row[]>} page
 * @param {() => unknown} download
 */
export function rowsSection(job, { body: rows, totalCount }, download) {
  const filter = currentFilter();
  const isFiltered = Object.keys(filter).length > 0;
  const { pending, total } = job.counts;
  const mixesInExpected = !filter.expected && (filter.outcome ? pending === total : filter.code && pending !== '0');
  return [
    h('div', 'spread',
      h('div', '', h('h2', '', [count(totalCount, 'contract'), ...filterWords(filter)].join(' · ')),
        h('small', '', `Earliest billing first.${mixesInExpected ? ' Those not yet run are listed by what the preview expects.' : ''}`)),
      h('div', 'buttons',
        h('a', { id: 'all-rows', hidden: !isFiltered, href: address(`bulk-removals/${job.id}`) }, 'Show all'),
        h('button', { id: 'download', type: 'button', click: download }, 'Download CSV'))),
    rows.length > 0
      ? table(['Contract', 'Customer', 'Product', 'Next billing', 'Recurring', 'Outcome'], rows.map(cells))
      : emptyState('No contracts', isFiltered ? 'None matches this filter.' : 'None has been found with these products.'),
    pager(totalCount),
  ];
}
