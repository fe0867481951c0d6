// Global ids. Their numbers may pass 2^53, so they are only ever strings or BigInts.
export const GID = /^gid:\/\/shopify\/\w+\/[^/\s]+$/;

/** A global id from a number, a string of digits or a global id. */
export function gid(type, id) {
  if (id === undefined || id === null) throw new Error(`a ${type} has no id`);
  return String(id).startsWith('gid://') ? id : `gid://shopify/${type}/${id}`;
}

export const tail = (id) => id.slice(id.lastIndexOf('/') + 1);

export const byId = (a, b) => Number(BigInt(tail(a.id)) - BigInt(tail(b.id)));

/** JSON.parse, except that a number which a double might not hold exactly stays a string. */
export function parseExact(text) {
  return JSON.parse(text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g, (token) => (
    token.startsWith('"') || /^-?\d{1,15}$/.test(token) ? token : `"${token}"`
  )));
}
