// The shop's records: loading a shop file, and changing a contract.
import { EPOCH, adjustmentValue, readContract } from './contract-record.js';
import { gid, parseExact } from './ids.js';
import { reprice } from './pricing.js';

const FIRST_REVISION = '1000';
// More than one, so that a client which counts revisions is caught.
const REVISION_STEP = 7n;

// Shopify has no attempt until a charge starts, so queued and skipped ones are left out.
const ATTEMPT_STATES = {
  SUCCESS: 'SubscriptionBillingAttemptSuccessState',
  FAILURE: 'SubscriptionBillingAttemptFailedState',
};

export const isOrphan = ({ targetType, all, lineIds }) => (
  targetType === 'LINE_ITEM' && !all && lineIds.length === 0
);

/** Takes a line out of a contract or a draft's copy, and returns the discounts that named it. */
export function dropLine(contract, lineId) {
  contract.lines = contract.lines.filter(({ id }) => id !== lineId);
  const affected = contract.discounts.filter(({ lineIds }) => lineIds.includes(lineId));
  for (const discount of affected) {
    discount.lineIds = discount.lineIds.filter((id) => id !== lineId);
  }
  return affected;
}

/** Members come as an array, or a string holding one, of ids or of {id, title}. */
function readMembers(type, members) {
  const list = typeof members === 'string' ? parseExact(members || '[]') : members ?? [];
  return list.map((member) => ({
    id: gid(type, member.id ?? member),
    title: member.title ?? `Item ${member.id ?? member}`,
  }));
}

function readPlan(plan) {
  const adjustmentType = plan.discountType === 'FIXED' ? 'FIXED_AMOUNT'
    : plan.discountType ?? 'PERCENTAGE';
  const offer = { [adjustmentType === 'PERCENTAGE' ? 'percentage' : 'amount']: plan.discountOffer };
  return {
    id: gid('SellingPlan', plan.id),
    name: plan.frequencyName ?? 'Plan',
    description: plan.frequencyDescription,
    deliveryPolicy: {
      __typename: 'SellingPlanRecurringDeliveryPolicy',
      interval: plan.frequencyInterval ?? 'MONTH',
      intervalCount: plan.frequencyCount ?? 1,
    },
    pricingPolicies: plan.discountEnabled ? [{
      __typename: 'SellingPlanFixedPricingPolicy',
      adjustmentType,
      adjustmentValue: adjustmentValue(offer, 'USD'),
    }] : [],
  };
}

const readGroup = (group) => ({
  id: gid('SellingPlanGroup', group.id),
  name: group.groupName ?? 'Group',
  sellingPlans: (group.subscriptionPlans ?? []).map(readPlan),
  products: readMembers('Product', group.productIds),
  productVariants: readMembers('ProductVariant', group.variantIds),
});

const readCollection = (collection) => ({
  id: gid('Collection', collection.id),
  title: collection.title ?? 'Collection',
  products: readMembers('Product', collection.productIds),
});

const readAttempt = (attempt) => ({
  id: gid('SubscriptionBillingAttempt', attempt.id),
  contractId: gid('SubscriptionContract', attempt.contractId),
  createdAt: attempt.billingDate ?? EPOCH,
  state: { __typename: ATTEMPT_STATES[attempt.status] },
});

export class Shop {
  contracts = new Map();
  groups = new Map();
  collections = new Map();
  variants = new Map();
  drafts = new Map();
  futureEdits = new Set();
  /** Contracts whose lines cannot be read, and products that stay in their groups. */
  spoiled = new Set();
  pinned = [];
  #attempts = new Map();
  #switches;

  constructor(switches) {
    this.#switches = switches;
  }

  #nextRevision({ revisionId }) {
    const step = this.#switches.revisions === 'falling' ? -REVISION_STEP : REVISION_STEP;
    return (BigInt(revisionId) + step).toString();
  }

  /** Upserts by id. Everything is read first, so that a bad record changes nothing. */
  load(file) {
    const contracts = (file.contracts ?? []).map(readContract);
    const attempts = (file.billingAttempts ?? []).map(readAttempt);
    const groups = (file.groups ?? []).map(readGroup);
    const collections = (file.collections ?? []).map(readCollection);

    for (const contract of contracts) {
      const old = this.contracts.get(contract.id);
      contract.revisionId ??= old ? this.#nextRevision(old) : FIRST_REVISION;
      this.contracts.set(contract.id, contract);
      for (const line of contract.lines) {
        const { variantId, productId, title, variantTitle, sku, variantImage } = line;
        this.variants.set(variantId, { productId, title, variantTitle, sku, variantImage });
      }
    }
    for (const attempt of attempts) {
      const known = this.#attempts.get(attempt.contractId) ?? new Map();
      this.#attempts.set(attempt.contractId, known.set(attempt.id, attempt));
    }
    for (const group of groups) this.groups.set(group.id, group);
    for (const collection of collections) this.collections.set(collection.id, collection);
  }

  attemptsOf(contractId) {
    const attempts = this.#attempts.get(contractId)?.values() ?? [];
    return [...attempts].filter(({ state }) => state.__typename);
  }

  /** Makes `contract` the next revision of the one with its id. */
  store(contract) {
    reprice(contract);
    contract.revisionId = this.#nextRevision(this.contracts.get(contract.id));
    contract.updatedAt = new Date().toISOString().replace(/\.\d+Z$/, 'Z');
    this.contracts.set(contract.id, contract);
  }

  /** An edit by someone other than the client under test. */
  edit({ contractId, removeLine, rejectDiscount, reason = 'CURRENTLY_INACTIVE', status, bump }) {
    const contract = this.contracts.get(contractId);
    contract.status = status ?? contract.status;
    if (rejectDiscount) {
      // A code that expires is nobody's edit: open drafts see it, and stay fresh.
      const copies = [...this.drafts.values()].map(({ copy }) => copy);
      for (const holder of [contract, ...copies].filter(({ id }) => id === contractId)) {
        const discount = holder.discounts.find(({ id }) => id === rejectDiscount);
        if (discount) discount.rejectionReason = reason;
      }
    }
    if (removeLine) {
      const orphans = dropLine(contract, removeLine).filter(isOrphan);
      contract.discounts = contract.discounts.filter((discount) => !orphans.includes(discount));
    }
    if (bump ?? (removeLine || !rejectDiscount)) this.store(contract);
  }
}
