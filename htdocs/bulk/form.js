// The form for a new job. Sending it only makes a preview.
import { createJob, getJob, listJobs } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { ApiError, newIdempotencyKey, settle } from '../lib/http.js';
import { errorNotice, notice } from '../lib/notices.js';
import { card, pageHead } from '../lib/parts.js';
import { address, go } from '../lib/route.js';
import { session } from '../lib/session.js';
import { remainingInWords } from './check.js';
import { contractIdsField } from './contract-ids.js';
import { DEFAULT_OPTIONS, followUpOptions, optionFields, readOptions, scopeFields } from './options.js';
import { productPicker } from './picker.js';
import { linkedTargets, TARGET_FIELDS, targetsOf } from './targets.js';
import { estimateNotice, productNames } from './wording.js';

/** @import {Route} from '../lib/route.js' */

/**
 * Either way a key without the admin scope is refused now, and not after the form has been filled in.
 * @param {Route['query']} query
 */
async function startingPoint(query) {
  const earlierId = query.followUpOf ?? query.like ?? '';
  if (/^\d+$/.test(earlierId)) {
    const { body: job } = await getJob(earlierId);
    const targets = targetsOf(job.request);
    return query.followUpOf ? { targets, options: followUpOptions(job), earlier: job } : { targets, options: job.request };
  }
  await listJobs({ size: '1' });
  return { targets: linkedTargets(query), options: DEFAULT_OPTIONS };
}

/**
 * Unless they are changed, the server adds the variants that the earlier job found.
 * @param {Record<string, string[]>} chosen
 * @param {import('./types.js').JobRequest} earlier
 */
function changedTargets(chosen, earlier) {
  const isSame = TARGET_FIELDS.every((field) => (chosen[field] ?? []).join() === earlier[field].join());
  return isSame ? {} : Object.fromEntries(TARGET_FIELDS.map((field) => [field, chosen[field] ?? []]));
}

/** @param {import('./types.js').Job} [earlier] */
function heading(earlier) {
  if (!earlier) return pageHead('New bulk removal', 'Take a product off every contract that has it', { back: ['bulk-removals', 'Bulk removals'] });
  const remaining = earlier.check && remainingInWords(earlier.check);
  return pageHead('Follow up', `${productNames(earlier)}${remaining ? ` is still in ${remaining}` : ''}. Change the options that stood in the way.`,
    { back: [`bulk-removals/${earlier.id}`, `Bulk removal ${earlier.id}`] });
}

/** @param {Route['query']} query */
export async function newJobPage(query) {
  const { targets, options, earlier } = await startingPoint(query);
  const isOnAppstle = !session.features?.ownRules;
  const products = productPicker(targets, !isOnAppstle);
  const contractIds = contractIdsField();
  const failure = h('div');
  const button = h('button', 'primary', 'Preview');
  /** The same request keeps its key, so that a lost answer does not leave two jobs. */
  let last = { json: '', key: '' };

  async function create() {
    const body = earlier ? { followUpOf: earlier.id, ...changedTargets(products.read(), earlier.request), ...readOptions(form) }
      : { ...products.read(), ...readOptions(form), contractIds: await contractIds.read() };
    const json = JSON.stringify(body);
    if (json !== last.json) last = { json, key: newIdempotencyKey() };
    return createJob(body, last.key);
  }

  /** @param {Event} event */
  async function submit(event) {
    event.preventDefault();
    if (Object.keys(products.read()).length === 0) {
      fill(failure, notice('bad', 'No preview', 'Choose at least one product.'));
      return products.search.focus();
    }
    if (readOptions(form).statuses.length === 0) return fill(failure, notice('bad', 'No preview', 'Tick at least one status.'));
    button.disabled = true;
    const reply = await settle(create());
    if (!form.isConnected) return;
    if (!(reply instanceof ApiError)) return go(address(`bulk-removals/${reply.body.id}`));
    fill(failure, errorNotice('No preview', reply));
    button.disabled = false;
    button.focus();
  }

  /** @type {HTMLFormElement} */
  const form = h('form', { class: 'stack job-form', submit },
    heading(earlier),
    isOnAppstle && estimateNotice(),
    products.element,
    card('Contracts', null, h('div', 'stack padded', ...scopeFields(options), !earlier && contractIds.element)),
    card('Options', null, h('div', 'stack padded', optionFields(options))),
    failure,
    h('div', 'buttons', button, h('span', 'muted', 'Nothing changes until you have seen the preview and started it.')));
  return form;
}
