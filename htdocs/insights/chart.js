// Units over time, as bars. The table below them has the same figures for keyboards and screen readers.
import { h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { periodName, slices } from './periods.js';
import { sumOf } from './report.js';

/** @import {Period} from './periods.js' */
/** @import {Row, Sum} from './report.js' */
/** @typedef {Sum & {period: Period}} Bar */

const GRID_LINES = 4;
const MOST_LABELS = 5;

/**
 * An element whose style sheet turns a share from 0 to 1 into its size.
 * @type {(className: string, share: number) => HTMLElement}
 */
export function sized(className, share) {
  const element = h('i', className);
  element.style.setProperty('--share', String(share));
  return element;
}

/** @param {number} highest */
function gridStep(highest) {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, highest / GRID_LINES)));
  return ([1, 2, 3, 4, 5, 6, 8].find((factor) => factor * power * GRID_LINES >= highest) ?? 10) * power;
}

/** @param {Bar} bar */
const barInWords = ({ period, units, skippedUnits, amounts }) =>
  [periodName(period), `${units} removed`, `${skippedUnits} skipped`, ...amounts].join(' · ');

/** @type {(bars: Bar[], unit: string) => HTMLElement} */
function figures(bars, unit) {
  const names = [`${unit[0].toUpperCase()}${unit.slice(1)}`, 'Removed', 'Skipped', 'Recurring'];
  return h('details', 'chart-table', h('summary', '', 'Show as a table'),
    h('table', '',
      h('thead', '', h('tr', '', names.map((name) => h('th', { scope: 'col' }, name)))),
      h('tbody', '', bars.filter((bar) => bar.changes || bar.skippedUnits).map((bar) => h('tr', '',
        h('th', { scope: 'row' }, periodName(bar.period)), h('td', '', String(bar.units)), h('td', '', String(bar.skippedUnits)),
        h('td', '', bar.amounts.map((amount) => h('div', '', amount))))))));
}

/** @type {(bars: Bar[], unit: string) => HTMLElement} */
function dates(bars, unit) {
  const every = Math.ceil(bars.length / MOST_LABELS);
  /** @type {Intl.DateTimeFormatOptions} */
  const options = unit === 'year' ? { year: 'numeric' } : unit === 'month' ? { month: 'short', year: '2-digit' } : { month: 'short', day: 'numeric' };
  return h('div', 'chart-dates', bars.map(({ period: { from } }, index) =>
    h('div', '', index % every === Math.floor((every - 1) / 2) && h('span', '', periodName({ from, to: from }, options)))));
}

/**
 * @param {Row[]} days
 * @param {Period} whole
 */
export function chart(days, whole) {
  const { unit, parts } = slices(whole);
  const bars = parts.map((period) => ({ period, ...sumOf(days.filter(({ key }) => key && key >= period.from && key <= period.to)) }));
  const highest = bars.reduce((one, other) => (other.units + other.skippedUnits > one.units + one.skippedUnits ? other : one));
  const step = gridStep(highest.units + highest.skippedUnits);
  const usual = `Highest: ${barInWords(highest)}`;
  const readout = h('p', 'chart-readout', usual);
  const show = (/** @type {string} */ text) => () => { readout.textContent = text; };
  const label = `Units removed and skipped per ${unit}, over ${count(bars.length, unit)}. ${usual}`;
  return h('div', 'chart',
    h('div', 'chart-key', h('span', '', h('i', 'removed'), `Removed, by ${unit}`), h('span', '', h('i', 'skipped'), 'Skipped once'), readout),
    h('div', { class: 'chart-plot', role: 'img', 'aria-label': label },
      h('div', 'chart-scale', Array.from({ length: GRID_LINES + 1 }, (_, index) =>
        h('span', '', ((GRID_LINES - index) * step).toLocaleString(undefined, { notation: 'compact' })))),
      h('div', { class: 'chart-bars', pointerleave: show(usual) }, bars.map((bar) => h('div', { pointerenter: show(barInWords(bar)) },
        bar.skippedUnits > 0 && sized('skipped', bar.skippedUnits / step / GRID_LINES),
        bar.units > 0 && sized('removed', bar.units / step / GRID_LINES)))),
      dates(bars, unit)),
    figures(bars, unit));
}
