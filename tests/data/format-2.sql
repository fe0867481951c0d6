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
INSERT INTO "activity" VALUES(1,'demo-coffee.myshopify.com','SUBSCRIPTION_CONTRACT_DETAILS',1001,'ONE_OFF_REMOVED',1797834395451671,'tester','127.0.0.1','{"id":1,"shop":"demo-coffee.myshopify.com","billingAttemptId":504,"subscriptionContractId":1001,"variantId":9001,"variantHandle":"scoop","quantity":1,"price":19.99}');
INSERT INTO "activity" VALUES(2,'demo-coffee.myshopify.com','SUBSCRIPTION_GROUP',301,'GROUP_PRODUCTS_REMOVED',1797834395523843,'tester','127.0.0.1','{"removedProductIds":[11],"removedVariantIds":[]}');
INSERT INTO "activity" VALUES(3,'demo-coffee.myshopify.com','SUBSCRIPTION_CONTRACT_DETAILS',1001,'LINE_ITEM_REMOVED',1797834395532035,'tester','127.0.0.1','{"removalId":"01a29747-cf8c-7f88-aef3-9b4a6b6b0d74","mail":"QUEUED","line":{"id":"gid://shopify/SubscriptionLine/391ada15-580c-5baa-b16f-eeb35d9b1122","title":"Decaf","variantTitle":"Standard","sku":"SKU-600667","productId":"gid://shopify/Product/7000000600667","variantId":"gid://shopify/ProductVariant/42000000600667","sellingPlanId":"gid://shopify/SellingPlan/111111","sellingPlanName":"Every month","quantity":1,"taxable":true,"variantImage":null,"pricingPolicy":null,"customAttributes":[],"currentPrice":{"amount":"16.00","currencyCode":"USD"},"discountAllocations":[{"amount":{"amount":"8.00","currencyCode":"USD"},"discount":{"id":"gid://shopify/SubscriptionManualDiscount/996ad860-2a9a-504f-8861-aeafd0b2ae29"}}],"lineDiscountedPrice":{"amount":"8.00","currencyCode":"USD"}},"discountsRemoved":[{"id":"gid://shopify/SubscriptionManualDiscount/996ad860-2a9a-504f-8861-aeafd0b2ae29","title":"Decaf welcome","reason":"ONLY_LINE","oldValue":{"percentage":50}}],"discountsChanged":[],"currencyCode":"USD","oldDeliveryPrice":"0.00","newDeliveryPrice":"0.00"}');
INSERT INTO "activity" VALUES(4,'demo-coffee.myshopify.com','SUBSCRIPTION_CONTRACT_DETAILS',1003,'LINE_ITEM_REMOVED',1797834395540860,'tester','127.0.0.1','{"removalId":"01a29747-cf95-72b7-be68-1e95e1fa993e","mail":"QUEUED","line":{"id":"gid://shopify/SubscriptionLine/d6ed313e-533a-55a6-aa06-4c00bc132812","title":"Kenya","variantTitle":"Standard","sku":"SKU-160392","productId":"gid://shopify/Product/7000000160392","variantId":"gid://shopify/ProductVariant/42000000160392","sellingPlanId":"gid://shopify/SellingPlan/111111","sellingPlanName":"Every month","quantity":2,"taxable":true,"variantImage":null,"pricingPolicy":null,"customAttributes":[{"key":"_appstle-bb-id","value":"tasting-box"}],"currentPrice":{"amount":"9.00","currencyCode":"USD"},"discountAllocations":[{"amount":{"amount":"2.70","currencyCode":"USD"},"discount":{"id":"gid://shopify/SubscriptionManualDiscount/22fe83ae-a20f-54fc-b436-cec85c94c5e8"}}],"lineDiscountedPrice":{"amount":"15.30","currencyCode":"USD"}},"discountsRemoved":[],"discountsChanged":[{"id":"gid://shopify/SubscriptionManualDiscount/22fe83ae-a20f-54fc-b436-cec85c94c5e8","title":"BUILD_A_BOX_DISCOUNT_a1","reason":"TIER_CHANGED","oldValue":{"percentage":15},"newValue":{"percentage":10}}],"currencyCode":"USD","oldDeliveryPrice":"4.95","newDeliveryPrice":"4.95"}');
CREATE TABLE answers (
    shop TEXT NOT NULL,
    idempotency_key TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    status BIGINT NOT NULL,
    code TEXT NOT NULL,
    revision BIGINT NOT NULL,
    body TEXT NOT NULL, content_type TEXT NOT NULL DEFAULT '', is_base64 BIGINT NOT NULL DEFAULT 0,
    PRIMARY KEY (shop, idempotency_key)
);
INSERT INTO "answers" VALUES('demo-coffee.myshopify.com','kept','bd048ca7f3c0f505816264abc45ef6d755b08d37b973cddfd5896262a5716cdd',1797834395535827,200,'OK',2,'{"__typename":"SubscriptionContract","get__typename":"SubscriptionContract","id":"gid://shopify/SubscriptionContract/1001","status":"ACTIVE","note":"Line and shared discounts","createdAt":"2026-01-05T09:00:00Z","nextBillingDate":"2030-03-05T09:00:00Z","lastPaymentStatus":"SUCCEEDED","billingPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[],"minCycles":null,"maxCycles":null},"deliveryPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[]},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping"},"customer":{"id":"gid://shopify/Customer/6001","displayName":"Customer 1001","firstName":"Customer","lastName":"1001","email":"c1001@example.com","phone":null},"customerPaymentMethod":null,"originOrder":{"name":"#1001"},"billingAttempts":{"nodes":[]},"updatedAt":"2026-12-21T06:26:35Z","deliveryPrice":{"amount":"0","currencyCode":"USD"},"lines":{"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":"first","endCursor":"last"},"nodes":[{"id":"gid://shopify/SubscriptionLine/996ad860-2a9a-504f-8861-aeafd0b2ae29","title":"Dark roast","variantTitle":"Standard","sku":"SKU-719504","productId":"gid://shopify/Product/7000000719504","variantId":"gid://shopify/ProductVariant/42000000719504","sellingPlanId":"gid://shopify/SellingPlan/111111","sellingPlanName":"Every month","quantity":2,"taxable":true,"variantImage":null,"pricingPolicy":null,"customAttributes":[],"currentPrice":{"amount":"24.00","currencyCode":"USD"},"discountAllocations":[{"amount":{"amount":"3.61","currencyCode":"USD"},"discount":{"id":"gid://shopify/SubscriptionManualDiscount/59e06cf8-f390-5093-af2e-3685be593a25"}}],"lineDiscountedPrice":{"amount":"44.39","currencyCode":"USD"}},{"id":"gid://shopify/SubscriptionLine/59e06cf8-f390-5093-af2e-3685be593a25","title":"Café de Colombia","variantTitle":"Standard","sku":"SKU-891093","productId":"gid://shopify/Product/7000000891093","variantId":"gid://shopify/ProductVariant/42000000891093","sellingPlanId":"gid://shopify/SellingPlan/111111","sellingPlanName":"Every month","quantity":1,"taxable":true,"variantImage":null,"pricingPolicy":null,"customAttributes":[],"currentPrice":{"amount":"18.50","currencyCode":"USD"},"discountAllocations":[{"amount":{"amount":"1.39","currencyCode":"USD"},"discount":{"id":"gid://shopify/SubscriptionManualDiscount/59e06cf8-f390-5093-af2e-3685be593a25"}}],"lineDiscountedPrice":{"amount":"17.11","currencyCode":"USD"}}]},"discounts":{"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":"first","endCursor":"last"},"nodes":[{"id":"gid://shopify/SubscriptionManualDiscount/59e06cf8-f390-5093-af2e-3685be593a25","title":"Pair offer","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,"value":{"amount":{"amount":"5.00","currencyCode":"USD"},"appliesOnEachItem":false},"entitledLines":{"all":false,"lines":{"nodes":[{"id":"gid://shopify/SubscriptionLine/996ad860-2a9a-504f-8861-aeafd0b2ae29"},{"id":"gid://shopify/SubscriptionLine/59e06cf8-f390-5093-af2e-3685be593a25"}]}}},{"id":"gid://shopify/SubscriptionManualDiscount/391ada15-580c-5baa-b16f-eeb35d9b1122","title":"Free shipping","type":"MANUAL","targetType":"SHIPPING_LINE","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,"value":{"percentage":100},"entitledLines":{"all":true,"lines":{"nodes":[]}}}]},"removal":{"id":"01a29747-cf8c-7f88-aef3-9b4a6b6b0d74","dryRun":false,"results":[{"lineId":"gid://shopify/SubscriptionLine/391ada15-580c-5baa-b16f-eeb35d9b1122","status":"REMOVED","discountsRemoved":["gid://shopify/SubscriptionManualDiscount/996ad860-2a9a-504f-8861-aeafd0b2ae29"]}],"totals":{"before":{"subtotal":"69.50","deliveryPrice":"0.00","shippingDiscount":"0.00","total":"69.50"},"after":{"subtotal":"61.50","deliveryPrice":"0.00","shippingDiscount":"0.00","total":"61.50"}}}}','',0);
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
INSERT INTO "attempts" VALUES('demo-coffee.myshopify.com',501,1001,'SUCCESS',1770282000000000,0,'"billingDate":"2026-02-05T09:00:00Z",');
INSERT INTO "attempts" VALUES('demo-coffee.myshopify.com',502,1001,'FAILURE',1772701200000000,0,'"billingDate":"2026-03-05T09:00:00Z",');
INSERT INTO "attempts" VALUES('demo-coffee.myshopify.com',503,1001,'SUCCESS',1775379600000000,0,'"billingDate":"2026-04-05T09:00:00Z",');
INSERT INTO "attempts" VALUES('demo-coffee.myshopify.com',504,1001,'QUEUED',1904202000000000,0,'"billingDate":"2030-05-05T09:00:00Z",');
INSERT INTO "attempts" VALUES('demo-coffee.myshopify.com',505,1001,'QUEUED',1906880400000000,0,'"billingDate":"2030-06-05T09:00:00Z",');
CREATE TABLE awaiting_attempts (
    shop TEXT NOT NULL,
    contract_id BIGINT NOT NULL,
    PRIMARY KEY (shop, contract_id)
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
    body TEXT NOT NULL, tombstones TEXT NOT NULL DEFAULT '',
    PRIMARY KEY (shop, kind, id)
);
INSERT INTO "catalog" VALUES('demo-coffee.myshopify.com','group',301,1797834395000000,'{"id":301,"groupName":"Monthly coffee","subscriptionPlans":[{"id":"gid://shopify/SellingPlan/111111","frequencyName":"Every month","frequencyCount":1,"frequencyInterval":"MONTH","discountEnabled":false}],"productCount":3,"productVariantCount":2,"productIds":"[{\"id\":12,\"title\":\"Item 12\"},{\"id\":13,\"title\":\"Item 13\"},{\"id\":14,\"title\":\"Item 14\"}]","variantIds":"[{\"id\":21,\"title\":\"Item 21\"},{\"id\":22,\"title\":\"Item 22\"}]"}','p11 ');
INSERT INTO "catalog" VALUES('demo-coffee.myshopify.com','collection',401,0,'{"id":401,"title":"Seasonal","productIds":[13,14,99]}','');
CREATE TABLE contract_terms (
    term TEXT NOT NULL,
    contract_pk BIGINT NOT NULL,
    place BIGINT NOT NULL,
    PRIMARY KEY (term, contract_pk, place)
) WITHOUT ROWID;
INSERT INTO "contract_terms" VALUES('l111111',1,1);
INSERT INTO "contract_terms" VALUES('l111111',1,2);
INSERT INTO "contract_terms" VALUES('l111111',1,3);
INSERT INTO "contract_terms" VALUES('l111111',2,1);
INSERT INTO "contract_terms" VALUES('l111111',2,2);
INSERT INTO "contract_terms" VALUES('l111111',2,3);
INSERT INTO "contract_terms" VALUES('l111111',2,4);
INSERT INTO "contract_terms" VALUES('l111111',2,5);
INSERT INTO "contract_terms" VALUES('o1001',1,0);
INSERT INTO "contract_terms" VALUES('o1003',2,0);
INSERT INTO "contract_terms" VALUES('p7000000153116',2,5);
INSERT INTO "contract_terms" VALUES('p7000000160392',2,1);
INSERT INTO "contract_terms" VALUES('p7000000339593',2,3);
INSERT INTO "contract_terms" VALUES('p7000000345555',2,2);
INSERT INTO "contract_terms" VALUES('p7000000450753',2,4);
INSERT INTO "contract_terms" VALUES('p7000000600667',1,3);
INSERT INTO "contract_terms" VALUES('p7000000719504',1,1);
INSERT INTO "contract_terms" VALUES('p7000000891093',1,2);
INSERT INTO "contract_terms" VALUES('ssku-153116',2,5);
INSERT INTO "contract_terms" VALUES('ssku-160392',2,1);
INSERT INTO "contract_terms" VALUES('ssku-339593',2,3);
INSERT INTO "contract_terms" VALUES('ssku-345555',2,2);
INSERT INTO "contract_terms" VALUES('ssku-450753',2,4);
INSERT INTO "contract_terms" VALUES('ssku-600667',1,3);
INSERT INTO "contract_terms" VALUES('ssku-719504',1,1);
INSERT INTO "contract_terms" VALUES('ssku-891093',1,2);
INSERT INTO "contract_terms" VALUES('v42000000153116',2,5);
INSERT INTO "contract_terms" VALUES('v42000000160392',2,1);
INSERT INTO "contract_terms" VALUES('v42000000339593',2,3);
INSERT INTO "contract_terms" VALUES('v42000000345555',2,2);
INSERT INTO "contract_terms" VALUES('v42000000450753',2,4);
INSERT INTO "contract_terms" VALUES('v42000000600667',1,3);
INSERT INTO "contract_terms" VALUES('v42000000719504',1,1);
INSERT INTO "contract_terms" VALUES('v42000000891093',1,2);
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
, pricing_epoch BIGINT NOT NULL DEFAULT 0, billing_interval TEXT NOT NULL DEFAULT '', billing_interval_count BIGINT NOT NULL DEFAULT 0);
INSERT INTO "contracts" VALUES(1,'demo-coffee.myshopify.com',1001,2,2,1797834395000000,'','active',6001,'customer 1001
c1001@example.com',1767603600000000,1898931600000000,'==x	1797834395000000	0	1	1	x	=	=	=	=	',1,'month',1);
INSERT INTO "contracts" VALUES(2,'demo-coffee.myshopify.com',1003,2,0,1797834395000000,'','active',6003,'customer 1003
c1003@example.com',1767603600000000,1898931600000000,'x====	1797834395000000	4.95	1	1	10	15.3	1	0	1.7	7.88	1	0	0.87	8.33	1	0	0.92	=	',1,'month',1);
CREATE TABLE documents (pk INTEGER PRIMARY KEY, body TEXT NOT NULL, tombstones TEXT NOT NULL DEFAULT '');
INSERT INTO "documents" VALUES(1,'1001	active	USD	0	0	1	0	1767603600000000	1770282000000000	1898931600000000	6001	Customer 1001	Customer	c1001@example.com	{"amount":"0","currencyCode":"USD"}	"2026-02-05T09:00:00Z"	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":"first","endCursor":"last"},	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":"first","endCursor":"last"},	"status":"ACTIVE","note":"Line and shared discounts","createdAt":"2026-01-05T09:00:00Z","nextBillingDate":"2030-03-05T09:00:00Z","lastPaymentStatus":"SUCCEEDED","billingPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[],"minCycles":null,"maxCycles":null},"deliveryPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[]},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping"},"customer":{"id":"gid://shopify/Customer/6001","displayName":"Customer 1001","firstName":"Customer","lastName":"1001","email":"c1001@example.com","phone":null},"customerPaymentMethod":null,"originOrder":{"name":"#1001"},"billingAttempts":{"nodes":[]},		month	1	1	#1001	2030-03-05T09:00:00Z	3	3	gid://shopify/SubscriptionLine/996ad860-2a9a-504f-8861-aeafd0b2ae29	Dark roast	Standard	2	24	"discountAllocations":[{"amount":{"amount":"3.61","currencyCode":"USD"},"discount":{"id":"gid://shopify/SubscriptionManualDiscount/59e06cf8-f390-5093-af2e-3685be593a25"}}],"lineDiscountedPrice":{"amount":"44.39","currencyCode":"USD"}	"title":"Dark roast","variantTitle":"Standard","sku":"SKU-719504","productId":"gid://shopify/Product/7000000719504","variantId":"gid://shopify/ProductVariant/42000000719504","sellingPlanId":"gid://shopify/SellingPlan/111111","sellingPlanName":"Every month","quantity":2,"taxable":true,"variantImage":null,"pricingPolicy":null,"customAttributes":[],"currentPrice":{"amount":"24.00","currencyCode":"USD"},	SKU-719504	7000000719504	42000000719504	111111	1	44.39	1	1	3.61	0	gid://shopify/SubscriptionLine/59e06cf8-f390-5093-af2e-3685be593a25	Café de Colombia	Standard	1	18.5	"discountAllocations":[{"amount":{"amount":"1.39","currencyCode":"USD"},"discount":{"id":"gid://shopify/SubscriptionManualDiscount/59e06cf8-f390-5093-af2e-3685be593a25"}}],"lineDiscountedPrice":{"amount":"17.11","currencyCode":"USD"}	"title":"Café de Colombia","variantTitle":"Standard","sku":"SKU-891093","productId":"gid://shopify/Product/7000000891093","variantId":"gid://shopify/ProductVariant/42000000891093","sellingPlanId":"gid://shopify/SellingPlan/111111","sellingPlanName":"Every month","quantity":1,"taxable":true,"variantImage":null,"pricingPolicy":null,"customAttributes":[],"currentPrice":{"amount":"18.50","currencyCode":"USD"},	SKU-891093	7000000891093	42000000891093	111111	1	17.11	1	1	1.39	0	gid://shopify/SubscriptionLine/391ada15-580c-5baa-b16f-eeb35d9b1122	Decaf	Standard	1	16	"discountAllocations":[{"amount":{"amount":"8.00","currencyCode":"USD"},"discount":{"id":"gid://shopify/SubscriptionManualDiscount/996ad860-2a9a-504f-8861-aeafd0b2ae29"}}],"lineDiscountedPrice":{"amount":"8.00","currencyCode":"USD"}	"title":"Decaf","variantTitle":"Standard","sku":"SKU-600667","productId":"gid://shopify/Product/7000000600667","variantId":"gid://shopify/ProductVariant/42000000600667","sellingPlanId":"gid://shopify/SellingPlan/111111","sellingPlanName":"Every month","quantity":1,"taxable":true,"variantImage":null,"pricingPolicy":null,"customAttributes":[],"currentPrice":{"amount":"16.00","currencyCode":"USD"},	SKU-600667	7000000600667	42000000600667	111111	1	8	1	0	8	0	gid://shopify/SubscriptionManualDiscount/996ad860-2a9a-504f-8861-aeafd0b2ae29	Decaf welcome	0	1	0	50	0	0	0	{"percentage":50}		"all":false,		"title":"Decaf welcome","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,	1	2	{"id":"gid://shopify/SubscriptionLine/391ada15-580c-5baa-b16f-eeb35d9b1122"}	gid://shopify/SubscriptionManualDiscount/59e06cf8-f390-5093-af2e-3685be593a25	Pair offer	0	0	0	5	0	0	0	{"amount":{"amount":"5.00","currencyCode":"USD"},"appliesOnEachItem":false}		"all":false,		"title":"Pair offer","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,	2	0	{"id":"gid://shopify/SubscriptionLine/996ad860-2a9a-504f-8861-aeafd0b2ae29"}	1	{"id":"gid://shopify/SubscriptionLine/59e06cf8-f390-5093-af2e-3685be593a25"}	gid://shopify/SubscriptionManualDiscount/391ada15-580c-5baa-b16f-eeb35d9b1122	Free shipping	1	1	0	100	0	0	1	{"percentage":100}		"all":true,		"title":"Free shipping","type":"MANUAL","targetType":"SHIPPING_LINE","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,	0	','');
INSERT INTO "documents" VALUES(2,'1003	active	USD	0	0	1	4.95	1767603600000000	1770282000000000	1898931600000000	6003	Customer 1003	Customer	c1003@example.com	{"amount":"4.95","currencyCode":"USD"}	"2026-02-05T09:00:00Z"	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":"first","endCursor":"last"},	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":"first","endCursor":"last"},	"status":"ACTIVE","note":"A box of six","createdAt":"2026-01-05T09:00:00Z","nextBillingDate":"2030-03-05T09:00:00Z","lastPaymentStatus":"SUCCEEDED","billingPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[],"minCycles":null,"maxCycles":null},"deliveryPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[]},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping"},"customer":{"id":"gid://shopify/Customer/6003","displayName":"Customer 1003","firstName":"Customer","lastName":"1003","email":"c1003@example.com","phone":null},"customerPaymentMethod":null,"originOrder":{"name":"#1003"},"billingAttempts":{"nodes":[]},		month	1	1	#1003	2030-03-05T09:00:00Z	5	1	gid://shopify/SubscriptionLine/d6ed313e-533a-55a6-aa06-4c00bc132812	Kenya	Standard	2	9	"discountAllocations":[{"amount":{"amount":"2.70","currencyCode":"USD"},"discount":{"id":"gid://shopify/SubscriptionManualDiscount/22fe83ae-a20f-54fc-b436-cec85c94c5e8"}}],"lineDiscountedPrice":{"amount":"15.30","currencyCode":"USD"}	"title":"Kenya","variantTitle":"Standard","sku":"SKU-160392","productId":"gid://shopify/Product/7000000160392","variantId":"gid://shopify/ProductVariant/42000000160392","sellingPlanId":"gid://shopify/SellingPlan/111111","sellingPlanName":"Every month","quantity":2,"taxable":true,"variantImage":null,"pricingPolicy":null,"customAttributes":[{"key":"_appstle-bb-id","value":"tasting-box"}],"currentPrice":{"amount":"9.00","currencyCode":"USD"},	SKU-160392	7000000160392	42000000160392	111111	1	15.3	1	0	2.7	1	_appstle-bb-id	tasting-box	gid://shopify/SubscriptionLine/9090025d-5d06-58f1-b79a-3690407024fc	Peru	Standard	2	8.5	"discountAllocations":[{"amount":{"amount":"2.55","currencyCode":"USD"},"discount":{"id":"gid://shopify/SubscriptionManualDiscount/22fe83ae-a20f-54fc-b436-cec85c94c5e8"}}],"lineDiscountedPrice":{"amount":"14.45","currencyCode":"USD"}	"title":"Peru","variantTitle":"Standard","sku":"SKU-345555","productId":"gid://shopify/Product/7000000345555","variantId":"gid://shopify/ProductVariant/42000000345555","sellingPlanId":"gid://shopify/SellingPlan/111111","sellingPlanName":"Every month","quantity":2,"taxable":true,"variantImage":null,"pricingPolicy":null,"customAttributes":[{"key":"_appstle-bb-id","value":"tasting-box"}],"currentPrice":{"amount":"8.50","currencyCode":"USD"},	SKU-345555	7000000345555	42000000345555	111111	1	14.45	1	0	2.55	1	_appstle-bb-id	tasting-box	gid://shopify/SubscriptionLine/751af8b4-32a7-55bc-9fad-8bfbcbbf4237	Java	Standard	1	8.75	"discountAllocations":[{"amount":{"amount":"1.31","currencyCode":"USD"},"discount":{"id":"gid://shopify/SubscriptionManualDiscount/22fe83ae-a20f-54fc-b436-cec85c94c5e8"}}],"lineDiscountedPrice":{"amount":"7.44","currencyCode":"USD"}	"title":"Java","variantTitle":"Standard","sku":"SKU-339593","productId":"gid://shopify/Product/7000000339593","variantId":"gid://shopify/ProductVariant/42000000339593","sellingPlanId":"gid://shopify/SellingPlan/111111","sellingPlanName":"Every month","quantity":1,"taxable":true,"variantImage":null,"pricingPolicy":null,"customAttributes":[{"key":"_appstle-bb-id","value":"tasting-box"}],"currentPrice":{"amount":"8.75","currencyCode":"USD"},	SKU-339593	7000000339593	42000000339593	111111	1	7.44	1	0	1.31	1	_appstle-bb-id	tasting-box	gid://shopify/SubscriptionLine/305f5e8d-e48d-5c3a-8ce3-446622dd8a8a	Ethiopia	Standard	1	9.25	"discountAllocations":[{"amount":{"amount":"1.38","currencyCode":"USD"},"discount":{"id":"gid://shopify/SubscriptionManualDiscount/22fe83ae-a20f-54fc-b436-cec85c94c5e8"}}],"lineDiscountedPrice":{"amount":"7.87","currencyCode":"USD"}	"title":"Ethiopia","variantTitle":"Standard","sku":"SKU-450753","productId":"gid://shopify/Product/7000000450753","variantId":"gid://shopify/ProductVariant/42000000450753","sellingPlanId":"gid://shopify/SellingPlan/111111","sellingPlanName":"Every month","quantity":1,"taxable":true,"variantImage":null,"pricingPolicy":null,"customAttributes":[{"key":"_appstle-bb-id","value":"tasting-box"}],"currentPrice":{"amount":"9.25","currencyCode":"USD"},	SKU-450753	7000000450753	42000000450753	111111	1	7.87	1	0	1.38	1	_appstle-bb-id	tasting-box	gid://shopify/SubscriptionLine/a4c08562-50fa-5599-939c-eb6f2a83a362	Descaler	Standard	1	6	"discountAllocations":[],"lineDiscountedPrice":{"amount":"6.00","currencyCode":"USD"}	"title":"Descaler","variantTitle":"Standard","sku":"SKU-153116","productId":"gid://shopify/Product/7000000153116","variantId":"gid://shopify/ProductVariant/42000000153116","sellingPlanId":"gid://shopify/SellingPlan/111111","sellingPlanName":"Every month","quantity":1,"taxable":true,"variantImage":null,"pricingPolicy":null,"customAttributes":[],"currentPrice":{"amount":"6.00","currencyCode":"USD"},	SKU-153116	7000000153116	42000000153116	111111	1	6	0	0	gid://shopify/SubscriptionManualDiscount/22fe83ae-a20f-54fc-b436-cec85c94c5e8	BUILD_A_BOX_DISCOUNT_a1	0	1	0	15	0	0	0	{"percentage":15}		"all":false,		"title":"BUILD_A_BOX_DISCOUNT_a1","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,	4	0	{"id":"gid://shopify/SubscriptionLine/d6ed313e-533a-55a6-aa06-4c00bc132812"}	1	{"id":"gid://shopify/SubscriptionLine/9090025d-5d06-58f1-b79a-3690407024fc"}	2	{"id":"gid://shopify/SubscriptionLine/751af8b4-32a7-55bc-9fad-8bfbcbbf4237"}	3	{"id":"gid://shopify/SubscriptionLine/305f5e8d-e48d-5c3a-8ce3-446622dd8a8a"}	','');
CREATE TABLE job_candidates (job_id BIGINT NOT NULL PRIMARY KEY, ids TEXT NOT NULL);
CREATE TABLE job_rows (
    seq INTEGER PRIMARY KEY,
    job_id BIGINT NOT NULL,
    contract_id BIGINT NOT NULL,
    billing_at BIGINT NOT NULL,
    expected BIGINT NOT NULL,
    expected_code TEXT NOT NULL,
    expects_mail BIGINT NOT NULL,
    step BIGINT NOT NULL,
    run_outcome BIGINT NOT NULL,
    outcome BIGINT NOT NULL,
    code TEXT NOT NULL,
    message TEXT NOT NULL,
    customer_id BIGINT NOT NULL,
    customer_name TEXT NOT NULL,
    customer_email TEXT NOT NULL,
    next_billing TEXT NOT NULL,
    currency TEXT NOT NULL,
    lines TEXT NOT NULL,
    one_offs TEXT NOT NULL,
    totals_before TEXT NOT NULL,
    totals_after TEXT NOT NULL,
    totals_restored TEXT NOT NULL,
    removal_id TEXT NOT NULL,
    mail_count BIGINT NOT NULL,
    taken TEXT NOT NULL
);
CREATE TABLE jobs (
    id INTEGER PRIMARY KEY,
    shop TEXT NOT NULL,
    request TEXT NOT NULL,
    created_by TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    revision BIGINT NOT NULL DEFAULT 0,
    state BIGINT NOT NULL DEFAULT 0,
    stage BIGINT NOT NULL DEFAULT 0,
    due_at BIGINT NOT NULL DEFAULT 0,
    updated_at BIGINT NOT NULL DEFAULT 0,
    worker TEXT NOT NULL DEFAULT '',
    course TEXT NOT NULL DEFAULT '{}',
    tally TEXT NOT NULL DEFAULT '{}'
);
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
INSERT INTO "one_offs" VALUES('demo-coffee.myshopify.com',1,1001,504,9001,'scoop',1,'19.99',1797834395000000,'',1);
INSERT INTO "one_offs" VALUES('demo-coffee.myshopify.com',2,1001,504,9002,'tin',1,'19.99',0,'',0);
INSERT INTO "one_offs" VALUES('demo-coffee.myshopify.com',3,1001,505,9001,'scoop',1,'19.99',0,'',0);
INSERT INTO "one_offs" VALUES('demo-coffee.myshopify.com',4,1001,503,9003,'card',1,'19.99',0,'',0);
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
INSERT INTO "outbox" VALUES(1,'demo-coffee.myshopify.com','127.0.0.1:1#e87f700bacfe',1001,'pending',1797834395451671,'',0,1797834395451671,1798093595451671,0,'','subscription.one-off-removed','msg_01a29747-cf3b-7d48-acb6-897f959d2536','','{"id":1,"shop":"demo-coffee.myshopify.com","billingAttemptId":504,"subscriptionContractId":1001,"variantId":9001,"variantHandle":"scoop","quantity":1,"price":19.99}','','');
INSERT INTO "outbox" VALUES(2,'demo-coffee.myshopify.com','127.0.0.1:1#e87f700bacfe',-301,'pending',1797834395523843,'',0,1797834395523843,1798093595523843,0,'','subscription-group.products-removed','msg_01a29747-cf84-7d5f-a183-f5a8f8872ade','','{"removedProductIds":[11],"removedVariantIds":[],"group":{"id":301,"groupName":"Monthly coffee","subscriptionPlans":[{"id":"gid://shopify/SellingPlan/111111","frequencyName":"Every month","frequencyCount":1,"frequencyInterval":"MONTH","discountEnabled":false}],"productCount":3,"productVariantCount":2,"productIds":"[{\"id\":12,\"title\":\"Item 12\"},{\"id\":13,\"title\":\"Item 13\"},{\"id\":14,\"title\":\"Item 14\"}]","variantIds":"[{\"id\":21,\"title\":\"Item 21\"},{\"id\":22,\"title\":\"Item 22\"}]"}}','','');
INSERT INTO "outbox" VALUES(3,'demo-coffee.myshopify.com','mail',1001,'pending',1797834395532035,'',0,1797834395532035,1798093595532035,0,'','mail.removed','msg_01a29747-cf8c-7674-9b0a-aaa716c0774e','01a29747-cf8c-7f88-aef3-9b4a6b6b0d74','{"shopName":"Demo Coffee","oneOffCount":1,"oneOffs":[["tin","",1,"19.99"]],"lines":[["Decaf","Standard",1]]}','==x	1797834395000000	0	1	1	x	=	=	=	=	','');
INSERT INTO "outbox" VALUES(4,'demo-coffee.myshopify.com','127.0.0.1:1#e87f700bacfe',1001,'pending',1797834395532035,'',0,1797834395532035,1798093595532035,0,'','subscription.updated','msg_01a29747-cf8c-7854-be74-6f17def44903','','','==x	1797834395000000	0	1	1	x	=	=	=	=	','');
INSERT INTO "outbox" VALUES(5,'demo-coffee.myshopify.com','mail',1003,'pending',1797834395540860,'',0,1797834395540860,1798093595540860,0,'','mail.removed','msg_01a29747-cf95-7034-9724-ef3c37820afd','01a29747-cf95-72b7-be68-1e95e1fa993e','{"shopName":"Demo Coffee","lines":[["Kenya","Standard",2]]}','x====	1797834395000000	4.95	1	1	10	15.3	1	0	1.7	7.88	1	0	0.87	8.33	1	0	0.92	=	','');
INSERT INTO "outbox" VALUES(6,'demo-coffee.myshopify.com','127.0.0.1:1#e87f700bacfe',1003,'pending',1797834395540860,'',0,1797834395540860,1798093595540860,0,'','subscription.updated','msg_01a29747-cf95-7d65-923e-bd16dae141ba','','','x====	1797834395000000	4.95	1	1	10	15.3	1	0	1.7	7.88	1	0	0.87	8.33	1	0	0.92	=	','');
CREATE TABLE products (
    shop TEXT NOT NULL,
    digest BIGINT NOT NULL,
    product_id BIGINT NOT NULL,
    variant_id BIGINT NOT NULL,
    sku TEXT NOT NULL,
    title TEXT NOT NULL,
    variant_title TEXT NOT NULL,
    search_text TEXT NOT NULL
);
INSERT INTO "products" VALUES('demo-coffee.myshopify.com',150131352975594739,7000000719504,42000000719504,'SKU-719504','Dark roast','Standard','dark roast
standard
sku-719504');
INSERT INTO "products" VALUES('demo-coffee.myshopify.com',471434602833302763,7000000891093,42000000891093,'SKU-891093','Café de Colombia','Standard','café de colombia
standard
sku-891093');
INSERT INTO "products" VALUES('demo-coffee.myshopify.com',3202769534645028622,7000000600667,42000000600667,'SKU-600667','Decaf','Standard','decaf
standard
sku-600667');
INSERT INTO "products" VALUES('demo-coffee.myshopify.com',2653430272272238409,7000000160392,42000000160392,'SKU-160392','Kenya','Standard','kenya
standard
sku-160392');
INSERT INTO "products" VALUES('demo-coffee.myshopify.com',2966797670776344461,7000000345555,42000000345555,'SKU-345555','Peru','Standard','peru
standard
sku-345555');
INSERT INTO "products" VALUES('demo-coffee.myshopify.com',3867348633944032974,7000000339593,42000000339593,'SKU-339593','Java','Standard','java
standard
sku-339593');
INSERT INTO "products" VALUES('demo-coffee.myshopify.com',1051396247055790035,7000000450753,42000000450753,'SKU-450753','Ethiopia','Standard','ethiopia
standard
sku-450753');
INSERT INTO "products" VALUES('demo-coffee.myshopify.com',3316321944604322638,7000000153116,42000000153116,'SKU-153116','Descaler','Standard','descaler
standard
sku-153116');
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
INSERT INTO "removals" VALUES('01a29747-cf8c-7f88-aef3-9b4a6b6b0d74','demo-coffee.myshopify.com',1001,1797834395532035,2,3,1,'===	1770282000000000	0	0	0	=	=	=	=	=	=	');
INSERT INTO "removals" VALUES('01a29747-cf95-72b7-be68-1e95e1fa993e','demo-coffee.myshopify.com',1003,1797834395540860,2,1,1,'=====	1770282000000000	4.95	0	0	=	=	=	=	=	=	');
CREATE TABLE shopify_syncs (
    shop TEXT NOT NULL,
    kind TEXT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (shop, kind)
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
CREATE TABLE shops (
    domain TEXT NOT NULL PRIMARY KEY,
    rules TEXT NOT NULL,
    rules_stamp TEXT NOT NULL
, pricing_epoch BIGINT NOT NULL DEFAULT 0, has_pruned_activity BIGINT NOT NULL DEFAULT 0);
INSERT INTO "shops" VALUES('demo-coffee.myshopify.com','{"settings":{"name":"Demo Coffee","freezeUntilMinCycles":false},"boxes":[{"ref":"tasting-box","minProductCount":3,"maxProductCount":8,"tiers":[{"minQuantity":4,"percentage":10},{"minQuantity":6,"percentage":15}]}],"productDiscounts":[{"title":"Filter multibuy","tiers":[{"minQuantity":2,"percentage":5},{"minQuantity":4,"percentage":12}]}],"shippingRates":[{"currencyCode":"USD","minSubtotal":"0","price":"7.95"},{"currencyCode":"USD","minSubtotal":"35","price":"4.95"},{"currencyCode":"USD","minSubtotal":"60","price":"0"},{"currencyCode":"JPY","minSubtotal":"0","price":"600"},{"currencyCode":"JPY","minSubtotal":"5000","price":"0"}]}','cd73b6647e53d5ba2582faa2983f08eebdc53c934d5afc6ddd2b6d782132b34c',1,0);
CREATE TABLE sightings (
    shop TEXT NOT NULL,
    contract_id BIGINT NOT NULL,
    customer_id BIGINT NOT NULL,
    email_digest TEXT NOT NULL,
    seen_at BIGINT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (shop, contract_id)
);
CREATE TABLE staged_imports (
    id BIGINT NOT NULL PRIMARY KEY,
    status TEXT NOT NULL,
    touched_at BIGINT NOT NULL,
    report TEXT NOT NULL,
    is_forced BIGINT NOT NULL,
    shop TEXT NOT NULL,
    actor TEXT NOT NULL,
    client_ip TEXT NOT NULL,
    idempotency_key TEXT NOT NULL,
    fingerprint TEXT NOT NULL
);
CREATE TABLE staged_records (
    seq INTEGER PRIMARY KEY,
    import_id BIGINT NOT NULL,
    shop TEXT NOT NULL,
    contract_id BIGINT NOT NULL,
    customer_id BIGINT NOT NULL,
    kind BIGINT NOT NULL,
    if_match TEXT NOT NULL,
    has_more_attempts BIGINT NOT NULL,
    body TEXT NOT NULL
);
CREATE TABLE subremove_schema (version BIGINT NOT NULL);
INSERT INTO "subremove_schema" VALUES(2);
CREATE TABLE turn_queue (
    seq INTEGER PRIMARY KEY,
    shop TEXT NOT NULL,
    subject BIGINT NOT NULL,
    owner TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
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
CREATE INDEX staged_records_by_contract ON staged_records (import_id, shop, contract_id, seq);
CREATE INDEX staged_records_by_customer ON staged_records (customer_id) WHERE customer_id <> 0;
CREATE INDEX turn_queue_by_shop ON turn_queue (shop, seq);
CREATE INDEX sightings_by_age ON sightings (seen_at) WHERE body <> '';
CREATE INDEX products_by_digest ON products (shop, digest);
CREATE INDEX one_offs_by_variant ON one_offs (shop, variant_id, contract_id) WHERE is_removed = 0;
CREATE INDEX jobs_by_shop ON jobs (shop, id);
CREATE INDEX jobs_due ON jobs (due_at) WHERE due_at > 0;
CREATE UNIQUE INDEX job_rows_by_contract ON job_rows (job_id, contract_id);
CREATE INDEX job_rows_in_order ON job_rows (job_id, billing_at, contract_id);
COMMIT;
