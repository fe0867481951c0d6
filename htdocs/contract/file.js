// Reading all that a contract's page shows.
import * as api from '../lib/api.js';
import { ApiError, revisionOf, settle } from '../lib/http.js';
import { session } from '../lib/session.js';

/** @import {Mode, Reply} from '../lib/http.js' */
/** @import {Activity, Attempt, ContractFile, OneOff, Summary} from '../lib/types.js' */

const HISTORY_SHOWN = 5;
const HISTORY_PAGE = 50;
const UNBILLED = ['QUEUED', 'SKIPPED', 'CONTRACT_PAUSED'];

/** @param {Activity} activity */
const touchesLines = ({ eventType }) => /^(LINE|DISCOUNT|REMOVAL)_/.test(eventType);

/**
 * The latest events, and the last removal however far back, unless something has overtaken it.
 * @param {string} id
 */
async function loadHistory(id) {
  /** @type {Activity[]} */
  const rows = [];
  for (let page = 0; rows.length === page * HISTORY_PAGE && !rows.some(touchesLines); page++) {
    rows.push(...(await api.listActivity({
      'entityId.equals': id, 'entityType.equals': api.CONTRACT_ENTITY, page: String(page), size: String(HISTORY_PAGE),
    })).body);
  }
  const latest = rows.find(touchesLines);
  const lastRemoval = latest?.eventType.endsWith('_REMOVED') ? latest : undefined;
  return { history: rows.filter((row, index) => index < HISTORY_SHOWN || row === lastRemoval), lastRemoval };
}

/**
 * At Appstle the summary does not say, so the past orders are read if a one-off is on no queued one.
 * @param {string} id
 * @param {Summary} summary
 * @param {Attempt[]} queued
 * @param {OneOff[]} oneOffs
 * @returns {Promise<ContractFile['lockedOneOffs']>}
 */
async function loadLocks(id, summary, queued, oneOffs) {
  const unqueued = oneOffs.filter(({ billingAttemptId }) => !queued.some((order) => order.id === billingAttemptId));
  if (session.features?.ownRules || unqueued.length === 0) {
    return new Map(summary.lockedOneOffIds?.map((oneOffId) => [oneOffId, 'Processed']));
  }
  const past = await settle(api.listPastAttempts(id));
  if (past instanceof ApiError || !Array.isArray(past.body)) return new Map(unqueued.map((oneOff) => [oneOff.id, 'See Appstle']));
  const processed = past.body.filter(({ status }) => !UNBILLED.includes(status ?? '')).map((order) => order.id);
  return new Map(unqueued.filter((oneOff) => processed.includes(oneOff.billingAttemptId)).map((oneOff) => [oneOff.id, 'Processed']));
}

/**
 * @param {string} id
 * @returns {Promise<ContractFile>}
 */
export async function loadFile(id, triesLeft = 3) {
  // Alone and first: in a Shopify shop this is what fetches a contract that is not yet known.
  const contract = await api.getContract(id);
  const [summary, rows, attempts, oneOffs, events] = await Promise.all([
    api.getSummary(id),
    api.listContracts({ subscriptionContractId: id }),
    api.listQueuedAttempts(id),
    api.listOneOffs(id),
    loadHistory(id),
  ]);
  const revision = revisionOf(contract);
  // Lines of one revision must never stand over the totals of another.
  if (revision !== revisionOf(summary)) {
    if (triesLeft > 1) return loadFile(id, triesLeft - 1);
    throw new ApiError(0, { message: 'The contract keeps changing while it is being read.' });
  }
  return {
    id, revision, contract: contract.body, summary: summary.body, row: rows.body[0],
    attempts: attempts.body, oneOffs: oneOffs.body, ...events,
    lockedOneOffs: await loadLocks(id, summary.body, attempts.body, oneOffs.body),
  };
}

/**
 * A dry run, with the contract that it was made from. `isBehind` if that cannot be had: a dry run reads
 * Shopify, whose webhook may not have come yet.
 * @template T
 * @param {ContractFile} shown
 * @param {(mode: Mode) => Promise<Reply<T>>} send
 */
export async function tryOnFile(shown, send) {
  const reply = await send({ dryRun: true });
  const isNews = revisionOf(reply) !== shown.revision;
  const before = isNews ? await loadFile(shown.id) : shown;
  return { ...reply, before, after: reply.body, isNews, isBehind: revisionOf(reply) !== before.revision };
}
