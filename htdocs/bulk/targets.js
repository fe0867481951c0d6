// What a job takes off contracts: a product, a variant or a SKU.
import { h } from '../lib/dom.js';
import { lineName } from '../lib/format.js';
import { address } from '../lib/route.js';
import { session } from '../lib/session.js';

/** @import {Product} from './types.js' */

/**
 * @typedef {'productIds' | 'variantIds' | 'skus'} TargetField
 * @typedef {{field: TargetField, value: string, name: string}} Target The name may be empty.
 */

const KINDS = { productIds: 'Product', variantIds: 'Variant', skus: 'SKU' };

export const TARGET_FIELDS = /** @type {TargetField[]} */ (Object.keys(KINDS));

/** @param {Target} target */
export const targetCode = ({ field, value }) => `${KINDS[field]} ${value}`;

/** @param {Product} product */
export const variantName = (product) => [lineName(product), product.variantTitle].filter(Boolean).join(', ');

/** @param {string} id digits, or a gid */
const digitsOf = (id) => id.slice(id.lastIndexOf('/') + 1);

/**
 * @param {Product} product
 * @returns {Target | null}
 */
export function wholeProduct(product) {
  const { productId } = product;
  return productId ? { field: 'productIds', value: digitsOf(productId), name: `${lineName(product)}, every variant` } : null;
}

/**
 * @param {Product} product
 * @returns {Target | null}
 */
export function narrowestTarget(product) {
  const name = variantName(product);
  if (product.variantId) return { field: 'variantIds', value: digitsOf(product.variantId), name };
  return product.sku ? { field: 'skus', value: product.sku, name } : wholeProduct(product);
}

/**
 * What the text could stand for by itself.
 * @param {string} text
 * @returns {Target[]}
 */
export function typedTargets(text) {
  const [, type, id] = /^(?:gid:\/\/shopify\/(Product|ProductVariant)\/)?([1-9]\d*)$/.exec(text) ?? [];
  const values = { skus: !type && text, variantIds: type !== 'Product' && id, productIds: type !== 'ProductVariant' && id };
  return TARGET_FIELDS.flatMap((field) => (values[field] ? [{ field, value: values[field], name: '' }] : []));
}

/**
 * @param {import('./types.js').JobRequest} request
 * @returns {Target[]}
 */
export const targetsOf = (request) =>
  TARGET_FIELDS.flatMap((field) => request[field].map((value) => ({ field, value, name: '' })));

/**
 * A link to the form, which linkedTargets() reads.
 * @param {Target | null} target
 */
export function everywhereLink(target) {
  return session.isAdmin && target && h('a', {
    href: address('bulk-removals/new', { [target.field]: target.value, name: target.name }),
    'aria-label': `Remove from every contract: ${target.name || targetCode(target)}`,
  }, 'Remove from every contract…');
}

/**
 * @param {import('../lib/route.js').Route['query']} query
 * @returns {Target[]}
 */
export const linkedTargets = (query) =>
  TARGET_FIELDS.flatMap((field) => (query[field] ? [{ field, value: query[field], name: query.name ?? '' }] : []));
