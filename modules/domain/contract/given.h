/* The parts that a partial contract can state. */
#ifndef SR_DOMAIN_CONTRACT_GIVEN_H
#define SR_DOMAIN_CONTRACT_GIVEN_H

typedef enum sr_given {
    /* Always: the set of lines with their quantities and prices, the currency and updatedAt. */
    SR_GIVES_LINES = 1 << 0,
    SR_GIVES_TITLE = 1 << 1,
    SR_GIVES_VARIANT_TITLE = 1 << 2,
    SR_GIVES_PRODUCT_ID = 1 << 3,
    SR_GIVES_VARIANT_ID = 1 << 4,
    SR_GIVES_SKU = 1 << 5,
    SR_GIVES_DISCOUNTED_PRICE = 1 << 6,
    SR_GIVES_ONE_TIME = 1 << 7,
    SR_GIVES_FREE = 1 << 8,
    SR_GIVES_BOX = 1 << 9,
    SR_GIVES_MIN_CYCLES = 1 << 10,
    SR_GIVES_STATUS = 1 << 11,
    SR_GIVES_NEXT_BILLING_DATE = 1 << 12,
    SR_GIVES_INTERVAL = 1 << 13,
    SR_GIVES_INTERVAL_COUNT = 1 << 14,
    SR_GIVES_DELIVERY_PRICE = 1 << 15,
    SR_GIVES_DELIVERY_METHOD = 1 << 16,
    SR_GIVES_CUSTOMER_ID = 1 << 17,
    SR_GIVES_EMAIL = 1 << 18,
    SR_GIVES_FIRST_NAME = 1 << 19,
    SR_GIVES_LAST_NAME = 1 << 20
} sr_given;

#endif
