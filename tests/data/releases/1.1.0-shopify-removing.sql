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
INSERT INTO "activity" VALUES(1,'demo-coffee.myshopify.com','SHOP',0,'BULK_REMOVAL_STARTED',1798184825029353,'tester','127.0.0.1','{"bulkRemovalId":1}');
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
INSERT INTO "contract_terms" VALUES('i6GtCUWO+0g1t',1,3,1);
INSERT INTO "contract_terms" VALUES('i6GtCUWO+0g1t',2,3,1);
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
INSERT INTO "contracts" VALUES(1,'demo-coffee.myshopify.com',1,1,0,1770282000000000,'00000000000000001000','active',101,'zq101x
zq101x@example.com',1767225600000000,4076384400000000,'===	1770282000000000	1	0	0	=	=	=	=	=	',0,'month',1,0);
INSERT INTO "contracts" VALUES(2,'demo-coffee.myshopify.com',2,1,0,1770282000000000,'00000000000000001000','active',102,'zq102x
zq102x@example.com',1767225600000000,4076384400000000,'===	1770282000000000	1	0	0	=	=	=	=	=	',0,'month',1,0);
CREATE TABLE documents (pk INTEGER PRIMARY KEY, body TEXT NOT NULL, tombstones TEXT NOT NULL DEFAULT '');
INSERT INTO "documents" VALUES(1,X'28B52FFD64E50F6D1400924F2B2050A9A603207344B9A06D479384151B8783B8FC95DD71A7242DAF9898316380019C28764ED38EC8A38BCD3E4F43755696A73A536C8F6ECFEEEE1CE5883C1675563BC74937DFE6FF4FDCE6743355B23B91802C18079A5F76BBD82EF69005E3B0BA1081C0C0B29FA7015894F734D9A08602C2A01B9E899C2CAE11EE022515190C0817B988796D284215BD88B9B9F1704CF118341A892240E2FA2081AED9426125E65A60BFDE3BB38CFA8F39D30E80BDA8004D24294892C6500221222264E7031260F0B02089910884408A3042082186286288888C880849456D073026E314154F861D23382F19B12E4A47989FD954FB678161058487A2C67AF0483B2B3B6D88EE639A74EAAD18C647CAD030770093AE4B2C8785D748A4807218BCFFE137EA2CFA7CD5A12CB426F4AAB32566C8D0B1D790E310EBE462B7E7C08FDEDB2B02A6F8C181BADB2F5849D006F838CF49FC85D740DE614AB6ACCCD72989CD0D1551D6DD75C123009F5329558FD2051C76496A2EA8BE7C3DED6C693C5AD804F087C369E47F3094FFF28827145B8FFC9263C8DE8ED79988E0C0A77FF6CAEC4F467503E3C9FB7B83A70490B26ADD003FBFB2F8AFF3AAE5BF95F7E10254313F2CD746567EDFCF8A490682EF3A4A873AF1C20F8A760CDE2A3B249ECDAB4F9292D7451FF0D8D07DC563880BF5C28498A20B96F330618D0E9536ACB199D099EBC8402250679B39F3746299075D686F31CEAA5424AD95783F0A062616F32B356C803F61D83EFD75B1C7DD05893E6E01504738817C2CEA1812D78634E45ED4C0447DBA2FC07D92AC336A2A69F0F9F22C6F42152A6412C11E5FEA2137EC74157BB6EE7E7A3BE1782FD3231CD102295C0E8BE4034C8470CD3BDCD68986E7DAFF56254196B6644CB3DC5A107F2BCA420FFBD6980FC1605E13','');
INSERT INTO "documents" VALUES(2,X'28B52FFD64E50F751400B28F2B2050A9A603207344B9A06D479384151B8783B8FC95DD71A7242DAF9898316380019C28774EF38EC8A38BCD3E4F43755696A73A536C8F6ECFEEEE1CE5883C1675563BC74937DFE6FF4FDCE6743355B23B91802C18079A5F76BBD82EF69005E3B0DC2E442030B0FCE7690016E53D4D36A8A18030F886672227CB6B84BB4049450603C2452E625E1B8A50452F626E6E3C1C533C068D46A20890BC3E48E06BB6505889B916D8AFF7CE2CA3FE63CEF40380BDA8004D24294892C650022122226478031260F0B82089910884408A3042082186286288888C04222415B51D3026E314154F861D23382F19B12E5007989FDB6CFB1781F905EC86222B79F0483E2B1B6DCCEEE3907446EC02E32319CFAD3BF849A72596C3C26B245240390CDE4BF01B1B167DBEEA5012DA2EBDA9DC925988F1D80B9AE388E8D4C552E7004DEF0D1C0D57FCE042DD6D57A7246883659CE724FEC26B20EF30255B1EE6EBBAC4E6860A58D62578C136000751A9AB1EA50A284C496A38A85EFC7A2AD9D23E680911801D0E2788FFCC507E964736A16FBDD44BDE25FB17AF25220C03BFFED95B667F38AA19984CBEEA0DF11250CAAAEB06C0FC6EBAFF6EAF72FED9BCD72FD8156367709D61E5AFFDAC986490F8AE897408125F7C5032C7E057D921F11CAF3E454ADE1D7D58C4C6CA154F165C200ACB31EB17BCE2E1600D0BAA5358FB32E1336791218940DA36A9C9A389252FE8A27F8B5756CD2229598997A060606231BF53C30678200CC427BC2EE8B8BBB0EBF32D88F32D91DEC74A1E57E2514880DC448D3491ADFB02EE4FBE3A63A7D2093E5B9E2B9BD0438549228EE30B3D1C841DB0B1B7D7FDD1DB598EAF4CAFCA110390C28BB0D864C0040DD773C24D4B7435D7FAB7EA09B23425633AF2D688785B690BA5EC8B183EBA889C31','');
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
INSERT INTO "job_rows" VALUES(1,1,1,4076384400000000,1,'',1,1,0,0,'','',101,'zq101x','zq101x@example.com','2099-03-05T09:00:00Z','USD','{"id":"gid://shopify/SubscriptionLine/c1","title":"item-c","variantTitle":null,"sku":"SKU-7001","variantId":7001,"quantity":1}','','34.87 1.00 0.00 35.87 35.87','29.12 1.00 0.00 30.12 30.12','','',0);
INSERT INTO "job_rows" VALUES(2,1,2,4076384400000000,1,'',1,1,0,0,'','',102,'zq102x','zq102x@example.com','2099-03-05T09:00:00Z','USD','{"id":"gid://shopify/SubscriptionLine/c2","title":"item-c","variantTitle":null,"sku":"SKU-7001","variantId":7001,"quantity":1}','','34.87 1.00 0.00 35.87 35.87','29.12 1.00 0.00 30.12 30.12','','',0);
CREATE TABLE job_takings (
    job_id BIGINT NOT NULL,
    billing_at BIGINT NOT NULL,
    contract_id BIGINT NOT NULL,
    taken TEXT NOT NULL,
    PRIMARY KEY (job_id, billing_at, contract_id)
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
INSERT INTO "jobs" VALUES(1,'demo-coffee.myshopify.com','{"variantIds":[7001],"productIds":[],"skus":[],"statuses":["active","paused","failed"],"contractIdCount":0,"billingBefore":null,"lastLine":"pause","overrideRules":false,"removeDiscount":true,"oneOffs":true,"groups":false,"mail":true,"note":"note-7001"}','tester',1798184824834842,4,3,1,1798184825029428,1798184825029428,'','{"allowance":0,"startsAt":0,"search":3,"major":0,"minor":0,"pacedSince":1798184825029353,"pacedRows":0,"failures":0,"actor":"tester","clientIp":"127.0.0.1","problemCode":"","problem":"","hasRowInHand":false,"hasLeftGroups":false,"isEstimate":false,"isFinal":false}','{"counts":[2,2,0,0,0,0,2,2,0],"expected":[0,2,0,0,0,0,0],"actual":[0,0,0,0,0,0,0],"codes":{"expected":{},"actual":{}},"titles":["item-c"],"warnings":["The preview comes from the mirror of the shop. A contract that no sync or webhook has brought there is left out."],"variantIds":[7001],"money":{"USD":["71.74","60.24","0","0","0","0","0","0","0"]}}');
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
CREATE TABLE shopify_syncs (
    shop TEXT NOT NULL,
    kind TEXT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (shop, kind)
);
INSERT INTO "shopify_syncs" VALUES('demo-coffee.myshopify.com','covered','{"isWhole":true,"until":1798184824686539,"endedAt":1798184824753926}');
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
INSERT INTO "shopify_turns" VALUES('demo-coffee.myshopify.com',1,'01a2ac2a-f17c-7008-9f7e-96f04ef3ff0f ',1798184895256153,'{"actor":"tester","clientIp":"127.0.0.1","key":null,"fingerprint":null,"sentAt":1798184825256015,"job":{"id":1,"mails":true,"note":"note-7001","lines":"{\"id\":\"gid://shopify/SubscriptionLine/c1\",\"title\":\"item-c\",\"variantTitle\":null,\"sku\":\"SKU-7001\",\"variantId\":7001,\"quantity\":1}","totalsBefore":"34.87 1.00 0.00 35.87 35.87"},"isOfDiscount":false,"lineIds":["gid://shopify/SubscriptionLine/c1"],"removalId":"01a2ac2a-f191-7b6f-b893-5e3bb630da28","removedCount":1,"results":"{\"lineId\":\"gid://shopify/SubscriptionLine/c1\",\"status\":\"REMOVED\",\"discountsRemoved\":[\"gid://shopify/SubscriptionManualDiscount/own1\"]}","letterLines":"","totalsBefore":{"subtotal":"34.87","deliveryPrice":"1.00","shippingDiscount":"0.00","total":"35.87"},"mailCount":0,"lacksTotals":false,"deliveryPriceKept":"QUOTE_PENDING","revision":"00000000000000001000","survivorId":"gid://shopify/SubscriptionLine/a1","shippingBasis":0,"taken":{"status":"active","currencyCode":"USD","cycle":1,"digestAfter":"454cfcd3b21db68f","hadDeadCode":false,"subtotalBefore":"34.87","deliveryBefore":"1.00","deliveryAfter":"1.00","lines":[{"place":2,"oneTime":false,"othersLeft":0,"byRules":"5.75","node":{"id":"gid://shopify/SubscriptionLine/c1","title":"item-c","variantTitle":null,"sku":"SKU-7001","productId":"gid://shopify/Product/700","variantId":"gid://shopify/ProductVariant/7001","sellingPlanId":null,"sellingPlanName":null,"quantity":1,"taxable":true,"requiresShipping":true,"variantImage":null,"customAttributes":[{"key":"Gift","value":"zq101x"}],"currentPrice":{"amount":"7.5","currencyCode":"USD"},"pricingPolicy":null,"discountAllocations":[{"amount":{"amount":"0.75","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/all1"}},{"amount":{"amount":"1.0","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/own1"}}],"lineDiscountedPrice":{"amount":"5.75","currencyCode":"USD"}}}],"discounts":[{"place":1,"id":"gid://shopify/SubscriptionManualDiscount/own1","title":"own1","lineIds":["gid://shopify/SubscriptionLine/c1"],"isSpent":false,"likenesses":{},"nodes":[{"id":"gid://shopify/SubscriptionManualDiscount/own1","title":"own1","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,"value":{"amount":{"amount":"1.0","currencyCode":"USD"},"appliesOnEachItem":false},"entitledLines":{"all":false,"lines":{"pageInfo":{"hasNextPage":false},"nodes":[{"id":"gid://shopify/SubscriptionLine/c1"}]}}}]}]},"steps":[{"id":"gid://shopify/SubscriptionLine/c1","likeness":"\"item-c\"\"\"\"Gift\"\"zq101x\"","twinsLeft":0,"details":"\"line\":{\"id\":\"gid://shopify/SubscriptionLine/c1\",\"title\":\"item-c\",\"variantTitle\":null,\"sku\":\"SKU-7001\",\"productId\":\"gid://shopify/Product/700\",\"variantId\":\"gid://shopify/ProductVariant/7001\",\"sellingPlanId\":null,\"sellingPlanName\":null,\"quantity\":1,\"taxable\":true,\"requiresShipping\":true,\"variantImage\":null,\"customAttributes\":[{\"key\":\"Gift\",\"value\":\"zq101x\"}],\"currentPrice\":{\"amount\":\"7.5\",\"currencyCode\":\"USD\"},\"pricingPolicy\":null,\"discountAllocations\":[{\"amount\":{\"amount\":\"0.75\",\"currencyCode\":\"USD\"},\"discount\":{\"__typename\":\"SubscriptionManualDiscount\",\"id\":\"gid://shopify/SubscriptionManualDiscount/all1\"}},{\"amount\":{\"amount\":\"1.0\",\"currencyCode\":\"USD\"},\"discount\":{\"__typename\":\"SubscriptionManualDiscount\",\"id\":\"gid://shopify/SubscriptionManualDiscount/own1\"}}],\"lineDiscountedPrice\":{\"amount\":\"5.75\",\"currencyCode\":\"USD\"}},\"discountsRemoved\":[{\"id\":\"gid://shopify/SubscriptionManualDiscount/own1\",\"title\":\"own1\",\"reason\":\"ONLY_LINE\",\"oldValue\":{\"amount\":{\"amount\":\"1.0\",\"currencyCode\":\"USD\"},\"appliesOnEachItem\":false}}],\"discountsChanged\":[],\"currencyCode\":\"USD\",\"oldDeliveryPrice\":\"1.00\",\"newDeliveryPrice\":\"1.00\",\"deliveryPriceKept\":\"QUOTE_PENDING\"","letterLine":"[\"item-c\",\"\",1]"}]}');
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
