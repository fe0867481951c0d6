// Query cost, by a model fitted to recorded replies. Shopify does not publish its formula.
//   scalars, pageInfo, MoneyV2 and a payload's direct objects   0
//   other objects                                               1
//   a mutation                                                  10
//   a connection                    2 + floor(2 ln(max(2, page size))) * the cost of one node
import { graphql, schema } from './schema.js';

export const MAX_COST = 1000;

const MUTATION_COST = 10;
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/** The fields selected on an object type, as a map from response key to field nodes. */
function collect(scope, type, parents, fields = new Map()) {
  for (const node of parents.flatMap((parent) => parent.selectionSet.selections)) {
    if (node.kind === 'Field') {
      const key = (node.alias ?? node.name).value;
      fields.set(key, [...(fields.get(key) ?? []), node]);
      continue;
    }
    const fragment = node.kind === 'FragmentSpread' ? scope.fragments.get(node.name.value) : node;
    const on = fragment.typeCondition ? schema.getType(fragment.typeCondition.name.value) : type;
    if (graphql.isTypeSubTypeOf(schema, type, on)) collect(scope, type, [fragment], fields);
  }
  return fields;
}

// Below, `data` is the matching part of a reply, or undefined for the cost requested.

function selectionCost(scope, type, parents, data) {
  const concrete = graphql.isAbstractType(type) ? schema.getPossibleTypes(type) : [type];
  return Math.max(0, ...concrete.map((object) => {
    const fields = [...collect(scope, object, parents)];
    return sum(fields.map(([key, nodes]) => (
      fieldCost(scope, object, nodes, data === undefined ? undefined : data[key] ?? null)
    )));
  }));
}

function connectionFactor(scope, nodes, data) {
  const size = nodes[0].arguments.find(({ name }) => ['first', 'last'].includes(name.value));
  // A size left to an unknown variable is charged as the largest page.
  const asked = (size && graphql.valueFromASTUntyped(size.value, scope.variables)) ?? 250;
  const count = data ? Object.values(data).find(Array.isArray)?.length ?? 0 : asked;
  return Math.floor(2 * Math.log(Math.max(2, count)));
}

function fieldCost(scope, parent, nodes, data) {
  if (!nodes[0].selectionSet || nodes[0].name.value.startsWith('__')) return 0;
  const type = graphql.getNamedType(parent.getFields()[nodes[0].name.value].type);
  const own = parent === schema.getMutationType() ? MUTATION_COST : 0;
  if (data === null || type.name === 'PageInfo' || type.name === 'MoneyV2') return own;
  if (Array.isArray(data)) {
    return Math.max(0, ...data.map((item) => fieldCost(scope, parent, nodes, item)));
  }
  const inner = selectionCost(scope, type, nodes, data);
  if (type.name.endsWith('Connection')) return 2 + connectionFactor(scope, nodes, data) * inner;
  if (own || type.name.endsWith('Edge') || parent.name.endsWith('Payload')) return own + inner;
  return 1 + inner;
}

/** What a valid operation requests or, given the `data` it returned, what it actually cost. */
export function operationCost(document, operation, variables = {}, data = undefined) {
  const fragments = new Map(document.definitions
    .filter(({ kind }) => kind === 'FragmentDefinition')
    .map((fragment) => [fragment.name.value, fragment]));
  const defaults = Object.fromEntries(operation.variableDefinitions
    .filter(({ defaultValue }) => defaultValue)
    .map((given) => [given.variable.name.value, graphql.valueFromASTUntyped(given.defaultValue)]));
  const root = schema.getRootType(operation.operation);
  return selectionCost({ fragments, variables: { ...defaults, ...variables } }, root, [operation], data);
}
