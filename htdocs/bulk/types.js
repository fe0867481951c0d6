// The API's answers about bulk removals. Every number is a string: see lib/json.js.

/**
 * @typedef {'REMOVED' | 'PAUSED' | 'SKIPPED' | 'GONE' | 'FAILED' | 'RESTORED' | 'UNKNOWN'} Outcome
 * @typedef {'previewing' | 'ready' | 'scheduled' | 'running' | 'stopped' | 'done' | 'restoring' | 'restored'} State
 * @typedef {'start' | 'stop' | 'restore'} Action
 * @typedef {Record<Outcome, string>} Counts
 * @typedef {{before: string, after: string, change: string, paused: string}} Sums
 */

/**
 * @typedef {object} Product
 * @property {string | null} [productId]
 * @property {string | null} [variantId]
 * @property {string | null} sku
 * @property {string | null} title
 * @property {string | null} variantTitle
 */

/**
 * @typedef {object} JobRequest
 * @property {string[]} variantIds
 * @property {string[]} productIds
 * @property {string[]} skus
 * @property {string[]} statuses
 * @property {string} contractIdCount
 * @property {string | null} billingBefore
 * @property {'skip' | 'pause'} lastLine
 * @property {boolean} overrideRules
 * @property {boolean} removeDiscount
 * @property {boolean} oneOffs
 * @property {boolean} groups
 * @property {boolean} mail
 * @property {string | null} note
 * @property {boolean} keepShipping
 * @property {string | null} reason
 * @property {string | null} [followUpOf]
 * @property {boolean} [onlyGroups] a follow-up whose list had no contract
 */

/**
 * @typedef {object} Job
 * @property {string} id
 * @property {State} state
 * @property {'preview' | 'run' | 'restore'} stage
 * @property {Action[]} actions
 * @property {boolean} estimate
 * @property {JobRequest} request
 * @property {string[]} titles
 * @property {string | null} createdBy
 * @property {string} createdAt
 * @property {string | null} startsAt
 * @property {string | null} limit
 * @property {{total: string, pending: string, restorable: string, expected: Counts, actual: Counts}} counts
 * @property {Record<'expected' | 'actual', Record<string, string>>} reasons
 * @property {{currencyCode: string, expected: Sums, actual: Sums, restored: Sums}[]} money
 * @property {{customers: string, pending: string, queued: string, failed: string}} mail
 * @property {{done: string, total: string | null, secondsLeft: string | null}} progress
 * @property {{code: string, message: string} | null} problem
 * @property {string[]} warnings
 * @property {string[]} unmatchedContractIds
 * @property {Check | null} check
 */

/**
 * @typedef {{state: 'checking' | 'done', at: string | null, contracts: string, orders: string, groups: string,
 *   reasons: Record<string, string>, unchecked: string[]}} Check
 */

/**
 * A contract, order or group that still holds the product.
 * @typedef {object} Finding
 * @property {'contract' | 'order' | 'group'} kind
 * @property {string | null} contractId
 * @property {string | null} billingAttemptId
 * @property {string | null} groupId
 * @property {string | null} groupName
 * @property {string | null} customerName
 * @property {string | null} customerEmail
 * @property {string | null} status
 * @property {(Product & {quantity?: string})[]} items
 * @property {string} reason
 */

/**
 * @typedef {object} Row
 * @property {string} contractId
 * @property {string | null} customerName
 * @property {string | null} customerEmail
 * @property {string | null} nextBillingDate
 * @property {Outcome} expected
 * @property {Outcome | null} outcome
 * @property {Outcome | null} runOutcome
 * @property {string | null} code
 * @property {string | null} message
 * @property {string[]} [warnings]
 * @property {(Product & {quantity: string})[]} lines
 * @property {{quantity: string}[]} oneOffs
 * @property {string | null} currencyCode
 * @property {Record<'before' | 'after' | 'restored', {recurring: string} | null>} totals
 */

export {};
