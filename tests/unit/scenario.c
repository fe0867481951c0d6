#include "scenario.h"

#include <apr_strings.h>

#include "domain/pricing/pricing.h"

#define ONE_OF(...)                                                                                \
    ((const char *const[]){__VA_ARGS__}[below(SR_COUNT(((const char *const[]){__VA_ARGS__})))])

static const char RULES[] =
    "{'boxes':[{'ref':'box','minProductCount':2,'maxProductCount':9,'tiers':["
    "{'minQuantity':3,'percentage':10},{'minQuantity':6,'percentage':17.5}]}],"
    "'productDiscounts':[{'title':'Multibuy','tiers':["
    "{'minQuantity':2,'percentage':5},{'minQuantity':5,'percentage':12}]}],"
    "'shippingRates':[{'currencyCode':'USD','minSubtotal':'30','price':'4.95'},"
    "{'currencyCode':'USD','minSubtotal':'120','price':'0'},{'currencyCode':'JPY','price':'600'}]}";

static uint64_t generator;

/* A linear congruential generator's upper bits. */
static int below(int limit)
{
    generator = generator * 6364136223846793005ULL + 1442695040888963407ULL;
    return (int)((generator >> 33) % (uint64_t)limit);
}

static void put_amount(sr_buffer *json, int limit)
{
    sr_put_format(json, "'%d", below(limit));
    sr_put_format(json, "%s'", ONE_OF("", ".5", ".99", ".01", ".963", ".3333333333333333"));
}

static void put_line(sr_buffer *json, int index)
{
    sr_put_separator(json);
    sr_put_format(json, "{'id':%d,'title':'tab\\t\\\\t','quantity':%d,'currentPrice':", index,
                  1 + below(3));
    put_amount(json, 40);
    sr_put_format(json, ",'customAttributes':[%s]}",
                  ONE_OF("", "", "", "{'key':'_appstle-bb-id','value':'box'}",
                         "{'key':'_appstle-bb-id','value':'BOX'}",
                         "{'key':'_appstle-one-time-product','value':'true'}",
                         "{'key':'_appstle-free-product','value':'true'}",
                         "{'key':'_min-cycles','value':'2'}"));
}

static void put_discount(sr_buffer *json, int index, int line_count)
{
    sr_put_separator(json);
    sr_put_format(json, "{'id':%d,'title':'%s',", index,
                  ONE_OF("Plain", "Plain", "Multibuy", "BUILD_A_BOX_DISCOUNT_1"));
    sr_put(json,
           ONE_OF("", "", "", "", "'rejectionReason':'NOT_FOUND',", "'targetType':'SHIPPING_LINE',",
                  "'usageCount':1,'recurringCycleLimit':1,"));
    if (below(2)) {
        sr_put_format(json, "'value':{'percentage':%d}", below(101));
    } else {
        sr_put_format(json, "'value':{'appliesOnEachItem':%s,'amount':", ONE_OF("true", "false"));
        put_amount(json, 30);
        sr_put_char(json, '}');
    }
    bool covers_all = below(3) == 0;
    sr_put_format(json, ",'entitledLines':{'all':%s,'lines':[", covers_all ? "true" : "false");
    for (int count = covers_all ? 0 : below(5); count > 0; count--) {
        sr_put_separator(json);
        sr_put_int(json, below(line_count + 1));
    }
    sr_put(json, "]}}");
}

static sr_edit make_removal(int line_count)
{
    int count = 1 + below(line_count);
    int first = below(line_count);
    const char **ids = apr_palloc(pool, sizeof *ids * (size_t)count);
    for (int i = 0; i < count; i++)
        ids[i] = apr_psprintf(pool, LINE("%d"),
                              below(12) ? (first + i) % line_count : below(line_count + 1));
    return (sr_edit){.ids = ids, .count = count, .discounts.remove_discount = below(2)};
}

scenario scenario_make(uint64_t seed)
{
    generator = seed * 0x9e3779b97f4a7c15ULL;
    int line_count = 1 + below(10);
    sr_buffer *json = sr_buffer_make(pool, 4000);
    sr_put_format(
        json,
        "{'id':1,'deliveryMethod':{},'deliveryPrice':{'amount':'7.95','currencyCode':'%s'},"
        "'lines':[",
        ONE_OF("USD", "USD", "JPY", "KWD"));
    for (int i = 0; i < line_count; i++)
        put_line(json, i);
    sr_put(json, "],'discounts':[");
    for (int i = below(6); i > 0; i--)
        put_discount(json, i, line_count);
    sr_put(json, "]}");

    scenario made = {.contract = contract_from(json->data), .rules = rules_from(RULES)};
    made.contract.cycle = 1 + below(3);
    made.edit = make_removal(line_count);
    sr_reprice(&made.contract, pool);
    return made;
}
