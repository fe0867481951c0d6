// What a shopper fills in: the choice for a line, and a reason.
import { lineChange } from './changes.js';
import { button, h } from './dom.js';

/** @import {Line, Subscription} from './types.js' */
/** @import {Words} from './words.js' */

/**
 * @param {Words} words
 * @param {Line} line
 */
function quantityFields(words, { quantity, lowestQuantity, may }) {
  const [from, to] = [Math.max(lowestQuantity, 1), quantity - 1];
  const number = h('input', { type: 'number', inputmode: 'numeric', min: `${from}`, max: `${to}`, value: `${to}`, required: true, 'aria-label': words.say('quantity') });
  const once = h('input', { type: 'checkbox', checked: !may.reduce, disabled: !may.reduce });
  /** @param {number} by */
  function step(by) {
    number.value = `${Math.min(to, Math.max(from, Math.trunc(Number(number.value)) + by))}`;
    number.dispatchEvent(new Event('input', { bubbles: true }));
  }
  const less = button('−', () => step(-1), { 'aria-label': words.say('oneFewer') });
  const more = button('+', () => step(1), { 'aria-label': words.say('oneMore') });
  return {
    element: h('div', { class: 'quantity', hidden: true }, from < to && h('div', 'stepper', less, number, more),
      may.reduceOnce && h('label', 'once', once, words.say('onlyOnce'))),
    hint: from === to && words.say('insteadOf', { from: quantity, to }),
    advice: words.say('enterQuantity', { from, to }),
    read() {
      less.setAttribute('aria-disabled', `${Number(number.value) <= from}`);
      more.setAttribute('aria-disabled', `${Number(number.value) >= to}`);
      return number.validity.valid ? { count: Number(number.value), isOnce: once.checked } : null;
    },
  };
}

/**
 * The gentlest choice is first. One that a rule forbids stays in view, with the reason.
 * @param {Words} words
 * @param {Subscription} subscription
 * @param {Line} line
 */
export function lineChoices(words, subscription, line) {
  const { may, whyNot } = line;
  const fields = quantityFields(words, line);
  const offers = /** @type {const} */ ([
    ['skip', may.skip && line.nextQuantity > 0, whyNot.skip],
    ['reduce', may.reduce || may.reduceOnce, whyNot.reduce],
    ['remove', may.remove, whyNot.remove],
  ]).filter(([, isAllowed, code]) => isAllowed || code);
  const options = offers.map(([kind, isAllowed, code]) => {
    const radio = h('input', { type: 'radio', name: 'choice', disabled: !isAllowed, checked: isAllowed && offers.length === 1 });
    const hint = isAllowed ? (kind === 'reduce' && fields.hint) || words.say(`choice.${kind}.hint`) : words.rule(code ?? '', line);
    const label = h('label', '', radio, h('span', '', h('strong', '', words.say(`choice.${kind}`)), ' ', h('small', '', hint)));
    return { kind, radio, element: h('div', 'choice', label, kind === 'reduce' && fields.element) };
  });
  return {
    element: h('fieldset', '', h('legend', 'unseen', words.say('choose')), options.map((option) => option.element)),
    isOpen: offers.some(([, isAllowed]) => isAllowed),
    /** The chosen change, or else what the shopper has still to do. */
    read() {
      const kind = options.find(({ radio }) => radio.checked)?.kind;
      fields.element.hidden = kind !== 'reduce';
      if (!kind) return words.say('chooseFirst');
      if (kind !== 'reduce') return lineChange(words, subscription, line, kind, 0);
      const fewer = fields.read();
      return fewer ? lineChange(words, subscription, line, fewer.isOnce ? 'reduceOnce' : 'reduce', fewer.count) : fields.advice;
    },
  };
}

/**
 * @param {Words} words
 * @param {Subscription} subscription
 * @param {boolean} takesNote
 */
export function reasonFields(words, { shop: { reasons } }, takesNote) {
  const note = h('input', { maxlength: '500', autocomplete: 'off' });
  const noteField = h('label', { class: 'field', hidden: true }, words.say('note'), note);
  const reason = h('select', { change: () => { noteField.hidden = !takesNote || reason.value !== 'other'; } },
    h('option', { value: '' }, words.say('noReason')),
    reasons.map(({ code, label }) => h('option', { value: code }, words.say(`reason.${code}`) || label)));
  return {
    element: reasons.length > 0 && h('div', 'reason', h('label', 'field', words.say('reason'), reason), noteField),
    read: () => Object.fromEntries([['reason', reason.value], ['note', noteField.hidden ? '' : note.value.trim()]].filter(([, text]) => text)),
  };
}
