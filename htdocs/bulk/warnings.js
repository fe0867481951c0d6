// A job's warnings, which the server words for programs, as staff should read them.
import { h } from '../lib/dom.js';
import { count, someOf } from '../lib/format.js';
import { detail } from '../lib/reasons.js';

const IDS_NAMED = 20;

/** The page says these better elsewhere. */
const SHOWN_ELSEWHERE = /^The last check found|^Some contracts may or may not|could not be delivered\.$/;

/** An upstream's own words follow. */
const QUOTES = /^([^:]*(?:groups?|could not be read)): (.*)$/s;

/** @type {[RegExp, string][]} */
const REWORDINGS = [
  [/^Appstle decides, so the preview is an estimate[^.]*\. /, ''],
  [/preview again with keepShipping/, 'make a new preview with “Keep shipping as it is”'],
  [/Name products such as .* in settings\.addOnProductIds\./, 'Whoever runs the server can mark products such as parcel insurance as add-ons.'],
  [/set keepRemoved/, 'ask whoever runs the server to keep removed lines off'],
  [/The status "other" takes those/, 'Tick the status “Any other” to take those'],
];

const CAUTIONS = new Map([
  ['SHIPPING_RISES', 'Shipping rises'],
  ['NEW_SHIPPING_QUOTE', 'Shipping may rise'],
  ['PRICES_RISE', 'What remains costs more'],
  ['NOTHING_TO_SHIP', 'Nothing is left to ship'],
  ['PREPAID', 'Paid deliveries still include it'],
  ['LINE_WITHOUT_IDS', 'Matched by its SKU or title'],
]);

/** @param {string} sentence */
export function reworded(sentence) {
  const [, ours, theirs] = QUOTES.exec(sentence) ?? [];
  return ours ? [`${ours}.`, detail(theirs)] : REWORDINGS.reduce((text, [found, plain]) => text.replace(found, plain), sentence);
}

/** @param {import('./types.js').Job} job */
export const plainWarnings = ({ warnings, unmatchedContractIds: ids }) =>
  warnings.filter((warning) => !SHOWN_ELSEWHERE.test(warning)).map((warning) => {
    const [, missing, named] = /^(\d+) of the (\d+) contractIds/.exec(warning) ?? [];
    if (!missing) return reworded(warning);
    const has = missing === '1' ? 'has' : 'have';
    return [`${missing} of the ${count(named, 'contract')} on the list cannot be found, or ${has} nothing that matches: ${someOf(ids, IDS_NAMED)}.`,
      ids.length > IDS_NAMED && detail(ids.join(', '))];
  });

/** @param {import('./types.js').Row} row */
export const rowWarnings = ({ warnings = [] }) =>
  warnings.length > 0 && h('small', 'caution', warnings.flatMap((code) => CAUTIONS.get(code) ?? []).join(' · '));
