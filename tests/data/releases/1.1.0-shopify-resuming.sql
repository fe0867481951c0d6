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
INSERT INTO "activity" VALUES(1,'demo-coffee.myshopify.com','SHOP',0,'BULK_REMOVAL_STARTED',1798184833652272,'tester','127.0.0.1','{"bulkRemovalId":1}');
INSERT INTO "activity" VALUES(2,'demo-coffee.myshopify.com','SUBSCRIPTION_CONTRACT_DETAILS',1,'CONTRACT_PAUSED',1798184833872798,'tester','127.0.0.1','{"bulkRemovalId":1,"mail":"QUEUED","lines":[{"id":"gid://shopify/SubscriptionLine/c1","title":"item-c","variantTitle":null,"sku":"SKU-7001","variantId":7001,"quantity":1}]}');
INSERT INTO "activity" VALUES(3,'demo-coffee.myshopify.com','SUBSCRIPTION_CONTRACT_DETAILS',2,'CONTRACT_PAUSED',1798184833887899,'tester','127.0.0.1','{"bulkRemovalId":1,"mail":"QUEUED","lines":[{"id":"gid://shopify/SubscriptionLine/c2","title":"item-c","variantTitle":null,"sku":"SKU-7001","variantId":7001,"quantity":1}]}');
INSERT INTO "activity" VALUES(4,'demo-coffee.myshopify.com','SHOP',0,'BULK_RESTORE_STARTED',1798184833919013,'tester','127.0.0.1','{"bulkRemovalId":1}');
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
INSERT INTO "contract_terms" VALUES('i6GtCUWO+0g1t',1,1,1);
INSERT INTO "contract_terms" VALUES('i6GtCUWO+0g1t',2,1,1);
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
INSERT INTO "contracts" VALUES(1,'demo-coffee.myshopify.com',1,2,0,1798184833000000,'00000000000000001007','paused',101,'zq101x
zq101x@example.com',1767225600000000,4076384400000000,'=	1798184833000000	1	0	0	=	=	=	',0,'month',1,0);
INSERT INTO "contracts" VALUES(2,'demo-coffee.myshopify.com',2,2,0,1798184833000000,'00000000000000001007','paused',102,'zq102x
zq102x@example.com',1767225600000000,4076384400000000,'=	1798184833000000	1	0	0	=	=	=	',0,'month',1,0);
CREATE TABLE documents (pk INTEGER PRIMARY KEY, body TEXT NOT NULL, tombstones TEXT NOT NULL DEFAULT '');
INSERT INTO "documents" VALUES(1,X'28B52FFD64370A5D1100A2CD282150699C0360129871148B67174C1F5860E7E8E282B5165ADA24A96CE9CCCC18C3099D8CF70845E4E3AF63642A1D1E43FF72B92EEBCBF56E67EDEC4AE9F018D2A90804061E42111DD3643C4606E0305E2EBF957DDB28C8919EBE29EBDBE9B88FC05E60245E9E55B34A92E556B7822CEDB72BE994F4F298625790AD4351B39C9880988513B0B87FB0D0FBB57348836957B78638E44892AFE1632C61BE3770121498441F8097A8E19EC8484192B4063002420C11193B1F124010992009B10CC560147202641021C69819098402119118B50DBB5D3A0849C70D4FBC78AAECBC5BD4BE5917D710F3EECADD6309A855C01B7AE07D19C6589DBC4AC13EA2917090AD1CE28E6BF18F25D80B827CB06800B39ABE7059F740D146FE26DB09523C444249A31666822491C47E14445B058801F90BE24A01B24831F20AF0A1C1DE6D09542C1CD9E252C885BDA513B0137A13E7161455678A9ADE92E52241C90B0006080778675A59DD43645A32330081AFEB75481ADF5E7C44A0F5128507B27BE579D3F489A8F34ED1079604222F9E302E0484ADDAFA82433C5E6B945011585F64E2388B90810490DEA6699EB7B048401757B790B3AA2F92BE12EF77A0B2CC3CBFA161A35DC24075CBF5A5E77942246FB68034B8B047F4D8DDD0267EA011F2871A149175F705E84FEAD5D9964A049FB43FFB9B0051119688E0F8C75DA6807D8FEEABB99DE978573EA23A16ED27CCC2EFDCE0DA15DC67A2C1895CBF554B1323A6FDFC2A4F4153603F4AD4BE6D3F05442B8D3B','paused-by:1 ');
INSERT INTO "documents" VALUES(2,X'28B52FFD64370A5D1100D24D292150699C0360123050351ACF535835D066E7E8E202B497DDBD6552D9D299993186139D8E17130CC9C85F2304315D209E43EF72B92ED6E572B7B37676E502F11CF2762A028101976048C8341D08410C0072B85C762BFBB65191B3788A4DB16F27047D047CC1A1787156CC4A51965BDDEA61DA67376433A417870AAF1EAE4752B31C4811310D27A081FEC142D1AF5B4BD84BB79AB1A4254F947CFD1C62BE7C6FE02428308A628097A8F19E48529024AD013002420C11993A1F124010992009B10CC560147202641021C69819098622118951DBBB5D1E94A0E38627BCB8A8ECD82DEADFACF76B91B9D0CAEDB158D42AE06D3DF2BC0C5BAC4E5EE5003ED64848A8AF1C62EBA9253E26772FA4F960D10066357DE8B2F440F146FD36AB13229E2D4249512F63822422897D1444B62E8801E917C44961B20830F20AF0A121DE6D0954281DB9622994B0E0E844D009B389D21608AA98A2A773E9B24850F205C001C2011EDB5640F7159996CB0C43C0C3751D928C4F172F49D0F5128507B27BE519B3F4E9A8F346D3072D09242FDE302E0884911AFA82451E2F6B90A848584B30C13C8BC81802C8DE46681EB7B1C84317D6B788B32A1F49BE126F745099CC9A5FC8B05CCF306C8FB9DED4304F90ECCD16860E17F6881E6B1BDAC41934226750D312A9775FE0FDA4FE9D61A924F8DCF5F3DF04122AA044048FCF5C600AD8E7E88E96DB3D1DCFBA8E48C7E2FE8459F81D37B8BE82BB49F43CCF75B76AE923CF749D5FE529680AEC4789DAB7EDA72CCFE373','paused-by:1 ');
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
INSERT INTO "job_rows" VALUES(1,1,1,4076384400000000,2,'',1,5,2,2,'','',101,'zq101x','zq101x@example.com','2099-03-05T09:00:00Z','USD','{"id":"gid://shopify/SubscriptionLine/c1","title":"item-c","variantTitle":null,"sku":"SKU-7001","variantId":7001,"quantity":1}','','5.75 1.00 0.00 6.75 6.75','5.75 1.00 0.00 6.75 6.75','','01a2ac2b-1350-750d-9d23-dabe0db5f9c6',1);
INSERT INTO "job_rows" VALUES(2,1,2,4076384400000000,2,'',1,5,2,2,'','',102,'zq102x','zq102x@example.com','2099-03-05T09:00:00Z','USD','{"id":"gid://shopify/SubscriptionLine/c2","title":"item-c","variantTitle":null,"sku":"SKU-7001","variantId":7001,"quantity":1}','','5.75 1.00 0.00 6.75 6.75','5.75 1.00 0.00 6.75 6.75','','01a2ac2b-135f-75e5-b26d-00ff6cb6e6d9',1);
CREATE TABLE job_takings (
    job_id BIGINT NOT NULL,
    billing_at BIGINT NOT NULL,
    contract_id BIGINT NOT NULL,
    taken TEXT NOT NULL,
    PRIMARY KEY (job_id, billing_at, contract_id)
);
INSERT INTO "job_takings" VALUES(1,4076384400000000,1,'{"status":"active"}');
INSERT INTO "job_takings" VALUES(1,4076384400000000,2,'{"status":"active"}');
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
INSERT INTO "jobs" VALUES(1,'demo-coffee.myshopify.com','{"variantIds":[7001],"productIds":[],"skus":[],"statuses":["active","paused","failed"],"contractIdCount":0,"billingBefore":null,"lastLine":"pause","overrideRules":false,"removeDiscount":true,"oneOffs":true,"groups":false,"mail":true,"note":"note-7001"}','tester',1798184833456050,8,6,2,1798184833919088,1798184833919088,'','{"allowance":0,"startsAt":0,"search":3,"major":0,"minor":0,"pacedSince":1798184833919013,"pacedRows":0,"failures":0,"actor":"tester","clientIp":"127.0.0.1","problemCode":"","problem":"","hasRowInHand":false,"hasLeftGroups":false,"isEstimate":false,"isFinal":false}','{"counts":[2,0,2,0,0,0,2,0,2],"expected":[0,0,2,0,0,0,0],"actual":[0,0,2,0,0,0,0],"codes":{"expected":{},"actual":{}},"titles":["item-c"],"warnings":["The preview comes from the mirror of the shop. A contract that no sync or webhook has brought there is left out."],"variantIds":[7001],"money":{"USD":["0","0","13.5","0","0","13.5","0","0","0"]}}');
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
INSERT INTO "outbox" VALUES(1,'demo-coffee.myshopify.com','mail',1,'pending',1798184839020714,'',1,1798184833872798,1798444033872798,0,'cannot write to the Maildir: Not a directory','mail.paused','msg_01a2ac2b-1350-7367-b81c-e1c1d225012a','01a2ac2b-1350-750d-9d23-dabe0db5f9c6','{"shopName":"Demo","note":"note-7001","lines":[["item-c","",1]]}','=	1798184833000000	1	0	0	=	=	=	','1	paused	USD	0	0	1	1	1767225600000000	1798184833000000	4076384400000000	101	zq101x	zq101x	zq101x@example.com	{"amount":"1.0","currencyCode":"USD"}	"2026-12-25T07:47:13Z"	"pageInfo":{"hasNextPage":false,"hasPreviousPage":false,"startCursor":"first","endCursor":"last"},	"pageInfo":{"hasNextPage":false,"hasPreviousPage":false,"startCursor":"first","endCursor":"last"},	"revisionId":"1007","status":"PAUSED","createdAt":"2026-01-01T00:00:00Z","nextBillingDate":"2099-03-05T09:00:00Z","lastPaymentStatus":null,"currencyCode":"USD","note":"zq101x","customAttributes":[],"billingPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[],"minCycles":null,"maxCycles":null},"deliveryPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[]},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping","address":{"name":null,"firstName":null,"lastName":null,"company":null,"address1":null,"address2":null,"city":null,"province":null,"provinceCode":null,"zip":null,"country":null,"countryCode":null,"phone":null},"shippingOption":{"code":"Standard","title":"Standard"}},"customer":{"id":"gid://shopify/Customer/101","displayName":"zq101x","firstName":"zq101x","lastName":null,"email":"zq101x@example.com","phone":null},"customerPaymentMethod":null,"originOrder":null,"billingAttempts":{"nodes":[],"pageInfo":{"hasNextPage":false}},		month	1	1		2099-03-05T09:00:00Z	1	2	gid://shopify/SubscriptionLine/c1	item-c		1	7.5	"discountAllocations":[{"amount":{"amount":"0.75","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/all1"}},{"amount":{"amount":"1.0","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/own1"}}],"lineDiscountedPrice":{"amount":"5.75","currencyCode":"USD"}	"title":"item-c","variantTitle":null,"sku":"SKU-7001","productId":"gid://shopify/Product/700","variantId":"gid://shopify/ProductVariant/7001","sellingPlanId":null,"sellingPlanName":null,"quantity":1,"taxable":true,"requiresShipping":true,"variantImage":null,"customAttributes":[{"key":"Gift","value":"zq101x"}],"currentPrice":{"amount":"7.5","currencyCode":"USD"},"pricingPolicy":null,	SKU-7001	700	7001	0	1	5.75	2	0	0.75	1	1	1	Gift	zq101x	gid://shopify/SubscriptionManualDiscount/all1	all1	0	1	0	10	0	0	1	{"percentage":10}		"all":true,	"pageInfo":{"hasNextPage":false},	"title":"all1","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,	0	gid://shopify/SubscriptionManualDiscount/own1	own1	0	0	0	1	0	0	0	{"amount":{"amount":"1.0","currencyCode":"USD"},"appliesOnEachItem":false}		"all":false,	"pageInfo":{"hasNextPage":false},	"title":"own1","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,	1	0	{"id":"gid://shopify/SubscriptionLine/c1"}	');
INSERT INTO "outbox" VALUES(2,'demo-coffee.myshopify.com','127.0.0.1:44377#9259392a6575',1,'pending',1798184839548372,'',1,1798184833872798,1798444033872798,0,'Couldn''t connect to server','subscription.updated','msg_01a2ac2b-1350-7534-9664-c44b57a848b8','','','=	1798184833000000	1	0	0	=	=	=	','1	paused	USD	0	0	1	1	1767225600000000	1798184833000000	4076384400000000	101	zq101x	zq101x	zq101x@example.com	{"amount":"1.0","currencyCode":"USD"}	"2026-12-25T07:47:13Z"	"pageInfo":{"hasNextPage":false,"hasPreviousPage":false,"startCursor":"first","endCursor":"last"},	"pageInfo":{"hasNextPage":false,"hasPreviousPage":false,"startCursor":"first","endCursor":"last"},	"revisionId":"1007","status":"PAUSED","createdAt":"2026-01-01T00:00:00Z","nextBillingDate":"2099-03-05T09:00:00Z","lastPaymentStatus":null,"currencyCode":"USD","note":"zq101x","customAttributes":[],"billingPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[],"minCycles":null,"maxCycles":null},"deliveryPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[]},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping","address":{"name":null,"firstName":null,"lastName":null,"company":null,"address1":null,"address2":null,"city":null,"province":null,"provinceCode":null,"zip":null,"country":null,"countryCode":null,"phone":null},"shippingOption":{"code":"Standard","title":"Standard"}},"customer":{"id":"gid://shopify/Customer/101","displayName":"zq101x","firstName":"zq101x","lastName":null,"email":"zq101x@example.com","phone":null},"customerPaymentMethod":null,"originOrder":null,"billingAttempts":{"nodes":[],"pageInfo":{"hasNextPage":false}},		month	1	1		2099-03-05T09:00:00Z	1	2	gid://shopify/SubscriptionLine/c1	item-c		1	7.5	"discountAllocations":[{"amount":{"amount":"0.75","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/all1"}},{"amount":{"amount":"1.0","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/own1"}}],"lineDiscountedPrice":{"amount":"5.75","currencyCode":"USD"}	"title":"item-c","variantTitle":null,"sku":"SKU-7001","productId":"gid://shopify/Product/700","variantId":"gid://shopify/ProductVariant/7001","sellingPlanId":null,"sellingPlanName":null,"quantity":1,"taxable":true,"requiresShipping":true,"variantImage":null,"customAttributes":[{"key":"Gift","value":"zq101x"}],"currentPrice":{"amount":"7.5","currencyCode":"USD"},"pricingPolicy":null,	SKU-7001	700	7001	0	1	5.75	2	0	0.75	1	1	1	Gift	zq101x	gid://shopify/SubscriptionManualDiscount/all1	all1	0	1	0	10	0	0	1	{"percentage":10}		"all":true,	"pageInfo":{"hasNextPage":false},	"title":"all1","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,	0	gid://shopify/SubscriptionManualDiscount/own1	own1	0	0	0	1	0	0	0	{"amount":{"amount":"1.0","currencyCode":"USD"},"appliesOnEachItem":false}		"all":false,	"pageInfo":{"hasNextPage":false},	"title":"own1","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,	1	0	{"id":"gid://shopify/SubscriptionLine/c1"}	');
INSERT INTO "outbox" VALUES(3,'demo-coffee.myshopify.com','mail',2,'pending',1798184839570942,'',1,1798184833887899,1798444033887899,0,'cannot write to the Maildir: Not a directory','mail.paused','msg_01a2ac2b-135f-708c-8161-dbc3b7690ec6','01a2ac2b-135f-75e5-b26d-00ff6cb6e6d9','{"shopName":"Demo","note":"note-7001","lines":[["item-c","",1]]}','=	1798184833000000	1	0	0	=	=	=	','2	paused	USD	0	0	1	1	1767225600000000	1798184833000000	4076384400000000	102	zq102x	zq102x	zq102x@example.com	{"amount":"1.0","currencyCode":"USD"}	"2026-12-25T07:47:13Z"	"pageInfo":{"hasNextPage":false,"hasPreviousPage":false,"startCursor":"first","endCursor":"last"},	"pageInfo":{"hasNextPage":false,"hasPreviousPage":false,"startCursor":"first","endCursor":"last"},	"revisionId":"1007","status":"PAUSED","createdAt":"2026-01-01T00:00:00Z","nextBillingDate":"2099-03-05T09:00:00Z","lastPaymentStatus":null,"currencyCode":"USD","note":"zq102x","customAttributes":[],"billingPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[],"minCycles":null,"maxCycles":null},"deliveryPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[]},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping","address":{"name":null,"firstName":null,"lastName":null,"company":null,"address1":null,"address2":null,"city":null,"province":null,"provinceCode":null,"zip":null,"country":null,"countryCode":null,"phone":null},"shippingOption":{"code":"Standard","title":"Standard"}},"customer":{"id":"gid://shopify/Customer/102","displayName":"zq102x","firstName":"zq102x","lastName":null,"email":"zq102x@example.com","phone":null},"customerPaymentMethod":null,"originOrder":null,"billingAttempts":{"nodes":[],"pageInfo":{"hasNextPage":false}},		month	1	1		2099-03-05T09:00:00Z	1	2	gid://shopify/SubscriptionLine/c2	item-c		1	7.5	"discountAllocations":[{"amount":{"amount":"0.75","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/all2"}},{"amount":{"amount":"1.0","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/own2"}}],"lineDiscountedPrice":{"amount":"5.75","currencyCode":"USD"}	"title":"item-c","variantTitle":null,"sku":"SKU-7001","productId":"gid://shopify/Product/700","variantId":"gid://shopify/ProductVariant/7001","sellingPlanId":null,"sellingPlanName":null,"quantity":1,"taxable":true,"requiresShipping":true,"variantImage":null,"customAttributes":[{"key":"Gift","value":"zq102x"}],"currentPrice":{"amount":"7.5","currencyCode":"USD"},"pricingPolicy":null,	SKU-7001	700	7001	0	1	5.75	2	0	0.75	1	1	1	Gift	zq102x	gid://shopify/SubscriptionManualDiscount/all2	all2	0	1	0	10	0	0	1	{"percentage":10}		"all":true,	"pageInfo":{"hasNextPage":false},	"title":"all2","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,	0	gid://shopify/SubscriptionManualDiscount/own2	own2	0	0	0	1	0	0	0	{"amount":{"amount":"1.0","currencyCode":"USD"},"appliesOnEachItem":false}		"all":false,	"pageInfo":{"hasNextPage":false},	"title":"own2","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,	1	0	{"id":"gid://shopify/SubscriptionLine/c2"}	');
INSERT INTO "outbox" VALUES(4,'demo-coffee.myshopify.com','127.0.0.1:44377#9259392a6575',2,'pending',1798184839064462,'',1,1798184833887899,1798444033887899,0,'Couldn''t connect to server','subscription.updated','msg_01a2ac2b-135f-77c8-aae0-f999dc1f7448','','','=	1798184833000000	1	0	0	=	=	=	','2	paused	USD	0	0	1	1	1767225600000000	1798184833000000	4076384400000000	102	zq102x	zq102x	zq102x@example.com	{"amount":"1.0","currencyCode":"USD"}	"2026-12-25T07:47:13Z"	"pageInfo":{"hasNextPage":false,"hasPreviousPage":false,"startCursor":"first","endCursor":"last"},	"pageInfo":{"hasNextPage":false,"hasPreviousPage":false,"startCursor":"first","endCursor":"last"},	"revisionId":"1007","status":"PAUSED","createdAt":"2026-01-01T00:00:00Z","nextBillingDate":"2099-03-05T09:00:00Z","lastPaymentStatus":null,"currencyCode":"USD","note":"zq102x","customAttributes":[],"billingPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[],"minCycles":null,"maxCycles":null},"deliveryPolicy":{"interval":"MONTH","intervalCount":1,"anchors":[]},"deliveryMethod":{"__typename":"SubscriptionDeliveryMethodShipping","address":{"name":null,"firstName":null,"lastName":null,"company":null,"address1":null,"address2":null,"city":null,"province":null,"provinceCode":null,"zip":null,"country":null,"countryCode":null,"phone":null},"shippingOption":{"code":"Standard","title":"Standard"}},"customer":{"id":"gid://shopify/Customer/102","displayName":"zq102x","firstName":"zq102x","lastName":null,"email":"zq102x@example.com","phone":null},"customerPaymentMethod":null,"originOrder":null,"billingAttempts":{"nodes":[],"pageInfo":{"hasNextPage":false}},		month	1	1		2099-03-05T09:00:00Z	1	2	gid://shopify/SubscriptionLine/c2	item-c		1	7.5	"discountAllocations":[{"amount":{"amount":"0.75","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/all2"}},{"amount":{"amount":"1.0","currencyCode":"USD"},"discount":{"__typename":"SubscriptionManualDiscount","id":"gid://shopify/SubscriptionManualDiscount/own2"}}],"lineDiscountedPrice":{"amount":"5.75","currencyCode":"USD"}	"title":"item-c","variantTitle":null,"sku":"SKU-7001","productId":"gid://shopify/Product/700","variantId":"gid://shopify/ProductVariant/7001","sellingPlanId":null,"sellingPlanName":null,"quantity":1,"taxable":true,"requiresShipping":true,"variantImage":null,"customAttributes":[{"key":"Gift","value":"zq102x"}],"currentPrice":{"amount":"7.5","currencyCode":"USD"},"pricingPolicy":null,	SKU-7001	700	7001	0	1	5.75	2	0	0.75	1	1	1	Gift	zq102x	gid://shopify/SubscriptionManualDiscount/all2	all2	0	1	0	10	0	0	1	{"percentage":10}		"all":true,	"pageInfo":{"hasNextPage":false},	"title":"all2","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,	0	gid://shopify/SubscriptionManualDiscount/own2	own2	0	0	0	1	0	0	0	{"amount":{"amount":"1.0","currencyCode":"USD"},"appliesOnEachItem":false}		"all":false,	"pageInfo":{"hasNextPage":false},	"title":"own2","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,	1	0	{"id":"gid://shopify/SubscriptionLine/c2"}	');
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
INSERT INTO "shopify_syncs" VALUES('demo-coffee.myshopify.com','covered','{"isWhole":true,"until":1798184833357897,"endedAt":1798184833396655}');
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
INSERT INTO "shopify_turns" VALUES('demo-coffee.myshopify.com',1,'01a2ac2b-142e-7094-ac70-4ec5538468bd ',1798184904098471,'{"actor":"tester","clientIp":"127.0.0.1","key":null,"fingerprint":null,"sentAt":1798184834098411,"job":{"id":1,"mails":true,"note":null,"lines":null,"totalsBefore":"5.75 1.00 0.00 6.75 6.75"},"kind":"status","revision":"00000000000000001007","taken":null}');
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
