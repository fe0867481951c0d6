BEGIN TRANSACTION;
CREATE TABLE activity (
    id INTEGER PRIMARY KEY,
    shop TEXT NOT NULL,
    entity_type TEXT NOT NULL,
    entity_id BIGINT NOT NULL,
    event_type TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    actor TEXT NOT NULL,
    client_ip TEXT NOT NULL,
    info TEXT NOT NULL
);
CREATE TABLE answers (
    shop TEXT NOT NULL,
    idempotency_key TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    status BIGINT NOT NULL,
    code TEXT NOT NULL,
    revision BIGINT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (shop, idempotency_key)
);
CREATE TABLE attempts (
    shop TEXT NOT NULL,
    id BIGINT NOT NULL,
    contract_id BIGINT NOT NULL,
    status TEXT NOT NULL,
    billing_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    members TEXT NOT NULL,
    PRIMARY KEY (shop, id)
);
CREATE TABLE bulk_rows (
    seq INTEGER PRIMARY KEY,
    parent TEXT NOT NULL,
    file_offset BIGINT NOT NULL,
    body TEXT NOT NULL
);
CREATE TABLE catalog (
    shop TEXT NOT NULL,
    kind TEXT NOT NULL,
    id BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (shop, kind, id)
);
CREATE TABLE contracts (
    pk INTEGER PRIMARY KEY,
    shop TEXT NOT NULL,
    id BIGINT NOT NULL,
    revision BIGINT NOT NULL,
    billed BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    source_revision TEXT NOT NULL,
    status TEXT NOT NULL,
    customer_id BIGINT NOT NULL,
    search_text TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    next_billing_at BIGINT NOT NULL,
    state TEXT NOT NULL
);
INSERT INTO "contracts" VALUES(1,'demo-coffee.myshopify.com',1001,1,0,1770282000000000,'00000000000000001000','active',6001,'customer 1001
c1001@example.com',1767603600000000,1898931600000000,'1770282000000000	0	===	=	=	=	44.39	1	1	3.61	17.11	1	1	1.39	8	1	0	8	');
CREATE TABLE documents (pk INTEGER PRIMARY KEY, body TEXT NOT NULL);
INSERT INTO "documents" VALUES(1,'1001	active	USD	0	0	1	0	1767603600000000	1770282000000000	1898931600000000	6001	Customer 1001	Customer	c1001@example.com	{"amount":"0.0","currencyCode":"USD"}	"2026-02-05T09:00:00Z"	"pageInfo":{"hasNextPage":false,"hasPreviousPage":false,"startCursor":null,"endCursor":null},	"pageInfo":{"hasNextPage":false,"hasPreviousPage":false,"startCursor":null,"endCursor":null},	"revisionId":"1000","status":"ACTIVE","createdAt":"2026-01-05T09:00:00Z","nextBillingDate":"2030-03-05T09:00:00Z","lastPaymentStatus":"SUCCEEDED","currencyCode":"USD","note":"Line and shared discounts","customAttributes":[],"billingPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[],"minCycles":null,"maxCycles":null},"deliveryPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[]},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping","address":{"name":null,"firstName":null,"lastName":null,"company":null,"address1":null,"address2":null,"city":null,"province":null,"provinceCode":null,"zip":null,"country":null,"countryCode":null,"phone":null},"shippingOption":{"code":"Standard","title":"Standard"}},"customer":{"id":"gid://shopify/Customer/6001","displayName":"Customer 1001","firstName":"Customer","lastName":"1001","email":"c1001@example.com","phone":null},"customerPaymentMethod":null,"originOrder":{"id":"gid://shopify/Order/1001","name":"#1001"},"billingAttempts":{"nodes":[],"pageInfo":{"hasNextPage":false}},	3	3	gid://shopify/SubscriptionLine/996ad860-2a9a-504f-8861-aeafd0b2ae29	Dark roast	Standard	2	24	"discountAllocations":[{"amount":{"amount":"3.61","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/59e06cf8-f390-5093-af2e-3685be593a25"}}],"lineDiscountedPrice":{"amount":"44.39","currencyCode":"USD"}	"title":"Dark roast","variantTitle":"Standard","sku":"SKU-719504","productId":"gid://shopify/Product/7000000719504","variantId":"gid://shopify/ProductVariant/42000000719504","sellingPlanId":"gid://shopify/SellingPlan/111111","sellingPlanName":"Every month","quantity":2,"taxable":true,"variantImage":null,"customAttributes":[],"currentPrice":{"amount":"24.0","currencyCode":"USD"},"pricingPolicy":null,	44.39	1	1	3.61	0	gid://shopify/SubscriptionLine/59e06cf8-f390-5093-af2e-3685be593a25	Café de Colombia	Standard	1	18.5	"discountAllocations":[{"amount":{"amount":"1.39","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/59e06cf8-f390-5093-af2e-3685be593a25"}}],"lineDiscountedPrice":{"amount":"17.11","currencyCode":"USD"}	"title":"Café de Colombia","variantTitle":"Standard","sku":"SKU-891093","productId":"gid://shopify/Product/7000000891093","variantId":"gid://shopify/ProductVariant/42000000891093","sellingPlanId":"gid://shopify/SellingPlan/111111","sellingPlanName":"Every month","quantity":1,"taxable":true,"variantImage":null,"customAttributes":[],"currentPrice":{"amount":"18.5","currencyCode":"USD"},"pricingPolicy":null,	17.11	1	1	1.39	0	gid://shopify/SubscriptionLine/391ada15-580c-5baa-b16f-eeb35d9b1122	Decaf	Standard	1	16	"discountAllocations":[{"amount":{"amount":"8.0","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/996ad860-2a9a-504f-8861-aeafd0b2ae29"}}],"lineDiscountedPrice":{"amount":"8.0","currencyCode":"USD"}	"title":"Decaf","variantTitle":"Standard","sku":"SKU-600667","productId":"gid://shopify/Product/7000000600667","variantId":"gid://shopify/ProductVariant/42000000600667","sellingPlanId":"gid://shopify/SellingPlan/111111","sellingPlanName":"Every month","quantity":1,"taxable":true,"variantImage":null,"customAttributes":[],"currentPrice":{"amount":"16.0","currencyCode":"USD"},"pricingPolicy":null,	8	1	0	8	0	gid://shopify/SubscriptionManualDiscount/996ad860-2a9a-504f-8861-aeafd0b2ae29	Decaf welcome	0	1	0	50	0	0	0	{"percentage":50}		"all":false,	"pageInfo":{"hasNextPage":false},	"title":"Decaf welcome","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,	1	2	{"id":"gid://shopify/SubscriptionLine/391ada15-580c-5baa-b16f-eeb35d9b1122"}	gid://shopify/SubscriptionManualDiscount/59e06cf8-f390-5093-af2e-3685be593a25	Pair offer	0	0	0	5	0	0	0	{"amount":{"amount":"5.0","currencyCode":"USD"},"appliesOnEachItem":false}		"all":false,	"pageInfo":{"hasNextPage":false},	"title":"Pair offer","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,	2	0	{"id":"gid://shopify/SubscriptionLine/996ad860-2a9a-504f-8861-aeafd0b2ae29"}	1	{"id":"gid://shopify/SubscriptionLine/59e06cf8-f390-5093-af2e-3685be593a25"}	gid://shopify/SubscriptionManualDiscount/391ada15-580c-5baa-b16f-eeb35d9b1122	Free shipping	1	1	0	100	0	0	1	{"percentage":100}		"all":true,	"pageInfo":{"hasNextPage":false},	"title":"Free shipping","type":"MANUAL","targetType":"SHIPPING_LINE","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,	0	');
CREATE TABLE one_offs (
    shop TEXT NOT NULL,
    id BIGINT NOT NULL,
    contract_id BIGINT NOT NULL,
    attempt_id BIGINT NOT NULL,
    variant_id BIGINT NOT NULL,
    handle TEXT NOT NULL,
    quantity BIGINT NOT NULL,
    price TEXT NOT NULL,
    updated_at BIGINT NOT NULL,
    members TEXT NOT NULL,
    is_removed BIGINT NOT NULL,
    PRIMARY KEY (shop, id)
);
CREATE TABLE outbox (
    id INTEGER PRIMARY KEY,
    shop TEXT NOT NULL,
    destination TEXT NOT NULL,
    subject BIGINT NOT NULL,
    status TEXT NOT NULL,
    due_at BIGINT NOT NULL,
    lease TEXT NOT NULL,
    attempts BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL,
    finished_at BIGINT NOT NULL,
    last_error TEXT NOT NULL,
    event_type TEXT NOT NULL,
    message_id TEXT NOT NULL,
    removal_id TEXT NOT NULL,
    payload TEXT NOT NULL,
    state TEXT NOT NULL,
    document TEXT NOT NULL
);
CREATE TABLE removals (
    id TEXT NOT NULL PRIMARY KEY,
    shop TEXT NOT NULL,
    contract_id BIGINT NOT NULL,
    removed_at BIGINT NOT NULL,
    revision_after BIGINT NOT NULL,
    cycle BIGINT NOT NULL,
    mail_count BIGINT NOT NULL,
    state_before TEXT NOT NULL
);
CREATE TABLE shopify_tokens (
    shop TEXT NOT NULL,
    client_id TEXT NOT NULL,
    token TEXT NOT NULL,
    renew_at BIGINT NOT NULL,
    PRIMARY KEY (shop, client_id)
);
CREATE TABLE shopify_turns (
    shop TEXT NOT NULL,
    contract_id BIGINT NOT NULL,
    owner TEXT NOT NULL,
    expires_at BIGINT NOT NULL,
    intent TEXT NOT NULL,
    PRIMARY KEY (shop, contract_id)
);
INSERT INTO "shopify_turns" VALUES('demo-coffee.myshopify.com',1001,'01a291b3-5d2f-733f-8eb1-038b418b39e6 first',1797740810906701,'{"actor":"tester","clientIp":"127.0.0.1","key":"first","fingerprint":"bd048ca7f3c0f505816264abc45ef6d755b08d37b973cddfd5896262a5716cdd","lineIds":["gid://shopify/SubscriptionLine/391ada15-580c-5baa-b16f-eeb35d9b1122"],"removalId":"01a291b3-5d2f-709a-ac5d-3e125c00f7e3","sentAt":1797740780906561,"revision":"00000000000000001000","survivorId":"gid://shopify/SubscriptionLine/996ad860-2a9a-504f-8861-aeafd0b2ae29","removedCount":1,"results":"{\"lineId\":\"gid://shopify/SubscriptionLine/391ada15-580c-5baa-b16f-eeb35d9b1122\",\"status\":\"REMOVED\",\"discountsRemoved\":[\"gid://shopify/SubscriptionManualDiscount/996ad860-2a9a-504f-8861-aeafd0b2ae29\"]}","letterLines":"","totalsBefore":{"subtotal":"69.50","deliveryPrice":"0.00","shippingDiscount":"0.00","total":"69.50"},"steps":[{"id":"gid://shopify/SubscriptionLine/391ada15-580c-5baa-b16f-eeb35d9b1122","likeness":"\"Decaf\"\"Standard\"","twinsLeft":0,"details":"\"line\":{\"id\":\"gid://shopify/SubscriptionLine/391ada15-580c-5baa-b16f-eeb35d9b1122\",\"title\":\"Decaf\",\"variantTitle\":\"Standard\",\"sku\":\"SKU-600667\",\"productId\":\"gid://shopify/Product/7000000600667\",\"variantId\":\"gid://shopify/ProductVariant/42000000600667\",\"sellingPlanId\":\"gid://shopify/SellingPlan/111111\",\"sellingPlanName\":\"Every month\",\"quantity\":1,\"taxable\":true,\"variantImage\":null,\"customAttributes\":[],\"currentPrice\":{\"amount\":\"16.0\",\"currencyCode\":\"USD\"},\"pricingPolicy\":null,\"discountAllocations\":[{\"amount\":{\"amount\":\"8.0\",\"currencyCode\":\"USD\"},\"discount\":{\"__typename\":\"SubscriptionManualDiscount\",\"id\":\"gid://shopify/SubscriptionManualDiscount/996ad860-2a9a-504f-8861-aeafd0b2ae29\"}}],\"lineDiscountedPrice\":{\"amount\":\"8.0\",\"currencyCode\":\"USD\"}},\"discountsRemoved\":[{\"id\":\"gid://shopify/SubscriptionManualDiscount/996ad860-2a9a-504f-8861-aeafd0b2ae29\",\"title\":\"Decaf welcome\",\"reason\":\"ONLY_LINE\",\"oldValue\":{\"percentage\":50}}],\"discountsChanged\":[],\"currencyCode\":\"USD\",\"oldDeliveryPrice\":\"0.00\",\"newDeliveryPrice\":\"0.00\"","letterLine":"[\"Decaf\",\"Standard\",1]"}]}');
CREATE TABLE shops (
    domain TEXT NOT NULL PRIMARY KEY,
    rules TEXT NOT NULL,
    rules_stamp TEXT NOT NULL
);
INSERT INTO "shops" VALUES('demo-coffee.myshopify.com','{"settings":{"name":"Demo Coffee","freezeUntilMinCycles":false},"shippingRates":[{"currencyCode":"USD","minSubtotal":"0","price":"7.95"},{"currencyCode":"USD","minSubtotal":"35","price":"4.95"},{"currencyCode":"USD","minSubtotal":"60","price":"0"},{"currencyCode":"JPY","minSubtotal":"0","price":"600"},{"currencyCode":"JPY","minSubtotal":"5000","price":"0"}]}','34c9694bc5f941fdb28acc0513466a606b14749d6915e537a20999a6aca52d4f');
CREATE TABLE subremove_schema (version BIGINT NOT NULL);
INSERT INTO "subremove_schema" VALUES(1);
CREATE UNIQUE INDEX contracts_by_id ON contracts (shop, id);
CREATE INDEX contracts_by_customer ON contracts (shop, customer_id, id);
CREATE INDEX attempts_by_contract ON attempts (shop, contract_id, billing_at, id);
CREATE INDEX one_offs_by_contract ON one_offs (shop, contract_id, id);
CREATE INDEX activity_by_shop ON activity (shop, id);
CREATE INDEX activity_by_entity ON activity (entity_id, id);
CREATE INDEX answers_by_age ON answers (created_at);
CREATE INDEX outbox_due ON outbox (shop, destination, due_at, id) WHERE status = 'pending';
CREATE INDEX outbox_by_subject ON outbox (subject, id) WHERE status <> 'delivered';
CREATE INDEX outbox_finished ON outbox (status, finished_at) WHERE status <> 'pending';
CREATE INDEX bulk_rows_by_parent ON bulk_rows (parent, seq);
COMMIT;
