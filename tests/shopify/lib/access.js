// Tokens, client credentials and scopes.
import { createPublicKey, randomBytes } from 'node:crypto';
import { topLevelError } from './errors.js';
import { graphql, requireInstalled } from './schema.js';

const { jwtVerify } = requireInstalled('jose');

const ASSERTION_TYPE = 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer';

export const SCOPES = [
  'read_own_subscription_contracts', 'write_own_subscription_contracts', 'read_products',
  'write_products', 'read_customers', 'read_customer_payment_methods', 'read_orders',
];

// The first pattern that matches "Type.field" gives the scopes it needs.
const NEEDS = [
  [/^QueryRoot\.subscription/, ['read_own_subscription_contracts']],
  [/^QueryRoot\.(sellingPlan|collection)/, ['read_products']],
  [/^Mutation\.subscription/, ['write_own_subscription_contracts']],
  [/^Mutation\.sellingPlan/, ['write_products', 'write_own_subscription_contracts']],
  [/\.customer$/, ['read_customers']],
  [/\.customerPaymentMethod$/, ['read_customers', 'read_customer_payment_methods']],
  [/\.originOrder$/, ['read_orders']],
];

export class Access {
  clientId = 'test-client';
  clientSecret = 'test-secret';
  lifetime = 86399;
  denied = [];
  /** Protected customer fields that the app was not approved for, as "Type.field". */
  unapproved = [];
  /** For application-only tokens. */
  shop = 'demo-coffee.myshopify.com';
  keyId = 'test-key-id';
  publicKey = null;
  clockAhead = 0;
  #usedAssertions = new Set();
  fixed = ['test-token'];
  /** The tokens issued and not revoked, each with the time at which it expires. */
  issued = new Map();
  issuedCount = 0;

  accepts(token) {
    return this.fixed.includes(token) || this.issued.get(token) > Date.now();
  }

  revoke(tokens = [...this.issued.keys()]) {
    this.fixed = this.fixed.filter((token) => !tokens.includes(token));
    for (const token of tokens) this.issued.delete(token);
  }

  /** Throws unless the form holds a sound assertion that has not been used. */
  async #verify(form) {
    const { payload, protectedHeader } = await jwtVerify(
      form.client_assertion,
      createPublicKey(this.publicKey),
      {
        algorithms: ['RS256', 'ES256'],
        typ: 'JWT',
        issuer: this.clientId,
        subject: this.clientId,
        audience: `https://${this.shop}/admin/oauth/access_token`,
        requiredClaims: ['iat', 'exp', 'jti'],
        currentDate: new Date(Date.now() + this.clockAhead * 1000),
      },
    );
    const isSound = form.client_assertion_type === ASSERTION_TYPE && !form.client_secret
      && form.client_id === this.clientId && protectedHeader.kid === this.keyId
      && payload.exp - payload.iat <= 60 && !this.#usedAssertions.has(payload.jti);
    if (!isSound) throw new Error('unsound');
    this.#usedAssertions.add(payload.jti);
  }

  /** Answers a request for a token with {status, body}. */
  async grant(form) {
    if (form.grant_type !== 'client_credentials') {
      return { status: 400, body: { error: 'unsupported_grant_type' } };
    }
    if (form.client_assertion) {
      const isRejected = await this.#verify(form).then(() => false, () => true);
      if (isRejected) return { status: 401, body: { error: 'invalid_client' } };
    } else if (form.client_id !== this.clientId || form.client_secret !== this.clientSecret) {
      return { status: 400, body: { error: 'invalid_client' } };
    }
    const token = `issued-${randomBytes(16).toString('hex')}`;
    this.issued.set(token, Date.now() + this.lifetime * 1000);
    this.issuedCount += 1;
    const scope = SCOPES.filter((name) => !this.denied.includes(name)).join(',');
    return { status: 200, body: { access_token: token, scope, expires_in: this.lifetime } };
  }

  requireScopes(type, field) {
    if (this.unapproved.includes(`${type}.${field}`)) {
      throw new graphql.GraphQLError(`This app is not approved to use the ${field} field.`);
    }
    if (this.denied.length === 0) return;
    const [, needed = []] = NEEDS.find(([pattern]) => pattern.test(`${type}.${field}`)) ?? [];
    const missing = needed.find((scope) => this.denied.includes(scope));
    if (!missing) return;
    const requiredAccess = `\`${missing}\` access scope.`;
    const message = `Access denied for ${field} field. Required access: ${requiredAccess}`;
    throw topLevelError('ACCESS_DENIED', message, { requiredAccess });
  }
}
