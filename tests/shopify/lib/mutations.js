// The mutations. A draft is a copy of its contract, which a commit puts in the contract's place.
import { randomUUID } from 'node:crypto';
import { discountValue, readLine } from './contract-record.js';
import { UserError, invalidId } from './errors.js';
import { gid } from './ids.js';
import { parseAmount, toMoney } from './money.js';
import { reprice } from './pricing.js';
import { ofType } from './queries.js';
import { dropLine, isOrphan } from './shop.js';
import { contractView, discountView, draftView, lineView } from './views.js';

// Real draft ids do not fit 32 bits.
const FIRST_DRAFT = 50000000001n;

const noLines = () => new UserError('INVALID_LINES', 'A contract needs at least one line.');
const noEntitledLines = () => new UserError('NO_ENTITLED_LINES', 'A discount covers no line.');

function unknown(world, id, field) {
  if (world.switches.unknownId === 'topLevel') return invalidId(id);
  return new UserError('INVALID', `Nothing has the id ${id}.`, [field]);
}

function openDraft(world, id) {
  const draft = world.shop.drafts.get(ofType('SubscriptionDraft', id));
  if (!draft) throw unknown(world, id, 'draftId');
  if (draft.committed) throw new UserError('COMMITTED', 'The draft is committed.', ['draftId']);
  return draft;
}

function findDiscount(world, { copy }, id) {
  const discount = copy.discounts.find((candidate) => candidate.id === id);
  if (!discount) throw unknown(world, id, 'discountId');
  return discount;
}

function refuseFutureEdits(world, contractId, stage) {
  if (world.switches.futureEditsAt === stage && world.shop.futureEdits.has(contractId)) {
    throw new UserError('HAS_FUTURE_EDITS', 'A current or later billing cycle has an edit.');
  }
}

function changed(world, draft, payload = {}) {
  reprice(draft.copy);
  return { ...payload, draft: draftView(world, draft) };
}

function subscriptionContractUpdate({ contractId }, world) {
  const { shop, switches } = world;
  const contract = shop.contracts.get(ofType('SubscriptionContract', contractId));
  if (!contract) throw unknown(world, contractId, 'contractId');
  const ended = ['CANCELLED', 'EXPIRED'].includes(contract.status);
  if (ended && switches.endedContract === 'refused') {
    throw new UserError('INVALID', 'The contract has ended.', ['contractId']);
  }
  refuseFutureEdits(world, contractId, 'open');
  const id = gid('SubscriptionDraft', FIRST_DRAFT + BigInt(shop.drafts.size));
  const draft = { id, copy: structuredClone(contract), removed: new Set(), polls: 0 };
  shop.drafts.set(id, draft);
  return { draft: draftView(world, draft) };
}

function subscriptionDraftLineRemove({ draftId, lineId }, world) {
  const draft = openDraft(world, draftId);
  const { copy, removed } = draft;
  if (removed.has(lineId)) {
    throw new UserError('ALREADY_REMOVED', 'The line has already been removed.', ['lineId']);
  }
  const line = copy.lines.find(({ id }) => id === lineId);
  if (!line) throw unknown(world, lineId, 'lineId');
  if (copy.lines.length === 1 && world.switches.lastLineAt === 'remove') throw noLines();
  removed.add(lineId);
  return changed(world, draft, {
    discountsUpdated: dropLine(copy, lineId).map((discount) => discountView(world, copy, discount)),
    lineRemoved: lineView(world, copy, line),
  });
}

function subscriptionDraftLineUpdate({ draftId, lineId, input }, world) {
  const draft = openDraft(world, draftId);
  if (draft.removed.has(lineId)) {
    throw new UserError('ALREADY_REMOVED', 'The line has already been removed.', ['lineId']);
  }
  const line = draft.copy.lines.find(({ id }) => id === lineId);
  if (!line) throw unknown(world, lineId, 'lineId');
  const { quantity = line.quantity, ...others } = input;
  const [other] = Object.keys(others);
  if (other) throw new Error(`The stand-in cannot update a line's ${other}.`);
  if (quantity === null || quantity < 1) {
    throw new UserError('GREATER_THAN_OR_EQUAL_TO', 'Too few.', ['input', 'quantity']);
  }
  line.quantity = quantity;
  return changed(world, draft, { lineUpdated: lineView(world, draft.copy, line) });
}

/** A new line takes its title, product and SKU from the variant. */
function subscriptionDraftLineAdd({ draftId, input }, world) {
  const draft = openDraft(world, draftId);
  const { productVariantId: variantId, pricingPolicy: policy, ...given } = input;
  const variant = world.shop.variants.get(variantId);
  if (!variant) throw new UserError('INVALID', 'No such variant.', ['input', 'productVariantId']);
  if (given.quantity < 1) throw new UserError('GREATER_THAN_OR_EQUAL_TO', 'Too few.', ['input']);
  const cycleDiscounts = policy?.cycleDiscounts.map(({ adjustmentValue: value, ...cycle }) => ({
    ...cycle,
    adjustmentValue: 'percentage' in value ? value : value.fixedValue,
  }));
  const line = readLine({
    ...variant,
    ...given,
    id: randomUUID(),
    variantId,
    pricingPolicy: policy && { ...policy, cycleDiscounts },
  }, draft.copy.currencyCode);
  draft.copy.lines.push(line);
  return changed(world, draft, { lineAdded: lineView(world, draft.copy, line) });
}

function subscriptionDraftDiscountRemove({ draftId, discountId }, world) {
  const draft = openDraft(world, draftId);
  const discount = findDiscount(world, draft, discountId);
  draft.copy.discounts = draft.copy.discounts.filter((other) => other !== discount);
  return changed(world, draft, { discountRemoved: discountView(world, draft.copy, discount) });
}

function newValue({ percentage = null, fixedAmount }, currencyCode) {
  const field = ['input', 'value'];
  if ((percentage === null) === !fixedAmount) {
    throw new UserError('INVALID', 'Give either a percentage or a fixed amount.', field);
  }
  if (percentage < 0 || percentage > 100 || fixedAmount?.amount < 0) {
    throw new UserError('NOT_IN_RANGE', 'The value is out of range.', field);
  }
  return discountValue(fixedAmount ?? { percentage }, currencyCode);
}

function newCoverage(world, { copy }, discount, { all, lines }) {
  if (all ?? (discount.all && !lines)) return { all: true, lineIds: [] };
  const add = lines?.add ?? [];
  const stranger = add.find((id) => !copy.lines.some((line) => line.id === id));
  if (stranger) throw unknown(world, stranger, 'input');
  const lineIds = [...new Set([...discount.lineIds, ...add])]
    .filter((id) => !lines?.remove?.includes(id));
  if (lineIds.length === 0) throw noEntitledLines();
  return { all: false, lineIds };
}

function subscriptionDraftDiscountUpdate({ draftId, discountId, input }, world) {
  const draft = openDraft(world, draftId);
  const discount = findDiscount(world, draft, discountId);
  const { value, entitledLines, ...plain } = input;
  Object.assign(
    discount,
    plain,
    value && { value: newValue(value, draft.copy.currencyCode) },
    entitledLines && newCoverage(world, draft, discount, entitledLines),
  );
  return changed(world, draft, { discountUpdated: discountView(world, draft.copy, discount) });
}

function subscriptionDraftDiscountAdd({ draftId, input }, world) {
  const draft = openDraft(world, draftId);
  const discount = {
    id: gid('SubscriptionManualDiscount', randomUUID()),
    title: input.title ?? null,
    type: 'MANUAL',
    targetType: 'LINE_ITEM',
    usageCount: 0,
    recurringCycleLimit: input.recurringCycleLimit ?? null,
    rejectionReason: null,
    value: newValue(input.value, draft.copy.currencyCode),
    ...newCoverage(world, draft, { lineIds: [] }, input.entitledLines),
  };
  draft.copy.discounts.push(discount);
  return changed(world, draft, { discountAdded: discountView(world, draft.copy, discount) });
}

function subscriptionDraftUpdate({ draftId, input }, world) {
  const draft = openDraft(world, draftId);
  const { deliveryPrice = null, ...plain } = input;
  const supported = ['note', 'status', 'nextBillingDate', 'customAttributes'];
  const other = Object.keys(plain).find((name) => !supported.includes(name));
  if (other) throw new Error(`The stand-in cannot update ${other}.`);
  if (deliveryPrice !== null) {
    if (parseAmount(deliveryPrice) < 0n) {
      const field = ['input', 'deliveryPrice'];
      throw new UserError('GREATER_THAN_OR_EQUAL_TO', 'The price is negative.', field);
    }
    draft.copy.deliveryPrice = toMoney(deliveryPrice, draft.copy.currencyCode);
  }
  Object.assign(draft.copy, plain);
  return changed(world, draft);
}

function checkCommit(world, copy) {
  const { shop, switches } = world;
  refuseFutureEdits(world, copy.id, 'commit');
  const stale = copy.revisionId !== shop.contracts.get(copy.id).revisionId;
  if (stale && switches.staleDraft === 'refused') {
    throw new UserError('STALE_CONTRACT', 'The contract changed after the draft was opened.');
  }
  if (copy.lines.length === 0) throw noLines();
  if (switches.orphanedDiscount === 'fail' && copy.discounts.some(isOrphan)) {
    throw noEntitledLines();
  }
  const rejected = ({ rejectionReason: reason }) => reason && reason !== 'INTERNAL_ERROR';
  if (switches.rejectedDiscount === 'blocks' && copy.discounts.some(rejected)) {
    throw new UserError('INVALID', 'A discount is invalid.');
  }
}

function renewLineIds({ lines, discounts }) {
  const renewed = new Map(lines.map(({ id }) => [id, gid('SubscriptionLine', randomUUID())]));
  for (const line of lines) line.id = renewed.get(line.id);
  for (const discount of discounts) {
    discount.lineIds = discount.lineIds.map((id) => renewed.get(id));
  }
}

function subscriptionDraftCommit({ draftId }, world) {
  const draft = openDraft(world, draftId);
  const { copy } = draft;
  checkCommit(world, copy);
  if (world.switches.orphanedDiscount === 'drop') {
    copy.discounts = copy.discounts.filter((discount) => !isOrphan(discount));
  }
  if (world.switches.lineIds === 'renewed') renewLineIds(copy);
  draft.committed = true;
  world.shop.store(copy);
  world.commits += 1;
  return { contract: contractView(world, copy) };
}

const setStatus = (status) => ({ subscriptionContractId: id }, world) => {
  const contract = world.shop.contracts.get(ofType('SubscriptionContract', id));
  if (!contract) throw unknown(world, id, 'subscriptionContractId');
  if (['CANCELLED', 'EXPIRED'].includes(contract.status)) {
    throw new UserError('CONTRACT_TERMINATED', 'The contract has ended.');
  }
  world.shop.edit({ contractId: contract.id, status });
  return { contract: contractView(world, contract) };
};

const removeMembers = (list, argument, result) => (args, world) => {
  const group = world.shop.groups.get(ofType('SellingPlanGroup', args.id));
  if (!group) throw new UserError('GROUP_DOES_NOT_EXIST', 'No such selling plan group.', ['id']);
  const named = new Set(args[argument].filter((id) => !world.shop.pinned.includes(id)));
  const removed = group[list].map(({ id }) => id).filter((id) => named.has(id));
  group[list] = group[list].filter(({ id }) => !named.has(id));
  return { [result]: removed };
};

export const mutations = {
  subscriptionContractUpdate,
  subscriptionDraftLineAdd,
  subscriptionDraftLineRemove,
  subscriptionDraftLineUpdate,
  subscriptionDraftDiscountAdd,
  subscriptionDraftDiscountRemove,
  subscriptionDraftDiscountUpdate,
  subscriptionDraftUpdate,
  subscriptionDraftCommit,
  subscriptionContractPause: setStatus('PAUSED'),
  subscriptionContractActivate: setStatus('ACTIVE'),
  sellingPlanGroupRemoveProducts: removeMembers('products', 'productIds', 'removedProductIds'),
  sellingPlanGroupRemoveProductVariants:
    removeMembers('productVariants', 'productVariantIds', 'removedProductVariantIds'),
};
