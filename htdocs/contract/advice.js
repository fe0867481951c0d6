// What can be done about a refused line.

/** @import {ContractFile, LineResult, Removal} from '../lib/types.js' */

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
 */
export function advice(file, removal, refused) {
  switch (refused.code) {
    case 'BOX_BELOW_MINIMUM':
    case 'BOX_ABOVE_MAXIMUM': return boxAdvice(file, removal, refused);
    case 'LAST_RECURRING_LINE': return 'Leave one unticked. To end the subscription, cancel it in the shop.';
    case 'MIN_CYCLES_NOT_MET': return 'Untick it until then.';
    default: return '';
  }
}
