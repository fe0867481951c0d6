// Calls to the portal's API, with the shopper's token.

const ROOT = new URL('api/', import.meta.url);
const TIMEOUT_MS = 60_000;

/** @typedef {{method: string, path: string, query?: Record<string, string>, body?: object, etag?: string, key?: string}} Call */

/** A call that did not succeed. Its status is 0 if no answer of ours came. */
export class Failure extends Error {
  /**
   * @param {number} status
   * @param {{code?: string} & import('./types.js').Bounds} [facts]
   * @param {number} [retryAfter] in seconds
   */
  constructor(status, facts = {}, retryAfter = 0) {
    super(facts.code);
    this.status = status;
    this.code = facts.code ?? '';
    this.facts = facts;
    this.retryAfter = retryAfter;
  }

  /** Whether a change may have been made all the same. */
  get leavesDoubt() {
    return this.status === 0 || this.status >= 500 || ['IDEMPOTENCY_KEY_IN_USE', 'REPEAT_HELD_BACK'].includes(this.code);
  }
}

/** @param {unknown} error */
export function asFailure(error) {
  if (error instanceof Failure) return error;
  throw error;
}

/** randomUUID() is missing from pages on plain HTTP. */
export const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join('-');

/**
 * @param {URL | string} url
 * @param {RequestInit} options
 */
async function exchange(url, options) {
  try {
    const response = await fetch(url, { ...options, signal: AbortSignal.timeout(TIMEOUT_MS) });
    return { response, text: await response.text() };
  } catch {
    throw new Failure(0);
  }
}

/** @param {string} text */
function parse(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

/** @param {unknown} token */
const isToken = (token) => typeof token === 'string' && /^[\w.-]+:\d+:\d+:\w+$/.test(token);

export class Api {
  #token;
  #tokenUrl;

  /**
   * @param {string | null} token
   * @param {string | null} tokenUrl where the shop's site gives one to whoever is signed in
   */
  constructor(token, tokenUrl) {
    this.#token = token?.trim();
    this.#tokenUrl = tokenUrl;
    /** Whether a refused token means that nobody is signed in to that site, rather than a bad link. */
    this.needsSignIn = Boolean(tokenUrl) || !this.#token;
  }

  /** @param {string} url */
  async #fetchToken(url) {
    const { response, text } = await exchange(url, { cache: 'no-store' });
    if (response.status >= 500 || response.status === 429) throw new Failure(0);
    // Anything else that is no token, such as a sign-in page, means that nobody is signed in.
    this.#token = parse(text)?.token ?? text.trim();
  }

  /** @param {Call} call */
  async #send({ method, path, query, body, etag, key }) {
    if (!isToken(this.#token)) throw new Failure(401);
    const url = new URL(path, ROOT);
    url.search = String(new URLSearchParams(query));
    const headers = {
      Authorization: `Bearer ${this.#token}`,
      ...(body && { 'Content-Type': 'application/json' }),
      ...(etag && { 'If-Match': etag }),
      ...(key && { 'Idempotency-Key': key }),
    };
    const { response, text } = await exchange(url, { method, headers, body: JSON.stringify(body), credentials: 'omit' });
    const answer = parse(text);
    if (response.ok && answer) return answer;
    const isOurs = typeof answer?.code === 'string';
    throw isOurs ? new Failure(response.status, answer, Number(response.headers.get('Retry-After')) || 0) : new Failure(0);
  }

  /**
   * Gives the answer's JSON, or throws a Failure. A missing or lapsed token is fetched, once.
   * @param {Call} call
   */
  async call(call) {
    try {
      return await this.#send(call);
    } catch (error) {
      if (asFailure(error).status !== 401 || !this.#tokenUrl) throw error;
      await this.#fetchToken(this.#tokenUrl);
      return this.#send(call);
    }
  }
}
