// Connections over arrays.
import { topLevelError } from './errors.js';

export const MAX_PAGE = 250;

const encode = (id, index) => Buffer.from(JSON.stringify([id, index])).toString('base64');

/** Where a cursor's item is now or, if it has gone, where it was. */
function locate(items, cursor) {
  try {
    const [id, was] = JSON.parse(Buffer.from(cursor, 'base64').toString());
    const now = items.findIndex((item) => item.id === id);
    if (Number.isInteger(was)) return now < 0 ? was : now;
  } catch {
    // Refused below, like any other malformed cursor.
  }
  throw topLevelError('BAD_REQUEST', 'Invalid cursor for current pagination sort.');
}

/**
 * A resolver for pages of `items`, at most `cap` long, each item passed through `view`. A cursor
 * reaches no further than `depth` items.
 */
export function connection(items, cap, view = (item) => item, depth = Infinity) {
  return ({ first, last, after, before, reverse }) => {
    const size = first ?? last;
    if (size === undefined || size === null) {
      throw topLevelError('BAD_REQUEST', 'you must provide one of first or last');
    }
    if (size < 0 || size > MAX_PAGE) {
      throw topLevelError('BAD_REQUEST', `The page size must be from 0 to ${MAX_PAGE}.`);
    }
    const list = reverse ? [...items].reverse() : items;
    let start = typeof after === 'string' ? locate(list, after) + 1 : 0;
    let end = typeof before === 'string' ? locate(list, before) : list.length;
    if (start >= depth) throw topLevelError('BAD_REQUEST', `Pages end after ${depth} objects.`);
    if (size === first) end = Math.min(end, start + Math.min(size, cap));
    else start = Math.max(start, end - Math.min(size, cap));

    const edges = list.slice(start, end).map((item, offset) => ({
      cursor: encode(item.id, start + offset),
      node: view(item),
    }));
    return {
      edges,
      nodes: edges.map(({ node }) => node),
      pageInfo: {
        hasPreviousPage: start > 0,
        hasNextPage: end < list.length,
        startCursor: edges[0]?.cursor,
        endCursor: edges.at(-1)?.cursor,
      },
    };
  };
}
