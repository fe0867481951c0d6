// What someone has marked on a contract's lines, and not yet confirmed.
import { editLines, removeLines } from '../lib/api.js';

/** @import {Mode} from '../lib/http.js' */
/** @import {ContractFile, Line} from '../lib/types.js' */

export class Draft {
  /** @type {Map<string, number>} The new quantity of each marked line. */
  quantities = new Map();
  /** The API makes one change either for good or for the next order, so this holds for every marked line. */
  isOnce = false;
  overridesRules = false;

  /** @param {Line} line */
  quantityOf(line) {
    return this.quantities.get(line.id) ?? Number(line.quantity);
  }

  /**
   * An override is given for a refusal that was seen, so it does not outlast this.
   * @param {Line} line
   * @param {number} quantity
   */
  mark(line, quantity) {
    if (quantity < Number(line.quantity)) this.quantities.set(line.id, quantity);
    else this.quantities.delete(line.id);
    this.overridesRules = false;
    this.isOnce &&= this.quantities.size > 0;
  }

  /** @param {(lineId: string, quantity: number) => unknown} stays */
  keep(stays) {
    for (const [lineId, quantity] of this.quantities) if (!stays(lineId, quantity)) this.quantities.delete(lineId);
    if (this.quantities.size === 0) this.isOnce = this.overridesRules = false;
  }

  /** Whole lines go for good. Only that has options, and can go line by line. */
  get isPlainRemoval() {
    return !this.isOnce && !this.overridesRules && [...this.quantities.values()].every((quantity) => quantity === 0);
  }

  /**
   * Sends the draft as it is now, whatever becomes of it.
   * @param {ContractFile} file
   * @param {Record<string, string>} options of a plain removal
   */
  sender({ id, contract }, options) {
    const lines = contract.lines.nodes.filter((line) => this.quantities.has(line.id))
      .map((line) => ({ lineId: line.id, quantity: this.quantityOf(line) }));
    const { isPlainRemoval, isOnce: once, overridesRules: overrideRules } = this;
    return (/** @type {Mode} */ mode) => (isPlainRemoval
      ? removeLines({ contractId: id, ...options }, lines.map(({ lineId }) => lineId), mode)
      : editLines(id, { lines, once, overrideRules }, mode));
  }
}
