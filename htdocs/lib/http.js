// One request to the API. Addresses are relative, so a proxy may add any prefix.
import { parseExact } from './json.js';
import { session } from './session.js';
import { AS_STAFF, mayBeLapse, signInAgain, whoIsSignedIn } from './staff.js';

const TIMEOUT_MS = 120_000;
/** The console's own code, for a request that httpd turned away before the API saw it. */
const LAPSED = 'SIGN_IN_LAPSED';

/**
 * @template T
 * @typedef {{body: T, etag: string, totalCount: number, totals?: import('./types.js').TotalsChange | null}} Reply
 */

/**
 * How a change is sent: as a dry run, or for real.
 * @typedef {{dryRun?: boolean, idempotencyKey?: string, ifMatch?: string, why?: import('./why.js').Why}} Mode
 */

/** @param {string | null | undefined} code */
export const isUnknownOutcome = (code) => Boolean(code?.endsWith('_OUTCOME_UNKNOWN'));

/**
 * Whether the code says that Shopify or Appstle never took the change up.
 * @param {string | null | undefined} code
 */
export const isUpstreamOutage = (code) =>
  /^(APPSTLE|SHOPIFY)_(UNAVAILABLE|KEY_REJECTED|TOKEN_REJECTED|SCOPE_MISSING|SHOP_FROZEN|REPLY_TOO_LARGE)$/.test(code ?? '');

export class ApiError extends Error {
  /**
   * @param {number} status 0 if there was no answer
   * @param {{message: string, code?: string, requestId?: string, removal?: import('./types.js').Removal,
   *   isGuess?: boolean}} body `isGuess` if the answer had no code, and so need not be our server's
   */
  constructor(status, body) {
    super(body.message);
    this.status = status;
    this.code = body.code ?? '';
    this.requestId = body.requestId ?? '';
    this.removal = body.removal;
    this.isGuess = body.isGuess ?? false;
  }

  /** Whether a change that ended this way may have been made all the same. */
  get isInconclusive() {
    const wasNotSent = this.code === LAPSED || (!this.isGuess && isUpstreamOutage(this.code));
    return this.isTemporary && this.status !== 429 && !wasNotSent;
  }

  /** Whether the same request might succeed later. */
  get isTemporary() {
    return this.status < 400 || this.status >= 500 || this.status === 429 || [LAPSED, 'IDEMPOTENCY_KEY_IN_USE'].includes(this.code);
  }
}

/**
 * Turns a failed request into a value. Any other exception is a bug, and stays one.
 * @template T
 * @param {Promise<T>} promise
 * @returns {Promise<T | ApiError>}
 */
export function settle(promise) {
  return promise.catch((error) => {
    if (error instanceof ApiError) return error;
    throw error;
  });
}

/** Not crypto.randomUUID(), which pages served over plain http lack. */
export function newIdempotencyKey() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return `console-${Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('')}`;
}

/**
 * @param {Record<string, string | undefined>} values
 * @returns {Record<string, string>}
 */
export function withoutEmpty(values) {
  return Object.fromEntries(Object.entries(values).flatMap(([name, value]) => (value ? [[name, value]] : [])));
}

/**
 * @param {string} address
 * @param {RequestInit} init
 */
async function exchange(address, init) {
  try {
    const response = await fetch(address, { ...init, signal: AbortSignal.timeout(TIMEOUT_MS) });
    return { response, text: await response.text() };
  } catch {
    throw new ApiError(0, { message: 'The server did not answer. Check your connection.' });
  }
}

/** @param {string} text */
function parseOrNull(text) {
  try {
    return parseExact(text);
  } catch {
    return null;
  }
}

/**
 * After a lapsed sign-in a read goes again by itself. A change does not: much time may have passed.
 * @param {string} address
 * @param {RequestInit & {headers: Record<string, string>}} init
 * @param {boolean} isChange
 * @returns {ReturnType<exchange>}
 */
async function exchangeAsStaff(address, init, isChange) {
  const user = session.staff?.user ?? '';
  const answer = await exchange(address,
    { ...init, ...AS_STAFF, headers: { ...init.headers, ...AS_STAFF.headers, 'Subremove-Shop': session.shop } });
  // A firewall, or a rule for one route, may refuse in the same way.
  if (!mayBeLapse(answer.response) || await whoIsSignedIn() !== null) return answer;
  const isBack = await signInAgain(user);
  if (isBack && !isChange) return exchangeAsStaff(address, init, isChange);
  throw new ApiError(401, { code: LAPSED, message: isBack ? 'Your sign-in had ended. You can try again now.' : 'Your sign-in has ended.' });
}

/**
 * @param {string} method
 * @param {string} path under api/
 * @param {Mode & {query?: Record<string, string | undefined>, body?: unknown, key?: string,
 *   answersText?: boolean}} [options] a body that is a Blob goes as it is, and any other as JSON
 * @returns {Promise<Reply<any>>}
 */
export async function request(method, path, options = {}) {
  const { key = session.key } = options;
  const query = withoutEmpty({ ...options.query, ...options.why, dryRun: options.dryRun ? 'true' : '' });
  const body = options.body instanceof Blob ? options.body : JSON.stringify(options.body);
  const headers = withoutEmpty({
    'X-API-Key': key,
    'Idempotency-Key': options.idempotencyKey,
    'If-Match': options.ifMatch,
    'Content-Type': body instanceof Blob ? body.type : body && 'application/json',
  });
  const address = `api/${path}?${new URLSearchParams(query)}`;
  const { response, text } = await (session.actsAsStaff
    ? exchangeAsStaff(address, { method, headers, body }, method !== 'GET' && !options.dryRun)
    : exchange(`../${address}`, { method, headers, body }));
  const isText = options.answersText && /^text\/(plain|csv)/.test(response.headers.get('Content-Type') ?? '');
  const answer = response.ok && isText ? text : parseOrNull(text);
  if (response.ok && answer) {
    return {
      body: answer,
      etag: response.headers.get('ETag') ?? '',
      totalCount: Number(response.headers.get('X-Total-Count')),
      totals: parseOrNull(response.headers.get('Subremove-Totals') ?? 'null'),
    };
  }
  if (answer?.code === 'UNAUTHENTICATED' && key && key === session.key) {
    session.end('The server no longer accepts your key.');
  }
  if (!answer?.message && !answer?.title) {
    throw new ApiError(response.status, {
      message: `The answer (HTTP ${response.status}) did not come from the API. A proxy may be in the way.`,
    });
  }
  // Appstle's own refusals are passed on without a code, and may have only a title.
  const isPassing = response.status >= 500 || response.status === 429;
  const code = session.features?.ownRules === false ? `APPSTLE_${isPassing ? 'UNAVAILABLE' : 'REFUSED'}` : '';
  throw new ApiError(response.status, { code, message: answer.title, ...answer, isGuess: !answer.code });
}

/**
 * The revision in an ETag, without what compression or a proxy may have added.
 * @param {{etag: string}} reply
 */
export const revisionOf = ({ etag }) => /\d+/.exec(etag)?.[0] ?? '';
