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
INSERT INTO "activity" VALUES(1,'demo-coffee.myshopify.com','SUBSCRIPTION_CONTRACT_DETAILS',4,'LINE_ITEM_REMOVED',1797740779892506,'tester','127.0.0.1','{"removalId":"01a291b3-5974-7528-99a8-3eafe1287a07","mail":"QUEUED","line":{"id":"gid://shopify/SubscriptionLine/a","title":"a","quantity":1,"currentPrice":{"amount":"10.00","currencyCode":"USD"},"customAttributes":[],"variantId":40,"variantTitle":null,"sku":null,"productId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,"discountAllocations":[],"lineDiscountedPrice":{"amount":"10.00","currencyCode":"USD"}},"discountsRemoved":[],"discountsChanged":[],"currencyCode":"USD","oldDeliveryPrice":"1.00","newDeliveryPrice":"7.95"}');
INSERT INTO "activity" VALUES(2,'demo-coffee.myshopify.com','SUBSCRIPTION_CONTRACT_DETAILS',4,'LINE_ITEM_REMOVED',1797740779892506,'tester','127.0.0.1','{"removalId":"01a291b3-5974-7528-99a8-3eafe1287a07","mail":"QUEUED","line":{"id":"gid://shopify/SubscriptionLine/b","title":"b","quantity":1,"currentPrice":{"amount":"10.00","currencyCode":"USD"},"customAttributes":[],"variantId":41,"variantTitle":null,"sku":null,"productId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,"discountAllocations":[{"amount":{"amount":"1.67","currencyCode":"USD"},"discount":{"id":"gid://shopify/SubscriptionManualDiscount/five"}}],"lineDiscountedPrice":{"amount":"8.33","currencyCode":"USD"}},"discountsRemoved":[],"discountsChanged":[],"currencyCode":"USD","oldDeliveryPrice":"7.95","newDeliveryPrice":"7.95"}');
INSERT INTO "activity" VALUES(3,'demo-coffee.myshopify.com','SUBSCRIPTION_CONTRACT_DETAILS',5,'LINE_ITEM_REMOVED',1797740779968200,'tester','127.0.0.1','{"removalId":"01a291b3-59c0-7825-88b4-ce6412ffb044","mail":"QUEUED","line":{"id":"gid://shopify/SubscriptionLine/a","title":"a","quantity":1,"currentPrice":{"amount":"10.00","currencyCode":"USD"},"customAttributes":[],"variantTitle":null,"sku":null,"productId":null,"variantId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,"discountAllocations":[],"lineDiscountedPrice":{"amount":"10.00","currencyCode":"USD"}},"discountsRemoved":[],"discountsChanged":[],"currencyCode":"USD","oldDeliveryPrice":"1.00","newDeliveryPrice":"7.95"}');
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
INSERT INTO "answers" VALUES('demo-coffee.myshopify.com','batch','8c755ef9b377633f4d9aa58fbc8dcaf9060640214815bb93008e684976252089',1797740779894082,200,'OK',2,'{"__typename":"SubscriptionContract","get__typename":"SubscriptionContract","id":"gid://shopify/SubscriptionContract/4","status":"ACTIVE","nextBillingDate":"2030-03-05T09:00:00Z","customer":{"id":"gid://shopify/Customer/4","displayName":"Customer 4","email":"c4@example.com"},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping"},"createdAt":null,"lastPaymentStatus":null,"billingPolicy":null,"deliveryPolicy":null,"customerPaymentMethod":null,"originOrder":null,"note":null,"billingAttempts":{"nodes":[]},"updatedAt":"2026-12-20T04:26:19Z","deliveryPrice":{"amount":"7.95","currencyCode":"USD"},"lines":{"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":null,"endCursor":null},"nodes":[{"id":"gid://shopify/SubscriptionLine/c","title":"c","quantity":1,"currentPrice":{"amount":"10.00","currencyCode":"USD"},"customAttributes":[],"variantId":42,"variantTitle":null,"sku":null,"productId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,"discountAllocations":[{"amount":{"amount":"2.50","currencyCode":"USD"},"discount":{"id":"gid://shopify/SubscriptionManualDiscount/five"}}],"lineDiscountedPrice":{"amount":"7.50","currencyCode":"USD"}},{"id":"gid://shopify/SubscriptionLine/d","title":"d","quantity":1,"currentPrice":{"amount":"10.00","currencyCode":"USD"},"customAttributes":[],"variantId":43,"variantTitle":null,"sku":null,"productId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,"discountAllocations":[{"amount":{"amount":"2.50","currencyCode":"USD"},"discount":{"id":"gid://shopify/SubscriptionManualDiscount/five"}}],"lineDiscountedPrice":{"amount":"7.50","currencyCode":"USD"}}]},"discounts":{"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":null,"endCursor":null},"nodes":[{"id":"gid://shopify/SubscriptionManualDiscount/five","title":"five","targetType":"LINE_ITEM","usageCount":1,"value":{"amount":{"amount":"5.00","currencyCode":"USD"},"appliesOnEachItem":false},"entitledLines":{"all":true,"lines":{"nodes":[]}}}]},"removal":{"id":"01a291b3-5974-7528-99a8-3eafe1287a07","dryRun":false,"results":[{"lineId":"gid://shopify/SubscriptionLine/a","status":"REMOVED","discountsRemoved":[]},{"lineId":"gid://shopify/SubscriptionLine/b","status":"REMOVED","discountsRemoved":[]}],"totals":{"before":{"subtotal":"40.00","deliveryPrice":"1.00","shippingDiscount":"0.00","total":"41.00"},"after":{"subtotal":"15.00","deliveryPrice":"7.95","shippingDiscount":"0.00","total":"22.95"}}}}');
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
INSERT INTO "contracts" VALUES(1,'demo-coffee.myshopify.com',1,1,0,1770282000000000,'','active',1,'customer 1
c1@example.com',0,1898931600000000,'1770282000000000	1	==	=	40	0	10	0	');
INSERT INTO "contracts" VALUES(2,'demo-coffee.myshopify.com',2,1,0,1770282000000000,'','active',2,'customer 2
c2@example.com',0,1898931600000000,'1770282000000000	1	==	52.46	0	5	0	');
INSERT INTO "contracts" VALUES(3,'demo-coffee.myshopify.com',3,1,0,1770282000000000,'','active',3,'customer 3
c3@example.com',0,1898931600000000,'1770282000000000	1	==	=	32	1	0	8	8	1	0	2	');
INSERT INTO "contracts" VALUES(4,'demo-coffee.myshopify.com',4,2,0,1797740779000000,'','active',4,'customer 4
c4@example.com',0,1898931600000000,'1797740779000000	7.95	xx==	=	7.5	1	0	2.5	7.5	1	0	2.5	');
INSERT INTO "contracts" VALUES(5,'demo-coffee.myshopify.com',5,3,0,4070908800000000,'','active',5,'customer 5
c5@example.com',0,1898931600000000,'4070908800000000	1	==	10	0	3	0	');
INSERT INTO "contracts" VALUES(6,'demo-coffee.myshopify.com',6,1,0,1770282000000000,'','active',6,'customer 6
c6@example.com',0,1898931600000000,'1770282000000000	1	==	35	2	-1	3	-1	2	10	0	');
INSERT INTO "contracts" VALUES(7,'demo-coffee.myshopify.com',7,1,0,1770282000000000,'','active',7,'customer 7
c7@example.com',0,1898931600000000,'1770282000000000	23.85	==	30	0	3	0	');
CREATE TABLE documents (pk INTEGER PRIMARY KEY, body TEXT NOT NULL);
INSERT INTO "documents" VALUES(1,'1	active	USD	0	0	1	1	0	1770282000000000	1898931600000000	1	Customer 1		c1@example.com	{"amount":"1","currencyCode":"USD"}	"2026-02-05T09:00:00Z"	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":null,"endCursor":null},	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":null,"endCursor":null},	"status":"ACTIVE","nextBillingDate":"2030-03-05T09:00:00Z","customer":{"id":"gid://shopify/Customer/1","displayName":"Customer 1","email":"c1@example.com"},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping"},"createdAt":null,"lastPaymentStatus":null,"billingPolicy":null,"deliveryPolicy":null,"customerPaymentMethod":null,"originOrder":null,"note":null,"billingAttempts":{"nodes":[]},	2	1	gid://shopify/SubscriptionLine/a	a		1	40	"discountAllocations":[],"lineDiscountedPrice":{"amount":"40.00","currencyCode":"USD"}	"title":"a","quantity":1,"currentPrice":{"amount":"40.00","currencyCode":"USD"},"customAttributes":[],"variantTitle":null,"sku":null,"productId":null,"variantId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	40	0	0	gid://shopify/SubscriptionLine/b	b		1	10	"discountAllocations":[],"lineDiscountedPrice":{"amount":"10.00","currencyCode":"USD"}	"title":"b","quantity":1,"currentPrice":{"amount":"10.00","currencyCode":"USD"},"customAttributes":[],"variantTitle":null,"sku":null,"productId":null,"variantId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	10	0	0	gid://shopify/SubscriptionManualDiscount/ten	ten	0	1	0	10	0	0	1	{"percentage":10}		"all":true,		"title":"ten","targetType":"LINE_ITEM","usageCount":1,	0	');
INSERT INTO "documents" VALUES(2,'2	active	USD	0	0	1	1	0	1770282000000000	1898931600000000	2	Customer 2		c2@example.com	{"amount":"1","currencyCode":"USD"}	"2026-02-05T09:00:00Z"	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":null,"endCursor":null},	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":null,"endCursor":null},	"status":"ACTIVE","nextBillingDate":"2030-03-05T09:00:00Z","customer":{"id":"gid://shopify/Customer/2","displayName":"Customer 2","email":"c2@example.com"},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping"},"totalPrice":{"amount":"58.46","currencyCode":"USD"},"lineCount":2,"originOrder":{"name":"#2"},"createdAt":null,"lastPaymentStatus":null,"billingPolicy":null,"deliveryPolicy":null,"customerPaymentMethod":null,"note":null,"billingAttempts":{"nodes":[]},	2	0	gid://shopify/SubscriptionLine/a	a		1	59.96	"discountAllocations":[],"lineDiscountedPrice":{"amount":"52.46","currencyCode":"USD"}	"title":"a","quantity":1,"currentPrice":{"amount":"59.96","currencyCode":"USD"},"customAttributes":[],"variantId":"gid://shopify/ProductVariant/21","sku":"TEA-1","variantTitle":null,"productId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	52.46	0	0	gid://shopify/SubscriptionLine/b	b		1	5	"discountAllocations":[],"lineDiscountedPrice":{"amount":"5.00","currencyCode":"USD"}	"title":"b","quantity":1,"currentPrice":{"amount":"5.00","currencyCode":"USD"},"customAttributes":[],"variantId":22,"variantTitle":null,"sku":null,"productId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	5	0	0	');
INSERT INTO "documents" VALUES(3,'3	active	USD	0	0	1	1	0	1770282000000000	1898931600000000	3	Customer 3		c3@example.com	{"amount":"1","currencyCode":"USD"}	"2026-02-05T09:00:00Z"	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":null,"endCursor":null},	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":null,"endCursor":null},	"status":"ACTIVE","nextBillingDate":"2030-03-05T09:00:00Z","customer":{"id":"gid://shopify/Customer/3","displayName":"Customer 3","email":"c3@example.com"},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping"},"createdAt":null,"lastPaymentStatus":null,"billingPolicy":null,"deliveryPolicy":null,"customerPaymentMethod":null,"originOrder":null,"note":null,"billingAttempts":{"nodes":[]},	2	1	gid://shopify/SubscriptionLine/a	a		1	40	"discountAllocations":[{"amount":{"amount":"8.00","currencyCode":"USD"},"discount":{"id":"forever"}}],"lineDiscountedPrice":{"amount":"32.00","currencyCode":"USD"}	"title":"a","quantity":1,"currentPrice":{"amount":"40.00","currencyCode":"USD"},"customAttributes":[],"variantTitle":null,"sku":null,"productId":null,"variantId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	32	1	0	8	0	gid://shopify/SubscriptionLine/b	b		1	10	"discountAllocations":[{"amount":{"amount":"2.00","currencyCode":"USD"},"discount":{"id":"forever"}}],"lineDiscountedPrice":{"amount":"8.00","currencyCode":"USD"}	"title":"b","quantity":1,"currentPrice":{"amount":"10.00","currencyCode":"USD"},"customAttributes":[],"variantTitle":null,"sku":null,"productId":null,"variantId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	8	1	0	2	0	gid://shopify/SubscriptionManualDiscount/forever	forever	0	1	0	20	1	0	1	{"percentage":20}		"all":true,		"title":"forever","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":0,	0	');
INSERT INTO "documents" VALUES(4,'4	active	USD	0	0	1	1	0	1770282000000000	1898931600000000	4	Customer 4		c4@example.com	{"amount":"1","currencyCode":"USD"}	"2026-02-05T09:00:00Z"	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":null,"endCursor":null},	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":null,"endCursor":null},	"status":"ACTIVE","nextBillingDate":"2030-03-05T09:00:00Z","customer":{"id":"gid://shopify/Customer/4","displayName":"Customer 4","email":"c4@example.com"},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping"},"createdAt":null,"lastPaymentStatus":null,"billingPolicy":null,"deliveryPolicy":null,"customerPaymentMethod":null,"originOrder":null,"note":null,"billingAttempts":{"nodes":[]},	4	1	gid://shopify/SubscriptionLine/a	a		1	10	"discountAllocations":[],"lineDiscountedPrice":{"amount":"10.00","currencyCode":"USD"}	"title":"a","quantity":1,"currentPrice":{"amount":"10.00","currencyCode":"USD"},"customAttributes":[],"variantId":40,"variantTitle":null,"sku":null,"productId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	10	0	0	gid://shopify/SubscriptionLine/b	b		1	10	"discountAllocations":[],"lineDiscountedPrice":{"amount":"10.00","currencyCode":"USD"}	"title":"b","quantity":1,"currentPrice":{"amount":"10.00","currencyCode":"USD"},"customAttributes":[],"variantId":41,"variantTitle":null,"sku":null,"productId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	10	0	0	gid://shopify/SubscriptionLine/c	c		1	10	"discountAllocations":[],"lineDiscountedPrice":{"amount":"10.00","currencyCode":"USD"}	"title":"c","quantity":1,"currentPrice":{"amount":"10.00","currencyCode":"USD"},"customAttributes":[],"variantId":42,"variantTitle":null,"sku":null,"productId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	10	0	0	gid://shopify/SubscriptionLine/d	d		1	10	"discountAllocations":[],"lineDiscountedPrice":{"amount":"10.00","currencyCode":"USD"}	"title":"d","quantity":1,"currentPrice":{"amount":"10.00","currencyCode":"USD"},"customAttributes":[],"variantId":43,"variantTitle":null,"sku":null,"productId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	10	0	0	gid://shopify/SubscriptionManualDiscount/five	five	0	0	0	5	0	0	1	{"amount":{"amount":"5.00","currencyCode":"USD"},"appliesOnEachItem":false}		"all":true,		"title":"five","targetType":"LINE_ITEM","usageCount":1,	0	');
INSERT INTO "documents" VALUES(5,'5	active	USD	0	0	1	1	0	4070908800000000	1898931600000000	5	Customer 5		c5@example.com	{"amount":"1","currencyCode":"USD"}	"2099-01-01T00:00:00Z"	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":null,"endCursor":null},	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":null,"endCursor":null},	"status":"ACTIVE","nextBillingDate":"2030-03-05T09:00:00Z","customer":{"id":"gid://shopify/Customer/5","displayName":"Customer 5","email":"c5@example.com"},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping"},"createdAt":null,"lastPaymentStatus":null,"billingPolicy":null,"deliveryPolicy":null,"customerPaymentMethod":null,"originOrder":null,"note":null,"billingAttempts":{"nodes":[]},	2	0	gid://shopify/SubscriptionLine/b	b		1	10	"discountAllocations":[],"lineDiscountedPrice":{"amount":"10.00","currencyCode":"USD"}	"title":"b","quantity":1,"currentPrice":{"amount":"10.00","currencyCode":"USD"},"customAttributes":[],"variantTitle":null,"sku":null,"productId":null,"variantId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	10	0	0	gid://shopify/SubscriptionLine/z	z		1	3	"discountAllocations":[],"lineDiscountedPrice":{"amount":"3.00","currencyCode":"USD"}	"title":"z","quantity":1,"currentPrice":{"amount":"3.00","currencyCode":"USD"},"customAttributes":[],"variantTitle":null,"sku":null,"productId":null,"variantId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	3	0	0	');
INSERT INTO "documents" VALUES(6,'6	active	USD	0	0	1	1	0	1770282000000000	1898931600000000	6	Customer 6		c6@example.com	{"amount":"1","currencyCode":"USD"}	"2026-02-05T09:00:00Z"	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":null,"endCursor":null},	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":null,"endCursor":null},	"status":"ACTIVE","nextBillingDate":"2030-03-05T09:00:00Z","customer":{"id":"gid://shopify/Customer/6","displayName":"Customer 6","email":"c6@example.com"},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping"},"createdAt":null,"lastPaymentStatus":null,"billingPolicy":null,"deliveryPolicy":null,"customerPaymentMethod":null,"originOrder":null,"note":null,"billingAttempts":{"nodes":[]},	2	0	gid://shopify/SubscriptionLine/a	a		1	40	"discountAllocations":[{"amount":{"amount":"3.00","currencyCode":"USD"},"discount":{"__typename":"SubscriptionAppliedCodeDiscount"}},{"amount":{"amount":"2.00","currencyCode":"USD"},"discount":{"id":"gone"}}],"lineDiscountedPrice":{"amount":"35.00","currencyCode":"USD"}	"title":"a","quantity":1,"currentPrice":{"amount":"40.00","currencyCode":"USD"},"customAttributes":[],"variantTitle":null,"sku":null,"productId":null,"variantId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	35	2	-1	3	-1	2	0	gid://shopify/SubscriptionLine/b	b		1	10	"discountAllocations":[],"lineDiscountedPrice":{"amount":"10.00","currencyCode":"USD"}	"title":"b","quantity":1,"currentPrice":{"amount":"10.00","currencyCode":"USD"},"customAttributes":[],"variantTitle":null,"sku":null,"productId":null,"variantId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	10	0	0	');
INSERT INTO "documents" VALUES(7,'7	active	USD	0	0	1	23.85	0	1770282000000000	1898931600000000	7	Customer 7		c7@example.com	{"amount":"23.85","currencyCode":"USD"}	"2026-02-05T09:00:00Z"	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":null,"endCursor":null},	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":null,"endCursor":null},	"status":"ACTIVE","nextBillingDate":"2030-03-05T09:00:00Z","customer":{"id":"gid://shopify/Customer/7","displayName":"Customer 7","email":"c7@example.com"},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping"},"billingPolicy":{"interval":"MONTH","intervalCount":3},"deliveryPolicy":{"interval":"MONTH","intervalCount":1},"createdAt":null,"lastPaymentStatus":null,"customerPaymentMethod":null,"originOrder":null,"note":null,"billingAttempts":{"nodes":[]},	2	0	gid://shopify/SubscriptionLine/a	a		1	30	"discountAllocations":[],"lineDiscountedPrice":{"amount":"30.00","currencyCode":"USD"}	"title":"a","quantity":1,"currentPrice":{"amount":"30.00","currencyCode":"USD"},"customAttributes":[],"variantTitle":null,"sku":null,"productId":null,"variantId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	30	0	0	gid://shopify/SubscriptionLine/b	b		1	3	"discountAllocations":[],"lineDiscountedPrice":{"amount":"3.00","currencyCode":"USD"}	"title":"b","quantity":1,"currentPrice":{"amount":"3.00","currencyCode":"USD"},"customAttributes":[],"variantTitle":null,"sku":null,"productId":null,"variantId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	3	0	0	');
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
INSERT INTO "outbox" VALUES(1,'demo-coffee.myshopify.com','mail',4,'pending',1797740779892506,'',0,1797740779892506,1797999979892506,0,'','mail.removed','msg_01a291b3-5974-7b29-834b-4bd5b20db90b','01a291b3-5974-7528-99a8-3eafe1287a07','{"shopName":"Demo","lines":[["a","",1]]}','1797740779000000	7.95	x===	=	','');
INSERT INTO "outbox" VALUES(2,'demo-coffee.myshopify.com','127.0.0.1:1#e87f700bacfe',4,'pending',1797740779892506,'',0,1797740779892506,1797999979892506,0,'','subscription.updated','msg_01a291b3-5974-7348-ace5-1a55d4fbbc1d','','','1797740779000000	7.95	x===	=	','');
INSERT INTO "outbox" VALUES(3,'demo-coffee.myshopify.com','mail',4,'pending',1797740779892506,'',0,1797740779892506,1797999979892506,0,'','mail.removed','msg_01a291b3-5974-7dbb-a0c2-068e12e4e7b3','01a291b3-5974-7528-99a8-3eafe1287a07','{"shopName":"Demo","lines":[["b","",1]]}','1797740779000000	7.95	xx==	=	7.5	1	0	2.5	7.5	1	0	2.5	','');
INSERT INTO "outbox" VALUES(4,'demo-coffee.myshopify.com','127.0.0.1:1#e87f700bacfe',4,'pending',1797740779892506,'',0,1797740779892506,1797999979892506,0,'','subscription.updated','msg_01a291b3-5974-7200-b6a7-bc92a28b1436','','','1797740779000000	7.95	xx==	=	7.5	1	0	2.5	7.5	1	0	2.5	','');
INSERT INTO "outbox" VALUES(5,'demo-coffee.myshopify.com','mail',5,'pending',1797740779968200,'',0,1797740779968200,1797999979968200,0,'','mail.removed','msg_01a291b3-59c0-7f6c-b446-dfeac6ce5905','01a291b3-59c0-7825-88b4-ce6412ffb044','{"shopName":"Demo","lines":[["a","",1]]}','1797740779000000	7.95	x==	10	0	10	0	','5	active	USD	0	0	1	1	0	1770282000000000	1898931600000000	5	Customer 5		c5@example.com	{"amount":"1","currencyCode":"USD"}	"2026-02-05T09:00:00Z"	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":null,"endCursor":null},	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":null,"endCursor":null},	"status":"ACTIVE","nextBillingDate":"2030-03-05T09:00:00Z","customer":{"id":"gid://shopify/Customer/5","displayName":"Customer 5","email":"c5@example.com"},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping"},"createdAt":null,"lastPaymentStatus":null,"billingPolicy":null,"deliveryPolicy":null,"customerPaymentMethod":null,"originOrder":null,"note":null,"billingAttempts":{"nodes":[]},	3	0	gid://shopify/SubscriptionLine/a	a		1	10	"discountAllocations":[],"lineDiscountedPrice":{"amount":"10.00","currencyCode":"USD"}	"title":"a","quantity":1,"currentPrice":{"amount":"10.00","currencyCode":"USD"},"customAttributes":[],"variantTitle":null,"sku":null,"productId":null,"variantId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	10	0	0	gid://shopify/SubscriptionLine/b	b		1	10	"discountAllocations":[],"lineDiscountedPrice":{"amount":"10.00","currencyCode":"USD"}	"title":"b","quantity":1,"currentPrice":{"amount":"10.00","currencyCode":"USD"},"customAttributes":[],"variantTitle":null,"sku":null,"productId":null,"variantId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	10	0	0	gid://shopify/SubscriptionLine/c	c		1	10	"discountAllocations":[],"lineDiscountedPrice":{"amount":"10.00","currencyCode":"USD"}	"title":"c","quantity":1,"currentPrice":{"amount":"10.00","currencyCode":"USD"},"customAttributes":[],"variantTitle":null,"sku":null,"productId":null,"variantId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	10	0	0	');
INSERT INTO "outbox" VALUES(6,'demo-coffee.myshopify.com','127.0.0.1:1#e87f700bacfe',5,'pending',1797740779968200,'',0,1797740779968200,1797999979968200,0,'','subscription.updated','msg_01a291b3-59c0-7cba-aa37-086520ab4ad8','','','1797740779000000	7.95	x==	10	0	10	0	','5	active	USD	0	0	1	1	0	1770282000000000	1898931600000000	5	Customer 5		c5@example.com	{"amount":"1","currencyCode":"USD"}	"2026-02-05T09:00:00Z"	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":null,"endCursor":null},	"pageInfo":{"hasPreviousPage":false,"hasNextPage":false,"startCursor":null,"endCursor":null},	"status":"ACTIVE","nextBillingDate":"2030-03-05T09:00:00Z","customer":{"id":"gid://shopify/Customer/5","displayName":"Customer 5","email":"c5@example.com"},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping"},"createdAt":null,"lastPaymentStatus":null,"billingPolicy":null,"deliveryPolicy":null,"customerPaymentMethod":null,"originOrder":null,"note":null,"billingAttempts":{"nodes":[]},	3	0	gid://shopify/SubscriptionLine/a	a		1	10	"discountAllocations":[],"lineDiscountedPrice":{"amount":"10.00","currencyCode":"USD"}	"title":"a","quantity":1,"currentPrice":{"amount":"10.00","currencyCode":"USD"},"customAttributes":[],"variantTitle":null,"sku":null,"productId":null,"variantId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	10	0	0	gid://shopify/SubscriptionLine/b	b		1	10	"discountAllocations":[],"lineDiscountedPrice":{"amount":"10.00","currencyCode":"USD"}	"title":"b","quantity":1,"currentPrice":{"amount":"10.00","currencyCode":"USD"},"customAttributes":[],"variantTitle":null,"sku":null,"productId":null,"variantId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	10	0	0	gid://shopify/SubscriptionLine/c	c		1	10	"discountAllocations":[],"lineDiscountedPrice":{"amount":"10.00","currencyCode":"USD"}	"title":"c","quantity":1,"currentPrice":{"amount":"10.00","currencyCode":"USD"},"customAttributes":[],"variantTitle":null,"sku":null,"productId":null,"variantId":null,"sellingPlanId":null,"sellingPlanName":null,"taxable":null,"variantImage":null,"pricingPolicy":null,	10	0	0	');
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
INSERT INTO "removals" VALUES('01a291b3-5974-7528-99a8-3eafe1287a07','demo-coffee.myshopify.com',4,1797740779892506,2,1,2,'1770282000000000	1	====	=	10	0	10	0	10	0	10	0	');
INSERT INTO "removals" VALUES('01a291b3-59c0-7825-88b4-ce6412ffb044','demo-coffee.myshopify.com',5,1797740779968200,2,1,1,'1770282000000000	1	===	10	0	10	0	10	0	');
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
);
INSERT INTO "shops" VALUES('demo-coffee.myshopify.com','{"settings":{"name":"Demo","timeZone":"Mars/Olympus","keep_removed":true},"shippingRates":[{"currencyCode":"USD","price":"7.95"}]}','69fd29dc5f9b4ba645d48a94f73d19ff807de9a97479eacc35fb8f90e800ddbf');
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
