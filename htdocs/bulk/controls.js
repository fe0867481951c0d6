// The buttons for what can be done with a job now.
import { h } from '../lib/dom.js';
import { session } from '../lib/session.js';
import { offers, onlyLifts, retriedCount } from './status.js';

/** @import {Action, Job} from './types.js' */
/** @typedef {(action: Action, terms: import('./confirmations.js').Terms) => unknown} Act */

const TRIAL_SIZE = 10;

/** @param {Job} job */
function startLabel({ state, counts }) {
  if (state === 'done') return retriedCount(counts) > 0 ? 'Try the failed ones again…' : 'Try the groups again…';
  if (state === 'scheduled') return 'Start now…';
  return counts.pending === counts.total ? 'Start…' : 'Run the rest…';
}

/** @param {Job} job */
function restoreLabel(job) {
  const { state, stage } = job;
  if (onlyLifts(job)) return 'End the recall…';
  if (state === 'restored') return 'Try the others again…';
  return stage === 'restore' ? 'Restore the rest…' : 'Restore…';
}

/** @param {Act} act */
function scheduleForm(act) {
  const time = h('input', { id: 'start-at', type: 'datetime-local', max: '9999-12-31T23:59', required: true });
  time.addEventListener('input', () => time.setCustomValidity(''));
  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    const at = new Date(time.value);
    if (at > new Date()) return act('start', { at: at.toISOString() });
    time.setCustomValidity('Choose a time that is still to come.');
    time.reportValidity();
  }
  return h('form', { id: 'later', class: 'buttons later', submit },
    h('label', { for: 'start-at', class: 'muted' }, 'Start later'), time, h('button', { id: 'schedule' }, 'Schedule…'));
}

/**
 * @param {Job} job
 * @param {Act} act
 */
export function controls(job, act) {
  /** @type {(action: Action, text: string, className?: string, limit?: string) => HTMLElement} */
  const button = (action, text, className, limit) => h('button', {
    id: limit ? `${action}-trial` : action, type: 'button', class: className, click: () => act(action, { limit }),
  }, text);
  const canStart = job.actions.includes('start');
  const canRestore = offers(job, 'restore') && session.features?.undo;
  const trial = String(TRIAL_SIZE);
  return [
    canStart && button('start', startLabel(job), 'primary'),
    canStart && Number(job.counts.pending) > TRIAL_SIZE && button('start', 'Try ten…', '', trial),
    job.actions.includes('stop') && button('stop', job.state === 'scheduled' ? 'Cancel the schedule' : 'Stop'),
    canRestore && button('restore', restoreLabel(job)),
    canRestore && Number(job.counts.restorable) > TRIAL_SIZE && button('restore', 'Restore ten…', '', trial),
    canStart && job.state !== 'done' && scheduleForm(act),
  ];
}
