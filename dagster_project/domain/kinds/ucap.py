"""The input kinds of an aggregator: its resources, their meters, calls, sales and prices."""

from dagster_project.domain.kinds import row_checks
from dagster_project.domain.kinds.cell_types import (
    AMOUNT,
    CAPACITY_PRICE,
    DATE,
    FACTOR,
    FLAG,
    FRACTION,
    HOUR,
    IDENTIFIER,
    INTERVAL_STAMP,
    LOCALITY,
    LOWER_CODE,
    MONTH,
    NUMBER,
    PERIOD,
    PRICE,
    TEXT,
    TIME,
    UPPER_CODE,
    ZONE,
    choice,
    list_of,
)
from dagster_project.domain.kinds.schema import Column, Kind, key, optional
from dagster_project.domain.milestones import SUBJECTS

_PROGRAM = choice("SCR", "EDRP")
_NYISO_STATUS = choice(
    "accepted", "pending", "denied", "rejected", enrolled="accepted", approved="accepted", under_review="pending"
)
_EVENT_KIND = choice("event", "test_1", "test_2", "tdrp")
_RESOURCE = key("resource_id", IDENTIFIER, "The resource")
_AGGREGATION = key("aggregation_id", IDENTIFIER, "The aggregation")
_HOUR = key("hour", HOUR, "The hour")
_MONTH = key("month", MONTH, "The auction month")
_ZONE = key("zone", ZONE, "The load zone")
_SIMULATED = optional("is_simulated", FLAG, "From `ucap awards`. An actual row wins over it", False, is_key=True)
_SITE = (
    optional("resource_id", IDENTIFIER, "The resource", is_key=True),
    optional("account_number", IDENTIFIER, "The utility account; used if there is no resource_id", is_key=True),
)

ENROLLMENTS = Kind(
    "enrollments",
    "A resource's enrollment, from a month to the end of its capability period or its next row.",
    (
        _RESOURCE,
        key("rip", IDENTIFIER, "The Responsible Interface Party"),
        key("program", _PROGRAM, "The program"),
        key("effective_month", MONTH, "The first auction month to which the row applies"),
        Column("zone", ZONE, "The load zone"),
        Column("transmission_owner", UPPER_CODE, "As in loss_factors"),
        Column("account_number", IDENTIFIER, "The utility account"),
        Column("voltage_level", LOWER_CODE, "As in loss_factors"),
        Column("aggregation_id", IDENTIFIER, "Blank for EDRP", "header"),
        Column("response_type", choice("C", "G", "B"), "Curtailment, generator or both"),
        Column("subscribed_load_kw", AMOUNT, "Needed for types C and B; blank or 0 for G", "header"),
        Column("subscribed_generation_kw", AMOUNT, "Needed for types G and B; blank or 0 for C", "header"),
        optional("resource_name", TEXT, "For display"),
        optional("sub_load_pocket", UPPER_CODE, "Decides which TDRP calls reach the resource"),
        optional("cbl_method", choice("average_day", "weather_adjusted"), "The energy baseline", "average_day"),
        optional("generator_type", LOWER_CODE, "A change needs approval"),
        optional("generator_nameplate_kw", AMOUNT, "The local generator's rating"),
        optional("acl_kw", AMOUNT, "An ACL to use in place of the computed one"),
        optional("provisional_acl_kw", AMOUNT, "The RIP's forecast of the ACL; 0 means none"),
        optional("meter_installed_on", DATE, "Needed with a provisional ACL"),
        optional("incremental_kw", AMOUNT, "The incremental ACL"),
        optional("shutdown_kw", AMOUNT, "The reduction reported as a change of status"),
        optional(
            "status",
            choice("enrolled", "separated"),
            "`separated` ends its enrollment with this RIP and program",
            "enrolled",
        ),
        optional("nyiso_status", _NYISO_STATUS, "The status in DRIS. It replaces the one that we work out"),
        optional("has_history", FLAG, "Whether NYISO has a performance record of it. Blank lets this home's decide"),
        optional("spot_only", FLAG, "A new SCR in a mitigated zone", False),
        optional("small_customer_aggregation", FLAG, "Unmetered sites that report as one, through responses", False),
        optional("use_existing_acl", FLAG, "A request to use the ACL data that NYISO holds", False),
        optional("address", TEXT, "A change needs approval"),
        optional("city", TEXT, "Part of the address"),
        optional("zip_code", IDENTIFIER, "Part of the address"),
        optional("compliance_question", TEXT, "Kept, not used"),
    ),
    check_row=row_checks.enrollment,
)

METER = Kind(
    "meter",
    "Interval readings of 5, 10, 15, 20, 30 or 60 minutes. A file that names no resource goes in "
    "`inbox/meter/<resource_id>/`.",
    (
        *_SITE,
        optional("channel", choice("net", "load", "generator"), "Which meter", "net", is_key=True),
        optional("interval_start", INTERVAL_STAMP, "When the interval begins", is_key=True),
        optional("interval_end", INTERVAL_STAMP, "When the interval ends", is_key=True),
        optional("kw", NUMBER, "Mean demand over the interval"),
        optional("kwh", NUMBER, "Energy in the interval"),
    ),
    one_of=(("resource_id", "account_number"), ("interval_start", "interval_end"), ("kw", "kwh")),
    readings=("kw", "kwh"),
)

UCAP_KINDS = (
    ENROLLMENTS,
    METER,
    Kind(
        "zone_load",
        "NYISO's hourly load by zone, from which peak hours are computed.",
        (_HOUR, _ZONE, Column("mw", AMOUNT, "Integrated load", "header")),
        readings=("mw",),
    ),
    Kind(
        "peak_hours",
        "The peak hours that NYISO posted. They replace the computed ones of their zone and period, or month.",
        (_ZONE, _HOUR, optional("scope", choice("period", "month"), "Which list", "period", is_key=True)),
    ),
    Kind(
        "events",
        "Events, tests and TDRP calls.",
        (
            key("event_id", IDENTIFIER, "Your name for the call"),
            Column("kind", _EVENT_KIND, "What NYISO called"),
            Column("programs", list_of(_PROGRAM), "The programs called"),
            Column("zones", list_of(ZONE), "The zones called"),
            Column("start", TIME, "When it began"),
            Column("end", TIME, "When it ended"),
            optional("sub_load_pockets", list_of(UPPER_CODE), "For a TDRP call; blank means the whole zone"),
            optional("advisory_at", TIME, "When the day-ahead advisory was sent"),
            optional("activation_at", TIME, "When the activation was sent"),
        ),
        check_row=row_checks.event,
    ),
    Kind(
        "notices",
        "NYISO's notices on an event day. Each changes the call for the programs, zones and pockets that it names, and "
        "a blank means those named before. An activation can stand in for a row in events.",
        (
            key("event_id", IDENTIFIER, "Your name for the call"),
            key("notice", choice("advisory", "activation", "extension", "termination", "cancellation"), "Which notice"),
            key("sent_at", TIME, "When NYISO sent it"),
            optional("kind", _EVENT_KIND, "As in events; a new event with none is an event"),
            optional("programs", list_of(_PROGRAM), "As in events; a new event with none calls both", is_key=True),
            optional("zones", list_of(ZONE), "The zones called", is_key=True),
            optional("sub_load_pockets", list_of(UPPER_CODE), "For a TDRP call", is_key=True),
            optional("start", TIME, "When the event begins"),
            optional("end", TIME, "When it ends; a termination with none ends it at sent_at"),
            optional("replied_at", TIME, "When you confirmed it to NYISO"),
        ),
        check_row=row_checks.notice,
    ),
    Kind(
        "peak_generation",
        "Local generators' output in the hour of the NYCA or locality peak, as reported to NYISO each year.",
        (_RESOURCE, _HOUR, Column("kw", AMOUNT, "The output; 0 if it did not run")),
        feeds_ucap=False,
    ),
    Kind(
        "responses",
        "Hourly event data as reported to NYISO. It wins over meter data.",
        (
            key("event_id", IDENTIFIER, "As in events"),
            _RESOURCE,
            _HOUR,
            Column("metered_kw", NUMBER, "Net load, or the load meter beside either generator column", "header"),
            optional("generator_kw", NUMBER, "Output, net of auxiliary load and load banks"),
            optional("cbl_kw", NUMBER, "The reported baseline"),
            optional("generator_cbl_kw", NUMBER, "The generator's reported baseline"),
        ),
        readings=("metered_kw", "generator_kw", "cbl_kw", "generator_cbl_kw"),
    ),
    Kind(
        "adjustments",
        "Reductions in other programs, and DSASP baselines, which raise a peak hour's load.",
        (
            *_SITE,
            _HOUR,
            key("program", choice("TO", "DADRP", "DSASP"), "The other program"),
            Column("kw", AMOUNT, "The reduction; for DSASP, the baseline"),
        ),
        one_of=(("resource_id", "account_number"),),
    ),
    Kind(
        "aggregation_moves",
        "Moves between aggregations. A move holds until a later move or enrollment row.",
        (_MONTH, _RESOURCE, Column("aggregation_id", IDENTIFIER, "The new aggregation")),
    ),
    Kind(
        "strike_prices",
        "Minimum payment nominations. A price holds until it is replaced.",
        (_AGGREGATION, _MONTH, Column("price", PRICE, "$/MWh")),
    ),
    Kind(
        "loss_factors",
        "Transmission loss factors.",
        (
            key("transmission_owner", UPPER_CODE, "As in enrollments"),
            key("voltage_level", LOWER_CODE, "As in enrollments"),
            key("effective_from", DATE, "The first day in force"),
            Column("loss_factor", FRACTION, "4% is 0.04"),
        ),
    ),
    Kind(
        "sales",
        "UCAP sold or bought, by aggregation. A strip runs to the end of its period, or to a later month's strip rows.",
        (
            _MONTH,
            _AGGREGATION,
            key("auction", choice("strip", "monthly", "spot", "bilateral"), "Where it was sold"),
            Column("mw", NUMBER, "UCAP sold; negative for a purchase"),
            optional("price", CAPACITY_PRICE, "$/kW-month"),
            optional("sale_id", IDENTIFIER, "Tells apart several sales of one month and auction", is_key=True),
            _SIMULATED,
        ),
    ),
    Kind(
        "resource_sales",
        "Partial-sales reports. An aggregation's must add up to its sales; a member with no row is then unsold.",
        (_MONTH, _RESOURCE, Column("kw", AMOUNT, "The UCAP assigned to the resource")),
    ),
    Kind(
        "posted_factors",
        "The performance factors that NYISO posted. They replace computed ones.",
        (
            key("capability_period", PERIOD, "The period to which the factor applies"),
            key("level", choice("program", "rip", "aggregation"), "Whose factor"),
            Column("id", IDENTIFIER, "The RIP or aggregation; blank for the program", "header", is_key=True),
            Column("factor", FACTOR, "The factor"),
            optional("month", MONTH, "If it applies to one month only", is_key=True),
        ),
        check_row=row_checks.posted_factor,
    ),
    Kind(
        "calendar",
        "Dates from NYISO's calendar. They replace estimates.",
        (
            key("milestone", choice(*SUBJECTS), "The milestone"),
            key("subject", IDENTIFIER, "Its month, capability period or event_id"),
            Column("closes_at", TIME, "The deadline"),
            optional("opens_at", TIME, "When the window opens"),
        ),
        check_row=row_checks.calendar_date,
    ),
    Kind(
        "holidays",
        "Holidays beyond the six NERC ones.",
        (
            key("date", DATE, "The day"),
            optional("applies_to", list_of(choice("baselines", "business_days")), "Blank means both", is_key=True),
        ),
    ),
    Kind(
        "load_changes",
        "Changes of load and of status that were reported to NYISO.",
        (
            _RESOURCE,
            key("kind", choice("load", "status"), "Which report"),
            key("starts_on", DATE, "The first day"),
            Column("kw", AMOUNT, "The fall in load"),
            optional("ends_on", DATE, "The last day"),
        ),
        check_row=row_checks.load_change,
    ),
    Kind(
        "parameters",
        "Your own rule values, such as the yearly accreditation factors. They replace the shipped ones.",
        (
            key("name", LOWER_CODE, "A name from the table of rule values"),
            Column("value", FACTOR, "In that rule value's unit"),
            key("effective_from", DATE, "The first day in force"),
            optional("locality", LOCALITY, "Blank means all", is_key=True),
            optional("effective_to", DATE, "The last day in force; blank ends an accreditation factor on 30 April"),
            optional("source", TEXT, "Where the value comes from"),
        ),
        check_row=row_checks.parameter,
    ),
    Kind(
        "lbmp",
        "NYISO's hourly real-time zonal prices.",
        (_HOUR, _ZONE, Column("price", PRICE, "$/MWh", "header")),
        feeds_ucap=False,
        readings=("price",),
    ),
    Kind(
        "day_ahead_schedules",
        "DADRP and DSASP schedules, which are not paid a second time.",
        (
            _RESOURCE,
            _HOUR,
            key("program", choice("DADRP", "DSASP"), "The other program"),
            Column("kw", AMOUNT, "The schedule"),
            optional("contribution_fraction", FRACTION, "The resource's share of it", 1.0),
        ),
        feeds_ucap=False,
    ),
    Kind(
        "auction_prices",
        "Capacity clearing prices.",
        (
            _MONTH,
            key("locality", LOCALITY, "NYCA is read as ROS; G-J and GHIJ as GHI"),
            key("auction", choice("strip", "monthly", "spot"), "The auction"),
            Column("price_usd_per_kw_month", CAPACITY_PRICE, "The clearing price"),
            _SIMULATED,
        ),
        feeds_ucap=False,
    ),
    Kind(
        "customer_terms",
        "What a customer gets of its resource's revenue and bears of its charges, from a month until its next row.",
        (
            _RESOURCE,
            key("effective_month", MONTH, "The first month of these terms"),
            Column("capacity_share", FRACTION, "The customer's share of capacity revenue"),
            Column("energy_share", FRACTION, "The customer's share of energy and guarantee payments"),
            optional("charge_share", FRACTION, "The customer's share of charges; blank means that it bears none", 0.0),
        ),
        feeds_ucap=False,
    ),
)
