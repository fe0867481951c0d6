// Texts, money and dates in the page's language. Nothing here works out a price.
import { ENGLISH } from './texts.js';

/** @import {Bounds, Named, Subscription} from './types.js' */

/** @param {string} amount */
export const isZero = (amount) => !/[1-9]/.test(amount);

/**
 * Compares two decimals exactly.
 * @param {string} first
 * @param {string} second
 */
export function exceeds(first, second) {
  const width = first.length + second.length;
  const [left, right] = [first, second].map((amount) => {
    const [whole, fraction = ''] = amount.split('.');
    return BigInt(whole + fraction.padEnd(width, '0'));
  });
  return left > right;
}

/** Intl reads a decimal exactly from a string. @param {string} amount */
const exact = (amount) => /** @type {`${number}`} */ (amount);

/**
 * The page's language, with the shopper's region if the page names none.
 * @param {Element} element
 */
function localeOf(element) {
  const language = element.closest('[lang]')?.getAttribute('lang')?.replace('_', '-') || 'en';
  try {
    return Intl.getCanonicalLocales(navigator.language.startsWith(`${language}-`) ? navigator.language : language)[0];
  } catch {
    return 'en';
  }
}

/** @param {Element} element */
function tableOf(element) {
  try {
    return JSON.parse(element.querySelector('script[type="application/json"]')?.textContent ?? '{}');
  } catch (error) {
    console.error('subremove-portal: its texts are not valid JSON', error);
    return {};
  }
}

export class Words {
  /** @param {Element} element whose language and table of texts apply */
  constructor(element) {
    this.locale = localeOf(element);
    /** @type {import('./texts.js').Texts} */
    this.texts = { ...ENGLISH, ...tableOf(element) };
  }

  /**
   * Empty for a key that has no text.
   * @param {string} key
   * @param {Record<string, string | number>} [values]
   */
  say(key, values = {}) {
    const entry = this.texts[key] ?? '';
    const text = typeof entry === 'string' ? entry : entry[new Intl.PluralRules(this.locale).select(Number(values.count))] ?? entry.other;
    return String(text ?? '').replace(/\{(\w+)\}/g, (whole, name) => values[name]?.toLocaleString(this.locale) ?? whole);
  }

  /** @param {string[]} parts */
  list(parts) {
    return new Intl.ListFormat(this.locale).format(parts);
  }

  /** @param {Named} item */
  name({ title, variantTitle }) {
    const name = title || this.say('item');
    return variantTitle ? this.say('itemVariant', { title: name, variant: variantTitle }) : name;
  }

  /**
   * A box's discount comes with no title.
   * @param {string | null | undefined} title
   * @param {boolean} isTiered
   */
  discount(title, isTiered) {
    return title || this.say(isTiered ? 'boxDiscount' : 'discount');
  }

  /**
   * Never rounds: a price with more digits than its currency has keeps them.
   * @param {string | null | undefined} amount
   * @param {Subscription} subscription
   */
  money(amount, { currencyCode: currency }) {
    if (typeof amount !== 'string') return this.say('unpriced');
    // Intl refuses longer codes, such as USDC.
    if (!/^[A-Z]{3}$/.test(currency)) return `${amount} ${currency}`;
    return new Intl.NumberFormat(this.locale, { style: 'currency', currency, maximumFractionDigits: 20 }).format(exact(amount));
  }

  /** @param {string} amount */
  percent(amount) {
    return new Intl.NumberFormat(this.locale, { style: 'unit', unit: 'percent', maximumFractionDigits: 20 }).format(exact(amount));
  }

  /**
   * The shop's day, as in its mail. The year is left out while it is this one.
   * @param {string} time
   * @param {Subscription} subscription
   * @param {Intl.DateTimeFormatOptions} [style]
   */
  day(time, { shop }, style = { month: 'short' }) {
    const date = new Date(time);
    /** @type {Intl.DateTimeFormatOptions} */
    const options = { ...style, day: 'numeric', year: date.getFullYear() === new Date().getFullYear() ? undefined : 'numeric' };
    try {
      return date.toLocaleDateString(this.locale, { ...options, timeZone: shop.timeZone ?? undefined });
    } catch {
      // The browser does not know the zone.
      return date.toLocaleDateString(this.locale, options);
    }
  }

  /**
   * Why a rule forbids something.
   * @param {string} code
   * @param {Bounds} bounds
   */
  rule(code, { cyclesLeft, minQuantity, box }) {
    /** @type {Record<string, number | null | undefined>} */
    const counts = { MIN_CYCLES_NOT_MET: cyclesLeft, LINE_BELOW_MINIMUM: minQuantity, BOX_BELOW_MINIMUM: box?.min, BOX_ABOVE_MAXIMUM: box?.max };
    const count = counts[code];
    return (count || !(code in counts)) && this.say(`no.${code}`, { count: count ?? 0 }) || this.say('no.other');
  }

  /** @param {import('./api.js').Failure} failure */
  failure({ status, code, facts, retryAfter, leavesDoubt }) {
    if (status !== 429) return leavesDoubt ? this.say('no.answer') : this.rule(code, facts);
    const minutes = Math.max(1, Math.ceil(retryAfter / 60));
    const format = new Intl.RelativeTimeFormat(this.locale);
    return this.say('no.RATE_LIMITED', { when: minutes < 60 ? format.format(minutes, 'minute') : format.format(Math.ceil(minutes / 60), 'hour') });
  }
}
