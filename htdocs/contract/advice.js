// What can be done about a refused line.

/** @import {ContractFile, LineResult, Removal} from '../lib/types.js' */

/** The refusals that an administrator can override. */
export const RULES = ['MIN_CYCLES_NOT_MET', 'BOX_BELOW_MINIMUM', 'BOX_ABOVE_MAXIMUM', 'LINE_BELOW_MINIMUM'];

const EDIT_ADVICE = new Map([
  ['BOX_BELOW_MINIMUM', 'Take fewer out of the box, or all of it.'],
  ['BOX_ABOVE_MAXIMUM', 'Take more out of the box.'],
  ['LINE_BELOW_MINIMUM', 'Keep the minimum, or take all of it off.'],
  ['LAST_RECURRING_LINE', 'Leave at least one. To skip a whole order or end the subscription, do that in the shop.'],
]);

/**
 * @param {ContractFile} file
 * @param {Removal} removal
 * @param {LineResult} refused
 */
function boxAdvice({ summary }, { results, estimate }, refused) {
  const box = summary.lines.find(({ lineId }) => lineId === refused.lineId)?.box;
  const ticked = new Set(results.map(({ lineId }) => lineId));
  const members = summary.lines.filter((line) => line.box === box && line.recurring);
  const untickedCount = members.filter(({ lineId }) => !ticked.has(lineId)).length;
  if (refused.code === 'BOX_ABOVE_MAXIMUM' && untickedCount > 0) return 'Tick more of the box’s lines.';
  if (estimate) return '';
  if (untickedCount === 0) return 'Lines go one at a time while “All or nothing” is unticked. Tick it to remove the whole box.';
  return members.length - untickedCount > 1
    ? 'Tick fewer of its lines, or the whole box.' : 'Leave this line, or tick the whole box.';
}

/**
 * @param {ContractFile} file
 * @param {Removal} removal
 * @param {LineResult} refused
 * @param {boolean} isPlainRemoval
 */
export function advice(file, removal, refused, isPlainRemoval) {
  if (!isPlainRemoval) return EDIT_ADVICE.get(refused.code ?? '') ?? '';
  switch (refused.code) {
    case 'BOX_BELOW_MINIMUM':
    case 'BOX_ABOVE_MAXIMUM': return boxAdvice(file, removal, refused);
    case 'LAST_RECURRING_LINE': return 'Leave one unticked. To end the subscription, cancel it in the shop.';
    case 'MIN_CYCLES_NOT_MET': return 'Untick it until then.';
    default: return '';
  }
}
