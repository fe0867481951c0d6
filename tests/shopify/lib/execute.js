// Runs one GraphQL request on the real schema: validation, limits, cost, then the resolvers.
import { MAX_COST, operationCost } from './cost.js';
import { UserError } from './errors.js';
import { GID } from './ids.js';
import { parseAmount } from './money.js';
import { mutations } from './mutations.js';
import { queries } from './queries.js';
import { graphql, schema } from './schema.js';

const MAX_INPUT = 250;

// An introspected scalar accepts anything.
schema.getType('Decimal').parseValue = (value) => {
  parseAmount(value);
  return value;
};

export function refusal(code, message, extensions = {}) {
  return { errors: [{ message, extensions: { code, ...extensions } }] };
}

const compiled = new Map();

/** {document, errors} for a query's text. Cached, as validation is most of a call's time. */
export function compile(query) {
  if (!compiled.has(query)) {
    try {
      const document = graphql.parse(query);
      const errors = graphql.validate(schema, document).map((error) => {
        const undefinedField = error.message.startsWith('Cannot query field');
        return { ...error.toJSON(), extensions: undefinedField ? { code: 'undefinedField' } : {} };
      });
      compiled.set(query, { document, errors });
    } catch (error) {
      compiled.set(query, { errors: [{ message: error.message }] });
    }
  }
  return compiled.get(query);
}

function invalidVariable(explanation) {
  return refusal('INVALID_VARIABLE', explanation, { problems: [{ path: [], explanation }] });
}

/** The refusal for a value that fits its type but that Shopify does not take, if any. */
function checkInput(wrapped, value) {
  const type = graphql.getNullableType(wrapped);
  if (value === undefined || value === null) return undefined;
  if (graphql.isListType(type)) {
    if (value.length > MAX_INPUT) {
      const message = `An input array has ${value.length} items; the most is ${MAX_INPUT}.`;
      return refusal('MAX_INPUT_SIZE_EXCEEDED', message);
    }
    return value.map((item) => checkInput(type.ofType, item)).find(Boolean);
  }
  if (graphql.isInputObjectType(type)) {
    const fields = Object.values(type.getFields());
    return fields.map((field) => checkInput(field.type, value[field.name])).find(Boolean);
  }
  const malformed = type.name === 'ID' && !GID.test(value);
  return malformed ? invalidVariable(`Invalid global id '${value}'`) : undefined;
}

function checkVariables({ variableDefinitions: definitions }, variables) {
  const { errors, coerced } = graphql.getVariableValues(schema, definitions, variables);
  if (errors) return invalidVariable(errors[0].message);
  return definitions.map(({ type, variable }) => (
    checkInput(graphql.typeFromAST(schema, type), coerced[variable.name.value])
  )).find(Boolean);
}

function mutate(mutation, args, world, fault) {
  try {
    if (fault.userError) throw new UserError(fault.userError, fault.message ?? 'Refused.');
    return { ...mutation(args, world), userErrors: [] };
  } catch (error) {
    if (error instanceof UserError) return { userErrors: [error.entry] };
    throw error;
  }
}

function fieldResolver(source, args, context, info) {
  const { world, fault } = context;
  const { parentType, fieldName } = info;
  world.access.requireScopes(parentType.name, fieldName);
  if (info.path.prev) return graphql.defaultFieldResolver(source, args, context, info);
  if (queries[fieldName]) return queries[fieldName](args, world);
  if (mutations[fieldName]) return mutate(mutations[fieldName], args, world, fault);
  throw new Error(`The stand-in does not implement ${fieldName}.`);
}

function costExtension({ size, rate, level }, requestedQueryCost, actualQueryCost) {
  const throttleStatus = {
    maximumAvailable: size,
    currentlyAvailable: Math.floor(level),
    restoreRate: rate,
  };
  return { cost: { requestedQueryCost, actualQueryCost, throttleStatus } };
}

function throttled(bucket, requested) {
  const extensions = costExtension(bucket, requested, null);
  return { ...refusal('THROTTLED', 'Throttled'), extensions };
}

/** The body of the HTTP 200 that answers a parsed request. */
export function execute(world, { document, errors, operation, variables }, fault) {
  if (errors.length > 0) return { errors };
  const refused = checkVariables(operation, variables);
  if (refused) return refused;

  const { bucket } = world;
  const cost = operationCost(document, operation, variables);
  if (cost > MAX_COST) {
    const message = `The query costs ${cost}; the most is ${MAX_COST}.`;
    return refusal('MAX_COST_EXCEEDED', message, { cost, maxCost: MAX_COST });
  }
  if (fault.error === 'THROTTLED') {
    const { size, rate } = bucket;
    return throttled({ size, rate, level: fault.fullBucket ? size : 0 }, cost);
  }
  if (cost > bucket.level) return throttled(bucket, cost);

  const result = graphql.executeSync({
    schema,
    document,
    operationName: operation.name?.value,
    variableValues: variables,
    contextValue: { world, fault },
    fieldResolver,
  });
  const actual = Math.min(cost, operationCost(document, operation, variables, result.data ?? {}));
  bucket.level -= actual;
  return { ...result, extensions: costExtension(bucket, cost, actual) };
}
