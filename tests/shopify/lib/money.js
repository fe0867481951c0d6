// Exact amounts: a BigInt count of 10^-24 units, finer than any price.
const SCALE = 24;
const DECIMAL = /^(-?)(\d+)(?:\.(\d+))?(?:[eE]([-+]?\d{1,2}))?$/;

// ISO 4217 minor units, where they are not 2.
const DIGITS = [
  [0, 'BIF BYR CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX VND VUV XAF XOF XPF'.split(' ')],
  [3, 'BHD IQD JOD KWD LYD OMR TND'.split(' ')],
];

export function parseAmount(value) {
  const match = DECIMAL.exec(String(value));
  if (!match) throw new Error(`invalid decimal '${value}'`);
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const shift = SCALE - fraction.length + Number(exponent);
  if (shift < 0) throw new Error(`too many decimal places in '${value}'`);
  return BigInt(sign + whole + fraction) * 10n ** BigInt(shift);
}

/** As Shopify writes a Decimal: no padding, but always one place ("2.0", "15.3"). */
export function formatAmount(amount) {
  if (amount < 0n) return `-${formatAmount(-amount)}`;
  const digits = amount.toString().padStart(SCALE + 1, '0');
  return `${digits.slice(0, -SCALE)}.${digits.slice(-SCALE).replace(/0+$/, '') || '0'}`;
}

export function minorUnit(currencyCode) {
  const digits = DIGITS.find(([, codes]) => codes.includes(currencyCode))?.[0] ?? 2;
  return 10n ** BigInt(SCALE - digits);
}

/** A MoneyV2 from an exact amount. */
export function money(amount, currencyCode) {
  return { __typename: 'MoneyV2', amount: formatAmount(amount), currencyCode };
}

/** A MoneyV2 from a string, a number or an {amount, currencyCode}. */
export function toMoney(value, currencyCode) {
  return money(parseAmount(value?.amount ?? value), value?.currencyCode ?? currencyCode);
}
