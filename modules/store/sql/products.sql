-- name: product_add
INSERT INTO products (shop, digest, product_id, variant_id, sku, title, variant_title, search_text)
SELECT ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8
WHERE NOT EXISTS (SELECT 1 FROM products WHERE shop = CAST(?1 AS TEXT) AND digest = ?2);

-- name: products_find
SELECT DISTINCT product_id, variant_id, sku, title, variant_title FROM products
WHERE shop = ?1 AND search_text LIKE ?2 ESCAPE '!' AND search_text LIKE ?3 ESCAPE '!'
    AND search_text LIKE ?4 ESCAPE '!' AND search_text LIKE ?5 ESCAPE '!'
ORDER BY title, variant_title, sku, variant_id, product_id LIMIT 50;

-- Digests may be negative, so the first page starts at the lowest number.
-- name: products_after
SELECT digest, product_id, variant_id, sku, title, variant_title FROM products
WHERE shop = ?1 AND digest > ?2 ORDER BY digest LIMIT 1000;
