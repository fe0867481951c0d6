// A line's tick box, its quantity stepper and "Next order only". All three show the one draft.
import { h } from '../lib/dom.js';
import { lineName } from '../lib/format.js';
import { option } from '../lib/parts.js';
import { session } from '../lib/session.js';

/**
 * @param {import('../lib/types.js').Line} line
 * @param {import('./draft.js').Draft} draft
 * @param {() => unknown} changed
 */
export function lineControls(line, draft, changed) {
  const most = Number(line.quantity);
  const name = lineName(line);
  /** Marked by "Next order only" alone, so that unticking it must not leave a removal for good. */
  let isSkippedWhole = draft.isOnce && draft.quantityOf(line) === 0;

  /** @param {number} quantity */
  function mark(quantity) {
    isSkippedWhole = false;
    draft.mark(line, Math.min(Math.max(quantity, 0), most));
    tell();
  }

  function tell() {
    changed();
    // On a phone the panel now covers the foot of the screen.
    tick.closest('.linked')?.scrollIntoView({ block: 'nearest' });
  }

  function toggleOnce() {
    if (!once.checked && isSkippedWhole) return mark(most);
    isSkippedWhole = once.checked && !draft.quantities.has(line.id);
    draft.mark(line, isSkippedWhole ? 0 : draft.quantityOf(line));
    draft.isOnce = once.checked;
    tell();
  }

  /** @type {(text: string, label: string, by: number) => HTMLButtonElement} The field itself takes the arrow keys. */
  const step = (text, label, by) =>
    h('button', { type: 'button', tabindex: '-1', 'aria-label': `${label} ${name}`, click: () => mark(draft.quantityOf(line) + by) }, text);
  /** @type {HTMLInputElement} */
  const tick = h('input', { type: 'checkbox', id: line.id, change: () => mark(tick.checked ? 0 : most) });
  const [fewer, more] = [step('−', 'One fewer of', -1), step('+', 'One more of', 1)];
  /** @type {HTMLInputElement} */
  const field = h('input', {
    type: 'number', id: `quantity-${line.id}`, min: '0', max: line.quantity, inputmode: 'numeric', 'aria-label': `Quantity of ${name}`,
    change: () => (/^\d+$/.test(field.value) ? mark(Number(field.value)) : show()),
  });
  const once = h('input', { type: 'checkbox', id: `once-${line.id}`, 'aria-label': `Next order only: ${name}`, change: toggleOnce });

  function show() {
    const quantity = draft.quantityOf(line);
    const isMarked = draft.quantities.has(line.id);
    tick.checked = isMarked && quantity === 0;
    field.value = String(quantity);
    fewer.disabled = quantity === 0;
    more.disabled = !isMarked;
    once.checked = isMarked && draft.isOnce;
    tick.closest('.linked')?.classList.toggle('marked', isMarked);
  }

  const { lower, skips } = session.features ?? {};
  return { tick, show, tools: [lower && h('span', 'stepper', fewer, field, more), skips && option(once, 'Next order only')] };
}
