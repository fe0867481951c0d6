// The parts of the API's answers that the console reads. Every number is a string: see json.js.

/**
 * @typedef {{atomic: boolean, undo: boolean, ownRules: boolean, ownMail: boolean, lower?: boolean, skips?: boolean,
 *   portal?: boolean, reasons?: {code: string, label: string}[]}} Features
 * @typedef {{amount: string, currencyCode: string}} Money
 * @typedef {{percentage?: string, amount?: Money, appliesOnEachItem?: boolean}} DiscountValue
 * @typedef {{subtotal: string, deliveryPrice: string, shippingDiscount: string, total: string}} Totals
 */

/**
 * @typedef {object} Line
 * @property {string} id
 * @property {string | null} title
 * @property {string | null} variantTitle
 * @property {string | null} sku
 * @property {string | null} [productId]
 * @property {string | null} [variantId]
 * @property {string} quantity
 * @property {Money} currentPrice
 * @property {Money} lineDiscountedPrice
 * @property {{amount: Money, discount?: {id?: string}}[]} discountAllocations
 */

/**
 * @typedef {object} Discount
 * @property {string} id
 * @property {string | null} [title]
 * @property {string | null} [targetType]
 * @property {DiscountValue} value
 * @property {string | null} [usageCount]
 * @property {string | null} [recurringCycleLimit]
 * @property {string | null} [rejectionReason]
 * @property {{all: boolean, lines: {nodes: {id: string}[]}}} entitledLines
 */

/**
 * @typedef {object} Contract
 * @property {string | null} status
 * @property {string | null} note
 * @property {{id?: string} | null} [customer]
 * @property {string | null} nextBillingDate
 * @property {{interval?: string, intervalCount?: string} | null} billingPolicy
 * @property {{__typename?: string, get__typename?: string} | null} deliveryMethod
 * @property {{nodes: Line[]}} lines
 * @property {{nodes: Discount[]}} discounts
 */

/**
 * @typedef {object} ContractRow
 * @property {string} subscriptionContractId
 * @property {string | null} status
 * @property {string | null} customerName
 * @property {string | null} customerEmail
 * @property {string | null} nextBillingDate
 * @property {string | null} contractDetailsJSON
 */

/**
 * @typedef {object} LineKind
 * @property {string} lineId
 * @property {boolean} recurring
 * @property {boolean} oneTime
 * @property {boolean} free
 * @property {string | null} box
 * @property {string | null} committedUntilCycle
 */

/**
 * @typedef {{ref: string, total: string, minProductCount: string | null, maxProductCount: string | null}} Box
 * @typedef {{currentCycle: string, currencyCode: string, totals: Totals, lines: LineKind[], boxes: Box[],
 *   lockedOneOffIds?: string[], restorable?: string[], unknownOutcomes?: UnknownOutcome[]}} Summary
 * @typedef {{change: string, sentAt: string, lineId?: string, discountId?: string, billingAttemptId?: string,
 *   variantId?: string}} UnknownOutcome
 */

/**
 * @typedef {object} LineResult
 * @property {string} [lineId] absent in a discount's removal
 * @property {'REMOVED' | 'REDUCED' | 'SKIPPED_ONCE' | 'UNCHANGED' | 'FAILED' | 'NOT_ATTEMPTED'} status
 * @property {string} [from] in an edit, the quantity before
 * @property {string} [to]
 * @property {string[]} [discountsRemoved]
 * @property {string} [code]
 * @property {string} [message]
 * @property {string} [note]
 */

/**
 * @typedef {{before: Totals, after: Totals, deliveryPriceKept?: string}} TotalsChange
 * @typedef {{id: string | null, dryRun: boolean, estimate?: true, results: LineResult[],
 *   totals?: TotalsChange, skipsEnded?: string[]}} Removal
 * @typedef {{lines: {lineId: string, quantity: number}[], once: boolean, overrideRules?: boolean}} Edit
 * @typedef {Contract & {skipsEnded?: string[]}} RestoredContract
 * @typedef {Contract & {removal: Removal}} RemovalAnswer
 * @typedef {{id: string, billingDate: string, status?: string}} Attempt
 * @typedef {{id: string, title: string | null}} Member
 */

/**
 * @typedef {object} OneOff
 * @property {string} id
 * @property {string} subscriptionContractId
 * @property {string} billingAttemptId
 * @property {string} variantId
 * @property {string | null} variantHandle
 * @property {string} quantity
 * @property {string | null} price
 */

/**
 * @typedef {{lineId: string, title: string | null, quantity: string, contractQuantity: string, price: string}} OrderLine
 * @typedef {Omit<Totals, 'total'> & {oneOffs: string | null, total: string | null}} OrderTotals
 * @typedef {{billingDate: string | null, currencyCode: string, lines: OrderLine[], oneOffs: OneOff[],
 *   totals: OrderTotals}} NextOrder
 */

/**
 * @typedef {object} Group
 * @property {string} id
 * @property {string | null} [groupName]
 * @property {string} productCount
 * @property {string} productVariantCount
 * @property {string} productIds JSON of Member[]
 * @property {string} variantIds JSON of Member[]
 */

/**
 * @typedef {object} Activity
 * @property {string | null} entityId
 * @property {string} entityType
 * @property {string} eventType
 * @property {string} createAt
 * @property {string | null} activityBy
 * @property {string} [bulkRemovalId]
 * @property {string} eventSource
 * @property {string} additionalInfo JSON, whose form depends on eventType
 * @property {string} [mailStatus]
 */

/**
 * @typedef {object} Delivery
 * @property {string} id
 * @property {string} kind
 * @property {string} destination
 * @property {string} eventType
 * @property {string} [contractId]
 * @property {string} [groupId]
 * @property {string} status
 * @property {string} attempts
 * @property {string | null} lastError
 * @property {string} createdAt
 * @property {string | null} nextAttemptAt
 */

/**
 * The activity rows of one change, oldest first. `isTaking` if it took something off for good.
 * @typedef {{rows: Activity[], removalId: string, isTaking: boolean}} PastChange
 */

/**
 * All that a contract's page shows.
 * @typedef {object} ContractFile
 * @property {string} id
 * @property {string} revision
 * @property {Contract} contract
 * @property {Summary} summary
 * @property {ContractRow | undefined} row
 * @property {Attempt[]} attempts
 * @property {OneOff[]} oneOffs
 * @property {Map<string, string>} lockedOneOffs why each cannot be removed, by its id
 * @property {NextOrder | import('./http.js').ApiError | null} nextOrder null where the shop has none to show
 * @property {PastChange[]} history
 * @property {PastChange | undefined} lastRemoval the one that may still be undone
 */

/**
 * @typedef {{name: string, destination?: string, ok: boolean, message: string, advice: string | null}} Check
 * @typedef {{ok: boolean, checks: Check[]}} Diagnosis
 */

export {};
