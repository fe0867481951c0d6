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
, customer_id BIGINT NOT NULL DEFAULT 0, job_id BIGINT NOT NULL DEFAULT 0);
INSERT INTO "activity" VALUES(1,'demo-coffee.myshopify.com','SUBSCRIPTION_CONTRACT_DETAILS',1001,'ONE_OFF_REMOVED',1798226123975673,'tester','127.0.0.1','{"id":1,"shop":"demo-coffee.myshopify.com","billingAttemptId":504,"subscriptionContractId":1001,"variantId":9001,"variantHandle":"scoop","quantity":1,"price":19.99}',6001,0);
INSERT INTO "activity" VALUES(2,'demo-coffee.myshopify.com','SUBSCRIPTION_GROUP',301,'GROUP_PRODUCTS_REMOVED',1798226124264357,'tester','127.0.0.1','{"removedProductIds":[11],"removedVariantIds":[],"productTitles":["Item 11"],"variantTitles":[]}',0,0);
INSERT INTO "activity" VALUES(3,'demo-coffee.myshopify.com','SUBSCRIPTION_CONTRACT_DETAILS',1001,'LINE_ITEM_REMOVED',1798226124281945,'tester','127.0.0.1','{"removalId":"01a2aea1-1dfa-7b01-86f1-2ec66013bff0","mail":"QUEUED","line":{"id":"gid://shopify/SubscriptionLine/391ada15-580c-5baa-b16f-eeb35d9b1122","title":"Decaf","variantTitle":"Standard","sku":"SKU-600667","productId":"gid://shopify/Product/7000000600667","variantId":"gid://shopify/ProductVariant/42000000600667","sellingPlanId":"gid://shopify/SellingPlan/111111","sellingPlanName":"Every month","quantity":1,"taxable":true,"variantImage":null,"pricingPolicy":null,"customAttributes":[],"currentPrice":{"amount":"16.00","currencyCode":"USD"},"discountAllocations":[{"amount":{"amount":"8.00","currencyCode":"USD"},"discount":{"id":"gid://shopify/SubscriptionManualDiscount/996ad860-2a9a-504f-8861-aeafd0b2ae29"}}],"lineDiscountedPrice":{"amount":"8.00","currencyCode":"USD"}},"discountsRemoved":[{"id":"gid://shopify/SubscriptionManualDiscount/996ad860-2a9a-504f-8861-aeafd0b2ae29","title":"Decaf welcome","reason":"ONLY_LINE","oldValue":{"percentage":50}}],"discountsChanged":[],"currencyCode":"USD","oldDeliveryPrice":"0.00","newDeliveryPrice":"0.00","recurringTotal":{"before":"69.50","after":"61.50","currencyCode":"USD"}}',6001,0);
INSERT INTO "activity" VALUES(4,'demo-coffee.myshopify.com','SUBSCRIPTION_CONTRACT_DETAILS',1003,'LINE_ITEM_REMOVED',1798226124309230,'tester','127.0.0.1','{"removalId":"01a2aea1-1e15-71c2-b59b-0d322ee7cdc0","mail":"QUEUED","line":{"id":"gid://shopify/SubscriptionLine/d6ed313e-533a-55a6-aa06-4c00bc132812","title":"Kenya","variantTitle":"Standard","sku":"SKU-160392","productId":"gid://shopify/Product/7000000160392","variantId":"gid://shopify/ProductVariant/42000000160392","sellingPlanId":"gid://shopify/SellingPlan/111111","sellingPlanName":"Every month","quantity":2,"taxable":true,"variantImage":null,"pricingPolicy":null,"customAttributes":[{"key":"_appstle-bb-id","value":"tasting-box"}],"currentPrice":{"amount":"9.00","currencyCode":"USD"},"discountAllocations":[{"amount":{"amount":"2.70","currencyCode":"USD"},"discount":{"id":"gid://shopify/SubscriptionManualDiscount/22fe83ae-a20f-54fc-b436-cec85c94c5e8"}}],"lineDiscountedPrice":{"amount":"15.30","currencyCode":"USD"}},"discountsRemoved":[],"discountsChanged":[{"id":"gid://shopify/SubscriptionManualDiscount/22fe83ae-a20f-54fc-b436-cec85c94c5e8","title":"BUILD_A_BOX_DISCOUNT_a1","reason":"TIER_CHANGED","oldValue":{"percentage":15},"newValue":{"percentage":10}}],"currencyCode":"USD","oldDeliveryPrice":"4.95","newDeliveryPrice":"4.95","recurringTotal":{"before":"56.01","after":"42.46","currencyCode":"USD"}}',6003,0);
CREATE TABLE answers (
    shop TEXT NOT NULL,
    idempotency_key TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    status BIGINT NOT NULL,
    code TEXT NOT NULL,
    revision BIGINT NOT NULL,
    content_type TEXT NOT NULL,
    contract_id BIGINT NOT NULL,
    customer_id BIGINT NOT NULL,
    packed BLOB NOT NULL,
    CONSTRAINT answers_by_key PRIMARY KEY (shop, idempotency_key)
);
INSERT INTO "answers" VALUES('demo-coffee.myshopify.com','kept','bd048ca7f3c0f505816264abc45ef6d755b08d37b973cddfd5896262a5716cdd',1798226124283840,200,'OK',2,'',1001,6001,X'28B52FFD64ED0D851700F6D9522F7049D306FCBFABFFFF8E8CFCCD367DB255824672DBE85C028DBED1EA83DA02D1143A4CD6F6D296991A41259EFE5F08430046004600BEEDDEDBD9705B87BE96DD93EE20540A9AA568AD80CDD0D6AE5EB7644345FDD320F1070FA0991B921C82F13283CCD0789BD72D1525F9D41B44494E3CFD24D250CDDC8812E88112D2CB0421C2F484A542C6344D5BCE60FBD89E63FB6BFA32C86D19B2B96F421C3F6CED18D6AC951EE83B2C7A359C68B8C14E2C82020B0ED1E4807A00B8DE576439FD0392A76AA94EADD5E18502A3C1608002C3E160105848FF54C05ADD11CAC6E2FF4ED771DD635B08BFB6AD5D7A4356AB531B72F26A696A4E28D1883B984477635E3783DCF0792406B5D6EEA542A7142A56220ACD8F8F53208A5A9CEA2C5028F90E90E41F51820306168F9F441ECA53899EAAA5F278A0522D8AE78CACD939C8AFEDE9DE36C7C4FA94BDEDEFCB9BA1809DA8A152C990828224956C1C40024288880C650F1288A2284F711C8620668CC0102330C41862444326989A1191B66D00789D308C412B4B0111560F6101798975984A922C9AE23145FA407D330F71904CA9CBD9BF0F784216CADF8622D01B8B05EE9A4224A39B7A37EEA9677273DE204EB2636CC9A8F2B163F5EFC702887E81E38FCEFFDA158B9DBC26FF290C9547E71181DBBB29A6A291D2CF3F8DE271EBBD330A16F97DD7F9A86C9408E39364F16A3E2A85F22B625D75CCF736307415FC95BA91C9B4287200EDCAA0C60950631CEADDBB12BDBC4A20768914B5751789A0345BCA6D30FE25C2C91098B01FE42DE5F057809770D0F7B9C579F12F8D828A2B83D945BB863D15A63A69C65F167A0ECE99ADD54E2DB231A0FBC5C674C5E772708F5D13035B5542246DB35D129E6A070A33A26DC492E152E49EE545601C484BC69EA1E48436229E2C24754DE95D0AF5E3E4E393B9D0BCA483FC50F020B03F816DE8B584352353291F71B0FC31E5A6189D2FDCC4FAFF52D91C5604E1DFA16D0AFD8AF69816F25E1DB5EF13AE46DE86A26C2A7CA6994A9941D12C3ED16CD8B0275131DF47D0B950AA');
CREATE TABLE attempts (
    shop TEXT NOT NULL,
    id BIGINT NOT NULL,
    contract_id BIGINT NOT NULL,
    status TEXT NOT NULL,
    billing_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    members TEXT NOT NULL, customer_id BIGINT NOT NULL DEFAULT 0, closed_until BIGINT NOT NULL DEFAULT 0,
    PRIMARY KEY (shop, id)
);
INSERT INTO "attempts" VALUES('demo-coffee.myshopify.com',501,1001,'SUCCESS',1770282000000000,0,'"billingDate":"2026-02-05T09:00:00Z",',6001,0);
INSERT INTO "attempts" VALUES('demo-coffee.myshopify.com',502,1001,'FAILURE',1772701200000000,0,'"billingDate":"2026-03-05T09:00:00Z",',6001,0);
INSERT INTO "attempts" VALUES('demo-coffee.myshopify.com',503,1001,'SUCCESS',1775379600000000,0,'"billingDate":"2026-04-05T09:00:00Z",',6001,0);
INSERT INTO "attempts" VALUES('demo-coffee.myshopify.com',504,1001,'QUEUED',1904202000000000,0,'"billingDate":"2030-05-05T09:00:00Z",',6001,0);
INSERT INTO "attempts" VALUES('demo-coffee.myshopify.com',505,1001,'QUEUED',1906880400000000,0,'"billingDate":"2030-06-05T09:00:00Z",',6001,0);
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
    body TEXT NOT NULL, tombstones TEXT NOT NULL DEFAULT '', pushed_at BIGINT NOT NULL DEFAULT -1,
    PRIMARY KEY (shop, kind, id)
);
INSERT INTO "catalog" VALUES('demo-coffee.myshopify.com','group',301,1798226124000000,'{"id":301,"groupName":"Monthly coffee","subscriptionPlans":[{"id":"gid://shopify/SellingPlan/111111","frequencyName":"Every month","frequencyCount":1,"frequencyInterval":"MONTH","discountEnabled":false}],"productCount":3,"productVariantCount":2,"productIds":"[{\"id\":12,\"title\":\"Item 12\"},{\"id\":13,\"title\":\"Item 13\"},{\"id\":14,\"title\":\"Item 14\"}]","variantIds":"[{\"id\":21,\"title\":\"Item 21\"},{\"id\":22,\"title\":\"Item 22\"}]"}','p11 ',0);
INSERT INTO "catalog" VALUES('demo-coffee.myshopify.com','collection',401,0,'{"id":401,"title":"Seasonal","productIds":[13,14,99]}','',-1);
CREATE TABLE changes (
    seq INTEGER PRIMARY KEY,
    shop TEXT NOT NULL,
    position BIGINT NOT NULL DEFAULT 0,
    id TEXT NOT NULL,
    step BIGINT NOT NULL DEFAULT 0,
    type TEXT NOT NULL,
    subject BIGINT NOT NULL,
    customer_id BIGINT NOT NULL DEFAULT 0,
    created_at BIGINT NOT NULL,
    actor TEXT NOT NULL DEFAULT '',
    reason TEXT NOT NULL DEFAULT '',
    job_id BIGINT NOT NULL DEFAULT 0,
    reverses TEXT NOT NULL DEFAULT '',
    currency TEXT NOT NULL DEFAULT '',
    totals_before TEXT NOT NULL DEFAULT '',
    totals_after TEXT NOT NULL DEFAULT '',
    details TEXT NOT NULL DEFAULT '',
    mail_count BIGINT NOT NULL,
    revision_after BIGINT NOT NULL,
    cycle BIGINT NOT NULL,
    source_revision TEXT NOT NULL DEFAULT '',
    state_before TEXT NOT NULL,
    taken TEXT NOT NULL DEFAULT ''
);
INSERT INTO "changes" VALUES(1,'demo-coffee.myshopify.com',1,'01a2aea1-1cc8-72d1-87fa-78f5dfa933dc',0,'ONE_OFF_REMOVED',1001,6001,1798226123975673,'tester','',0,'','','','','"lines":[{"lineId":null,"productId":null,"variantId":"gid://shopify/ProductVariant/9001","sku":null,"title":null,"variantTitle":null,"billingAttemptId":504,"from":1,"to":0,"once":true,"recurringChange":null}]',0,0,0,'','','');
INSERT INTO "changes" VALUES(2,'demo-coffee.myshopify.com',2,'01a2aea1-1de8-7c8e-ba1d-66211b06c6a7',0,'GROUP_PRODUCTS_REMOVED',-301,0,1798226124264357,'tester','',0,'','','','','"lines":[],"productIds":["gid://shopify/Product/11"],"variantIds":[]',0,0,0,'','','');
INSERT INTO "changes" VALUES(3,'demo-coffee.myshopify.com',3,'01a2aea1-1dfa-7b01-86f1-2ec66013bff0',0,'LINE_ITEM_REMOVED',1001,6001,1798226124281945,'tester','',0,'','USD','69.50 0.00 0.00 69.50 69.50','61.50 0.00 0.00 61.50 61.50','"lines":[{"lineId":"gid://shopify/SubscriptionLine/391ada15-580c-5baa-b16f-eeb35d9b1122","productId":"gid://shopify/Product/7000000600667","variantId":"gid://shopify/ProductVariant/42000000600667","sku":"SKU-600667","title":"Decaf","variantTitle":"Standard","from":1,"to":0,"once":false,"recurringChange":"-8.00"}],"discountsRemoved":["gid://shopify/SubscriptionManualDiscount/996ad860-2a9a-504f-8861-aeafd0b2ae29"]',1,2,3,'','===	1770282000000000	0	0	0	=	=	=	=	=	=	','{"status":"active","currencyCode":"USD","cycle":3,"digestAfter":"ae670b2bee2b7ef2","hadDeadCode":false,"subtotalBefore":"69.50","deliveryBefore":"0.00","deliveryAfter":"0.00","lines":[{"place":2,"oneTime":false,"othersLeft":0,"byRules":"8.00","node":{"id":"gid://shopify/SubscriptionLine/391ada15-580c-5baa-b16f-eeb35d9b1122","title":"Decaf","variantTitle":"Standard","sku":"SKU-600667","productId":"gid://shopify/Product/7000000600667","variantId":"gid://shopify/ProductVariant/42000000600667","sellingPlanId":"gid://shopify/SellingPlan/111111","sellingPlanName":"Every month","quantity":1,"taxable":true,"variantImage":null,"pricingPolicy":null,"customAttributes":[],"currentPrice":{"amount":"16.00","currencyCode":"USD"},"discountAllocations":[{"amount":{"amount":"8.00","currencyCode":"USD"},"discount":{"id":"gid://shopify/SubscriptionManualDiscount/996ad860-2a9a-504f-8861-aeafd0b2ae29"}}],"lineDiscountedPrice":{"amount":"8.00","currencyCode":"USD"}}}],"discounts":[{"place":0,"id":"gid://shopify/SubscriptionManualDiscount/996ad860-2a9a-504f-8861-aeafd0b2ae29","title":"Decaf welcome","lineIds":["gid://shopify/SubscriptionLine/391ada15-580c-5baa-b16f-eeb35d9b1122"],"isSpent":false,"likenesses":{},"nodes":[{"id":"gid://shopify/SubscriptionManualDiscount/996ad860-2a9a-504f-8861-aeafd0b2ae29","title":"Decaf welcome","type":"MANUAL","targetType":"LINE_ITEM","usageCount":1,"recurringCycleLimit":null,"rejectionReason":null,"value":{"percentage":50},"entitledLines":{"all":false,"lines":{"nodes":[{"id":"gid://shopify/SubscriptionLine/391ada15-580c-5baa-b16f-eeb35d9b1122"}]}}}]}],"left":{"deliveries":1,"period":30,"billingAt":1898931600,"witnesses":[{"variantId":42000000719504,"price":"24.00","plan":111111},{"variantId":42000000891093,"price":"18.50","plan":111111}],"discounts":[{"id":"gid://shopify/SubscriptionManualDiscount/59e06cf8-f390-5093-af2e-3685be593a25","title":"Pair offer"},{"id":"gid://shopify/SubscriptionManualDiscount/391ada15-580c-5baa-b16f-eeb35d9b1122","title":"Free shipping"}],"alike":{},"start":{"lines":[{"id":"gid://shopify/SubscriptionLine/996ad860-2a9a-504f-8861-aeafd0b2ae29","quantity":2,"price":"24.00"},{"id":"gid://shopify/SubscriptionLine/59e06cf8-f390-5093-af2e-3685be593a25","quantity":1,"price":"18.50"},{"id":"gid://shopify/SubscriptionLine/391ada15-580c-5baa-b16f-eeb35d9b1122","quantity":1,"price":"16.00"}],"discounts":[{"id":"gid://shopify/SubscriptionManualDiscount/996ad860-2a9a-504f-8861-aeafd0b2ae29","isSpent":false,"value":{"percentage":50},"covers":[2]},{"id":"gid://shopify/SubscriptionManualDiscount/59e06cf8-f390-5093-af2e-3685be593a25","isSpent":false,"value":{"amount":{"amount":"5.00","currencyCode":"USD"},"appliesOnEachItem":false},"covers":[0,1]},{"id":"gid://shopify/SubscriptionManualDiscount/391ada15-580c-5baa-b16f-eeb35d9b1122","isSpent":false,"value":{"percentage":100},"covers":[]}]}}}');
INSERT INTO "changes" VALUES(4,'demo-coffee.myshopify.com',4,'01a2aea1-1e15-71c2-b59b-0d322ee7cdc0',0,'LINE_ITEM_REMOVED',1003,6003,1798226124309230,'tester','',0,'','USD','51.06 4.95 0.00 56.01 56.01','37.51 4.95 0.00 42.46 42.46','"lines":[{"lineId":"gid://shopify/SubscriptionLine/d6ed313e-533a-55a6-aa06-4c00bc132812","productId":"gid://shopify/Product/7000000160392","variantId":"gid://shopify/ProductVariant/42000000160392","sku":"SKU-160392","title":"Kenya","variantTitle":"Standard","from":2,"to":0,"once":false,"recurringChange":"-13.55"}]',1,2,1,'','=====	1770282000000000	4.95	0	0	=	=	=	=	=	=	','{"status":"active","currencyCode":"USD","cycle":1,"digestAfter":"3418c1ece579de8a","hadDeadCode":false,"subtotalBefore":"51.06","deliveryBefore":"4.95","deliveryAfter":"4.95","lines":[{"place":0,"oneTime":false,"othersLeft":0,"byRules":"15.30","node":{"id":"gid://shopify/SubscriptionLine/d6ed313e-533a-55a6-aa06-4c00bc132812","title":"Kenya","variantTitle":"Standard","sku":"SKU-160392","productId":"gid://shopify/Product/7000000160392","variantId":"gid://shopify/ProductVariant/42000000160392","sellingPlanId":"gid://shopify/SellingPlan/111111","sellingPlanName":"Every month","quantity":2,"taxable":true,"variantImage":null,"pricingPolicy":null,"customAttributes":[{"key":"_appstle-bb-id","value":"tasting-box"}],"currentPrice":{"amount":"9.00","currencyCode":"USD"},"discountAllocations":[{"amount":{"amount":"2.70","currencyCode":"USD"},"discount":{"id":"gid://shopify/SubscriptionManualDiscount/22fe83ae-a20f-54fc-b436-cec85c94c5e8"}}],"lineDiscountedPrice":{"amount":"15.30","currencyCode":"USD"}}}],"discounts":[{"place":0,"id":"gid://shopify/SubscriptionManualDiscount/22fe83ae-a20f-54fc-b436-cec85c94c5e8","title":"BUILD_A_BOX_DISCOUNT_a1","lineIds":["gid://shopify/SubscriptionLine/d6ed313e-533a-55a6-aa06-4c00bc132812"],"value":{"percentage":15}}],"left":{"deliveries":1,"period":30,"billingAt":1898931600,"witnesses":[{"variantId":42000000345555,"price":"8.50","plan":111111},{"variantId":42000000339593,"price":"8.75","plan":111111},{"variantId":42000000450753,"price":"9.25","plan":111111}],"discounts":[{"id":"gid://shopify/SubscriptionManualDiscount/22fe83ae-a20f-54fc-b436-cec85c94c5e8","title":"BUILD_A_BOX_DISCOUNT_a1"}],"alike":{},"start":{"lines":[{"id":"gid://shopify/SubscriptionLine/d6ed313e-533a-55a6-aa06-4c00bc132812","quantity":2,"price":"9.00"},{"id":"gid://shopify/SubscriptionLine/9090025d-5d06-58f1-b79a-3690407024fc","quantity":2,"price":"8.50"},{"id":"gid://shopify/SubscriptionLine/751af8b4-32a7-55bc-9fad-8bfbcbbf4237","quantity":1,"price":"8.75"},{"id":"gid://shopify/SubscriptionLine/305f5e8d-e48d-5c3a-8ce3-446622dd8a8a","quantity":1,"price":"9.25"},{"id":"gid://shopify/SubscriptionLine/a4c08562-50fa-5599-939c-eb6f2a83a362","quantity":1,"price":"6.00"}],"discounts":[{"id":"gid://shopify/SubscriptionManualDiscount/22fe83ae-a20f-54fc-b436-cec85c94c5e8","isSpent":false,"value":{"percentage":15},"covers":[0,1,2,3]}]}}}');
CREATE TABLE contract_terms (
    term TEXT NOT NULL,
    contract_pk BIGINT NOT NULL,
    place BIGINT NOT NULL,
    span BIGINT NOT NULL,
    PRIMARY KEY (term, contract_pk, place)
) WITHOUT ROWID;
INSERT INTO "contract_terms" VALUES('i9z6Fllou1YwV',2,2,1);
INSERT INTO "contract_terms" VALUES('iILABoxvjTls1',2,4,1);
INSERT INTO "contract_terms" VALUES('iKbCH01HCT5uw',1,3,1);
INSERT INTO "contract_terms" VALUES('iP6GwTSczM+iz',1,2,1);
INSERT INTO "contract_terms" VALUES('iTQZbmBpZGEj1',1,1,1);
INSERT INTO "contract_terms" VALUES('iegybF88WZvEB',2,1,1);
INSERT INTO "contract_terms" VALUES('ilwS70h7M1kMP',2,3,1);
INSERT INTO "contract_terms" VALUES('ixqRs/2IKB2MW',2,5,1);
INSERT INTO "contract_terms" VALUES('l111111',1,1,3);
INSERT INTO "contract_terms" VALUES('l111111',2,1,5);
INSERT INTO "contract_terms" VALUES('o1001',1,0,0);
INSERT INTO "contract_terms" VALUES('o1003',2,0,0);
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
, pricing_epoch BIGINT NOT NULL DEFAULT 0, billing_interval TEXT NOT NULL DEFAULT '', billing_interval_count BIGINT NOT NULL DEFAULT 0, erased_at BIGINT NOT NULL DEFAULT 0, skips_stamp BIGINT NOT NULL DEFAULT 0, last_paid_id BIGINT NOT NULL DEFAULT 0);
INSERT INTO "contracts" VALUES(1,'demo-coffee.myshopify.com',1001,2,2,1798226124000000,'','active',6001,'customer 1001
c1001@example.com',1767603600000000,1898931600000000,'==x	1798226124000000	0	1	1	x	=	=	=	=	',1,'month',1,0,0,503);
INSERT INTO "contracts" VALUES(2,'demo-coffee.myshopify.com',1003,2,0,1798226124000000,'','active',6003,'customer 1003
c1003@example.com',1767603600000000,1898931600000000,'x====	1798226124000000	4.95	1	1	10	15.3	1	0	1.7	7.88	1	0	0.87	8.33	1	0	0.92	=	',1,'month',1,0,0,0);
CREATE TABLE documents (pk INTEGER PRIMARY KEY, body TEXT NOT NULL, tombstones TEXT NOT NULL DEFAULT '');
INSERT INTO "documents" VALUES(1,X'28B52FFD64DE10B5170046194D2D60699A0E300C0C8220D0075DD4E407793B4EAB956E528CBAB6A7E3A633D8A57C7713D9B68CE8C6964C4720032B3F003D0041003FE2065098501DD3E621819A7E5881046A22187504A3E16078403125A6CD86C3200DC1A0C1105AC011CFDCD11D71AFD862EB87B91215E587AB7095557EC40789262BA6BDE85A953A1B27C5501332D5D26ACC6233FD22EAB8242FEF1A48B0F3A0050F2F1CCBE65CB069DC9CBE6BA596A026669C097735BC8C9D3A75018B260697263D377CA69842AEC8FA15C3B38528FF29B27E67C6D270201C05D40D9230A1B1C2E17D1175BFDFDD0148325184A71D303C51125476252130F0C0149204870C0E8A8604041C148B85A2C0C3F187A8FB1970BF89032FF5D0A75B73D0C3E0C5C491A7DA0D8781E80768AD557611B731D36B1B33BD7099FFC21A554B776AFB25310780AEA851A2119A91240525A9D101600211199131ED128891489604198A6228864204861823348810638C8038535323237503E143A98063F168D4596AEA8FDE05314A3151F7D6295CB0A16B88A97CE1959B5FB66435E5675DAC2C2901BA078022FE6F1C56ED582C01D174E6249ED2B9D4C7BEA2C00CB0B27B48AE989FC5A122E9547D3F22DBE188088C462E699C1D2076040EFC634E247F47842FD52B662CC367F16E87A7A77A19027215C31DA91FA9E296130E18099900AF8A74382299A37203B06F032CF1AB11BAA45E65ED6AA0D5C31D38DDEABF8D0ECCF43128CB8A0CE707D676C854CA04E134D0E9A4875F001A90FF41B550F9F2961B3809D2ECA170616493E162F9316A79EF5AC4CD77D8EAE6C0DD9855230B7B43063138B86E3DB27FB9451D8FF5141BCB70563451A779D6CDE18AE14F0C82D140BEFC3290467FA06E08D2AB5283C9ED5E4EB2BF8E8721C51E0877E013A24C44142C21429D2A5A1B536FA59DFE0DD5954613CF1DDF42C93B8665279964BD5E6D8A43BF2F5C88F8CCD19FF91582E5AE1E36C8B12F0AFC6B0B188CF8B5CB2168067C33AFFD3C79801E6E19986E6136F4D64AAF3A3C5FC3D3B04694464B6E19DDCB5B02DDF3D6FD255528775C4615','');
INSERT INTO "documents" VALUES(2,X'28B52FFD646F15551B0036A362212073DA50DC0F6AD0DADBB62D0A0AE1EE97DD82B0BB2B22A2C4BCD6141880D00811560058005500CA964CD688F21FD1BBE3333B3656661A624ECF4F3913057062B226A28D744C32200D05D2415920039195109EB889687D9DB6A0B0D32A302CBEA30970A6B253C87126525E6A29BD5CB599925E224E9450D2F3759A33358CBFD282DA2847948C23E39BB972DDE9A5B37C5C4F4FEFEE00560765C1898B8946C66B30135C968578541AC78176DAC5891423141EF8B8AAE6AC1773C51A43C4BD206BDAB1C97D6CCFAA35BBE9ECBABD7B8F8BA670AB6A39DC98C267E6C8A86EC8A8E68D272B1FED3EC993F2F2C5CFF109DD27291F4D479D3EC7275CE2ED6659D8D22C0A996F16B2C51DD32F632FAA79F5E4EE7DDA8F726FDEA83407EFD37EF6FCA88D4A7338D6F466CACE8502F711E1FB88EC7D444EEF23D2E7AE97F712088688868207040389440381644062B0801041700821557645A8D22A9E6534835BC4CFEAB7414B43B678E15AEEF84D3A2E7295AC5F25B567794AEFA4D49E35C1A04C28340EEED52B86D945A81B0380C1A8319E192B05494A4A0A95037002096644A8AE031288B1389AE6188C61204411420831486008218810235084A82850D03CEF1F1942C407CC7E25B5CCE065C942FC8027D2AF086583B89ABCB4A36A0AE38F63B5801D7B29DAEEF705BDB4F9B2DE4BCCF9ADC8E7846024798BD41D2C800B324B76D458BF976DBD0811CA995FBC7A45701B598B78272CC2E26F695592515ABB249EA3B51049F251F2F17E974DBDAC8422EBEBA0FE05C3E1613671043B501ACFB50B5CE25EA3B58904D00E5A76A850DDE0997A5E79EDAE5EB602D5D1D8350DBAD73BCF9252D70AE4DA054FF24ED1B789C4F205F9E8FE95531DC6A3EF04DC5A9F52097FFD3240E08A63041F27427C9B435CA2F5475B4F530CDD22BAFDBBF1FC8DB92404D8CFF2AAE50847BDE85D6A77CE0184392012D2725B1F987E70F32CFCDCDDBA6972D792CE22350BB9AC5616E2CF5677B83EAD72DF6CDDEB1246AE9A138B22BFD3B64D9CBC113424750155FD2488C903115C220F627097C32B8518B85E8AEB4556E48140311794664C21C706F4ECE21F3D84360F0D469D7DD82A5DFBEDC76E7174401D959576F3BDD2B2FF3038875C1E663FFE0AC2E82BFEBE42FDD81A66A1FA011B85E6287B8AE7AF43DC31601625D806955D4599F0B175B41438D4058D2F429AA04791FB4BD264635F59B5','');
CREATE TABLE erased_customers (
    shop TEXT NOT NULL,
    customer_id BIGINT NOT NULL,
    erased_at BIGINT NOT NULL,
    is_back BIGINT NOT NULL DEFAULT 0,
    PRIMARY KEY (shop, customer_id)
) WITHOUT ROWID;
CREATE TABLE feed_starts (
    shop TEXT NOT NULL PRIMARY KEY,
    position BIGINT NOT NULL,
    id TEXT NOT NULL,
    complete_from BIGINT NOT NULL
);
CREATE TABLE job_candidates (job_id BIGINT NOT NULL PRIMARY KEY, ids TEXT NOT NULL, to_check TEXT NOT NULL DEFAULT '');
CREATE TABLE job_findings (
    seq INTEGER PRIMARY KEY,
    job_id BIGINT NOT NULL,
    kind BIGINT NOT NULL,
    subject BIGINT NOT NULL,
    attempt_id BIGINT NOT NULL,
    customer_id BIGINT NOT NULL,
    name TEXT NOT NULL,
    email TEXT NOT NULL,
    status TEXT NOT NULL,
    items TEXT NOT NULL,
    reason TEXT NOT NULL
);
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
, cautions BIGINT NOT NULL DEFAULT 0);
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
CREATE TABLE last_pushes (pk INTEGER PRIMARY KEY, pushed_at BIGINT NOT NULL);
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
    is_removed BIGINT NOT NULL, customer_id BIGINT NOT NULL DEFAULT 0,
    PRIMARY KEY (shop, id)
);
INSERT INTO "one_offs" VALUES('demo-coffee.myshopify.com',1,1001,504,9001,'scoop',1,'19.99',1798226123000000,'',1,6001);
INSERT INTO "one_offs" VALUES('demo-coffee.myshopify.com',2,1001,504,9002,'tin',1,'19.99',0,'',0,6001);
INSERT INTO "one_offs" VALUES('demo-coffee.myshopify.com',3,1001,505,9001,'scoop',1,'19.99',0,'',0,6001);
INSERT INTO "one_offs" VALUES('demo-coffee.myshopify.com',4,1001,503,9003,'card',1,'19.99',0,'',0,6001);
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
, customer_id BIGINT NOT NULL DEFAULT 0, change_id TEXT NOT NULL DEFAULT '', job_id BIGINT NOT NULL DEFAULT 0);
INSERT INTO "outbox" VALUES(1,'demo-coffee.myshopify.com','127.0.0.1:1#e87f700bacfe',1001,'pending',1798226123975673,'',0,1798226123975673,1798485323975673,0,'','subscription.one-off-removed','msg_01a2aea1-1cc8-72db-ade8-2f09de6268c9','','{"id":1,"shop":"demo-coffee.myshopify.com","billingAttemptId":504,"subscriptionContractId":1001,"variantId":9001,"variantHandle":"scoop","quantity":1,"price":19.99}','','',6001,'01a2aea1-1cc8-72d1-87fa-78f5dfa933dc',0);
INSERT INTO "outbox" VALUES(2,'demo-coffee.myshopify.com','127.0.0.1:1#e87f700bacfe',-301,'pending',1798226124264357,'',0,1798226124264357,1798485324264357,0,'','subscription-group.products-removed','msg_01a2aea1-1de8-7d8c-beed-0081a0971eab','','{"removedProductIds":[11],"removedVariantIds":[],"group":{"id":301,"groupName":"Monthly coffee","subscriptionPlans":[{"id":"gid://shopify/SellingPlan/111111","frequencyName":"Every month","frequencyCount":1,"frequencyInterval":"MONTH","discountEnabled":false}],"productCount":3,"productVariantCount":2,"productIds":"[{\"id\":12,\"title\":\"Item 12\"},{\"id\":13,\"title\":\"Item 13\"},{\"id\":14,\"title\":\"Item 14\"}]","variantIds":"[{\"id\":21,\"title\":\"Item 21\"},{\"id\":22,\"title\":\"Item 22\"}]"}}','','',0,'01a2aea1-1de8-7c8e-ba1d-66211b06c6a7',0);
INSERT INTO "outbox" VALUES(3,'demo-coffee.myshopify.com','mail',1001,'pending',1798226124281945,'',0,1798226124281945,1798485324281945,0,'','mail.removed','msg_01a2aea1-1dfa-7663-8dd5-4efcc5602942','01a2aea1-1dfa-7b01-86f1-2ec66013bff0','{"shopName":"Demo Coffee","nextBillingDate":"2030-05-05T09:00:00Z","oneOffCount":1,"oneOffs":[["tin","",1,"19.99"]],"lines":[["Decaf","Standard",1]]}','==x	1798226124000000	0	1	1	x	=	=	=	=	','',6001,'',0);
INSERT INTO "outbox" VALUES(4,'demo-coffee.myshopify.com','127.0.0.1:1#e87f700bacfe',1001,'pending',1798226124281945,'',0,1798226124281945,1798485324281945,0,'','subscription.updated','msg_01a2aea1-1dfa-7c0d-934b-9332cbf50214','','','==x	1798226124000000	0	1	1	x	=	=	=	=	','',6001,'01a2aea1-1dfa-7b01-86f1-2ec66013bff0',0);
INSERT INTO "outbox" VALUES(5,'demo-coffee.myshopify.com','mail',1003,'pending',1798226124309230,'',0,1798226124309230,1798485324309230,0,'','mail.removed','msg_01a2aea1-1e15-7099-ac23-a9e0de53b8ae','01a2aea1-1e15-71c2-b59b-0d322ee7cdc0','{"shopName":"Demo Coffee","nextBillingDate":"2030-03-05T09:00:00Z","lines":[["Kenya","Standard",2]]}','x====	1798226124000000	4.95	1	1	10	15.3	1	0	1.7	7.88	1	0	0.87	8.33	1	0	0.92	=	','',6003,'',0);
INSERT INTO "outbox" VALUES(6,'demo-coffee.myshopify.com','127.0.0.1:1#e87f700bacfe',1003,'pending',1798226124309230,'',0,1798226124309230,1798485324309230,0,'','subscription.updated','msg_01a2aea1-1e15-7f4d-96c2-e33968abbf19','','','x====	1798226124000000	4.95	1	1	10	15.3	1	0	1.7	7.88	1	0	0.87	8.33	1	0	0.92	=	','',6003,'01a2aea1-1e15-71c2-b59b-0d322ee7cdc0',0);
CREATE TABLE past_owners (
    shop TEXT NOT NULL,
    contract_id BIGINT NOT NULL,
    customer_id BIGINT NOT NULL,
    email_digest TEXT NOT NULL,
    PRIMARY KEY (shop, contract_id, customer_id, email_digest)
) WITHOUT ROWID;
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
INSERT INTO "products" VALUES('demo-coffee.myshopify.com',150131352975594739,7000000719504,42000000719504,'SKU-719504','Dark roast','Standard','dark roast standard sku-719504');
INSERT INTO "products" VALUES('demo-coffee.myshopify.com',471434602833302763,7000000891093,42000000891093,'SKU-891093','Café de Colombia','Standard','cafe de colombia standard sku-891093');
INSERT INTO "products" VALUES('demo-coffee.myshopify.com',3202769534645028622,7000000600667,42000000600667,'SKU-600667','Decaf','Standard','decaf standard sku-600667');
INSERT INTO "products" VALUES('demo-coffee.myshopify.com',2653430272272238409,7000000160392,42000000160392,'SKU-160392','Kenya','Standard','kenya standard sku-160392');
INSERT INTO "products" VALUES('demo-coffee.myshopify.com',2966797670776344461,7000000345555,42000000345555,'SKU-345555','Peru','Standard','peru standard sku-345555');
INSERT INTO "products" VALUES('demo-coffee.myshopify.com',3867348633944032974,7000000339593,42000000339593,'SKU-339593','Java','Standard','java standard sku-339593');
INSERT INTO "products" VALUES('demo-coffee.myshopify.com',1051396247055790035,7000000450753,42000000450753,'SKU-450753','Ethiopia','Standard','ethiopia standard sku-450753');
INSERT INTO "products" VALUES('demo-coffee.myshopify.com',3316321944604322638,7000000153116,42000000153116,'SKU-153116','Descaler','Standard','descaler standard sku-153116');
CREATE TABLE removed_units (
    shop TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    change_id TEXT NOT NULL,
    place BIGINT NOT NULL,
    figures TEXT NOT NULL,
    product TEXT NOT NULL,
    reason TEXT NOT NULL,
    actor TEXT NOT NULL,
    skipped_line TEXT NOT NULL,
    PRIMARY KEY (shop, created_at, change_id, place)
) WITHOUT ROWID;
INSERT INTO "removed_units" VALUES('demo-coffee.myshopify.com',1798226124281945,'01a2aea1-1dfa-7b01-86f1-2ec66013bff0',0,'1 1 1 0 -8.00 USD','p7000000600667','','tester','');
INSERT INTO "removed_units" VALUES('demo-coffee.myshopify.com',1798226124309230,'01a2aea1-1e15-71c2-b59b-0d322ee7cdc0',0,'1 1 2 0 -13.55 USD','p7000000160392','','tester','');
CREATE TABLE rewrites (
    shop TEXT NOT NULL,
    serial BIGINT NOT NULL,
    subject BIGINT NOT NULL,
    PRIMARY KEY (shop, serial)
) WITHOUT ROWID;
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
CREATE TABLE skips (
    pk INTEGER PRIMARY KEY,
    updated_at BIGINT NOT NULL,
    body TEXT NOT NULL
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
, changes_through BIGINT NOT NULL DEFAULT -1);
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
, place BIGINT NOT NULL DEFAULT 0);
CREATE TABLE subject_rows (
    subject BIGINT NOT NULL,
    kind BIGINT NOT NULL,
    id BIGINT NOT NULL,
    PRIMARY KEY (subject, kind, id)
) WITHOUT ROWID;
INSERT INTO "subject_rows" VALUES(-301,0,2);
INSERT INTO "subject_rows" VALUES(-301,2,2);
INSERT INTO "subject_rows" VALUES(301,1,2);
INSERT INTO "subject_rows" VALUES(1001,0,1);
INSERT INTO "subject_rows" VALUES(1001,0,3);
INSERT INTO "subject_rows" VALUES(1001,1,1);
INSERT INTO "subject_rows" VALUES(1001,1,3);
INSERT INTO "subject_rows" VALUES(1001,2,1);
INSERT INTO "subject_rows" VALUES(1001,2,3);
INSERT INTO "subject_rows" VALUES(1001,2,4);
INSERT INTO "subject_rows" VALUES(1001,3,1798226124283840);
INSERT INTO "subject_rows" VALUES(1003,0,4);
INSERT INTO "subject_rows" VALUES(1003,1,4);
INSERT INTO "subject_rows" VALUES(1003,2,5);
INSERT INTO "subject_rows" VALUES(1003,2,6);
CREATE TABLE subremove_schema (version BIGINT NOT NULL);
INSERT INTO "subremove_schema" VALUES(3);
CREATE TABLE term_items (term TEXT NOT NULL, item TEXT NOT NULL);
INSERT INTO "term_items" VALUES('p7000000719504','iTQZbmBpZGEj1');
INSERT INTO "term_items" VALUES('v42000000719504','iTQZbmBpZGEj1');
INSERT INTO "term_items" VALUES('ssku-719504','iTQZbmBpZGEj1');
INSERT INTO "term_items" VALUES('p7000000891093','iP6GwTSczM+iz');
INSERT INTO "term_items" VALUES('v42000000891093','iP6GwTSczM+iz');
INSERT INTO "term_items" VALUES('ssku-891093','iP6GwTSczM+iz');
INSERT INTO "term_items" VALUES('p7000000600667','iKbCH01HCT5uw');
INSERT INTO "term_items" VALUES('v42000000600667','iKbCH01HCT5uw');
INSERT INTO "term_items" VALUES('ssku-600667','iKbCH01HCT5uw');
INSERT INTO "term_items" VALUES('p7000000160392','iegybF88WZvEB');
INSERT INTO "term_items" VALUES('v42000000160392','iegybF88WZvEB');
INSERT INTO "term_items" VALUES('ssku-160392','iegybF88WZvEB');
INSERT INTO "term_items" VALUES('p7000000345555','i9z6Fllou1YwV');
INSERT INTO "term_items" VALUES('v42000000345555','i9z6Fllou1YwV');
INSERT INTO "term_items" VALUES('ssku-345555','i9z6Fllou1YwV');
INSERT INTO "term_items" VALUES('p7000000339593','ilwS70h7M1kMP');
INSERT INTO "term_items" VALUES('v42000000339593','ilwS70h7M1kMP');
INSERT INTO "term_items" VALUES('ssku-339593','ilwS70h7M1kMP');
INSERT INTO "term_items" VALUES('p7000000450753','iILABoxvjTls1');
INSERT INTO "term_items" VALUES('v42000000450753','iILABoxvjTls1');
INSERT INTO "term_items" VALUES('ssku-450753','iILABoxvjTls1');
INSERT INTO "term_items" VALUES('p7000000153116','ixqRs/2IKB2MW');
INSERT INTO "term_items" VALUES('v42000000153116','ixqRs/2IKB2MW');
INSERT INTO "term_items" VALUES('ssku-153116','ixqRs/2IKB2MW');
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
CREATE INDEX outbox_due ON outbox (shop, destination, due_at, id) WHERE status = 'pending';
CREATE INDEX outbox_finished ON outbox (status, finished_at) WHERE status <> 'pending';
CREATE INDEX bulk_rows_by_parent ON bulk_rows (parent, seq);
CREATE INDEX contracts_by_status ON contracts (shop, status, id);
CREATE INDEX contracts_by_creation ON contracts (shop, created_at);
CREATE INDEX contracts_by_next_billing ON contracts (shop, next_billing_at);
CREATE INDEX term_items_by_term ON term_items (term, item);
CREATE INDEX staged_records_by_customer ON staged_records (customer_id) WHERE customer_id <> 0;
CREATE INDEX turn_queue_by_shop ON turn_queue (shop, seq);
CREATE INDEX sightings_by_age ON sightings (seen_at) WHERE body <> '';
CREATE INDEX products_by_digest ON products (shop, digest);
CREATE INDEX one_offs_by_variant ON one_offs (shop, variant_id, contract_id) WHERE is_removed = 0;
CREATE INDEX jobs_by_shop ON jobs (shop, id);
CREATE INDEX jobs_due ON jobs (due_at) WHERE due_at > 0;
CREATE UNIQUE INDEX job_rows_by_contract ON job_rows (job_id, contract_id);
CREATE INDEX job_rows_in_order ON job_rows (job_id, billing_at, contract_id);
CREATE INDEX past_owners_by_customer ON past_owners (shop, customer_id);
CREATE INDEX changes_by_id ON changes (id);
CREATE INDEX changes_by_position ON changes (shop, position) WHERE position <> 0;
CREATE INDEX answers_by_age ON answers (created_at);
CREATE UNIQUE INDEX job_findings_by_place ON job_findings (job_id, kind, subject, attempt_id);
CREATE INDEX job_findings_by_reason ON job_findings (job_id, kind, reason);
CREATE INDEX job_rows_prepaid ON job_rows (seq) WHERE (cautions & 16) <> 0;
CREATE INDEX outbox_failed_by_job ON outbox (job_id, subject) WHERE status = 'failed';
CREATE INDEX contracts_due ON contracts (shop, next_billing_at, id)
WHERE status IN ('', 'active', 'failed') AND next_billing_at > 0;
CREATE INDEX attempts_due ON attempts (shop, billing_at, id)
WHERE status = 'QUEUED' AND billing_at > 0;
CREATE INDEX staged_records_by_contract ON staged_records (import_id, shop, contract_id, place, seq);
CREATE INDEX answers_without_contract ON answers (shop, customer_id, idempotency_key)
WHERE contract_id = 0;
CREATE INDEX outbox_delivered_late ON outbox (subject)
WHERE status = 'delivered' AND last_error <> '';
CREATE INDEX sightings_by_customer ON sightings (shop, customer_id);
CREATE INDEX activity_without_entity ON activity (shop, customer_id, id) WHERE entity_id = 0;
CREATE INDEX changes_without_contract ON changes (shop, customer_id, seq) WHERE subject <= 0;
CREATE INDEX job_rows_of_contract ON job_rows (contract_id);
CREATE INDEX job_findings_of_subject ON job_findings (subject);
CREATE VIEW changes_about AS SELECT *
FROM (SELECT subject, id AS seq FROM subject_rows WHERE kind = 0)
    CROSS JOIN changes USING (subject, seq);
CREATE TRIGGER change_added AFTER INSERT ON changes BEGIN
    INSERT INTO subject_rows VALUES (new.subject, 0, new.seq);
END;
CREATE TRIGGER change_deleted AFTER DELETE ON changes BEGIN
    DELETE FROM subject_rows WHERE subject = old.subject AND kind = 0 AND id = old.seq;
END;
CREATE VIEW activity_about AS SELECT *
FROM (SELECT subject AS entity_id, id FROM subject_rows WHERE kind = 1)
    CROSS JOIN activity USING (entity_id, id);
CREATE TRIGGER activity_added AFTER INSERT ON activity BEGIN
    INSERT INTO subject_rows VALUES (new.entity_id, 1, new.id);
END;
CREATE TRIGGER activity_deleted AFTER DELETE ON activity BEGIN
    DELETE FROM subject_rows WHERE subject = old.entity_id AND kind = 1 AND id = old.id;
END;
CREATE TRIGGER activity_moved AFTER UPDATE OF entity_id, id ON activity BEGIN
    DELETE FROM subject_rows WHERE subject = old.entity_id AND kind = 1 AND id = old.id;
    INSERT INTO subject_rows VALUES (new.entity_id, 1, new.id);
END;
CREATE VIEW outbox_about AS SELECT *
FROM (SELECT subject, id FROM subject_rows WHERE kind = 2) CROSS JOIN outbox USING (subject, id);
CREATE TRIGGER message_added AFTER INSERT ON outbox WHEN new.status <> 'delivered' BEGIN
    INSERT INTO subject_rows VALUES (new.subject, 2, new.id);
END;
CREATE TRIGGER message_deleted AFTER DELETE ON outbox BEGIN
    DELETE FROM subject_rows WHERE subject = old.subject AND kind = 2 AND id = old.id;
END;
CREATE TRIGGER message_moved AFTER UPDATE OF status ON outbox
WHEN (old.status = 'delivered') <> (new.status = 'delivered') BEGIN
    DELETE FROM subject_rows WHERE subject = old.subject AND kind = 2 AND id = old.id;
    INSERT INTO subject_rows SELECT new.subject, 2, new.id WHERE new.status <> 'delivered';
END;
CREATE VIEW answers_about AS SELECT *
FROM (SELECT subject AS contract_id, id AS created_at FROM subject_rows WHERE kind = 3)
    CROSS JOIN answers USING (contract_id, created_at);
CREATE TRIGGER answer_added AFTER INSERT ON answers WHEN new.contract_id <> 0 BEGIN
    INSERT INTO subject_rows VALUES (new.contract_id, 3, new.created_at) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER answer_deleted AFTER DELETE ON answers BEGIN
    DELETE FROM subject_rows WHERE subject = old.contract_id AND kind = 3 AND id = old.created_at
        AND NOT EXISTS (SELECT 1 FROM answers
            WHERE created_at = old.created_at AND contract_id + 0 = old.contract_id);
END;
CREATE TRIGGER answer_moved AFTER UPDATE OF contract_id, created_at ON answers BEGIN
    DELETE FROM subject_rows WHERE subject = old.contract_id AND kind = 3 AND id = old.created_at
        AND NOT EXISTS (SELECT 1 FROM answers
            WHERE created_at = old.created_at AND contract_id + 0 = old.contract_id);
    INSERT INTO subject_rows SELECT new.contract_id, 3, new.created_at WHERE new.contract_id <> 0
        ON CONFLICT DO NOTHING;
END;
COMMIT;
