// Stored records as the objects that GraphQL walks. A function is a field that takes arguments.
import { DELIVERY_KINDS } from './contract-record.js';
import { topLevelError } from './errors.js';
import { byId } from './ids.js';
import { toMoney } from './money.js';
import { MAX_PAGE, connection } from './paging.js';

export function lineView(world, contract, line) {
  return {
    ...line,
    discountAllocations: () => line.discountAllocations.map(({ amount, discount }) => {
      const known = contract.discounts.find(({ id }) => id === discount.id);
      return { amount, discount: discountView(world, contract, known ?? discount) };
    }),
  };
}

export function discountView(world, contract, discount) {
  const entitledLines = () => {
    const covered = contract.lines.filter(({ id }) => discount.lineIds.includes(id));
    const view = (line) => lineView(world, contract, line);
    return { all: discount.all, lines: connection(covered, world.pageSize, view) };
  };
  return { ...discount, __typename: 'SubscriptionManualDiscount', entitledLines };
}

export function contractView(world, contract) {
  const { pageSize, shop } = world;
  const payment = contract.customerPaymentMethod;
  return {
    ...contract,
    customerPaymentMethod: ({ showRevoked }) => (
      payment?.revokedAt && !showRevoked ? null : payment
    ),
    lines: (args) => {
      if (shop.spoiled.has(contract.id)) throw topLevelError('INTERNAL_SERVER_ERROR', 'Failed.');
      return connection(contract.lines, pageSize, (line) => lineView(world, contract, line))(args);
    },
    discounts: connection(contract.discounts, pageSize, (d) => discountView(world, contract, d)),
    billingAttempts: connection(shop.attemptsOf(contract.id), pageSize),
  };
}

function rates(world, { deliveryMethod, deliveryPrice, currencyCode }) {
  const mode = world.switches.deliveryOptions;
  if (mode === 'empty' || !deliveryMethod) return [];
  const [field, __typename] = DELIVERY_KINDS[deliveryMethod.__typename];
  const current = deliveryMethod[field];
  let options = world.deliveryOptions
    ?? [{ code: current.code, title: current.title, price: deliveryPrice }];
  if (mode === 'withoutCurrent') {
    options = options.filter(({ code, title }) => code !== current.code && title !== current.title);
    if (options.length === 0) options = [{ code: 'Courier', title: 'Courier', price: '99' }];
  }
  return options.map(({ price = null, ...option }) => ({
    __typename,
    ...option,
    code: option.code ?? option.title,
    title: option.title ?? option.code,
    price: price === null ? null : toMoney(price, currencyCode),
  }));
}

function deliveryOptions(world, draft) {
  draft.polls += 1;
  if (draft.polls <= world.switches.deliveryOptionsPending) return null;
  if (world.switches.deliveryOptions === 'failure') {
    return { __typename: 'SubscriptionDeliveryOptionResultFailure', message: 'No rates found.' };
  }
  return {
    __typename: 'SubscriptionDeliveryOptionResultSuccess',
    deliveryOptions: rates(world, draft.copy),
  };
}

export function draftView(world, draft) {
  return {
    ...contractView(world, draft.copy),
    id: draft.id,
    originalContract: () => contractView(world, world.shop.contracts.get(draft.copy.id)),
    deliveryOptions: () => deliveryOptions(world, draft),
  };
}

export function groupView(world, group) {
  return {
    ...group,
    // Not capped: a group has few plans, and no operation pages them.
    sellingPlans: connection(group.sellingPlans, MAX_PAGE),
    products: connection(group.products, world.pageSize),
    productVariants: connection(group.productVariants, world.pageSize),
    productsCount: { count: group.products.length, precision: 'EXACT' },
    productVariantsCount: { count: group.productVariants.length, precision: 'EXACT' },
  };
}

export function collectionView(world, collection) {
  const products = (args) => {
    const list = args.sortKey === 'ID' ? [...collection.products].sort(byId) : collection.products;
    return connection(list, world.pageSize)(args);
  };
  return { ...collection, products };
}
