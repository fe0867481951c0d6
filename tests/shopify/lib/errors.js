// The two ways in which a GraphQL call is refused with HTTP 200.
import { graphql } from './schema.js';

/** An entry of the reply's top-level `errors`. */
export function topLevelError(code, message, extensions = {}) {
  return new graphql.GraphQLError(message, { extensions: { code, ...extensions } });
}

export const invalidId = (id) => topLevelError('RESOURCE_NOT_FOUND', `Invalid id: ${id}`);

/** Thrown by a mutation, and answered in its payload's `userErrors`. */
export class UserError extends Error {
  constructor(code, message, field = null) {
    super(message);
    this.entry = { code, field, message };
  }
}
