// Tokens, client credentials and scopes.
import { randomBytes } from 'node:crypto';
import { topLevelError } from './errors.js';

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

  /** Answers a request for a token with {status, body}. */
  grant({ grant_type: type, client_id: id, client_secret: secret }) {
    if (type !== 'client_credentials') {
      return { status: 400, body: { error: 'unsupported_grant_type' } };
    }
    if (id !== this.clientId || secret !== this.clientSecret) {
      return { status: 400, body: { error: 'invalid_client' } };
    }
    const token = `issued-${randomBytes(16).toString('hex')}`;
    this.issued.set(token, Date.now() + this.lifetime * 1000);
    this.issuedCount += 1;
    const scope = SCOPES.filter((name) => !this.denied.includes(name)).join(',');
    return { status: 200, body: { access_token: token, scope, expires_in: this.lifetime } };
  }

  requireScopes(type, field) {
    if (this.denied.length === 0) return;
    const [, needed = []] = NEEDS.find(([pattern]) => pattern.test(`${type}.${field}`)) ?? [];
    const missing = needed.find((scope) => this.denied.includes(scope));
    if (!missing) return;
    const requiredAccess = `\`${missing}\` access scope.`;
    const message = `Access denied for ${field} field. Required access: ${requiredAccess}`;
    throw topLevelError('ACCESS_DENIED', message, { requiredAccess });
  }
}
