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
INSERT INTO "activity" VALUES(1,'demo-coffee.myshopify.com','SHOP',0,'BULK_REMOVAL_STARTED',1798184831106666,'tester','127.0.0.1','{"bulkRemovalId":1}');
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
INSERT INTO "contracts" VALUES(1,'demo-coffee.myshopify.com',1,1,0,1770282000000000,'00000000000000001000','active',101,'zq101x
zq101x@example.com',1767225600000000,4076384400000000,'=	1770282000000000	1	0	0	=	=	=	',0,'month',1,0);
INSERT INTO "contracts" VALUES(2,'demo-coffee.myshopify.com',2,1,0,1770282000000000,'00000000000000001000','active',102,'zq102x
zq102x@example.com',1767225600000000,4076384400000000,'=	1770282000000000	1	0	0	=	=	=	',0,'month',1,0);
CREATE TABLE documents (pk INTEGER PRIMARY KEY, body TEXT NOT NULL, tombstones TEXT NOT NULL DEFAULT '');
INSERT INTO "documents" VALUES(1,X'28B52FFD64370AFD1000220C24206069D40108F84D8BE03F46DA9CB06C0613C94CBE5C214426E9ADF07418500A028DD2FB84E2B1F1D7AD2985108DA1C75CAE7BC55C783B6B67574288C6904E4520308009C56344517A6B0A809130977165DF2ECA61A0A65F7A7D1B19F711EE05E9B04A92C3AD6EC5CE4F7C40ABB362B7EE3CCB629A81A32C9880C5FD8384DEAF11A470B034525FE19CF99AE15DB27CFF809BA8E1DE48529AA4353002420C1121431F12400099208AA108C5809471C418438831664602A1404424466D03BB6D386849C7ED4FBC38C5ECB85BD4BE5917D71CF3FC15B8C7165053E0017AE47D19FE589DB44AC93EA890E0C3B71CE2C7A9851C2365EFC5F0C1A1015C55FAB8B25E82C28CFC26AB13513C960825402D8609929C24BEA320B055500C03BF204E0A928B28916F01183490B6C5820A34FC9A2EC5ECB2873AB13AC16E62BF05B6EA9F223BB664B94874F202C00281C600063CE6CD7BF7ECA6F7348303781DAD439FF119C5071BB458A2F04F76589ECBA64F639D178D3EAC60E3EEC5C3C20581B0555B5FF08A87628D0E2A03AC419988641932640432B7C92A8F009624A00BEA5B24585589C49F122F71A1B25C96DFA961236EC3D0B9EDFA9EB9BAB0E9F52D88EAFC71BF7CEC6F68131FD306F9428D3C9122F705DA9E78E86C9E4A019F863FDB4D6854E14B84387EE0A19AB2A31F7BB4EE19DFEE70FC6BFAE511B395820516FF179869707D156E92E818D71662D517BAF431629ACDAF5A0A2401F211CF7D5D550F9DA05D3E','');
INSERT INTO "documents" VALUES(2,X'28B52FFD64370A051100528C24206069D40108F8431A43748CB43961D90C2692997CB94B7E4AD25BE15004125D018C0EF30A0654C466DFDAC245C239D0EB54599EEBD4727B6C8FEA1609E7706E2F11080C2C050342A2E8786B0B0072AC535DEA6892494FB3707886A7C908798D70171C85264541B8C94DECB552C46A7A13BBF20331AA6906CFD268021AAF0F12F89A4D1243815D13F686F7CE2C5BFFB133FD809BA8C1DE888C8226690D3002420C11A1421F12400099208AA108C5809471C418438831664682A1484462D436BB6D1CB4A863F4257C714576DE5DD4BCADD3DB3A73712BB0C70EA829F0003DF2BE0C6DAC4E5AE5C83EAE9000E39B1CA275D4421E1375AF65F181F501A42A7D5D592D83E20DF126AB13503C8D092540BD9609929624BE454160EBA218067E419C1422162922DF031834ECBEC5820A14F83195A2CA16143A2138616CC2DC8299AA9322A0BF144E243E295FA04090310C03DEF0E6BC7B76D3DB9AA1097C8DAE43DF788CC589013498A7F09EEC333C9FB84F62CABBCE3E54D8A89BE26971C15018C9D02FF8E5A1B00686EA00D621262AB28C8C8E809A6DB28AC7008B09EB827A0B04564D22E953E2B50E5496CBF3AB18A6D32D0C98B7AFD339B40B9FBCDE426B80030B97C7D2CE96B83A71C813D4EC8914715F00FDE483CEE05412F129F0B3DD044415BF448AE3071EBA991D7DECD175CFF676C7F12FD32F8F8881142A60317EC04C0BD7577093898EB9B6B8ABBED0A58F26D36C7ED5522009908F78EEEBAA7951EC6C1B','');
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
INSERT INTO "job_rows" VALUES(1,1,1,4076384400000000,2,'',1,1,0,0,'','',101,'zq101x','zq101x@example.com','2099-03-05T09:00:00Z','USD','{"id":"gid://shopify/SubscriptionLine/c1","title":"item-c","variantTitle":null,"sku":"SKU-7001","variantId":7001,"quantity":1}','','5.75 1.00 0.00 6.75 6.75','5.75 1.00 0.00 6.75 6.75','','',0);
INSERT INTO "job_rows" VALUES(2,1,2,4076384400000000,2,'',1,1,0,0,'','',102,'zq102x','zq102x@example.com','2099-03-05T09:00:00Z','USD','{"id":"gid://shopify/SubscriptionLine/c2","title":"item-c","variantTitle":null,"sku":"SKU-7001","variantId":7001,"quantity":1}','','5.75 1.00 0.00 6.75 6.75','5.75 1.00 0.00 6.75 6.75','','',0);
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
INSERT INTO "jobs" VALUES(1,'demo-coffee.myshopify.com','{"variantIds":[7001],"productIds":[],"skus":[],"statuses":["active","paused","failed"],"contractIdCount":0,"billingBefore":null,"lastLine":"pause","overrideRules":false,"removeDiscount":true,"oneOffs":true,"groups":false,"mail":true,"note":"note-7001"}','tester',1798184830888005,4,3,1,1798184831106743,1798184831106743,'','{"allowance":0,"startsAt":0,"search":3,"major":0,"minor":0,"pacedSince":1798184831106666,"pacedRows":0,"failures":0,"actor":"tester","clientIp":"127.0.0.1","problemCode":"","problem":"","hasRowInHand":false,"hasLeftGroups":false,"isEstimate":false,"isFinal":false}','{"counts":[2,2,0,0,0,0,2,2,0],"expected":[0,0,2,0,0,0,0],"actual":[0,0,0,0,0,0,0],"codes":{"expected":{},"actual":{}},"titles":["item-c"],"warnings":["The preview comes from the mirror of the shop. A contract that no sync or webhook has brought there is left out."],"variantIds":[7001],"money":{"USD":["0","0","13.5","0","0","0","0","0","0"]}}');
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
INSERT INTO "shopify_syncs" VALUES('demo-coffee.myshopify.com','covered','{"isWhole":true,"until":1798184830815156,"endedAt":1798184830853017}');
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
INSERT INTO "shopify_turns" VALUES('demo-coffee.myshopify.com',1,'01a2ac2b-093a-77ea-aa2f-0d902ea5b7ed ',1798184901302941,'{"actor":"tester","clientIp":"127.0.0.1","key":null,"fingerprint":null,"sentAt":1798184831302900,"job":{"id":1,"mails":true,"note":"note-7001","lines":"{\"id\":\"gid://shopify/SubscriptionLine/c1\",\"title\":\"item-c\",\"variantTitle\":null,\"sku\":\"SKU-7001\",\"variantId\":7001,\"quantity\":1}","totalsBefore":"5.75 1.00 0.00 6.75 6.75"},"kind":"status","revision":"00000000000000001000","taken":"{\"status\":\"active\"}"}');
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
