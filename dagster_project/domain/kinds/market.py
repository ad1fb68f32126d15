"""The input kinds of the capacity market. None of them can hold or change UCAP."""

from dataclasses import replace

from dagster_project.domain.kinds import market_row_checks
from dagster_project.domain.kinds.cell_types import (
    AMOUNT,
    CAPACITY_PRICE,
    DATE,
    FLAG,
    FRACTION,
    HOUR,
    IDENTIFIER,
    MONTH,
    NUMBER,
    PERIOD,
    PRICE,
    TIME,
    UPPER_CODE,
    ZONE,
    choice,
    list_of,
    number,
)
from dagster_project.domain.kinds.schema import Column, Kind, key, optional

_PERIOD = key("capability_period", PERIOD, "The capability period")
_YEAR = key("capability_year", number(2000, 2100), "The year in which its May falls")
_MONTH = key("month", MONTH, "The month")
_SUPPLIER = key("supplier_id", IDENTIFIER, "As in suppliers")
_SELLER = key("supplier_id", IDENTIFIER, "As in suppliers, or one of your own aggregations")
_DISTRICT = key("district", UPPER_CODE, "The transmission district")
_CUSTOMER = key("customer_id", IDENTIFIER, "A customer, or a group of them")
_AUCTION_MONTH = key("month", MONTH, "The month; for the strip auction, the period's first")
_ORDER_PRICE = number(0, 10_000, "$")  # beyond that, the solver's marginal prices lose their cents
_SUPPLIER_TYPES = ("generator", "energy_limited", "intermittent", "run_of_river", "behind_the_meter", "control_area")
_FORECAST = {
    "capacity_mw": "Generating capacity (CAP)",
    "purchases_mw": "Firm purchases from outside the NYCA (EP)",
    "load_management_mw": "Interruptible load (LM)",
    "peak_load_mw": "Peak load with losses (PL)",
    "sales_mw": "Firm sales to others than the NYCA (ES)",
    "losses_mw": "Losses up to the NYCA's border (LS)",
    "maintenance_mw": "Planned maintenance (PM)",
    "reserve_mw": "Planning reserve (PR)",
}

_DEMAND = (
    Kind(
        "localities",
        "The requirement and demand curve of the NYCA and each locality. A locality lies in those that have all "
        "its zones.",
        (
            _PERIOD,
            key("locality", UPPER_CODE, "NYCA, or your name for a locality"),
            Column("zones", list_of(ZONE), "Blank for the NYCA", "header"),
            Column("peak_mw", number(1), "The peak load forecast"),
            Column("reference_price", CAPACITY_PRICE, "At 100% of the requirement, for a kW of ICAP"),
            Column("max_price", CAPACITY_PRICE, "The curve's cap, for a kW of ICAP"),
            Column("zero_crossing", number(1.001, 2, "%"), "Where the curve reaches $0; 112% is 1.12"),
            optional("reserve_margin", FRACTION, "The NYCA's Installed Reserve Margin"),
            optional("locational_fraction", number(0.001, 2, "%"), "A locality's ICAP requirement over its peak"),
            optional("prices_per", choice("month", "year"), "What the two prices are for", "month"),
            optional("eford", number(0, 0.99, "%"), "The posted translation factor; else from its suppliers"),
        ),
        check_row=market_row_checks.locality,
    ),
    Kind(
        "districts",
        "Each transmission district's forecast of its own peak.",
        (_YEAR, _DISTRICT, Column("peak_mw", number(0.001), "The one-hour independent peak load")),
        check_row=market_row_checks.whole_year,
    ),
    Kind(
        "customers",
        "Each customer's demand at its district's peak of the year before, and who serves it on 1 May.",
        (
            _YEAR,
            _DISTRICT,
            _CUSTOMER,
            Column("zone", ZONE, "The load zone"),
            Column("peak_kw", AMOUNT, "Its demand in that hour"),
            Column("lse", IDENTIFIER, "Blank for a new customer, which a switch brings in", "header"),
            optional("contract_kw", AMOUNT, "For partial requirements, the most that the LSE serves"),
            optional("supplemental_lse", IDENTIFIER, "Who serves the rest"),
            optional("resource_id", IDENTIFIER, "An SCR whose peak_generation is added back"),
        ),
        check_row=market_row_checks.customer,
    ),
    Kind(
        "customer_switches",
        "Customers that change their LSE, arrive or leave.",
        (
            _DISTRICT,
            _CUSTOMER,
            key("switched_on", DATE, "The first day with the new LSE"),
            Column("lse", IDENTIFIER, "The new LSE; blank if the customer has left", "header"),
            Column("reported_on", DATE, "When the transmission owner heard of it"),
        ),
    ),
    Kind(
        "nypa_sales",
        "NYPA's firm sales from each of its plants.",
        (_PERIOD, _SUPPLIER, key("lse", IDENTIFIER, "The buyer"), Column("mw", AMOUNT, "The contract's amount")),
    ),
)

_SUPPLY = (
    Kind(
        "suppliers",
        "Suppliers other than your own aggregations. A row holds until the supplier's next.",
        (
            key("supplier_id", IDENTIFIER, "Your name for it"),
            key("effective_month", MONTH, "The first month to which the row applies"),
            Column("party", IDENTIFIER, "Who is paid"),
            Column("type", choice(*_SUPPLIER_TYPES, "retired"), "Decides the formula and the accreditation factor"),
            optional("zone", ZONE, "For a supplier in the NYCA"),
            optional("control_area", UPPER_CODE, "For an external one, as in import_limits"),
            optional("eford", FRACTION, "To use in place of operating data or output"),
            optional("in_service_month", MONTH, "For a new unit"),
            optional("class_eford", FRACTION, "Stands for the months before in_service_month"),
            optional("cris_mw", AMOUNT, "Its Capacity Resource Interconnection Service; blank means no limit"),
            optional("injection_limit_mw", AMOUNT, "Behind the meter; blank means no limit"),
            optional("host_load_mw", AMOUNT, "Behind the meter: a forecast, for want of readings"),
            optional(
                "host_load_factor", number(0, sign="%"), "Behind the meter: NYISO's weather and growth adjustment", 1.0
            ),
            optional("udr_zone", ZONE, "Where its deliverability rights end"),
            optional("udr_mw", AMOUNT, "Those rights"),
            optional("grandfathered_mw", AMOUNT, "Import rights that need no request"),
            optional("standing_price", CAPACITY_PRICE, "With no spot offer, all that is unsold is offered at this"),
            optional("accreditation_factor", FRACTION, "In place of its type's, to the end of the capability year"),
        ),
        one_of=(("zone", "control_area"),),
        check_row=market_row_checks.supplier,
    ),
    Kind(
        "dmnc_tests",
        "DMNC tests, or DMGC tests for a generator behind the meter.",
        (
            _SUPPLIER,
            key("tested_on", DATE, "The day"),
            Column("mw", AMOUNT, "The result"),
            optional("hours", AMOUNT, "How long it was sustained; an energy limited resource needs it"),
            optional("season", choice("summer", "winter"), "The only season that it rates; blank goes by its day"),
        ),
    ),
    Kind(
        "operating_data",
        "Monthly GADS totals, without outages beyond the step-up transformer.",
        (
            _SUPPLIER,
            _MONTH,
            Column("service_hours", number(0, 745), "SH"),
            Column("reserve_shutdown_hours", number(0, 745), "RSH"),
            Column("forced_outage_hours", number(0, 745), "FOH"),
            Column("forced_derated_hours", number(0, 745), "EFDH, in equivalent hours"),
            Column("forced_outages", AMOUNT, "Their number"),
            Column("attempted_starts", AMOUNT, "Their number"),
            Column("actual_starts", AMOUNT, "Their number"),
            optional("is_ineligible", FLAG, "In an outage state that barred it from the market", False),
        ),
        check_row=market_row_checks.operating_month,
    ),
    Kind(
        "supplier_output",
        "Hourly net output of intermittent and run-of-river resources, and the host load of those behind the meter.",
        (_SUPPLIER, key("hour", HOUR, "The hour"), Column("mw", NUMBER, "The mean over the hour", "header")),
        readings=("mw",),
    ),
    Kind(
        "control_area_forecasts",
        "A control area system resource's forecast for its month's peak hour.",
        (_SUPPLIER, _MONTH, *(Column(name, AMOUNT, about) for name, about in _FORECAST.items())),
    ),
    Kind(
        "import_limits",
        "The most UCAP that may come from each control area.",
        (
            _PERIOD,
            key("control_area", UPPER_CODE, "Its name, or ALL for them together"),
            Column("mw", AMOUNT, "With grandfathered rights"),
        ),
        check_row=market_row_checks.import_limit,
    ),
    Kind(
        "import_requests",
        "Requests for import rights.",
        (_MONTH, _SUPPLIER, key("requested_at", TIME, "When NYISO had it"), Column("mw", AMOUNT, "UCAP")),
    ),
    Kind(
        "cris_requests",
        "Requests to convert grandfathered import rights into External CRIS Rights.",
        (
            _PERIOD,
            _SUPPLIER,
            Column("mw", AMOUNT, "The request"),
            Column("years", number(1), "The length of the contract or commitment"),
            optional("minimum_mw", AMOUNT, "The Specified Minimum", 0.0),
        ),
    ),
)

_TRADE = (
    Kind(
        "mitigation",
        "Price caps, offer caps and offer floors, in $/kW-month of UCAP.",
        (
            _PERIOD,
            _SELLER,
            optional("price_cap", CAPACITY_PRICE, "The most that it may ask or be paid; it must offer what is unsold"),
            optional("offer_floor", CAPACITY_PRICE, "The least that it may ask; it sells in the spot auction only"),
            optional("offer_cap", CAPACITY_PRICE, "The most that it may ask (MST 5.12.2.4); it is paid the full price"),
        ),
        one_of=(("price_cap", "offer_floor", "offer_cap"),),
        check_row=market_row_checks.mitigation,
    ),
    Kind(
        "market_offers",
        "Offers to sell.",
        (
            _AUCTION_MONTH,
            key("auction", choice("strip", "monthly", "spot"), "The auction"),
            _SELLER,
            key("price", _ORDER_PRICE, "The least that it takes, in $/kW-month"),
            Column("mw", AMOUNT, "UCAP"),
        ),
        check_row=market_row_checks.order,
    ),
    Kind(
        "market_bids",
        "Bids to buy.",
        (
            _AUCTION_MONTH,
            key("auction", choice("strip", "monthly"), "The auction"),
            key("party", IDENTIFIER, "The buyer"),
            key("price", _ORDER_PRICE, "The most that it pays, in $/kW-month"),
            Column("mw", AMOUNT, "UCAP"),
            optional("locality", UPPER_CODE, "Where the capacity must lie", "NYCA", is_key=True),
            optional("control_areas", list_of(UPPER_CODE), "External ones that will also do", is_key=True),
        ),
        check_row=market_row_checks.bid,
    ),
    Kind(
        "certifications",
        "Bilateral purchases and self-supply.",
        (_MONTH, key("party", IDENTIFIER, "The buyer"), _SELLER, Column("mw", AMOUNT, "UCAP")),
    ),
    Kind(
        "market_incidents",
        "Failures for which NYISO may charge. docs/market.md gives each kind's formula.",
        (
            key("subject", IDENTIFIER, "The supplier, or for late_switching_data the transmission owner"),
            key("kind", choice(*market_row_checks.INCIDENT_NEEDS), "What failed"),
            key("starts_at", TIME, "When it began; for late data, the first day on which they were late"),
            Column("ends_at", TIME, "When it ended; blank if it goes on", "header"),
            optional("mw", AMOUNT, "What was missing"),
            optional("lbmp", PRICE, "For a curtailment, $/MWh at the proxy bus"),
        ),
        check_row=market_row_checks.incident,
    ),
)

MARKET_KINDS = {kind.name: replace(kind, feeds_ucap=False) for kind in (*_DEMAND, *_SUPPLY, *_TRADE)}
