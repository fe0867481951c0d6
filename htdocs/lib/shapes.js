// Appstle's records may lack what ours always have, and may list edges where ours list nodes.
import { parseExact } from './json.js';

/** @type {(connection: any) => any[]} */
const nodesOf = (connection) =>
  connection?.nodes ?? connection?.edges?.map((/** @type {any} */ edge) => edge.node) ?? [];

/**
 * @template {import('./types.js').Contract} C
 * @param {import('./http.js').Reply<C>} reply
 */
export function withWholeContract(reply) {
  const contract = reply.body;
  const lines = nodesOf(contract.lines).map((line) => ({ ...line, discountAllocations: line.discountAllocations ?? [] }));
  const discounts = nodesOf(contract.discounts).map((discount) => {
    const covered = discount.entitledLines ? nodesOf(discount.entitledLines.lines) : lines.filter((line) =>
      line.discountAllocations.some((/** @type {any} */ share) => share.discount?.id === discount.id));
    return {
      ...discount,
      value: discount.value ?? {},
      entitledLines: { all: discount.entitledLines?.all ?? false, lines: { nodes: covered } },
    };
  });
  return { ...reply, body: { ...contract, lines: { nodes: lines }, discounts: { nodes: discounts } } };
}

/**
 * A list that is held as JSON in a string.
 * @type {(json: string | null | undefined) => any[]}
 */
export const listIn = (json) => (json ? parseExact(json) : []);
