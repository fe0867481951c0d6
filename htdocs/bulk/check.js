// A job's last check: who can still receive the product, why, and what to do about it.
import { getRemainingCsv, listRemaining } from '../lib/api.js';
import { h, saveCsv } from '../lib/dom.js';
import { count, dayAndTime, inWords, words } from '../lib/format.js';
import { notice } from '../lib/notices.js';
import { card, customerCell, pager, paging, subjectLink, table } from '../lib/parts.js';
import { address, currentRoute } from '../lib/route.js';
import { variantName } from './targets.js';
import { reworded } from './warnings.js';
import { plainReason } from './wording.js';

/** @import {Check, Finding, Job} from './types.js' */

/** The job's rows have the address's `page`. */
const PAGING = { name: 'remaining', size: 10 };

/** Each reason, and what can be done about it. Any other is one for which the job skipped or failed. */
const FINDINGS = new Map([
  ['PAUSED', ['The job paused it', 'It gets the product if it is resumed. Give it another product in the shop, or cancel it.']],
  ['ALREADY_PAUSED', ['It was paused already', 'It gets the product if it is resumed. Give it another product in the shop, or cancel it.']],
  ['RESUMED', ['The job paused it, and it is no longer paused', 'A follow-up can pause it again.']],
  ['LAST_RECURRING_LINE', ['No recurring line would remain', 'A follow-up can pause it.']],
  ['MIN_CYCLES_NOT_MET', ['The customer is still committed to it', '%']],
  ['BOX_BELOW_MINIMUM', ['Its box would be too small', '%']],
  ['BOX_ABOVE_MAXIMUM', ['Its box would still be too large', '%']],
  ['SKIPPED_IN_PREVIEW', ['The preview skipped it', 'Nothing stops it now, so a follow-up removes the product.']],
  ['OUTCOME_UNKNOWN', ['It may or may not have changed', 'Look again in a few minutes.']],
  ['NOT_REACHED', ['The job has not reached it yet', 'Run the rest.']],
  ['CAME_BACK', ['The product is back after the job took it', 'A follow-up removes it again. If billing brings it back, tell whoever runs the server.']],
  ['ADDED_SINCE', ['It got the product after the job had looked', 'A follow-up includes it.']],
  ['NOT_NAMED', ['It was not on the job’s list of ids', 'A follow-up includes it.']],
  ['STATUS_NOT_CHOSEN', ['Its status was not ticked', 'A follow-up can include it.']],
  ['UNKNOWN_STATUS', ['It has an unusual status', 'A follow-up includes it, as “Any other”.']],
  ['BILLED_LATER', ['It is billed after the job’s date', 'A follow-up includes it.']],
  ['NOT_MATCHED', ['It has the same variant under another SKU or product', 'A follow-up includes it.']],
  ['LINE_WITHOUT_IDS', ['It has a line that may be the product', 'Open the contract to see.']],
  ['PREPAID', ['Deliveries that are paid for still include it', 'Change those orders in the shop.']],
  ['UNREADABLE', ['It cannot be read, and may hold the product', 'Look again, or look at it in the shop.']],
  ['ONE_OFFS_NOT_ASKED', ['The job was told to leave one-offs', 'A follow-up removes them.']],
  ['ORDER_LOCKED', ['It is too late to change the order, and it may still ship', 'Stop it in the shop.']],
  ['GROUPS_NOT_ASKED', ['The job was told to leave groups', 'A follow-up can take it out of them.']],
  ['GROUP_NOT_CHANGED', ['The group could not be changed', 'Try again, at the top of this page.']],
  ['WHOLE_PRODUCT', ['The group holds the whole product, not only these variants', 'Open the group, and remove it there if every variant should go.']],
]);

/** @param {string} code */
const findingReason = (code) => FINDINGS.get(code)?.[0] ?? plainReason(code);

/**
 * @param {Job} job
 * @param {string} code
 */
const wayOn = (job, code) => (FINDINGS.get(code)?.[1] ?? 'Its row below says more.')
  .replace('%', job.estimate ? 'Open the contract, and ask Appstle anyway.' : 'A follow-up can override the rule.');

/**
 * Empty if the check found nothing.
 * @param {Check} check
 */
export const remainingInWords = ({ contracts, orders, groups }) => inWords(
  [[contracts, 'contract'], [orders, 'order'], [groups, 'group']].flatMap(([number, noun]) => (number === '0' ? [] : [count(number, noun)])));

/** @param {Job} job */
export const loadRemaining = ({ id, check }) => (check?.state === 'done' && remainingInWords(check)
  ? listRemaining(id, { reason: currentRoute().query.reason, ...paging(PAGING) }) : null);

/** @param {string} id */
export async function downloadRemaining(id) {
  const { reason } = currentRoute().query;
  saveCsv((await getRemainingCsv(id, { reason })).body, ['bulk-removal', id, 'remaining', reason]);
}

/** @param {Finding['items'][number]} item */
function itemName(item) {
  const name = item.title ? variantName(item) : item.variantId ? `Variant ${item.variantId}` : `Product ${item.productId}`;
  return item.quantity ? `${item.quantity} × ${name}` : name;
}

/** @param {Finding} finding */
const cells = (finding) => [
  [subjectLink(finding.kind !== 'group', finding.contractId ?? finding.groupId ?? ''),
    h('small', '', [finding.billingAttemptId && `Order ${finding.billingAttemptId}`, finding.status && words(finding.status)]
      .filter(Boolean).join(' · '))],
  finding.kind === 'group' ? finding.groupName : customerCell(finding),
  finding.items.map((item) => h('div', '', itemName(item))),
  findingReason(finding.reason),
];

/**
 * @param {Job} job
 * @param {Check} check
 */
function reasonLinks(job, check) {
  const chosen = currentRoute().query.reason;
  return Object.entries(check.reasons)
    .sort(([code, rows], [otherCode, otherRows]) => Number(otherRows) - Number(rows) || code.localeCompare(otherCode))
    .map(([reason, rows]) => h('a', {
      id: `remaining-${reason}`, class: 'item reason', 'aria-current': reason === chosen && 'true',
      href: address(`bulk-removals/${job.id}`, { reason }),
    }, h('span', 'grow', findingReason(reason), h('small', '', wayOn(job, reason))), ' ', h('strong', '', rows)));
}

/**
 * @param {Job} job
 * @param {import('../lib/http.js').Reply<Finding[]>} page
 */
function findingList(job, { body: findings, totalCount }) {
  const { reason } = currentRoute().query;
  return h('div', 'findings',
    h('h3', 'subhead', reason ? `${findingReason(reason)}: ${totalCount}` : `All ${totalCount}`,
      reason && h('a', { id: 'all-remaining', href: address(`bulk-removals/${job.id}`) }, 'Show every reason')),
    findings.length > 0 && table(['Where', 'Who', 'What', 'Why'], findings.map(cells)),
    pager(totalCount, PAGING));
}

/**
 * @param {Job} job
 * @param {import('../lib/http.js').Reply<Finding[]> | null} page
 * @param {{look: () => unknown, download: () => unknown}} does
 */
export function checkCard(job, page, { look, download }) {
  const { check } = job;
  const title = 'Who can still receive it';
  const canLook = job.stage === 'run' && (job.state === 'done' || job.state === 'stopped');
  const lookButton = canLook && h('button', { id: 'look', type: 'button', click: look }, check ? 'Look again' : 'Look now');
  if (!check) return canLook && card(title, null, h('div', 'padded spread', h('p', 'muted', 'This has not been checked yet.'), lookButton));
  if (check.state !== 'done') {
    return card(title, null, h('div', 'padded stack tight working', h('progress', { 'aria-label': 'Progress of the check' }),
      h('small', '', 'Looking at every contract, order and group.')));
  }
  const remaining = remainingInWords(check);
  return card(title, h('small', '', `As of ${dayAndTime(check.at)}`),
    h('div', 'padded stack tight',
      remaining ? notice('warn', `Still in ${remaining}`)
        : notice(check.unchecked.length > 0 ? 'info' : 'good', 'Found in no contract, order or group'),
      check.unchecked.length > 0 && notice('info', 'Where it could not look', ...check.unchecked.map(reworded)),
      h('div', 'buttons',
        remaining && h('a', { id: 'follow-up', class: 'button primary', href: address('bulk-removals/new', { followUpOf: job.id }) },
          'Follow up…'),
        lookButton,
        remaining && h('button', { id: 'download-remaining', type: 'button', click: download }, 'Download this list'))),
    h('div', '', reasonLinks(job, check)),
    page && findingList(job, page));
}
