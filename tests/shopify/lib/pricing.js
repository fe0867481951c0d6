// Discount allocation. It shares no code with the module, so each checks the other.
import { minorUnit, money, parseAmount } from './money.js';

const least = (a, b) => (a < b ? a : b);
const sum = (amounts) => amounts.reduce((total, amount) => total + amount, 0n);

/** Splits whole units by weight; the largest remainders, then the earliest, get the odd ones. */
function apportion(units, weights) {
  const total = sum(weights);
  if (units >= total) return weights;
  const shares = weights.map((weight) => (units * weight) / total);
  const order = weights
    .map((weight, index) => ({ index, remainder: (units * weight) % total }))
    .sort((a, b) => Number(b.remainder - a.remainder) || a.index - b.index);
  for (const { index } of order.slice(0, Number(units - sum(shares)))) shares[index] += 1n;
  return shares;
}

/** What a discount's value takes from each row, before the cap of what the row has left. */
function claims(value, rows, unit) {
  if ('percentage' in value) {
    return rows.map(({ left }) => ((left * BigInt(value.percentage)) / (100n * unit)) * unit);
  }
  const amount = parseAmount(value.amount.amount);
  if (value.appliesOnEachItem) return rows.map(({ line }) => amount * BigInt(line.quantity));
  return apportion(amount / unit, rows.map(({ left }) => left / unit)).map((part) => part * unit);
}

function inForce({ targetType, recurringCycleLimit, usageCount }) {
  return targetType === 'LINE_ITEM'
    && (recurringCycleLimit === null || usageCount < recurringCycleLimit);
}

/** Rewrites every line's discountAllocations and lineDiscountedPrice. */
export function reprice({ lines, discounts, currencyCode }) {
  const unit = minorUnit(currencyCode);
  const rows = lines.map((line) => ({
    line,
    left: parseAmount(line.currentPrice.amount) * BigInt(line.quantity),
    allocations: [],
  }));
  for (const discount of discounts.filter(inForce)) {
    const covered = rows.filter(({ line }) => discount.all || discount.lineIds.includes(line.id));
    claims(discount.value, covered, unit).forEach((claim, index) => {
      const row = covered[index];
      const taken = least(claim, (row.left / unit) * unit);
      if (taken <= 0n) return;
      row.left -= taken;
      row.allocations.push({ amount: money(taken, currencyCode), discount: { id: discount.id } });
    });
  }
  for (const { line, left, allocations } of rows) {
    line.discountAllocations = allocations;
    line.lineDiscountedPrice = money(left, currencyCode);
  }
}
