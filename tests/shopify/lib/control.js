// The commands under /control/. They are strict, so that a misspelt fault fails its test
// instead of silently testing nothing.
import { readdirSync } from 'node:fs';
import { SCOPES } from './access.js';
import { writeContract } from './contract-record.js';
import { gid, tail } from './ids.js';
import { toMoney } from './money.js';
import { OPERATIONS, camelCase } from './operations.js';
import { MAX_PAGE } from './paging.js';
import { SWITCHES } from './world.js';

const OPERATION_NAMES = [
  ...readdirSync(OPERATIONS).map((file) => camelCase(file.replace(/\.graphql$/, ''))),
  'AccessToken',
];

function oneOf(value, allowed) {
  if (!allowed.includes(value)) throw new Error(`${value} is not one of ${allowed.join(', ')}`);
  return value;
}

// Readers: each checks one argument and returns it in the form that is stored.
const choice = (...allowed) => (value) => oneOf(value, allowed);
const flag = choice(true, false);
const listOf = (read) => (values) => values.map((value) => read(value));
const atLeast = (least) => (value) => {
  if (!(Number(value) >= least)) throw new Error(`${value} is not a number from ${least} up`);
  return Number(value);
};
const idOf = (type) => (value) => gid(type, value);
const operation = (value) => oneOf(camelCase(value), OPERATION_NAMES);
const contractId = idOf('SubscriptionContract');

/** A command that takes only the arguments in `readers`. A null one counts as not given. */
const command = (readers, run) => (world, body) => run(world, Object.fromEntries(
  Object.entries(body)
    .filter(([, value]) => value !== null)
    .map(([name, value]) => [name, readers[oneOf(name, Object.keys(readers))](value)]),
));

function find(records, id) {
  if (!records.has(id)) throw new Error(`there is no ${id}`);
  return records.get(id);
}

const switches = command({
  ...Object.fromEntries(Object.entries(SWITCHES).map(([name, all]) => [name, choice(...all)])),
  deliveryOptionsPending: atLeast(0),
  cursorLimit: atLeast(1),
}, (world, values) => Object.assign(world.switches, values));

const bucket = command(
  { size: atLeast(1), rate: atLeast(0), level: atLeast(0) },
  (world, { level = world.bucket.level, ...limits }) => {
    Object.assign(world.bucket, limits, { level });
    return { ...world.bucket, level: Math.floor(world.bucket.level) };
  },
);

const auth = command(
  {
    tokens: listOf(String),
    clientId: String,
    clientSecret: String,
    lifetime: atLeast(0),
    publicKey: String,
    clockAhead: Number,
    unapproved: listOf(String),
  },
  ({ access }, { tokens = access.fixed, ...rest }) => {
    Object.assign(access, rest, { fixed: tokens });
  },
);

const edit = command({
  contractId,
  removeLine: idOf('SubscriptionLine'),
  rejectDiscount: idOf('SubscriptionManualDiscount'),
  reason: String,
  bump: flag,
  status: choice('ACTIVE', 'PAUSED', 'CANCELLED', 'EXPIRED', 'FAILED'),
  before: operation,
  times: atLeast(1),
  skip: atLeast(0),
}, (world, change) => {
  const { lines, discounts } = find(world.shop.contracts, change.contractId);
  const ids = (items) => items.map(({ id }) => id);
  if (change.removeLine) oneOf(change.removeLine, ids(lines));
  if (change.rejectDiscount) oneOf(change.rejectDiscount, ids(discounts));
  if (change.before) world.edits.push({ times: 1, skip: 0, ...change });
  else world.shop.edit(change);
});

const fault = command({
  operation: (value) => (value === '*' ? value : operation(value)),
  times: atLeast(1),
  skip: atLeast(0),
  status: atLeast(200),
  retryAfter: String,
  html: flag,
  body: String,
  error: String,
  userError: String,
  message: String,
  fullBucket: flag,
  apply: flag,
  delayBefore: atLeast(0),
  delayAfter: atLeast(0),
  drop: choice('before', 'after'),
  hold: choice('before', 'after'),
}, (world, queued) => {
  if (!queued.operation) throw new Error('a fault needs an operation');
  world.faults.push({ times: 1, skip: 0, ...queued });
});

function deliveryOption(option) {
  if (!option.code && !option.title) throw new Error('an option needs a code or a title');
  toMoney(option.price ?? 0);
  return option;
}

const group = command({ id: idOf('SellingPlanGroup') }, ({ shop }, { id }) => {
  const { name, products, productVariants } = find(shop.groups, id);
  const numbers = (members) => members.map((member) => tail(member.id));
  return { id, name, productIds: numbers(products), variantIds: numbers(productVariants) };
});

const status = command({}, (world) => ({
  tokensIssued: world.access.issuedCount,
  drafts: world.shop.drafts.size,
  commits: world.commits,
  held: world.held.length,
  faultsLeft: world.faults.reduce((total, { times }) => total + times, 0),
  editsLeft: world.edits.reduce((total, { times }) => total + times, 0),
}));

/** Each takes the world and the request's JSON, and may return JSON. `reset` is in standin.js. */
export const commands = {
  load: (world, file) => world.shop.load(file),
  switches,
  bucket,
  auth,
  edit,
  fault,
  group,
  status,
  'page-size': command({ size: atLeast(1) }, (world, { size = MAX_PAGE }) => {
    world.pageSize = size;
  }),
  'served-version': command({ version: String }, (world, { version = world.servedVersion }) => {
    world.servedVersion = version;
  }),
  revoke: command({ tokens: listOf(String) }, ({ access }, { tokens }) => access.revoke(tokens)),
  'deny-scopes': command({ scopes: listOf(choice(...SCOPES)) }, ({ access }, { scopes = [] }) => {
    access.denied = scopes;
  }),
  'future-edits': command({ contractId, present: flag }, ({ shop }, args) => {
    const { id } = find(shop.contracts, args.contractId);
    shop.futureEdits[args.present ?? true ? 'add' : 'delete'](id);
  }),
  spoil: command({ contractId, present: flag }, ({ shop }, args) => {
    shop.spoiled[args.present ?? true ? 'add' : 'delete'](find(shop.contracts, args.contractId).id);
  }),
  pin: command({ productIds: listOf(idOf('Product')) }, ({ shop }, { productIds = [] }) => {
    shop.pinned = productIds;
  }),
  'delivery-options': command({ options: listOf(deliveryOption) }, (world, { options = null }) => {
    world.deliveryOptions = options;
  }),
  release: command({}, (world) => ({ released: world.release() })),
  'clear-faults': command({}, (world) => {
    world.faults = [];
    world.edits = [];
  }),
  'forget-drafts': command({}, ({ shop }) => shop.drafts.clear()),
  contract: command({ id: contractId }, ({ shop }, { id }) => ({
    ...writeContract(find(shop.contracts, id)),
    billingAttempts: { nodes: shop.attemptsOf(id) },
  })),
  calls: command({ operation, clear: flag }, (world, args) => {
    const calls = world.calls
      .filter((call) => !args.operation || call.operation === args.operation);
    if (args.clear) world.calls = [];
    return calls;
  }),
};
