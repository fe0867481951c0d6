"""A stand-in for Appstle on 127.0.0.1. It shares no code or rule with the module.

It keeps a shop's state, refuses parallel changes, and answers an unknown route with a web page.
Its other habits, as public clients have recorded them, are shown on demand: see `misbehave`."""

import contextlib
import copy
import http.server
import json
import re
import threading
import time
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from urllib.parse import parse_qsl, urlencode

from .system import wait_until

PREFIX = "/api/external/v2/"
APPSTLE_KEY = "apst_the-merchants-own-key"
WEB_PAGE = b"<!DOCTYPE html>\n<html><head><title>Subscriptions</title></head></html>"
LAST_LINE = ("UserGeneratedError:Cannot remove line item. Atleast one subscription product must "
             "be present in a subscription")
CHANGED = "An unexpected error occurred: The subscription contract has changed."
BILLING = "UserGeneratedError:A billing operation is already in progress for this subscription"
TOO_FAST = {"error": "Rate limit exceeded. Try again later."}
PARALLEL = {"error": "Too many concurrent mutation requests. Wait for the others to finish."}
COMMITTED = "UserGeneratedError:This product cannot be removed before its minimum cycles"
BOX_TOO_SMALL = "UserGeneratedError:The box would have fewer products than its minimum"
OUT_OF_BOUNDS = "UserGeneratedError:The quantity is outside the limits of this product"
NOT_YOURS = {"title": "Forbidden", "status": 403, "detail": "This contract is locked"}
WANTS_KEY_IN_QUERY = ("activity-logs", "bulk-automations/replace-product")
ADDRESS = "17 Hidden Lane"
CARD_DIGITS = "4917"


@dataclass
class Call:
    method: str
    target: str
    headers: dict
    body: bytes
    at: float
    port: int  # the client's, which tells connections apart
    status: int = None

    @property
    def route(self):
        return self.target.partition("?")[0].removeprefix(PREFIX)

    @property
    def query(self):
        return dict(parse_qsl(self.target.partition("?")[2], keep_blank_values=True))

    @property
    def contract(self):
        named = self.query.get("contractId", self.route.rpartition("/")[2])
        return int(named) if named.isdigit() else None


@dataclass
class Answer:
    status: int
    body: object = b""
    headers: dict = None


def refusal(words, key=""):
    return Answer(400, {"entityName": "subscriptionContractDetails", "errorKey": key, "status": 400,
                        "message": words, "title": words},
                  {"Content-Type": "application/problem+json"})


# A habit takes the function that would serve the call, and returns an Answer, or None to hang up.
def says(answer):
    return lambda serve: answer


def lands_then(answer):
    return lambda serve: (serve(), answer)[1]


CONFLICT = says(refusal(CHANGED, "10001"))
BILLING_UNDER_WAY = says(refusal(BILLING))
THROTTLED = says(Answer(429, TOO_FAST))
DECLINED = says(Answer(200, {"errorKey": "maxiterations"}))
LOST_REQUEST = says(None)
LOST_REPLY = lands_then(None)
GATEWAY_TIMEOUT = says(Answer(504, b"<html>Gateway Time-out</html>"))
LATE_LANDING = lands_then(Answer(504, b"<html>Gateway Time-out</html>"))
LANDS_THEN_408 = lands_then(Answer(408, b"<html>Request Time-out</html>"))
LANDS_THEN_CONFLICT = lands_then(refusal(CHANGED, "10001"))
FORBIDDEN = says(Answer(403, NOT_YOURS))
KEY_REJECTED = says(Answer(401, {"title": "Unauthorized"}))


def number_of(gid):
    return int(str(gid).rpartition("/")[2])


def _is_recurring(line):
    marks = {"_appstle-one-time-product", "_appstle-free-product"}
    return not any(each["key"] in marks for each in line.get("customAttributes") or [])


def _attribute(line, key):
    return next((each["value"] for each in line.get("customAttributes") or []
                 if each["key"] == key), None)


def _covered(discount, lines):
    entitled = discount.get("entitledLines") or {"all": True}
    named = [node["id"] for node in entitled.get("lines", {}).get("nodes", [])]
    return [line for line in lines if entitled.get("all") or line["id"] in named]


def _price(contract):
    """Percentages of the full price, rounded half up; other discounts take nothing here."""
    lines = contract["lines"]["nodes"]
    for line in lines:
        currency = contract["deliveryPrice"]["currencyCode"]
        full = Decimal(line["currentPrice"]["amount"]) * line["quantity"]
        shares = {each["id"]: (full * Decimal(each["value"]["percentage"]) / 100).quantize(
            Decimal("0.01"), ROUND_HALF_UP) for each in contract["discounts"]["nodes"]
            if each["value"].get("percentage") and each.get("targetType") != "SHIPPING_LINE"
            and line in _covered(each, lines)}
        line["discountAllocations"] = [
            {"amount": {"amount": str(amount), "currencyCode": currency}, "discount": {"id": name}}
            for name, amount in shares.items()]
        line["lineDiscountedPrice"] = {"amount": str(full - sum(shares.values())),
                                       "currencyCode": currency}


class _Handler(http.server.BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def handle_call(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        # Not self.path, from which leading slashes have been taken.
        call = Call(self.command, self.requestline.split()[1],
                    {name.lower(): value for name, value in self.headers.items()}, body,
                    time.monotonic(), self.client_address[1])
        answer = self.server.appstle.receive(call)
        self.close_connection = answer is None
        if answer is None:
            return
        call.status = answer.status
        is_json = not isinstance(answer.body, bytes)
        body = json.dumps(answer.body, default=str).encode() if is_json else answer.body
        headers = {"Content-Type": "application/json" if is_json else "text/html",
                   "Set-Cookie": "JSESSIONID=upstream", "Content-Length": len(body),
                   **(answer.headers or {})}
        with contextlib.suppress(OSError):
            self.send_response(answer.status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

    do_GET = do_PUT = do_POST = do_PATCH = do_DELETE = handle_call

    def log_message(self, *_):
        pass


class _Server(http.server.ThreadingHTTPServer):
    request_queue_size = 256

    def handle_error(self, request, address):
        with contextlib.suppress(OSError):
            raise


class Appstle:
    """A context manager."""

    def __init__(self):
        self.calls = []
        self.contracts, self.groups, self.collections, self.one_offs = {}, {}, {}, []
        self.attempts = []
        self.mails = []  # the contract's id, for each that it would send
        self.lagging_reads = 0  # after each change, this many reads show the state before it
        self.change_time = 0
        self.refuses_parallel_changes = True
        self.most_at_once = 0
        self.lists = "nodes"  # or "edges", as in 2023
        self.shows_entitled_lines = True
        self.page_of_lines = 250
        self.ignores_customer_id = False
        self.enforces_commitments = False  # whether Appstle does is not known
        self.enforces_boxes = False
        self.box_minimums = {}
        self.late = []  # changes that have yet to land: see `lands_later`
        self.gate = threading.Event()
        self._habits = []
        self._stale = {}
        self._changing = 0
        self._lock = threading.RLock()
        self._server = _Server(("127.0.0.1", 0), _Handler)
        self._server.appstle = self
        self.port = self._server.server_port
        self.url = f"http://127.0.0.1:{self.port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=[0.02], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.gate.set()
        self._server.shutdown()
        self._server.server_close()

    def stock(self, shop):
        """Adds the records of a shop file."""
        shop = json.loads(json.dumps(shop, default=str))
        for contract in shop.get("contracts", []):
            contract.setdefault("discounts", {"nodes": []})
            contract.pop("__typename", None)
            contract["get__typename"] = "SubscriptionContract"
            contract["customerPaymentMethod"] = {"instrument": {
                "lastDigits": CARD_DIGITS, "billingAddress": {"address1": ADDRESS}}}
            _price(contract)
            self.contracts[number_of(contract["id"])] = contract
        for group in shop.get("groups", []):
            self.groups[group["id"]] = {
                name: json.loads(value) if name.endswith("Ids") and isinstance(value, str)
                else value for name, value in group.items()}
        self.collections.update(
            {each["id"]: each["productIds"] for each in shop.get("collections", [])})
        self.box_minimums.update(
            {each["ref"]: each.get("minProductCount") or 0 for each in shop.get("boxes", [])})
        self.one_offs += shop.get("oneOffs", [])
        self.attempts += shop.get("billingAttempts", [])

    def misbehave(self, route, *habits, contract=None):
        """The next calls whose "METHOD route" holds that text get these, one each."""
        with self._lock:
            self._habits += [(route, habit, contract) for habit in habits]

    def behave(self):
        with self._lock:
            self._habits.clear()

    def lands_later(self, serve):
        """A habit: no answer comes, and the change waits for `land`."""
        self.late.append(serve)

    def land(self):
        while self.late:
            self.late.pop(0)()

    def held(self, after_landing):
        """A habit: the call waits for `gate`."""
        def habit(serve):
            answer = after_landing and serve()
            self.gate.wait()
            return answer or serve()
        return habit

    def silent(self, _):
        """A habit: nothing happens, and no answer comes."""
        self.gate.wait()

    def changes(self, route=""):
        return [call for call in self.calls if call.method != "GET" and route in call.route]

    def await_changes(self, count):
        wait_until(lambda: len(self.changes()) >= count, "the change to arrive")

    def titles(self, contract_id):
        return [line["title"] for line in self.contracts[contract_id]["lines"]["nodes"]]

    def receive(self, call):
        with self._lock:
            self.calls.append(call)
            due = next((each for each in self._habits if each[0] in f"{call.method} {call.route}"
                        and each[2] in (None, call.contract)), None)
            if due:
                self._habits.remove(due)
        if call.headers.get("x-api-key") != APPSTLE_KEY:
            return Answer(401, {"title": "Unauthorized"})
        if call.route in WANTS_KEY_IN_QUERY and call.query.get("api_key") != APPSTLE_KEY:
            return Answer(400, {"detail": "Required parameter 'api_key' is not present"})
        return due[1](lambda: self._serve(call)) if due else self._serve(call)

    def _serve(self, call):
        if call.method == "GET":
            with self._lock:
                return copy.deepcopy(self._route(call))
        with self._lock:
            if self._changing and self.refuses_parallel_changes:
                return Answer(429, PARALLEL)
            self._changing += 1
            self.most_at_once = max(self.most_at_once, self._changing)
        time.sleep(self.change_time)
        with self._lock:
            self._changing -= 1
            return copy.deepcopy(self._route(call))

    def _route(self, call):
        one_off = "subscription-contract-one-offs-by-contractId"
        for pattern, serve in [
                (r"GET subscription-contracts/contract-external/(\d+)", self._read_contract),
                (r"GET subscription-contract-details/current-cycle/(\d+)", self._cycle),
                ("GET subscription-contract-details", self._list),
                (r"GET subscription-customers-detail/valid/(\d+)", self._list_of_customer),
                ("GET subscription-billing-attempts/top-orders", self._queued),
                ("GET subscription-billing-attempts/past-orders", self._past),
                ("PUT subscription-contracts-remove-line-item", self._remove_line),
                ("PUT subscription-contracts-remove-discount", self._remove_discount),
                ("PUT subscription-contracts-update-status", self._set_status),
                ("PUT subscription-contracts-update-line-item-quantity", self._set_quantity),
                ("PUT subscription-billing-attempts/skip-upcoming-order", self._skip),
                ("POST bulk-automations/replace-product", lambda query: Answer(204)),
                (f"GET {one_off}", self._read_one_offs),
                (f"GET upcoming-{one_off}", self._read_upcoming_one_offs),
                (f"DELETE {one_off}-and-billing-attempt-id", self._remove_one_off),
                (r"GET subscription-groups(?:/(\d+))?", self._read_groups),
                (r"PUT subscription-groups(?:/(\d+))?/remove-products", self._remove_members),
                (r"GET (?:.*magic-link|manage-subscription-link/\d+|.*sync-info/\d+|activity-logs"
                 r"|associate-shopify-customer-to-external-payment-gateways"
                 r"|customer-payments/token/\d+)",
                 lambda query: Answer(200, {"from": "Appstle"})),
                (r"\w+ echo.*", lambda query: Answer(
                    200, call.body, {"Content-Type": call.headers.get("content-type", "a/b")}))]:
            found = re.fullmatch(pattern, f"{call.method} {call.route}")
            if not found or not call.target.startswith(PREFIX):
                continue
            try:
                return serve(call.query, *[each and int(each) for each in found.groups()])
            except KeyError as missing:
                return Answer(404, {"title": "Not Found", "status": 404, "detail": f"No {missing}"})
        return Answer(200, WEB_PAGE)

    def _shown(self, contract):
        shown = copy.deepcopy(contract)
        for discount in shown["discounts"]["nodes"] * (not self.shows_entitled_lines):
            discount.pop("entitledLines", None)
        for name, size in ("lines", self.page_of_lines), ("discounts", 250):
            nodes = shown[name]["nodes"]
            page = [{"node": node} if self.lists == "edges" else node for node in nodes[:size]]
            shown[name] = {self.lists: page, "pageInfo": {"hasNextPage": len(nodes) > size}}
        return Answer(200, shown)

    def _read_contract(self, _, contract_id):
        stale = self._stale.get(contract_id)
        return self._shown(stale.pop() if stale else self.contracts[contract_id])

    @contextlib.contextmanager
    def _editing(self, query):
        contract_id = int(query["contractId"])
        contract = self.contracts[contract_id]
        self._stale[contract_id] = [copy.deepcopy(contract)] * self.lagging_reads
        yield contract
        _price(contract)
        contract["updatedAt"] = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime())
        self.mails.append(contract_id)

    def _remove_line(self, query):
        lines = self.contracts[int(query["contractId"])]["lines"]["nodes"]
        others = [line for line in lines if line["id"] != query["lineId"]]
        if others == lines:
            return refusal(f"UserGeneratedError:Couldn't find LineId={query['lineId']}")
        if not any(map(_is_recurring, others)):
            return refusal(LAST_LINE)
        leaving, = [line for line in lines if line not in others]
        cycle = self._cycle(query, int(query["contractId"])).body
        if self.enforces_commitments and cycle <= int(_attribute(leaving, "_min-cycles") or 0):
            return refusal(COMMITTED)
        box = _attribute(leaving, "_appstle-bb-id")
        left = sum(line["quantity"] for line in others if _attribute(line, "_appstle-bb-id") == box)
        if self.enforces_boxes and 0 < left < self.box_minimums.get(box, 0):
            return refusal(BOX_TOO_SMALL)
        with self._editing(query) as contract:
            contract["lines"]["nodes"] = others
            if query.get("removeDiscount", "true") == "true":
                contract["discounts"]["nodes"] = [
                    each for each in contract["discounts"]["nodes"]
                    if _covered(each, others) or not _covered(each, lines)]
        return self._shown(contract)

    def _remove_discount(self, query):
        discounts = self.contracts[int(query["contractId"])]["discounts"]["nodes"]
        others = [each for each in discounts if each["id"] != query["discountId"]]
        if others == discounts:
            return refusal("UserGeneratedError:That discount is not on the subscription")
        with self._editing(query) as contract:
            contract["discounts"]["nodes"] = others
        return self._shown(contract)

    def _set_status(self, query):
        if self.contracts[int(query["contractId"])]["status"] == query["status"]:
            return refusal(f"UserGeneratedError:Contract is already {query['status']}")
        with self._editing(query) as contract:
            contract["status"] = query["status"]
        return Answer(204)

    def _set_quantity(self, query):
        """It raises as readily as it lowers. The words of its refusals are not known."""
        lines = self.contracts[int(query["contractId"])]["lines"]["nodes"]
        line = next((line for line in lines if line["id"] == query.get("lineId")), None)
        quantity = int(query["quantity"])
        if not 1 <= quantity <= 9999:
            return refusal("UserGeneratedError:The quantity must be from 1 to 9999")
        if not line:
            return refusal(f"UserGeneratedError:Couldn't find LineId={query.get('lineId')}")
        if not int(_attribute(line, "_min_quantity") or 1) <= quantity \
                <= int(_attribute(line, "_max_quantity") or 9999):
            return refusal(OUT_OF_BOUNDS)
        box = _attribute(line, "_appstle-bb-id")
        if quantity + sum(each["quantity"] for each in lines if each is not line
                          and _is_recurring(each) and _attribute(each, "_appstle-bb-id") == box) \
                < self.box_minimums.get(box, 0):
            return refusal(BOX_TOO_SMALL)
        with self._editing(query) as contract:
            line["quantity"] = quantity
        return self._shown(contract)

    def _cycle(self, _, contract_id):
        return Answer(200, 1 + sum(each["contractId"] == contract_id and each["status"] == "SUCCESS"
                                   for each in self.attempts))

    def _queued(self, query):
        return Answer(200, [each for each in self.attempts if each["status"] == "QUEUED"
                            and each["contractId"] == int(query["contractId"])])

    def _past(self, query):
        found = [each for each in self.attempts if each["status"] != "QUEUED"
                 and each["contractId"] == int(query["contractId"])]
        found.sort(key=lambda each: each["billingDate"], reverse=True)
        return Answer(200, found[:int(query.get("size", 20))])

    def _skip(self, query):
        queued = self._queued({"contractId": query["subscriptionContractId"]}).body
        if not queued:
            return refusal("UserGeneratedError:There is no upcoming order")
        queued[0]["status"] = "SKIPPED"
        return Answer(200, queued[0])

    def _list(self, query):
        def matches(contract_id, contract):
            held = {name: {str(number_of(line[name])) for line in contract["lines"]["nodes"]
                           if line.get(name)} for name in ("variantId", "productId")}
            held.update(subscriptionContractId={str(contract_id)},
                        status={contract["status"], contract["status"].lower()})
            names = [contract["customer"].get(name) or "" for name in ("displayName", "email")]
            return any(query.get("customerName", "").lower() in name.lower() for name in names) \
                and all(query[name] in values for name, values in held.items() if name in query)

        page, size = int(query.get("page", 0)), int(query.get("size", 20))
        if size > 2000:
            return refusal("Page size must not exceed 2000")
        # A row's id is Appstle's own, not the contract's.
        rows = [{"id": 70000 + place, "subscriptionContractId": contract_id,
                 "status": contract["status"].lower(),
                 "customerId": number_of(contract["customer"]["id"]),
                 "customerName": contract["customer"].get("displayName"),
                 "customerEmail": contract["customer"].get("email"),
                 "nextBillingDate": contract.get("nextBillingDate"),
                 "contractDetailsJSON": json.dumps([
                     {name: line.get(name) for name in ("title", "variantId", "productId", "sku")}
                     for line in contract["lines"]["nodes"]])}
                for place, (contract_id, contract) in enumerate(sorted(self.contracts.items()))
                if matches(contract_id, contract)]
        links = {"first": 0, **({"next": page + 1} if (page + 1) * size < len(rows) else {})}
        link = ",".join(f"<{self.url}{PREFIX}subscription-contract-details?"
                        f'{urlencode({**query, "page": number})}>; rel="{name}"'
                        for name, number in links.items())
        return Answer(200, rows[page * size:][:size], {"X-Total-Count": len(rows), "Link": link})

    def _list_of_customer(self, _, customer_id):
        return Answer(200, [row for row in self._list({"size": 2000}).body
                            if row["customerId"] == customer_id or self.ignores_customer_id])

    def _read_one_offs(self, query):
        return Answer(200, [each for each in self.one_offs
                            if each["subscriptionContractId"] == int(query["contractId"])])

    def _read_upcoming_one_offs(self, query):
        following = [each["id"] for each in self._queued(query).body[:1]]
        return Answer(200, [each for each in self._read_one_offs(query).body
                            if each["billingAttemptId"] in following])

    def _remove_one_off(self, query):
        wanted = [int(query[name]) for name in ("contractId", "billingAttemptId", "variantId")]
        self.one_offs = [each for each in self.one_offs if wanted != [
            each["subscriptionContractId"], each["billingAttemptId"], each["variantId"]]]
        return self._read_one_offs(query)

    def _read_groups(self, _, group_id):
        def shown(group):
            return {**group, "productCount": len(group["productIds"]),
                    "productVariantCount": len(group["variantIds"]),
                    **{name: json.dumps(group[name]) for name in ("productIds", "variantIds")}}

        return Answer(200, shown(self.groups[group_id]) if group_id
                      else list(map(shown, self.groups.values())))

    def _remove_members(self, query, group_id):
        for group in [self.groups[group_id]] if group_id else self.groups.values():
            for name in "productIds", "variantIds":
                leaving = [int(each) for each in query.get(name, "").split(",") if each]
                if name == "productIds" and "collectionId" in query:
                    leaving += self.collections[int(query["collectionId"])]
                group[name] = [each for each in group[name] if each["id"] not in leaving
                               and query.get("deleteAllProductsAndVariants") != "true"]
        if group_id:
            return self._read_groups(query, group_id)
        return Answer(200, b"Product Deleted Successfully", {"Content-Type": "text/plain"})
