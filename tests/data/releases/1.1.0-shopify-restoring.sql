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
INSERT INTO "activity" VALUES(1,'demo-coffee.myshopify.com','SHOP',0,'BULK_REMOVAL_STARTED',1798184828112885,'tester','127.0.0.1','{"bulkRemovalId":1}');
INSERT INTO "activity" VALUES(2,'demo-coffee.myshopify.com','SUBSCRIPTION_CONTRACT_DETAILS',1,'LINE_ITEM_REMOVED',1798184828362864,'tester','127.0.0.1','{"removalId":"01a2ac2a-fda6-7f77-92e7-f8a56175d5cf","mail":"QUEUED","line":{"id":"gid://shopify/SubscriptionLine/c1","title":"item-c","variantTitle":null,"sku":"SKU-7001","productId":"gid://shopify/Product/700","variantId":"gid://shopify/ProductVariant/7001","sellingPlanId":null,"sellingPlanName":null,"quantity":1,"taxable":true,"requiresShipping":true,"variantImage":null,"customAttributes":[{"key":"Gift","value":"zq101x"}],"currentPrice":{"amount":"7.5","currencyCode":"USD"},"pricingPolicy":null,"discountAllocations":[{"amount":{"amount":"0.75","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/all1"}},{"amount":{"amount":"1.0","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/own1"}}],"lineDiscountedPrice":{"amount":"5.75","currencyCode":"USD"}},"discountsRemoved":[{"id":"gid://shopify/SubscriptionManualDiscount/own1","title":"own1","reason":"ONLY_LINE","oldValue":{"amount":{"amount":"1.0","currencyCode":"USD"},"appliesOnEachItem":false}}],"discountsChanged":[],"currencyCode":"USD","oldDeliveryPrice":"1.00","newDeliveryPrice":"1.00","deliveryPriceKept":"QUOTE_PENDING"}');
INSERT INTO "activity" VALUES(3,'demo-coffee.myshopify.com','SUBSCRIPTION_CONTRACT_DETAILS',2,'LINE_ITEM_REMOVED',1798184828419466,'tester','127.0.0.1','{"removalId":"01a2ac2a-fdf6-72de-bbd9-bfa9b4ee129e","mail":"QUEUED","line":{"id":"gid://shopify/SubscriptionLine/c2","title":"item-c","variantTitle":null,"sku":"SKU-7001","productId":"gid://shopify/Product/700","variantId":"gid://shopify/ProductVariant/7001","sellingPlanId":null,"sellingPlanName":null,"quantity":1,"taxable":true,"requiresShipping":true,"variantImage":null,"customAttributes":[{"key":"Gift","value":"zq102x"}],"currentPrice":{"amount":"7.5","currencyCode":"USD"},"pricingPolicy":null,"discountAllocations":[{"amount":{"amount":"0.75","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/all2"}},{"amount":{"amount":"1.0","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/own2"}}],"lineDiscountedPrice":{"amount":"5.75","currencyCode":"USD"}},"discountsRemoved":[{"id":"gid://shopify/SubscriptionManualDiscount/own2","title":"own2","reason":"ONLY_LINE","oldValue":{"amount":{"amount":"1.0","currencyCode":"USD"},"appliesOnEachItem":false}}],"discountsChanged":[],"currencyCode":"USD","oldDeliveryPrice":"1.00","newDeliveryPrice":"1.00","deliveryPriceKept":"QUOTE_PENDING"}');
INSERT INTO "activity" VALUES(4,'demo-coffee.myshopify.com','SHOP',0,'BULK_RESTORE_STARTED',1798184828459421,'tester','127.0.0.1','{"bulkRemovalId":1}');
CREATE TABLE answers (
    shop TEXT NOT NULL,
    idempotency_key TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    status BIGINT NOT NULL,
    code TEXT NOT NULL,
    revision BIGINT NOT NULL,
    body TEXT NOT NULL, content_type TEXT NOT NULL DEFAULT '', packed BLOB NOT NULL DEFAULT '', state TEXT NOT NULL DEFAULT '', has_edges BIGINT NOT NULL DEFAULT 0, document_stamp BIGINT NOT NULL DEFAULT 0, contract_pk BIGINT NOT NULL DEFAULT 0, earlier_at BIGINT NOT NULL DEFAULT 0,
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
    body TEXT NOT NULL, tombstones TEXT NOT NULL DEFAULT '',
    PRIMARY KEY (shop, kind, id)
);
CREATE TABLE contract_terms (
    term TEXT NOT NULL,
    contract_pk BIGINT NOT NULL,
    place BIGINT NOT NULL,
    span BIGINT NOT NULL,
    PRIMARY KEY (term, contract_pk, place)
) WITHOUT ROWID;
INSERT INTO "contract_terms" VALUES('ip+OJvcHPdWqZ',1,1,1);
INSERT INTO "contract_terms" VALUES('ip+OJvcHPdWqZ',2,1,1);
INSERT INTO "contract_terms" VALUES('iw/9QFtRlGMrN',1,2,1);
INSERT INTO "contract_terms" VALUES('iw/9QFtRlGMrN',2,2,1);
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
, pricing_epoch BIGINT NOT NULL DEFAULT 0, billing_interval TEXT NOT NULL DEFAULT '', billing_interval_count BIGINT NOT NULL DEFAULT 0, answered_at BIGINT NOT NULL DEFAULT 0);
INSERT INTO "contracts" VALUES(1,'demo-coffee.myshopify.com',1,2,0,1798184828000000,'00000000000000001007','active',101,'zq101x
zq101x@example.com',1767225600000000,4076384400000000,'==	1798184828000000	1	0	0	=	=	=	',0,'month',1,0);
INSERT INTO "contracts" VALUES(2,'demo-coffee.myshopify.com',2,2,0,1798184828000000,'00000000000000001007','active',102,'zq102x
zq102x@example.com',1767225600000000,4076384400000000,'==	1798184828000000	1	0	0	=	=	=	',0,'month',1,0);
CREATE TABLE documents (pk INTEGER PRIMARY KEY, body TEXT NOT NULL, tombstones TEXT NOT NULL DEFAULT '');
INSERT INTO "documents" VALUES(1,X'28B52FFD64080BE51000620D261F6069D40108CF36BD9E93BD72E24D0C9E86FC892C217BA74C682B3C04014245AC61B3CFB3705DF956FE7FE6565E57E6B1D4CD3091C249D0FCD9EDB13DF691C2495C2F0D04089CFD3CCBC13018EF697249501339F442F3E482E13AE1263024558EA6D594248A9BDC84BCB5BE221A43B42AC7D39D902B430605AA790EA065D1002C5C2328D035CBD82DA495B1F763E74B9A59E4F81BD24C3B8096A891AA11928224590E4002420C11193B1F1240F0A824C98108C638C830828C218828D18808053213B6A8C5018F6642E155134B8A1E085AAEB72AF31CC3E5967F14387028EF36EBE640B4111157770264421C22D3F844B6D5F97503019B380B86075CAA52490BA40970403CA9F192EA9FA927642E0D9F96B700D01C383FFFDB506C964730A16A3D194B8E917DCA6BA9C810F8E3CCFE629F8F7305FE25EF7BA32C01B7A8DD6480CDBE02F37F78D5F15F8CF771C15A31485BD792597ECF67982703CAF7EE01B33105BC41FD8F06DF91FDC93353F769AC79A1E883880486593C065C800A93339105B778D8AC01A17282358F89FA1C4406F540DA3679C45380056975A1780B935525916C2AF11207E38999FC2686799A0AC3E7F6D77746BF0B4D5F6F81219313187F2CC138896BD08EFCA3A69748EDBE00F413873A235129C1A788E77A133E54C025A26EFCB1046B873DA4BB23DE7E767CF7F4D73B22532CA2224CD0BF0F87EBA2E19E211A6EE5DA5B5D7A6F325DE7172385A42E7FFA735F447D02C03DD43C','');
INSERT INTO "documents" VALUES(2,X'28B52FFD64080BDD1000824D261F6069D40108CF36BD9E93BD72E24D0C9E86FC892C217BA74C682B3C04014245AC61B3CFB3705DF956FE7FE6565E57E6B1D4CD3091C249D0FCD9EDB13DF691C2499CDB4B030102E73FCF72300CC67B9A5C12D4440EBFD03CB960BC4EB8090C4995A369352589E22637216FADAF88C610ADCAF17427E4CA9041816A9E03685934008BD7080A7CCD32760B6965ECFDD8F992661639FE8634D30F8096A891AA11928224590E4002420C1199421F1240E0B024C98108C638C830828C218828D1880C4533618B5A1C8F6642E155130B881E1C5AFA302DF34C1417947FE63A702AEF26CBFA43B4111157779272421C22D3F84436DAF9750301DB3A0B86075CAA52490B241200407BA9AD49F578EA4932972648AB5B006F0E5C3FFFDFA19096473AE1B6BE154BFE917DCA8B52040CFCBD669FC75E06D5092C49BEF64659026E51BB6F8065DF6DF77FF26AE71FE7BD6EA1A6981F886BDC2C7FE533CC9381E13BF780C59802DEA0FE47837F6467F15CD67DDA6FDE28FA30228161168F0117A0C2F64C7DC11D0F116BA0A836B04E60A226A7914110906D1B39E231C0A2B4BA40BC05C9AA4924F94ABCD6C1786226BF8961D586C3F0BBF97582D9EF82D4F75B60CAE616881F4B186BE220DA2327A8B1256ABB2FF0FE24A6CEE6A844F189C4B3B909B02AFE12091ABF3AC172603FE94E8AB7178E373EFD7247E48B45248709FAF7E1703D1A6E18A2E356AEBDD5A5F726D3677E3152C8D4C54F25EE8B604F07B3C988','');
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
    mail_count BIGINT NOT NULL
);
INSERT INTO "job_rows" VALUES(1,1,1,4076384400000000,1,'',1,5,1,1,'','',101,'zq101x','zq101x@example.com','2099-03-05T09:00:00Z','USD','{"id":"gid://shopify/SubscriptionLine/c1","title":"item-c","variantTitle":null,"sku":"SKU-7001","variantId":7001,"quantity":1}','','34.87 1.00 0.00 35.87 35.87','29.12 1.00 0.00 30.12 30.12','','01a2ac2a-fda6-7f77-92e7-f8a56175d5cf',1);
INSERT INTO "job_rows" VALUES(2,1,2,4076384400000000,1,'',1,5,1,1,'','',102,'zq102x','zq102x@example.com','2099-03-05T09:00:00Z','USD','{"id":"gid://shopify/SubscriptionLine/c2","title":"item-c","variantTitle":null,"sku":"SKU-7001","variantId":7001,"quantity":1}','','34.87 1.00 0.00 35.87 35.87','29.12 1.00 0.00 30.12 30.12','','01a2ac2a-fdf6-72de-bbd9-bfa9b4ee129e',1);
CREATE TABLE job_takings (
    job_id BIGINT NOT NULL,
    billing_at BIGINT NOT NULL,
    contract_id BIGINT NOT NULL,
    taken TEXT NOT NULL,
    PRIMARY KEY (job_id, billing_at, contract_id)
);
INSERT INTO "job_takings" VALUES(1,4076384400000000,1,'{"status":"active","currencyCode":"USD","cycle":1,"digestAfter":"454cfcd3b21db68f","hadDeadCode":false,"subtotalBefore":"34.87","deliveryBefore":"1.00","deliveryAfter":"1.00","lines":[{"place":2,"oneTime":false,"othersLeft":0,"byRules":"5.75","node":{"id":"gid://shopify/SubscriptionLine/c1","title":"item-c","variantTitle":null,"sku":"SKU-7001","productId":"gid://shopify/Product/700","variantId":"gid://shopify/ProductVariant/7001","sellingPlanId":null,"sellingPlanName":null,"quantity":1,"taxable":true,"requiresShipping":true,"variantImage":null,"customAttributes":[{"key":"Gift","value":"zq101x"}],"currentPrice":{"amount":"7.5","currencyCode":"USD"},"pricingPolicy":null,"discountAllocations":[{"amount":{"amount":"0.75","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/all1"}},{"amount":{"amount":"1.0","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/own1"}}],"lineDiscountedPrice":{"amount":"5.75","currencyCode":"USD"}}}],"discounts":[{"place":1,"id":"gid://shopify/SubscriptionManualDiscount/own1","title":"own1","lineIds":["gid://shopify/SubscriptionLine/c1"],"isSpent":false,"likenesses":{},"nodes":[{"id":"gid://shopify/SubscriptionManualDiscount/own1","title":"own1","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,"value":{"amount":{"amount":"1.0","currencyCode":"USD"},"appliesOnEachItem":false},"entitledLines":{"all":false,"lines":{"pageInfo":{"hasNextPage":false},"nodes":[{"id":"gid://shopify/SubscriptionLine/c1"}]}}}]}]}');
INSERT INTO "job_takings" VALUES(1,4076384400000000,2,'{"status":"active","currencyCode":"USD","cycle":1,"digestAfter":"53f9ef14e92a519a","hadDeadCode":false,"subtotalBefore":"34.87","deliveryBefore":"1.00","deliveryAfter":"1.00","lines":[{"place":2,"oneTime":false,"othersLeft":0,"byRules":"5.75","node":{"id":"gid://shopify/SubscriptionLine/c2","title":"item-c","variantTitle":null,"sku":"SKU-7001","productId":"gid://shopify/Product/700","variantId":"gid://shopify/ProductVariant/7001","sellingPlanId":null,"sellingPlanName":null,"quantity":1,"taxable":true,"requiresShipping":true,"variantImage":null,"customAttributes":[{"key":"Gift","value":"zq102x"}],"currentPrice":{"amount":"7.5","currencyCode":"USD"},"pricingPolicy":null,"discountAllocations":[{"amount":{"amount":"0.75","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/all2"}},{"amount":{"amount":"1.0","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/own2"}}],"lineDiscountedPrice":{"amount":"5.75","currencyCode":"USD"}}}],"discounts":[{"place":1,"id":"gid://shopify/SubscriptionManualDiscount/own2","title":"own2","lineIds":["gid://shopify/SubscriptionLine/c2"],"isSpent":false,"likenesses":{},"nodes":[{"id":"gid://shopify/SubscriptionManualDiscount/own2","title":"own2","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,"value":{"amount":{"amount":"1.0","currencyCode":"USD"},"appliesOnEachItem":false},"entitledLines":{"all":false,"lines":{"pageInfo":{"hasNextPage":false},"nodes":[{"id":"gid://shopify/SubscriptionLine/c2"}]}}}]}]}');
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
INSERT INTO "jobs" VALUES(1,'demo-coffee.myshopify.com','{"variantIds":[7001],"productIds":[],"skus":[],"statuses":["active","paused","failed"],"contractIdCount":0,"billingBefore":null,"lastLine":"pause","overrideRules":false,"removeDiscount":true,"oneOffs":true,"groups":false,"mail":true,"note":"note-7001"}','tester',1798184827906776,8,6,2,1798184828459491,1798184828459491,'','{"allowance":0,"startsAt":0,"search":3,"major":0,"minor":0,"pacedSince":1798184828459421,"pacedRows":0,"failures":0,"actor":"tester","clientIp":"127.0.0.1","problemCode":"","problem":"","hasRowInHand":false,"hasLeftGroups":false,"isEstimate":false,"isFinal":false}','{"counts":[2,0,2,0,0,0,2,0,2],"expected":[0,2,0,0,0,0,0],"actual":[0,2,0,0,0,0,0],"codes":{"expected":{},"actual":{}},"titles":["item-c"],"warnings":["The preview comes from the mirror of the shop. A contract that no sync or webhook has brought there is left out."],"variantIds":[7001],"money":{"USD":["71.74","60.24","0","71.74","60.24","0","0","0","0"]}}');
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
INSERT INTO "outbox" VALUES(1,'demo-coffee.myshopify.com','127.0.0.1:44473#cd0aa607ca94',1,'pending',1798184834177177,'',1,1798184828362864,1798444028362864,0,'Couldn''t connect to server','subscription.updated','msg_01a2ac2a-fdca-79e6-a2a5-ccd021dc8b85','','','==	1798184828000000	1	0	0	=	=	=	','1	active	USD	0	0	1	1	1767225600000000	1798184828000000	4076384400000000	101	zq101x	zq101x	zq101x@example.com	{"amount":"1.0","currencyCode":"USD"}	"2026-12-25T07:47:08Z"	"pageInfo":{"hasNextPage":false,"hasPreviousPage":false,"startCursor":"first","endCursor":"last"},	"pageInfo":{"hasNextPage":false,"hasPreviousPage":false,"startCursor":"first","endCursor":"last"},	"revisionId":"1007","status":"ACTIVE","createdAt":"2026-01-01T00:00:00Z","nextBillingDate":"2099-03-05T09:00:00Z","lastPaymentStatus":null,"currencyCode":"USD","note":"zq101x","customAttributes":[],"billingPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[],"minCycles":null,"maxCycles":null},"deliveryPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[]},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping","address":{"name":null,"firstName":null,"lastName":null,"company":null,"address1":null,"address2":null,"city":null,"province":null,"provinceCode":null,"zip":null,"country":null,"countryCode":null,"phone":null},"shippingOption":{"code":"Standard","title":"Standard"}},"customer":{"id":"gid://shopify/Customer/101","displayName":"zq101x","firstName":"zq101x","lastName":null,"email":"zq101x@example.com","phone":null},"customerPaymentMethod":null,"originOrder":null,"billingAttempts":{"nodes":[],"pageInfo":{"hasNextPage":false}},		month	1	1		2099-03-05T09:00:00Z	2	1	gid://shopify/SubscriptionLine/a1	item-a		1	20	"discountAllocations":[{"amount":{"amount":"2.0","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/all1"}}],"lineDiscountedPrice":{"amount":"18.0","currencyCode":"USD"}	"title":"item-a","variantTitle":null,"sku":"SKU-8001","productId":"gid://shopify/Product/800","variantId":"gid://shopify/ProductVariant/8001","sellingPlanId":null,"sellingPlanName":null,"quantity":1,"taxable":true,"requiresShipping":true,"variantImage":null,"customAttributes":[{"key":"Gift","value":"zq101x"}],"currentPrice":{"amount":"20.0","currencyCode":"USD"},"pricingPolicy":null,	SKU-8001	800	8001	0	1	18	1	0	2	1	Gift	zq101x	gid://shopify/SubscriptionLine/b1	item-b		1	12.35	"discountAllocations":[{"amount":{"amount":"1.23","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/all1"}}],"lineDiscountedPrice":{"amount":"11.12","currencyCode":"USD"}	"title":"item-b","variantTitle":null,"sku":"SKU-8002","productId":"gid://shopify/Product/800","variantId":"gid://shopify/ProductVariant/8002","sellingPlanId":null,"sellingPlanName":null,"quantity":1,"taxable":true,"requiresShipping":true,"variantImage":null,"customAttributes":[{"key":"Gift","value":"zq101x"}],"currentPrice":{"amount":"12.35","currencyCode":"USD"},"pricingPolicy":null,	SKU-8002	800	8002	0	1	11.12	1	0	1.23	1	Gift	zq101x	gid://shopify/SubscriptionManualDiscount/all1	all1	0	1	0	10	0	0	1	{"percentage":10}		"all":true,	"pageInfo":{"hasNextPage":false},	"title":"all1","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,	0	');
INSERT INTO "outbox" VALUES(2,'demo-coffee.myshopify.com','mail',1,'pending',1798184833774543,'',1,1798184828362864,1798444028362864,0,'cannot write to the Maildir: Not a directory','mail.removed','msg_01a2ac2a-fdca-717e-b887-29ee5816341a','01a2ac2a-fda6-7f77-92e7-f8a56175d5cf','{"shopName":"Demo","note":"note-7001","lines":[["item-c","",1]]}','==	1798184828000000	1	0	0	=	=	=	','1	active	USD	0	0	1	1	1767225600000000	1798184828000000	4076384400000000	101	zq101x	zq101x	zq101x@example.com	{"amount":"1.0","currencyCode":"USD"}	"2026-12-25T07:47:08Z"	"pageInfo":{"hasNextPage":false,"hasPreviousPage":false,"startCursor":"first","endCursor":"last"},	"pageInfo":{"hasNextPage":false,"hasPreviousPage":false,"startCursor":"first","endCursor":"last"},	"revisionId":"1007","status":"ACTIVE","createdAt":"2026-01-01T00:00:00Z","nextBillingDate":"2099-03-05T09:00:00Z","lastPaymentStatus":null,"currencyCode":"USD","note":"zq101x","customAttributes":[],"billingPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[],"minCycles":null,"maxCycles":null},"deliveryPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[]},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping","address":{"name":null,"firstName":null,"lastName":null,"company":null,"address1":null,"address2":null,"city":null,"province":null,"provinceCode":null,"zip":null,"country":null,"countryCode":null,"phone":null},"shippingOption":{"code":"Standard","title":"Standard"}},"customer":{"id":"gid://shopify/Customer/101","displayName":"zq101x","firstName":"zq101x","lastName":null,"email":"zq101x@example.com","phone":null},"customerPaymentMethod":null,"originOrder":null,"billingAttempts":{"nodes":[],"pageInfo":{"hasNextPage":false}},		month	1	1		2099-03-05T09:00:00Z	2	1	gid://shopify/SubscriptionLine/a1	item-a		1	20	"discountAllocations":[{"amount":{"amount":"2.0","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/all1"}}],"lineDiscountedPrice":{"amount":"18.0","currencyCode":"USD"}	"title":"item-a","variantTitle":null,"sku":"SKU-8001","productId":"gid://shopify/Product/800","variantId":"gid://shopify/ProductVariant/8001","sellingPlanId":null,"sellingPlanName":null,"quantity":1,"taxable":true,"requiresShipping":true,"variantImage":null,"customAttributes":[{"key":"Gift","value":"zq101x"}],"currentPrice":{"amount":"20.0","currencyCode":"USD"},"pricingPolicy":null,	SKU-8001	800	8001	0	1	18	1	0	2	1	Gift	zq101x	gid://shopify/SubscriptionLine/b1	item-b		1	12.35	"discountAllocations":[{"amount":{"amount":"1.23","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/all1"}}],"lineDiscountedPrice":{"amount":"11.12","currencyCode":"USD"}	"title":"item-b","variantTitle":null,"sku":"SKU-8002","productId":"gid://shopify/Product/800","variantId":"gid://shopify/ProductVariant/8002","sellingPlanId":null,"sellingPlanName":null,"quantity":1,"taxable":true,"requiresShipping":true,"variantImage":null,"customAttributes":[{"key":"Gift","value":"zq101x"}],"currentPrice":{"amount":"12.35","currencyCode":"USD"},"pricingPolicy":null,	SKU-8002	800	8002	0	1	11.12	1	0	1.23	1	Gift	zq101x	gid://shopify/SubscriptionManualDiscount/all1	all1	0	1	0	10	0	0	1	{"percentage":10}		"all":true,	"pageInfo":{"hasNextPage":false},	"title":"all1","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,	0	');
INSERT INTO "outbox" VALUES(3,'demo-coffee.myshopify.com','shopify',1,'delivered',1798185188370544,'',1,1798184828362864,1798444028362864,1798184828385221,'','shopify.refresh-shipping','msg_01a2ac2a-fdca-7db8-b202-26cfe82242dd','01a2ac2a-fda6-7f77-92e7-f8a56175d5cf','','','');
INSERT INTO "outbox" VALUES(4,'demo-coffee.myshopify.com','127.0.0.1:44473#cd0aa607ca94',2,'pending',1798184834073356,'',1,1798184828419466,1798444028419466,0,'Couldn''t connect to server','subscription.updated','msg_01a2ac2a-fe03-79f6-b880-e0db464013cc','','','==	1798184828000000	1	0	0	=	=	=	','2	active	USD	0	0	1	1	1767225600000000	1798184828000000	4076384400000000	102	zq102x	zq102x	zq102x@example.com	{"amount":"1.0","currencyCode":"USD"}	"2026-12-25T07:47:08Z"	"pageInfo":{"hasNextPage":false,"hasPreviousPage":false,"startCursor":"first","endCursor":"last"},	"pageInfo":{"hasNextPage":false,"hasPreviousPage":false,"startCursor":"first","endCursor":"last"},	"revisionId":"1007","status":"ACTIVE","createdAt":"2026-01-01T00:00:00Z","nextBillingDate":"2099-03-05T09:00:00Z","lastPaymentStatus":null,"currencyCode":"USD","note":"zq102x","customAttributes":[],"billingPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[],"minCycles":null,"maxCycles":null},"deliveryPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[]},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping","address":{"name":null,"firstName":null,"lastName":null,"company":null,"address1":null,"address2":null,"city":null,"province":null,"provinceCode":null,"zip":null,"country":null,"countryCode":null,"phone":null},"shippingOption":{"code":"Standard","title":"Standard"}},"customer":{"id":"gid://shopify/Customer/102","displayName":"zq102x","firstName":"zq102x","lastName":null,"email":"zq102x@example.com","phone":null},"customerPaymentMethod":null,"originOrder":null,"billingAttempts":{"nodes":[],"pageInfo":{"hasNextPage":false}},		month	1	1		2099-03-05T09:00:00Z	2	1	gid://shopify/SubscriptionLine/a2	item-a		1	20	"discountAllocations":[{"amount":{"amount":"2.0","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/all2"}}],"lineDiscountedPrice":{"amount":"18.0","currencyCode":"USD"}	"title":"item-a","variantTitle":null,"sku":"SKU-8001","productId":"gid://shopify/Product/800","variantId":"gid://shopify/ProductVariant/8001","sellingPlanId":null,"sellingPlanName":null,"quantity":1,"taxable":true,"requiresShipping":true,"variantImage":null,"customAttributes":[{"key":"Gift","value":"zq102x"}],"currentPrice":{"amount":"20.0","currencyCode":"USD"},"pricingPolicy":null,	SKU-8001	800	8001	0	1	18	1	0	2	1	Gift	zq102x	gid://shopify/SubscriptionLine/b2	item-b		1	12.35	"discountAllocations":[{"amount":{"amount":"1.23","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/all2"}}],"lineDiscountedPrice":{"amount":"11.12","currencyCode":"USD"}	"title":"item-b","variantTitle":null,"sku":"SKU-8002","productId":"gid://shopify/Product/800","variantId":"gid://shopify/ProductVariant/8002","sellingPlanId":null,"sellingPlanName":null,"quantity":1,"taxable":true,"requiresShipping":true,"variantImage":null,"customAttributes":[{"key":"Gift","value":"zq102x"}],"currentPrice":{"amount":"12.35","currencyCode":"USD"},"pricingPolicy":null,	SKU-8002	800	8002	0	1	11.12	1	0	1.23	1	Gift	zq102x	gid://shopify/SubscriptionManualDiscount/all2	all2	0	1	0	10	0	0	1	{"percentage":10}		"all":true,	"pageInfo":{"hasNextPage":false},	"title":"all2","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,	0	');
INSERT INTO "outbox" VALUES(5,'demo-coffee.myshopify.com','mail',2,'pending',1798184833122652,'',1,1798184828419466,1798444028419466,0,'cannot write to the Maildir: Not a directory','mail.removed','msg_01a2ac2a-fe03-7fc6-a334-57565028df08','01a2ac2a-fdf6-72de-bbd9-bfa9b4ee129e','{"shopName":"Demo","note":"note-7001","lines":[["item-c","",1]]}','==	1798184828000000	1	0	0	=	=	=	','2	active	USD	0	0	1	1	1767225600000000	1798184828000000	4076384400000000	102	zq102x	zq102x	zq102x@example.com	{"amount":"1.0","currencyCode":"USD"}	"2026-12-25T07:47:08Z"	"pageInfo":{"hasNextPage":false,"hasPreviousPage":false,"startCursor":"first","endCursor":"last"},	"pageInfo":{"hasNextPage":false,"hasPreviousPage":false,"startCursor":"first","endCursor":"last"},	"revisionId":"1007","status":"ACTIVE","createdAt":"2026-01-01T00:00:00Z","nextBillingDate":"2099-03-05T09:00:00Z","lastPaymentStatus":null,"currencyCode":"USD","note":"zq102x","customAttributes":[],"billingPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[],"minCycles":null,"maxCycles":null},"deliveryPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[]},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping","address":{"name":null,"firstName":null,"lastName":null,"company":null,"address1":null,"address2":null,"city":null,"province":null,"provinceCode":null,"zip":null,"country":null,"countryCode":null,"phone":null},"shippingOption":{"code":"Standard","title":"Standard"}},"customer":{"id":"gid://shopify/Customer/102","displayName":"zq102x","firstName":"zq102x","lastName":null,"email":"zq102x@example.com","phone":null},"customerPaymentMethod":null,"originOrder":null,"billingAttempts":{"nodes":[],"pageInfo":{"hasNextPage":false}},		month	1	1		2099-03-05T09:00:00Z	2	1	gid://shopify/SubscriptionLine/a2	item-a		1	20	"discountAllocations":[{"amount":{"amount":"2.0","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/all2"}}],"lineDiscountedPrice":{"amount":"18.0","currencyCode":"USD"}	"title":"item-a","variantTitle":null,"sku":"SKU-8001","productId":"gid://shopify/Product/800","variantId":"gid://shopify/ProductVariant/8001","sellingPlanId":null,"sellingPlanName":null,"quantity":1,"taxable":true,"requiresShipping":true,"variantImage":null,"customAttributes":[{"key":"Gift","value":"zq102x"}],"currentPrice":{"amount":"20.0","currencyCode":"USD"},"pricingPolicy":null,	SKU-8001	800	8001	0	1	18	1	0	2	1	Gift	zq102x	gid://shopify/SubscriptionLine/b2	item-b		1	12.35	"discountAllocations":[{"amount":{"amount":"1.23","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/all2"}}],"lineDiscountedPrice":{"amount":"11.12","currencyCode":"USD"}	"title":"item-b","variantTitle":null,"sku":"SKU-8002","productId":"gid://shopify/Product/800","variantId":"gid://shopify/ProductVariant/8002","sellingPlanId":null,"sellingPlanName":null,"quantity":1,"taxable":true,"requiresShipping":true,"variantImage":null,"customAttributes":[{"key":"Gift","value":"zq102x"}],"currentPrice":{"amount":"12.35","currencyCode":"USD"},"pricingPolicy":null,	SKU-8002	800	8002	0	1	11.12	1	0	1.23	1	Gift	zq102x	gid://shopify/SubscriptionManualDiscount/all2	all2	0	1	0	10	0	0	1	{"percentage":10}		"all":true,	"pageInfo":{"hasNextPage":false},	"title":"all2","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,	0	');
INSERT INTO "outbox" VALUES(6,'demo-coffee.myshopify.com','shopify',2,'delivered',1798185188422494,'',1,1798184828419466,1798444028419466,1798184828441474,'','shopify.refresh-shipping','msg_01a2ac2a-fe03-7b07-9105-53edd0104844','01a2ac2a-fdf6-72de-bbd9-bfa9b4ee129e','','','');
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
INSERT INTO "products" VALUES('demo-coffee.myshopify.com',373288540396734344,800,8001,'SKU-8001','item-a','','item-a

sku-8001');
INSERT INTO "products" VALUES('demo-coffee.myshopify.com',2535215372857550551,800,8002,'SKU-8002','item-b','','item-b

sku-8002');
INSERT INTO "products" VALUES('demo-coffee.myshopify.com',2776563158968597777,700,7001,'SKU-7001','item-c','','item-c

sku-7001');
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
INSERT INTO "removals" VALUES('01a2ac2a-fda6-7f77-92e7-f8a56175d5cf','demo-coffee.myshopify.com',1,1798184828363082,2,1,1,'{"revision":"00000000000000001007","taken":{"status":"active","currencyCode":"USD","cycle":1,"digestAfter":"454cfcd3b21db68f","hadDeadCode":false,"subtotalBefore":"34.87","deliveryBefore":"1.00","deliveryAfter":"1.00","lines":[{"place":2,"oneTime":false,"othersLeft":0,"byRules":"5.75","node":{"id":"gid://shopify/SubscriptionLine/c1","title":"item-c","variantTitle":null,"sku":"SKU-7001","productId":"gid://shopify/Product/700","variantId":"gid://shopify/ProductVariant/7001","sellingPlanId":null,"sellingPlanName":null,"quantity":1,"taxable":true,"requiresShipping":true,"variantImage":null,"customAttributes":[{"key":"Gift","value":"zq101x"}],"currentPrice":{"amount":"7.5","currencyCode":"USD"},"pricingPolicy":null,"discountAllocations":[{"amount":{"amount":"0.75","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/all1"}},{"amount":{"amount":"1.0","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/own1"}}],"lineDiscountedPrice":{"amount":"5.75","currencyCode":"USD"}}}],"discounts":[{"place":1,"id":"gid://shopify/SubscriptionManualDiscount/own1","title":"own1","lineIds":["gid://shopify/SubscriptionLine/c1"],"isSpent":false,"likenesses":{},"nodes":[{"id":"gid://shopify/SubscriptionManualDiscount/own1","title":"own1","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,"value":{"amount":{"amount":"1.0","currencyCode":"USD"},"appliesOnEachItem":false},"entitledLines":{"all":false,"lines":{"pageInfo":{"hasNextPage":false},"nodes":[{"id":"gid://shopify/SubscriptionLine/c1"}]}}}]}]}}');
INSERT INTO "removals" VALUES('01a2ac2a-fdf6-72de-bbd9-bfa9b4ee129e','demo-coffee.myshopify.com',2,1798184828419534,2,1,1,'{"revision":"00000000000000001007","taken":{"status":"active","currencyCode":"USD","cycle":1,"digestAfter":"53f9ef14e92a519a","hadDeadCode":false,"subtotalBefore":"34.87","deliveryBefore":"1.00","deliveryAfter":"1.00","lines":[{"place":2,"oneTime":false,"othersLeft":0,"byRules":"5.75","node":{"id":"gid://shopify/SubscriptionLine/c2","title":"item-c","variantTitle":null,"sku":"SKU-7001","productId":"gid://shopify/Product/700","variantId":"gid://shopify/ProductVariant/7001","sellingPlanId":null,"sellingPlanName":null,"quantity":1,"taxable":true,"requiresShipping":true,"variantImage":null,"customAttributes":[{"key":"Gift","value":"zq102x"}],"currentPrice":{"amount":"7.5","currencyCode":"USD"},"pricingPolicy":null,"discountAllocations":[{"amount":{"amount":"0.75","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/all2"}},{"amount":{"amount":"1.0","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/own2"}}],"lineDiscountedPrice":{"amount":"5.75","currencyCode":"USD"}}}],"discounts":[{"place":1,"id":"gid://shopify/SubscriptionManualDiscount/own2","title":"own2","lineIds":["gid://shopify/SubscriptionLine/c2"],"isSpent":false,"likenesses":{},"nodes":[{"id":"gid://shopify/SubscriptionManualDiscount/own2","title":"own2","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,"value":{"amount":{"amount":"1.0","currencyCode":"USD"},"appliesOnEachItem":false},"entitledLines":{"all":false,"lines":{"pageInfo":{"hasNextPage":false},"nodes":[{"id":"gid://shopify/SubscriptionLine/c2"}]}}}]}]}}');
CREATE TABLE shopify_syncs (
    shop TEXT NOT NULL,
    kind TEXT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (shop, kind)
);
INSERT INTO "shopify_syncs" VALUES('demo-coffee.myshopify.com','covered','{"isWhole":true,"until":1798184827752081,"endedAt":1798184827818283}');
INSERT INTO "shopify_syncs" VALUES('demo-coffee.myshopify.com','all','{}');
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
INSERT INTO "shopify_turns" VALUES('demo-coffee.myshopify.com',1,'01a2ac2a-feec-7cb7-8d95-3263182296b5 ',1798184898687899,'{"actor":"tester","clientIp":"127.0.0.1","key":null,"fingerprint":null,"sentAt":1798184828687809,"job":{"id":1,"mails":true,"note":null,"lines":null,"totalsBefore":"29.12 1.00 0.00 30.12 30.12"},"kind":"restore","removalId":"01a2ac2a-fda6-7f77-92e7-f8a56175d5cf","mailCount":1,"revision":"00000000000000001007","shippingBasis":0,"back":[{"variantId":7001,"count":1},{"title":"own1","count":1}]}');
CREATE TABLE shops (
    domain TEXT NOT NULL PRIMARY KEY,
    rules TEXT NOT NULL,
    rules_stamp TEXT NOT NULL
, pricing_epoch BIGINT NOT NULL DEFAULT 0, has_pruned_activity BIGINT NOT NULL DEFAULT 0);
INSERT INTO "shops" VALUES('demo-coffee.myshopify.com','{"settings":{"name":"Demo"}}','9aa2af04016ee1b9b0b5faa1fe239f679d8678e410cb82bb5915e7a83cf7a41e',0,0);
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
    body BLOB NOT NULL
);
CREATE TABLE subremove_schema (version BIGINT NOT NULL);
INSERT INTO "subremove_schema" VALUES(2);
CREATE TABLE term_items (term TEXT NOT NULL, item TEXT NOT NULL);
INSERT INTO "term_items" VALUES('p800','ip+OJvcHPdWqZ');
INSERT INTO "term_items" VALUES('v8001','ip+OJvcHPdWqZ');
INSERT INTO "term_items" VALUES('ssku-8001','ip+OJvcHPdWqZ');
INSERT INTO "term_items" VALUES('p800','iw/9QFtRlGMrN');
INSERT INTO "term_items" VALUES('v8002','iw/9QFtRlGMrN');
INSERT INTO "term_items" VALUES('ssku-8002','iw/9QFtRlGMrN');
INSERT INTO "term_items" VALUES('p700','i6GtCUWO+0g1t');
INSERT INTO "term_items" VALUES('v7001','i6GtCUWO+0g1t');
INSERT INTO "term_items" VALUES('ssku-7001','i6GtCUWO+0g1t');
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
CREATE INDEX contracts_by_status ON contracts (shop, status, id);
CREATE INDEX contracts_by_creation ON contracts (shop, created_at);
CREATE INDEX contracts_by_next_billing ON contracts (shop, next_billing_at);
CREATE INDEX term_items_by_term ON term_items (term, item);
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
