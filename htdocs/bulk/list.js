// The list of jobs.
import { listJobs } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { dayAndTime } from '../lib/format.js';
import { emptyState } from '../lib/notices.js';
import { pageHead, pager, paging, table } from '../lib/parts.js';
import { reason } from '../lib/reasons.js';
import { address } from '../lib/route.js';
import { author, productNames, stateBadge } from './wording.js';

/** @param {import('./types.js').Job} job */
const cells = (job) => [
  [h('a', { class: 'row-link', href: address(`bulk-removals/${job.id}`) }, productNames(job)),
    h('small', '', `Bulk removal ${job.id}`)],
  job.counts.total,
  [h('div', 'unbroken', dayAndTime(job.createdAt)), h('small', '', `by ${author(job)}`)],
  [stateBadge(job), job.state === 'scheduled' && h('small', '', dayAndTime(job.startsAt)),
    job.problem && h('small', 'problem', reason(job.problem))],
];

export async function jobsPage() {
  const { body: jobs, totalCount } = await listJobs(paging());
  return h('div', 'stack',
    h('div', 'spread',
      pageHead('Bulk removals', 'Take a product off every contract that has it'),
      h('a', { class: 'button primary', href: address('bulk-removals/new') }, 'New bulk removal')),
    jobs.length > 0
      ? table(['Products', 'Contracts', 'Created', 'State'], jobs.map(cells))
      : emptyState('No bulk removals here', 'Each begins with a preview, which changes nothing.'),
    pager(totalCount));
}
