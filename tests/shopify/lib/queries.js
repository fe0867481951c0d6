// The root query fields. Each takes its arguments and the world.
import { SCOPES } from './access.js';
import { invalidId, topLevelError } from './errors.js';
import { byId, tail } from './ids.js';
import { connection } from './paging.js';
import { collectionView, contractView, draftView, groupView } from './views.js';

/** Returns the id, or refuses one of another type. */
export function ofType(type, id) {
  if (!id.startsWith(`gid://shopify/${type}/`)) throw invalidId(id);
  return id;
}

const finder = (type, table, view) => ({ id }, world) => {
  const record = world.shop[table].get(ofType(type, id));
  return record && !record.committed ? view(world, record) : null;
};

function contractFilter(term) {
  const [, event, time] = /^(created|updated)_at:>='([^']+)'$/.exec(term) ?? [];
  if (event) return (contract) => Date.parse(contract[`${event}At`]) >= Date.parse(time);
  const [name, value = ''] = term.split(':');
  if (name === 'status') return ({ status }) => status === value.toUpperCase();
  if (name === 'customer_id') return ({ customer }) => customer && tail(customer.id) === value;
  throw topLevelError('BAD_REQUEST', `The stand-in has no filter for "${term}".`);
}

function subscriptionContracts(args, world) {
  const terms = (args.query ?? '').split(/\s+/).filter((term) => term && term !== 'AND');
  const filters = terms.map(contractFilter);
  const key = { CREATED_AT: 'createdAt', UPDATED_AT: 'updatedAt', STATUS: 'status' }[args.sortKey];
  const contracts = [...world.shop.contracts.values()]
    .filter((contract) => filters.every((accepts) => accepts(contract)))
    .sort((a, b) => (key && a[key].localeCompare(b[key])) || byId(a, b));
  const view = (contract) => contractView(world, contract);
  return connection(contracts, world.pageSize, view, world.switches.cursorLimit)(args);
}

function sellingPlanGroups(args, world) {
  const groups = [...world.shop.groups.values()].sort(byId);
  return connection(groups, world.pageSize, (group) => groupView(world, group))(args);
}

export const queries = {
  subscriptionContract: finder('SubscriptionContract', 'contracts', contractView),
  subscriptionDraft: finder('SubscriptionDraft', 'drafts', draftView),
  sellingPlanGroup: finder('SellingPlanGroup', 'groups', groupView),
  collection: finder('Collection', 'collections', collectionView),
  subscriptionContracts,
  sellingPlanGroups,
  currentAppInstallation: (_, { access }) =>
    ({ accessScopes: SCOPES.filter((scope) => !access.denied.includes(scope)).map((handle) => ({ handle })) }),
};
