// <subremove-portal token="…"> or <subremove-portal token-url="…">: a shopper's subscriptions.
import { Api, Failure, asFailure, newKey } from './api.js';
import { card } from './card.js';
import { restoration } from './changes.js';
import { button, fill, h, unseen } from './dom.js';
import { Sheet } from './sheet.js';
import { STYLES } from './styles.js';
import { Words } from './words.js';

/** @import {Change} from './changes.js' */
/** @import {Child} from './dom.js' */
/** @import {Subscription} from './types.js' */

/** @typedef {{id: string, text: string, isGood?: boolean, removalId?: string, retry?: () => Promise<unknown>}} Notice about one subscription */

/** Refusals which show that the page is out of date. */
const OUTDATED = ['REVISION_MISMATCH', 'CONTRACT_NOT_FOUND', 'LINE_NOT_FOUND', 'ONE_OFF_NOT_FOUND'];

/**
 * A button that ignores clicks until its task has ended.
 * @param {string} text
 * @param {() => Promise<unknown>} task which redraws
 */
function taskButton(text, task) {
  const element = button(text, () => {
    if (element.hasAttribute('aria-disabled')) return;
    element.setAttribute('aria-disabled', 'true');
    task();
  }, { class: 'primary' });
  return element;
}

/** What one token sees and does. Another token gets a new one, so a late answer cannot reach it. */
class Visit {
  element = h('div', 'portal');
  #page = h('div', 'cards');
  /** @type {Sheet | null} */
  #sheet = null;
  #loads = 0;

  /**
   * @param {Api} api
   * @param {Words} words
   */
  constructor(api, words) {
    this.api = api;
    this.words = words;
    fill(this.#page, h('div', { class: 'card loading', role: 'status' }, unseen(words.say('loading')), [1, 2, 3, 4].map(() => h('i'))));
    this.element.append(this.#page);
    this.#load();
  }

  /** Puts the focus on the news, or else at the top. */
  #focus() {
    const target = this.#page.querySelector('.notice') ?? this.#page.querySelector('h2');
    if (!(target instanceof HTMLElement)) return;
    target.tabIndex = -1;
    target.focus();
  }

  /**
   * @param {string} key
   * @param {string} [text]
   * @param {...Child} more
   */
  #message(key, text = this.words.say(`${key}.text`), ...more) {
    return h('div', 'card message', h('h2', '', this.words.say(`${key}.title`)), h('p', '', text), ...more);
  }

  /** @param {string} [text] */
  #expired(text) {
    return this.#message('expired', text, taskButton(this.words.say('expired.send'), async () => {
      try {
        await this.api.call({ method: 'POST', path: 'link' });
        fill(this.#page, this.#message('sent'));
      } catch (error) {
        const failure = asFailure(error);
        fill(this.#page, failure.leavesDoubt || failure.status === 429
          ? this.#expired(this.words.failure(failure)) : this.#message('expired', this.words.say('expired.cannotSend')));
      }
      this.#focus();
    }));
  }

  /**
   * @param {Failure} failure
   * @param {Notice} [notice]
   */
  #failed(failure, notice) {
    if (failure.status === 401 && this.api.needsSignIn) return this.#message('signedOut');
    if (failure.status === 401) return failure.code === 'TOKEN_EXPIRED' ? this.#expired() : this.#message('noLink');
    return this.#message('failed', this.words.failure(failure),
      !notice?.retry && taskButton(this.words.say('tryAgain'), () => this.#refresh(notice)));
  }

  /**
   * @param {Notice} notice
   * @param {Subscription} [subscription]
   */
  #news({ text, isGood, removalId, retry }, subscription) {
    const { words } = this;
    const removal = subscription?.may.restore && subscription.restorable.find(({ id }) => id === removalId);
    return h('div', isGood ? 'notice good' : 'notice', h('p', '', text), retry && taskButton(words.say('tryAgain'), retry),
      removal && button(words.say('undo'), () => this.#open(subscription, restoration(words, subscription, removal)), { 'aria-haspopup': 'dialog' }));
  }

  /**
   * Reads and draws. If that fails the old figures go too, since they may no longer hold.
   * @param {Notice} [notice]
   */
  async #load(notice) {
    const { words } = this;
    const turn = ++this.#loads;
    const answer = await this.api.call({ method: 'GET', path: 'subscriptions' }).catch(asFailure);
    if (turn !== this.#loads) return;
    /** @type {Subscription[]} */
    const subscriptions = Array.isArray(answer) ? answer : [];
    const concerned = subscriptions.find(({ id }) => id === notice?.id);
    const news = notice && this.#news(notice, concerned);
    fill(this.#page, !concerned && news,
      subscriptions.map((subscription) =>
        card({ words, subscription, open: (subject) => this.#open(subscription, subject) }, subscription === concerned && news)),
      subscriptions.length === 0 && (Array.isArray(answer) ? this.#message('empty') : this.#failed(answer, notice)));
  }

  /**
   * After the shopper has done something.
   * @param {Notice} [notice]
   */
  async #refresh(notice) {
    const sheet = this.#sheet;
    await this.#load(notice);
    sheet?.dialog.close();
    this.#focus();
  }

  /**
   * @param {Subscription} subscription
   * @param {import('./sheet.js').Subject} subject
   */
  #open(subscription, subject) {
    this.#sheet?.dialog.remove();
    /** @type {Sheet} */
    const sheet = this.#sheet = new Sheet({
      api: this.api,
      words: this.words,
      commit: (change) => this.#commit(sheet, change, newKey(), false),
      takesOver: (failure) => this.#takesOver(sheet, failure),
    }, subscription, subject);
    sheet.dialog.addEventListener('close', () => sheet.dialog.remove());
    this.element.append(sheet.dialog);
    sheet.dialog.showModal();
  }

  /**
   * @param {Sheet} sheet
   * @param {Failure} failure
   */
  #takesOver({ subscription: { id } }, { status, code }) {
    if (status !== 401 && !OUTDATED.includes(code)) return false;
    this.#refresh({ id, text: this.words.say(status === 401 ? 'notSaved' : 'stale') });
    return true;
  }

  /**
   * Sends a change. While its outcome is in doubt it is only ever sent again as it was, with the same key.
   * @param {Sheet} sheet
   * @param {Change} change
   * @param {string} key
   * @param {boolean} isRepeat
   * @returns {Promise<Failure | void>}
   */
  async #commit(sheet, change, key, isRepeat) {
    const { id } = sheet.subscription;
    /** @param {string} text */
    const say = (text) => this.words.say(text, { name: change.name, count: change.count });
    const again = () => this.#commit(sheet, change, key, true);
    const answer = await this.api.call({ ...change.call, key }).catch(asFailure);
    if (!(answer instanceof Failure)) return this.#refresh({ id, text: say(`done.${change.kind}`), isGood: true, removalId: answer.removal?.id });
    const failure = answer;
    if (failure.status === 0 && !isRepeat) return again();
    // A repeat that is turned away at the door says nothing about the first try.
    if (failure.leavesDoubt || (isRepeat && [401, 429].includes(failure.status))) return this.#refresh({ id, text: say('unsure'), retry: again });
    if (isRepeat) return this.#refresh({ id, text: say('unconfirmed') });
    if (this.#takesOver(sheet, failure)) return undefined;
    return sheet.dialog.open ? failure : this.#refresh({ id, text: this.words.failure(failure) });
  }
}

class Portal extends HTMLElement {
  static observedAttributes = ['token', 'token-url', 'lang'];
  #root = this.attachShadow({ mode: 'open' });
  #drawnFor = '';

  constructor() {
    super();
    // Unlike a <style> or a <link>, this needs nothing of the page's style-src.
    const styles = new CSSStyleSheet();
    styles.replaceSync(STYLES);
    this.#root.adoptedStyleSheets = [styles];
  }

  connectedCallback() {
    this.attributeChangedCallback();
  }

  attributeChangedCallback() {
    // A task later, so that attributes that are set together cost one call, and the texts have been parsed.
    setTimeout(() => {
      const [token, tokenUrl, language] = Portal.observedAttributes.map((name) => this.getAttribute(name));
      const wanted = JSON.stringify([token, tokenUrl, language]);
      if (!this.isConnected || wanted === this.#drawnFor) return;
      this.#drawnFor = wanted;
      this.#root.replaceChildren(new Visit(new Api(token, tokenUrl), new Words(this)).element);
    });
  }
}

if (!customElements.get('subremove-portal')) customElements.define('subremove-portal', Portal);
