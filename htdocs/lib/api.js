// The routes that the console calls. All are public and described in openapi.json.
import { ApiError, request, settle } from './http.js';
import { withWholeContract } from './shapes.js';

/** @import {Mode, Reply} from './http.js' */
/** @import * as T from './types.js' */
/** @import * as B from '../bulk/types.js' */
/** @typedef {Record<string, string | undefined>} Query */

const EXTERNAL = 'external/v2/';
const OWN = 'subremove/v1/';
const REMOVE_LINES = `${EXTERNAL}subscription-contracts-remove-line-items`;
const JOBS = `${OWN}bulk-removals`;

export const CONTRACT_ENTITY = 'SUBSCRIPTION_CONTRACT_DETAILS';

/**
 * Checks a key with a dry run that names nothing: only a key that may write gets as far as being
 * told so. Throws if the key is unknown.
 * @param {string} key
 */
export async function canWrite(key) {
  const reply = await settle(request('PUT', REMOVE_LINES, { key, dryRun: true }));
  if (!(reply instanceof ApiError) || reply.code === 'INVALID_PARAMETER') return true;
  if (reply.code === 'FORBIDDEN') return false;
  throw reply;
}

/** Whether the key may see and run bulk removals. */
export async function isAdmin() {
  const reply = await settle(listJobs({ size: '1' }));
  if (!(reply instanceof ApiError)) return true;
  if (reply.code === 'FORBIDDEN') return false;
  throw reply;
}

/** What the shop's back end offers. A key that cannot read is offered everything, and may be refused. */
export async function getFeatures() {
  const reply = await settle(request('GET', `${OWN}shop`));
  if (!(reply instanceof ApiError)) return /** @type {T.Features} */ ({ ...reply.body.features, reasons: reply.body.reasons });
  if (reply.code === 'FORBIDDEN') return { atomic: true, undo: true, ownRules: true, ownMail: true };
  throw reply;
}

/** @type {(query: Query) => Promise<Reply<T.ContractRow[]>>} */
export const listContracts = (query) =>
  request('GET', `${EXTERNAL}subscription-contract-details`, { query });

/** @type {(id: string) => Promise<Reply<T.Contract>>} */
export const getContract = (id) =>
  request('GET', `${EXTERNAL}subscription-contracts/contract-external/${id}`).then(withWholeContract);

/** @type {(id: string) => Promise<Reply<T.Summary>>} */
export const getSummary = (id) => request('GET', `${OWN}contracts/${id}/summary`);

/** @type {(query: Query, lineIds: string[], mode: Mode) => Promise<Reply<T.RemovalAnswer>>} */
export const removeLines = (query, lineIds, mode) =>
  request('PUT', REMOVE_LINES, { query, body: lineIds, ...mode }).then(withWholeContract);

/** @type {(contractId: string, discountId: string, mode: Mode) => Promise<Reply<T.RemovalAnswer>>} */
export const removeDiscount = (contractId, discountId, mode) =>
  request('PUT', `${EXTERNAL}subscription-contracts-remove-discount`, { query: { contractId, discountId }, ...mode })
    .then(withWholeContract);

/** @type {(contractId: string, edit: T.Edit, mode: Mode) => Promise<Reply<T.RemovalAnswer>>} */
export const editLines = (contractId, edit, { why, ...mode }) =>
  request('POST', `${OWN}contracts/${contractId}/edits`, { body: { ...edit, ...why }, ...mode }).then(withWholeContract);

/** @type {(contractId: string) => Promise<Reply<T.NextOrder>>} */
export const getNextOrder = (contractId) => request('GET', `${OWN}contracts/${contractId}/next-order`);

/** @type {(removalId: string, way: 'undo' | 'restore', query: Query, mode: Mode) => Promise<Reply<T.RestoredContract>>} */
export const reverseRemoval = (removalId, way, query, mode) =>
  request('POST', `${OWN}removals/${encodeURIComponent(removalId)}/${way}`, { query, ...mode }).then(withWholeContract);

/** @type {(contractId: string) => Promise<Reply<T.Attempt[]>>} */
export const listQueuedAttempts = (contractId) =>
  request('GET', `${EXTERNAL}subscription-billing-attempts/top-orders`, { query: { contractId } });

/**
 * Only Appstle has this route.
 * @type {(contractId: string) => Promise<Reply<T.Attempt[]>>}
 */
export const listPastAttempts = (contractId) =>
  request('GET', `${EXTERNAL}subscription-billing-attempts/past-orders`, { query: { contractId, size: '500', sort: 'id,desc' } });

/** @type {(contractId: string) => Promise<Reply<T.OneOff[]>>} */
export const listOneOffs = (contractId) =>
  request('GET', `${EXTERNAL}subscription-contract-one-offs-by-contractId`, { query: { contractId } });

/** @type {(oneOff: T.OneOff, mode: Mode) => Promise<Reply<T.OneOff[]>>} */
export const removeOneOff = ({ subscriptionContractId, billingAttemptId, variantId }, mode) =>
  request('DELETE', `${EXTERNAL}subscription-contract-one-offs-by-contractId-and-billing-attempt-id`,
    { query: { contractId: subscriptionContractId, billingAttemptId, variantId }, ...mode });

/** @type {() => Promise<Reply<T.Group[]>>} */
export const listGroups = () => request('GET', `${EXTERNAL}subscription-groups`);

/** @type {(id: string) => Promise<Reply<T.Group>>} */
export const getGroup = (id) => request('GET', `${EXTERNAL}subscription-groups/${id}`);

/** @type {(id: string, query: Query, mode: Mode) => Promise<Reply<T.Group>>} */
export const removeFromGroup = (id, query, mode) =>
  request('PUT', `${EXTERNAL}subscription-groups/${id}/remove-products`, { query, ...mode });

/** @type {(query: Query, mode: Mode) => Promise<Reply<string>>} */
export const removeFromAllGroups = (query, mode) =>
  request('PUT', `${EXTERNAL}subscription-groups/remove-products`, { query, answersText: true, ...mode });

/** @type {(query: Query) => Promise<Reply<T.Activity[]>>} */
export const listActivity = (query) => request('GET', `${OWN}activity`, { query });

/** @type {(query: Query) => Promise<Reply<T.Delivery[]>>} */
export const listDeliveries = (query) => request('GET', `${OWN}outbox`, { query });

/** @type {(id: string, mode: Mode) => Promise<Reply<T.Delivery>>} */
export const retryDelivery = (id, mode) => request('POST', `${OWN}outbox/${id}/retry`, mode);

/** @type {(id: string, mode: Mode) => Promise<Reply<T.Delivery>>} */
export const discardDelivery = (id, mode) => request('POST', `${OWN}outbox/${id}/discard`, mode);

/** @type {(words: string) => Promise<Reply<B.Product[]>>} */
export const findProducts = (words) => request('GET', `${OWN}products`, { query: { q: words } });

/** @type {(list: Blob, column?: string) => Promise<Reply<{contractIds: string[]}>>} */
export const readContractIds = (list, column) => request('POST', `${JOBS}/contract-ids`, { body: list, query: { column } });

/** @type {(query: Query) => Promise<Reply<B.Job[]>>} */
export const listJobs = (query) => request('GET', JOBS, { query });

/** @type {(body: object, idempotencyKey: string) => Promise<Reply<B.Job>>} */
export const createJob = (body, idempotencyKey) => request('POST', JOBS, { body, idempotencyKey });

/** @type {(id: string) => Promise<Reply<B.Job>>} */
export const getJob = (id) => request('GET', `${JOBS}/${id}`);

/** @type {(id: string, action: B.Action, query: Query, idempotencyKey?: string) => Promise<Reply<B.Job>>} */
export const steerJob = (id, action, query, idempotencyKey) =>
  request('POST', `${JOBS}/${id}/${action}`, { query, idempotencyKey });

/** @type {(id: string, query: Query) => Promise<Reply<B.Row[]>>} */
export const listJobRows = (id, query) => request('GET', `${JOBS}/${id}/rows`, { query });

/** @type {(id: string, query: Query) => Promise<Reply<string>>} */
export const getJobCsv = (id, query) =>
  request('GET', `${JOBS}/${id}/rows`, { query: { ...query, format: 'csv' }, answersText: true });

/** @type {(id: string, idempotencyKey: string) => Promise<Reply<B.Job>>} */
export const checkJob = (id, idempotencyKey) => request('POST', `${JOBS}/${id}/check`, { idempotencyKey });

/** @type {(id: string, query: Query) => Promise<Reply<B.Finding[]>>} */
export const listRemaining = (id, query) => request('GET', `${JOBS}/${id}/remaining`, { query });

/** @type {(id: string, query: Query) => Promise<Reply<string>>} */
export const getRemainingCsv = (id, query) =>
  request('GET', `${JOBS}/${id}/remaining`, { query: { ...query, format: 'csv' }, answersText: true });

/** @type {(query: Query) => Promise<Reply<T.Diagnosis>>} */
export const diagnose = (query) => request('POST', `${OWN}diagnostics`, { query });

/** @type {(customerId: string) => Promise<Reply<{url: string, expiresAt: string}>>} */
export const makePortalLink = (customerId) => request('POST', `${OWN}customers/${customerId}/portal-link`);
