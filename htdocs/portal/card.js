// One subscription: its next order, line by line, and what can be put back.
import { addOnRemoval, lineChange, restoration } from './changes.js';
import { button, h } from './dom.js';
import { isZero } from './words.js';

/** @import {Child} from './dom.js' */
/** @import {Line, Subscription} from './types.js' */

/**
 * @typedef {object} View
 * @property {import('./words.js').Words} words
 * @property {Subscription} subscription
 * @property {(subject: import('./sheet.js').Subject) => void} open
 */

/** @param {Subscription} subscription */
const hasEnded = ({ status }) => status === 'CANCELLED' || status === 'EXPIRED';

/**
 * A button that opens the sheet.
 * @param {View} view
 * @param {string} key of its text
 * @param {import('./sheet.js').Subject} subject
 */
function opener({ words, open }, key, subject) {
  const action = words.say(key);
  const name = 'call' in subject ? subject.name : words.name(subject);
  return button(action, () => open(subject), { 'aria-label': words.say('actionOn', { action, name }), 'aria-haspopup': 'dialog' });
}

/**
 * @param {View} view
 * @param {{count: number, title: string, details?: Child, price?: string, actions: Child, isOut?: boolean}} parts
 */
function row({ words }, { count, title, details, price, actions, isOut }) {
  return h('li', isOut ? 'row out' : 'row',
    h('span', 'count', words.say('times', { count })),
    h('div', 'what', h('strong', { dir: 'auto' }, title), h('div', 'details', details)),
    h('span', 'price', price), h('div', 'actions', actions));
}

/**
 * @param {View} view
 * @param {Line} line
 */
function lineRow(view, line) {
  const { words, subscription } = view;
  const { lineId, quantity, nextQuantity, may } = line;
  const isOver = hasEnded(subscription);
  const price = subscription.nextOrder.lines.find((each) => each.lineId === lineId)?.price ?? line.price;
  const isOut = nextQuantity === 0 && quantity > 0;
  const canChange = may.skip || may.reduce || may.reduceOnce || may.remove || Object.keys(line.whyNot).length > 0;
  return row(view, {
    count: nextQuantity || quantity,
    title: line.title || words.say('item'),
    details: [line.variantTitle && h('span', '', line.variantTitle),
      (line.free || line.oneTime) && h('span', 'tag', words.say(line.free ? 'gift' : 'once')),
      nextQuantity < quantity && h('span', 'tag notable', words.say(isOut ? 'skipped' : 'fewerNextTime', { count: quantity }))],
    price: isOut || isOver ? '' : words.money(price, subscription),
    actions: [may.unskip && opener(view, 'unskip', lineChange(words, subscription, line, 'unskip', quantity)),
      canChange && !isOver && opener(view, 'change', line)],
    isOut: isOut || isOver,
  });
}

/**
 * @param {View} view
 * @param {import('./types.js').OneOff} oneOff
 */
function addOnRow(view, oneOff) {
  const { words, subscription } = view;
  return row(view, {
    count: oneOff.quantity,
    title: oneOff.title || words.say('addOn'),
    details: [oneOff.variantTitle && h('span', '', oneOff.variantTitle), h('span', 'tag', words.say('once'))],
    price: words.money(oneOff.price, subscription),
    actions: oneOff.may.remove && opener(view, 'remove', addOnRemoval(words, subscription, oneOff)),
  });
}

/**
 * @param {View} view
 * @param {import('./types.js').Restorable} removal
 */
function restorableRow(view, removal) {
  const { words, subscription } = view;
  const change = restoration(words, subscription, removal);
  const [{ title, variantTitle, from, to }] = removal.lines;
  const isOne = removal.lines.length === 1;
  const date = words.day(removal.at, subscription);
  return row(view, {
    count: removal.lines.reduce((sum, line) => sum + line.from - line.to, 0),
    title: (isOne && title) || change.name,
    details: [isOne && variantTitle && h('span', '', variantTitle), h('span', '', words.say(isOne && to > 0 ? 'loweredOn' : 'removedOn', { from, to, date }))],
    actions: opener(view, 'restore', change),
    isOut: true,
  });
}

/** @param {View} view */
function head({ words, subscription }) {
  const { id, status, schedule, shop, nextOrder: { billingDate, closed, totals } } = subscription;
  const number = words.say('subscription', { id });
  const every = words.say(`every.${schedule.interval}`, { count: schedule.count });
  const badge = words.say(`status.${status}`);
  const about = words.say(closed ? 'about.closed' : `about.${status}`);
  return h('header', '',
    h('h2', { id: `title-${id}` }, every || number, ' ', badge && [h('span', hasEnded(subscription) ? 'tag' : 'tag notable', badge), ' '],
      h('small', '', [shop.name, every && number].filter(Boolean).join(' · '))),
    billingDate && h('div', 'next',
      h('p', '', h('small', '', words.say('nextOrder')), ' ', words.day(billingDate, subscription, { weekday: 'short', month: 'long' })),
      h('p', totals.total ? 'amount' : '', words.money(totals.total, subscription))),
    about && h('p', 'about', about));
}

/** @param {View} view */
function sums({ words, subscription }) {
  const { schedule, shop, totals: usual, nextOrder: { totals, oneOffs, discounts } } = subscription;
  /** @type {(key: string, text: string, remark?: string | false) => HTMLElement} */
  const sum = (key, text, remark) => h('div', key, h('dt', '', words.say(key)), h('dd', '', text), remark && h('dd', 'remark', remark));
  /** @param {string | null | undefined} amount */
  const money = (amount) => words.money(amount, subscription);
  const names = discounts.filter(({ kind }) => kind !== 'SHIPPING').map(({ title, kind, percentage }) => {
    const name = words.discount(title, kind === 'TIER');
    return percentage ? words.say('percentOff', { title: name, percent: words.percent(percentage) }) : name;
  });
  return h('div', 'sums',
    h('dl', '', sum('items', money(totals.subtotal), names.length > 0 && words.say('included', { discounts: words.list(names) })),
      oneOffs.length > 0 && sum('addOns', money(totals.oneOffs)),
      sum('shipping', isZero(totals.shipping) ? words.say('free') : money(totals.shipping)), sum('total', money(totals.total)),
      usual.total !== totals.total && sum('usualOrder', money(usual.total))),
    h('p', 'fine', [schedule.deliveries > 1 && words.say('prepaid', { count: schedule.deliveries }),
      !shop.includesTaxes && words.say('taxExtra')].filter(Boolean).join(' ')));
}

/**
 * @param {View} view
 * @param {Child} notice
 */
export function card(view, notice) {
  const { words, subscription } = view;
  const { id, lines, nextOrder, may } = subscription;
  const isLive = !hasEnded(subscription);
  const restorable = may.restore ? subscription.restorable.filter((removal) => removal.lines.length > 0) : [];
  return h('section', { class: 'card', 'aria-labelledby': `title-${id}` }, head(view), notice,
    h('ul', 'rows', lines.map((line) => lineRow(view, line)), isLive && nextOrder.oneOffs.map((oneOff) => addOnRow(view, oneOff))),
    isLive && sums(view),
    restorable.length > 0 && h('div', 'taken', h('h3', '', words.say('takenOff')),
      h('ul', 'rows', restorable.map((removal) => restorableRow(view, removal)))));
}
