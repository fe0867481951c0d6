// JSON without doubles.

/**
 * Parses JSON, giving every number as the string of its digits: an id can exceed 2^53, and a
 * price must not be rounded.
 * @param {string} text
 * @returns {any}
 */
export function parseExact(text) {
  let isInString = false;
  // Escapes are tokens of their own, so that no match is long enough to exhaust the stack.
  return JSON.parse(text.replace(/\\.|"|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/g, (token) => {
    if (token === '"') isInString = !isInString;
    return isInString || token === '"' ? token : `"${token}"`;
  }));
}
