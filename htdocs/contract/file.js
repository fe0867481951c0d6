// Reading all that a contract's page shows.
import * as api from '../lib/api.js';
import { ApiError, revisionOf, settle } from '../lib/http.js';
import { parseExact } from '../lib/json.js';
import { session } from '../lib/session.js';

/** @import {Mode, Reply} from '../lib/http.js' */
/** @import {Activity, Attempt, ContractFile, OneOff, PastChange, Summary} from '../lib/types.js' */

const HISTORY_SHOWN = 8;
const HISTORY_PAGE = 50;
const MAX_HISTORY_PAGES = 20;
const UNBILLED = ['QUEUED', 'SKIPPED', 'CONTRACT_PAUSED'];

const TAKINGS = ['LINE_ITEM_REMOVED', 'LINE_ITEM_REDUCED', 'DISCOUNT_REMOVED'];

/** @param {PastChange} change */
const touchesLines = ({ rows }) => /^(LINE|DISCOUNT|REMOVAL|SKIP)_/.test(rows[0].eventType);

/**
 * A request for several lines leaves a row for each.
 * @param {Activity[]} rows newest first
 */
function changesIn(rows) {
  /** @type {Map<unknown, PastChange>} */
  const changes = new Map();
  for (const row of rows) {
    const removalId = parseExact(row.additionalInfo)?.removalId ?? '';
    const isTaking = TAKINGS.includes(row.eventType);
    const key = (isTaking || row.eventType === 'LINE_ITEM_SKIPPED') && removalId ? removalId : row;
    changes.set(key, { rows: [row, ...changes.get(key)?.rows ?? []], removalId, isTaking });
  }
  return [...changes.values()];
}

/**
 * The latest changes, and however far back those that can be put back or undone.
 * @param {string} id
 * @param {Promise<Reply<Summary>>} summary
 */
async function loadHistory(id, summary) {
  /** @type {Activity[]} */
  const rows = [];
  for (let page = 1; ; page++) {
    const [{ body }, { body: { restorable = [] } }] = await Promise.all([api.listActivity({
      'entityId.equals': id, 'entityType.equals': api.CONTRACT_ENTITY, page: String(page - 1), size: String(HISTORY_PAGE),
    }), summary]);
    rows.push(...body);
    const changes = changesIn(rows);
    const isLast = body.length < HISTORY_PAGE || page === MAX_HISTORY_PAGES;
    // The oldest change may have more rows on the next page.
    if (!isLast) changes.pop();
    const latest = changes.find(touchesLines);
    const offered = changes.filter((change) => change.isTaking && (change === latest || restorable.includes(change.removalId)));
    if (isLast || (latest && restorable.every((removalId) => changes.some((change) => change.removalId === removalId)))) {
      return {
        history: changes.filter((change, index) => index < HISTORY_SHOWN || offered.includes(change)),
        lastRemoval: latest?.isTaking ? latest : undefined,
      };
    }
  }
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
  const summaryToCome = api.getSummary(id);
  const [summary, order, rows, attempts, oneOffs, events] = await Promise.all([
    summaryToCome,
    session.features?.ownRules ? settle(api.getNextOrder(id)) : null,
    api.listContracts({ subscriptionContractId: id }),
    api.listQueuedAttempts(id),
    api.listOneOffs(id),
    loadHistory(id, summaryToCome),
  ]);
  const revision = revisionOf(contract);
  // Lines of one revision must never stand over the totals of another.
  if ([summary, order].some((reply) => reply && !(reply instanceof ApiError) && revisionOf(reply) !== revision)) {
    if (triesLeft > 1) return loadFile(id, triesLeft - 1);
    throw new ApiError(0, { message: 'The contract keeps changing while it is being read.' });
  }
  return {
    id, revision, contract: contract.body, summary: summary.body, row: rows.body[0],
    attempts: attempts.body, oneOffs: oneOffs.body, ...events,
    nextOrder: order instanceof ApiError ? order : order?.body ?? null,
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
