// Between a shop file's contract and the stand-in's, which has every field Shopify requires.
// Stored, `lines` and `discounts` are arrays, and a discount covers `all` or its `lineIds`.
import { gid, tail } from './ids.js';
import { toMoney } from './money.js';
import { reprice } from './pricing.js';

export const EPOCH = '2026-01-01T00:00:00Z';

const nodesOf = (list) => list?.nodes ?? list?.edges?.map(({ node }) => node) ?? list ?? [];

export function adjustmentValue(value, currencyCode) {
  return value.percentage !== undefined
    ? { __typename: 'SellingPlanPricingPolicyPercentageValue', percentage: Number(value.percentage) }
    : toMoney(value, currencyCode);
}

function pricingPolicy(policy, currency) {
  return {
    basePrice: toMoney(policy.basePrice, currency),
    cycleDiscounts: (policy.cycleDiscounts ?? []).map((cycle) => ({
      ...cycle,
      computedPrice: toMoney(cycle.computedPrice, currency),
      adjustmentValue: adjustmentValue(cycle.adjustmentValue, currency),
    })),
  };
}

export function readLine(line, currency) {
  const image = line.variantImage;
  return {
    title: 'Item',
    quantity: 1,
    taxable: true,
    requiresShipping: true,
    ...line,
    id: gid('SubscriptionLine', line.id),
    customAttributes: line.customAttributes ?? [],
    variantImage: image ? { url: image.url ?? image.transformedSrc } : null,
    pricingPolicy: line.pricingPolicy ? pricingPolicy(line.pricingPolicy, currency) : null,
    currentPrice: toMoney(line.currentPrice, currency),
    lineDiscountedPrice: line.lineDiscountedPrice && toMoney(line.lineDiscountedPrice, currency),
    discountAllocations: (line.discountAllocations ?? []).map(({ amount, discount }) => ({
      amount: toMoney(amount, currency),
      discount: { id: gid('SubscriptionManualDiscount', discount.id) },
    })),
  };
}

export function discountValue({ percentage, amount, appliesOnEachItem }, currency) {
  if (percentage === undefined || percentage === null) {
    return {
      __typename: 'SubscriptionDiscountFixedAmountValue',
      amount: toMoney(amount, currency),
      appliesOnEachItem: appliesOnEachItem ?? false,
    };
  }
  const whole = /^(\d+)(?:\.0+)?$/.exec(percentage);
  if (!whole) throw new Error(`Shopify holds only whole percentages, not ${percentage}`);
  return { __typename: 'SubscriptionDiscountPercentageValue', percentage: Number(whole[1]) };
}

function coverage(id, entitledLines, lines) {
  if (entitledLines?.all) return { all: true, lineIds: [] };
  if (entitledLines) {
    const lineIds = nodesOf(entitledLines.lines).map((line) => gid('SubscriptionLine', line.id));
    return { all: false, lineIds };
  }
  const lineIds = lines
    .filter((line) => line.discountAllocations.some(({ discount }) => discount.id === id))
    .map((line) => line.id);
  return { all: lineIds.length === 0, lineIds };
}

function readDiscount({ entitledLines, ...discount }, lines, currency) {
  const id = gid('SubscriptionManualDiscount', discount.id);
  return {
    type: 'MANUAL',
    targetType: 'LINE_ITEM',
    usageCount: 0,
    recurringCycleLimit: null,
    rejectionReason: null,
    ...discount,
    ...coverage(id, entitledLines, lines),
    id,
    value: discountValue(discount.value, currency),
  };
}

/** For each kind of delivery method: the field of its option, and the type of a rate for it. */
export const DELIVERY_KINDS = {
  SubscriptionDeliveryMethodShipping: ['shippingOption', 'SubscriptionShippingOption'],
  SubscriptionDeliveryMethodLocalDelivery: [
    'localDeliveryOption', 'SubscriptionLocalDeliveryOption',
  ],
  SubscriptionDeliveryMethodPickup: ['pickupOption', 'SubscriptionPickupOption'],
};

function deliveryMethod(method) {
  const kinds = Object.keys(DELIVERY_KINDS);
  const __typename = method.__typename
    ?? kinds.find((kind) => method[DELIVERY_KINDS[kind][0]]) ?? kinds[0];
  const [option] = DELIVERY_KINDS[__typename];
  return {
    __typename,
    address: { countryCodeV2: method.address?.countryCode, ...method.address },
    [option]: { code: 'Standard', title: 'Standard', phone: '', ...method[option] },
  };
}

function paymentMethod(method, number) {
  const instrument = method.instrument && {
    __typename: 'CustomerCreditCard',
    brand: 'visa',
    bankName: 'Test Bank',
    name: 'Test Customer',
    lastDigits: '4242',
    maskedNumber: '•••• •••• •••• 4242',
    expiryMonth: 12,
    expiryYear: 2040,
    expiresSoon: false,
    ...method.instrument,
  };
  return { ...method, id: gid('CustomerPaymentMethod', method.id ?? number), instrument };
}

const policy = (given) => ({ interval: 'MONTH', intervalCount: 1, anchors: [], ...given });

export function readContract(record) {
  const id = gid('SubscriptionContract', record.id);
  const number = BigInt(tail(id));
  const { customer, originOrder: order, customerPaymentMethod: payment } = record;
  const currencyCode = record.currencyCode ?? record.deliveryPrice?.currencyCode
    ?? nodesOf(record.lines)[0]?.currentPrice?.currencyCode ?? 'USD';
  const lines = nodesOf(record.lines).map((line) => readLine(line, currencyCode));
  const contract = {
    createdAt: EPOCH,
    updatedAt: EPOCH,
    ...record,
    id,
    currencyCode,
    status: (record.status ?? 'ACTIVE').toUpperCase(),
    revisionId: record.revisionId && BigInt(record.revisionId).toString(),
    customAttributes: record.customAttributes ?? [],
    billingPolicy: policy(record.billingPolicy),
    deliveryPolicy: policy(record.deliveryPolicy),
    deliveryPrice: toMoney(record.deliveryPrice ?? 0, currencyCode),
    deliveryMethod: record.deliveryMethod ? deliveryMethod(record.deliveryMethod) : null,
    customer: customer
      ? { displayName: 'Customer', ...customer, id: gid('Customer', customer.id ?? number) }
      : null,
    customerPaymentMethod: payment ? paymentMethod(payment, number) : null,
    originOrder: order
      ? { name: `#${number}`, ...order, id: gid('Order', order.id ?? number) }
      : null,
    lines,
    discounts: nodesOf(record.discounts).map((item) => readDiscount(item, lines, currencyCode)),
  };
  if (lines.some((line) => !line.lineDiscountedPrice)) reprice(contract);
  return contract;
}

/** A stored contract in the shop file's shape, so that it can be loaded again. */
export function writeContract(contract) {
  return {
    ...contract,
    lines: { nodes: contract.lines },
    discounts: {
      nodes: contract.discounts.map(({ all, lineIds, ...discount }) => ({
        ...discount,
        entitledLines: { all, lines: { nodes: lineIds.map((id) => ({ id })) } },
      })),
    },
  };
}
