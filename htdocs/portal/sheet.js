// The dialog in which a shopper chooses a change, sees its price and confirms it.
import { asFailure } from './api.js';
import { takesOff, withReason } from './changes.js';
import { lineChoices, reasonFields } from './choices.js';
import { button, fill, h } from './dom.js';
import { previewOf } from './preview.js';

/** @import {Failure} from './api.js' */
/** @import {Change} from './changes.js' */
/** @import {Preview, Subscription} from './types.js' */

/** @typedef {import('./types.js').Line | Change} Subject a line to choose for, or a change that needs no choice */

/**
 * @typedef {object} Owner
 * @property {import('./words.js').Words} words
 * @property {import('./api.js').Api} api
 * @property {(change: Change) => Promise<Failure | void>} commit gives back only a refusal for the sheet to show
 * @property {(failure: Failure) => boolean} takesOver whether the failure outdates the whole page
 */

/** A run of taps on the stepper makes one call, since each counts against the shopper's limit. */
const SETTLE_MS = 250;

export class Sheet {
  /** @type {Change | null} the change whose price is on show, and the only one that can be confirmed */
  #shown = null;
  /** @type {Map<string, Preview>} */
  #previews = new Map();
  #turn = 0;
  #outcome = h('div', { class: 'outcome', role: 'status' });
  #confirm = h('button', 'primary');
  #inputs = h('fieldset');
  #owner;
  #read;
  #reason;

  /**
   * @param {Owner} owner
   * @param {Subscription} subscription
   * @param {Subject} subject
   */
  constructor(owner, subscription, subject) {
    const { words } = owner;
    this.#owner = owner;
    this.subscription = subscription;
    const isLine = !('call' in subject);
    const choices = isLine ? lineChoices(words, subscription, subject) : { element: null, isOpen: true, read: () => subject };
    this.#read = choices.read;
    this.#reason = reasonFields(words, subscription, isLine);
    const [title, subtitle] = isLine
      ? [words.name(subject), words.say(subject.oneTime ? 'once' : 'inEachOrder', { count: subject.quantity })]
      : [words.say(`ask.${subject.kind}`), subject.name];
    choices.element?.addEventListener('input', ({ target }) => this.#choose(target instanceof HTMLInputElement && target.type === 'number'));
    fill(this.#inputs, choices.element,
      choices.isOpen && [this.#outcome, (isLine || takesOff(subject)) && this.#reason.element]);
    this.dialog = h('dialog', { 'aria-labelledby': 'sheet-title', cancel: (event) => this.#inputs.disabled && event.preventDefault() },
      h('form', { novalidate: true, submit: (event) => this.#submit(event) },
        h('h2', { id: 'sheet-title', tabindex: '-1', autofocus: true }, title, ' ', h('small', '', subtitle)),
        this.#inputs,
        h('div', 'buttons', button(words.say(choices.isOpen ? 'back' : 'close'), () => this.#dismiss()), choices.isOpen && this.#confirm)));
    // The backdrop. The second half of a double click on the opener lands there too.
    this.dialog.addEventListener('mousedown', ({ target, detail }) => target === this.dialog && detail < 2 && this.#dismiss());
    this.#choose(false);
  }

  #dismiss() {
    if (!this.#inputs.disabled) this.dialog.close();
  }

  /**
   * @param {Change | null} change that may now be confirmed
   * @param {...import('./dom.js').Child} content
   */
  #show(change, ...content) {
    this.#shown = change;
    // The sheet stands on the screen's edge, so if it shrank, the choices would move under the finger.
    this.#outcome.style.minHeight = this.#outcome.offsetHeight ? `${this.#outcome.offsetHeight}px` : '';
    fill(this.#outcome, ...content);
    this.#confirm.setAttribute('aria-disabled', `${!change}`);
    if (change) this.#outcome.scrollIntoView({ block: 'nearest' });
  }

  /** @param {Failure} failure */
  #refuse(failure) {
    const { words } = this.#owner;
    const retry = () => {
      this.#confirm.focus();
      this.#choose(false);
    };
    this.#show(null, h('p', 'alert', words.failure(failure)), (failure.leavesDoubt || failure.status === 429) && button(words.say('tryAgain'), retry));
    this.#outcome.scrollIntoView({ block: 'nearest' });
  }

  /** @param {boolean} mayGoOn whether more input is likely */
  async #choose(mayGoOn) {
    const { words, api, takesOver } = this.#owner;
    const turn = ++this.#turn;
    const change = this.#read();
    const isAdvice = typeof change === 'string';
    this.#confirm.textContent = isAdvice ? words.say('confirm') : words.say(`confirm.${change.kind}`, { count: change.count });
    this.#show(null, h('p', 'waiting', isAdvice ? change : words.say('working')));
    if (isAdvice) return;
    const name = JSON.stringify(change.call);
    const isCurrent = () => turn === this.#turn && this.dialog.open;
    try {
      if (!this.#previews.has(name)) {
        await new Promise((resolve) => setTimeout(resolve, mayGoOn ? SETTLE_MS : 0));
        if (!isCurrent()) return;
      }
      const preview = this.#previews.get(name) ?? (await api.call({ ...change.call, query: { dryRun: 'true' } })).preview;
      this.#previews.set(name, preview);
      if (isCurrent()) this.#show(change, previewOf(words, this.subscription, change, preview));
    } catch (error) {
      const failure = asFailure(error);
      if (isCurrent() && !takesOver(failure)) this.#refuse(failure);
    }
  }

  /** @param {Event} event */
  async #submit(event) {
    event.preventDefault();
    const change = this.#shown;
    if (!change) return;
    const label = this.#confirm.textContent;
    this.#shown = null;
    this.#confirm.focus();
    this.#confirm.textContent = this.#owner.words.say('saving');
    this.#inputs.disabled = true;
    const refusal = await this.#owner.commit(withReason(change, this.#reason.read()));
    if (!refusal) return;
    this.#inputs.disabled = false;
    this.#confirm.textContent = label;
    this.#previews.clear();
    this.#refuse(refusal);
  }
}
