// What a change would cost, and why. Every figure is the server's.
import { takesOff } from './changes.js';
import { h, unseen } from './dom.js';
import { exceeds } from './words.js';

/** @import {Effect, Subscription} from './types.js' */
/** @import {Words} from './words.js' */

/**
 * A code that has no text is left out.
 * @param {Words} words
 * @param {Subscription} subscription
 * @param {Effect} effect
 */
function causes(words, subscription, { why }) {
  return why.map(({ code, title, from, to }) => {
    /** @param {string | null} amount */
    const shown = (amount) => (amount && (code.includes('SHIPPING') ? words.money(amount, subscription) : words.percent(amount))) ?? '';
    return words.say(`why.${code}`, { title: words.discount(title, code.startsWith('TIER')), from: shown(from), to: shown(to) });
  }).filter(Boolean);
}

/**
 * @param {Words} words
 * @param {Subscription} subscription
 * @param {import('./changes.js').Change} change
 * @param {import('./types.js').Preview} preview
 */
export function previewOf(words, subscription, change, { recurring, nextOrder, skipsEnded, estimate }) {
  /**
   * @param {string} label
   * @param {Effect} effect
   * @param {string[]} sentences
   * @param {string} rank
   */
  function figure(label, { before, after }, sentences, rank) {
    const lead = before.total === after.total ? h('span', 'was', words.say('stays'))
      : h('span', 'was', unseen(`${words.say('was')} `), h('s', '', words.money(before.total, subscription)), unseen(` ${words.say('now')}`));
    return [h('p', `figure ${rank}`, h('span', '', label), ' ', h('span', 'totals', lead, ' ', h('strong', '', words.money(after.total, subscription)))),
      sentences.length > 0 && h('ul', 'why', sentences.map((sentence) => h('li', '', sentence)))];
  }

  const { billingDate } = subscription.nextOrder;
  const next = [...causes(words, subscription, nextOrder), ...skipsEnded.map((line) => words.say('skipEnds', { name: words.name(line) }))];
  const usual = causes(words, subscription, recurring).filter((sentence) => !next.includes(sentence));
  const isAlike = recurring.before.total === nextOrder.before.total && recurring.after.total === nextOrder.after.total;
  const isLasting = ['reduce', 'remove', 'restore'].includes(change.kind);
  const nextLabel = billingDate ? words.say('nextOrderOn', { date: words.day(billingDate, subscription) }) : words.say('nextOrder');
  const costsMore = takesOff(change)
    && [recurring, nextOrder].some(({ before, after }) => before.total && after.total && exceeds(after.total, before.total));
  return [
    ...(isAlike && isLasting ? figure(words.say('eachOrder'), recurring, [...next, ...usual], 'first')
      : [...figure(nextLabel, nextOrder, next, 'first'), ...figure(words.say('usualOrder'), recurring, usual, 'second')]),
    costsMore && h('p', 'alert', words.say('costsMore')),
    change.kind === 'addOn' && h('p', 'fine', words.say('final')),
    estimate && h('p', 'fine', words.say('estimate')),
  ];
}
