"""The sheets of the auditor's workbook, and their formulas."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from dagster_project.audit.report.queries import FACTOR_HOURS, OFFERS, PERFORMANCE

ABOUT = [
    "Each blue column, whose name ends in by_formula, works out our figure to its left.",
    "They lead from ACL hours to ACL, and from Performance hours to Offers.",
    "Check counts the rows in which the two differ.",
    "Until the workbook is calculated, they show our own figures.",
    "In Excel, enable editing. In LibreOffice, press Ctrl+Shift+F9.",
    "Filter freely, but do not sort: formulas name rows by position.",
    "Where our figure is unknown, both cells are blank.",
    "An aggregation that the gate holds has is_held, and no offer.",
    "Taken as given: a provisional or supplied ACL, a posted factor,",
    "each resource's hourly reduction, and which hours count.",
    "With --rip, so is any figure that rests on another RIP's rows.",
    "Names, Findings and Statement are from the last run.",
]


@dataclass(frozen=True)
class Sheet:
    """`formulas` has, for a column of `rows`, SQL conditions and the formula for the rows that first meet each.

    In a formula `[x]` is this row's cell of column x, and `[=x]` that of x's formula. `[Sheet!x@it]` is the range from
    `it.first_row` to `it.last_row`, `[Sheet!x@it.row_no]` one cell, and `[#sql]` a value. `joins` supplies `it`.
    """

    rows: str
    order: str
    joins: str = ""
    formulas: Mapping[str, Mapping[str, str]] = field(default_factory=dict)


def _span(name: str, title: str, key: str, on: str = "", more: str = "") -> str:
    """Joins the rows of another sheet that share a key, by which that sheet must be sorted."""
    return f"""
        left join (select {key} as key, min(row_no) as first_row, max(row_no) as last_row, count(*) as size {more}
            from "sheet {title}" group by all) as {name} on {name}.key = {on or f"own.{key}"}"""


def _rule(name: str) -> str:
    return f""" left join "sheet Rules" as rule on rule.name = '{name}'"""


def _named(query: str) -> str:
    return f"""
        select month, resource_id, resource_name, own.* exclude (month, resource_id)
        from ({query}) as own left join names using (resource_id)"""


def _weighted(span: str) -> str:
    return f"MIN(1,SUM([RIP factor!=performed_kw@{span}])/SUM([RIP factor!highest_declared_kw@{span}]))"


def _factor_of(row: str) -> str:
    return f"case {row}.factor_basis when 'aggregation' then {row}.aggregation_id when 'rip' then {row}.rip end"


_COUNTED = "[Aggregation factor hours!is_counted@hours]"
_OWN_COUNTED = "[Performance hours!is_counted@hours]"


def _members_sum(name: str) -> dict[str, str]:
    summed = f"SUMIF([Performance hours!summed_in_row@members],ROW(),[Performance hours!{name}@members])"
    return {"{everyone} or summed.size = own.members_required": summed, "true": f"[{name}]"}


SHEETS = {
    "Offers": Sheet(
        OFFERS,
        "aggregation_id",
        _span("members", "Resources", "aggregation_id") + _rule("offer_step_kw"),
        {
            "icap_kw": {"true": "SUM([Resources!=icap_kw@members])"},
            "factor": {
                "own.icap_kw * own.accreditation_factor > 0 and own.ucap_kw is not null": (
                    "[=ucap_kw]/([=icap_kw]*[accreditation_factor])"
                ),
                "true": "AVERAGE([Resources!=factor@members])",
            },
            "ucap_kw": {"true": "SUM([Resources!=ucap_kw@members])"},
            "offer_mw": {"true": "INT(ROUND([=ucap_kw],3)/[Rules!value@rule.row_no])*[Rules!value@rule.row_no]/1000"},
        },
    ),
    "Resources": Sheet(
        _named("select *, aggregation_id in (from held) as is_held from resource_ucap where {mine}"),
        "aggregation_id, resource_id",
        f"""left join "sheet Factors" as used
            on used.level = own.factor_basis and used.id is not distinct from {_factor_of("own")}""",
        {
            "icap_kw": {"true": "[declared_kw]*(1+[loss_factor])"},
            "factor": {"true": "[Factors!=factor@used.row_no]"},
            "ucap_kw": {"true": "[=icap_kw]*[accreditation_factor]*[=factor]"},
        },
    ),
    "ACL": Sheet(
        _named("from acl where {mine}"),
        "resource_id",
        _span("hours", "ACL hours", "resource_id") + _rule("acl_hour_count"),
        {
            "acl_kw": {
                "own.acl_basis = 'computed'": (
                    "SUMPRODUCT(LARGE([ACL hours!=value_kw@hours],"
                    "{[#array_to_string(generate_series(1, least(hours.size, rule.value)::integer), ',')]}))"
                    "/[#least(hours.size, rule.value)::integer]"
                ),
                "true": "[acl_kw]",
            },
            "net_acl_kw": {"true": "[=acl_kw]+[incremental_kw]-[shutdown_kw]"},
        },
    ),
    "ACL hours": Sheet(
        "select * exclude (month) from acl_hours semi join (from acl where {mine}) using (resource_id)",
        "resource_id, value_rank",
        formulas={"value_kw": {"true": "MAX(MAX([net_kw],0)+[reduction_kw],[dsasp_baseline_kw])"}},
    ),
    "Factors": Sheet(
        f"""
        select factor_basis as level, used.id, used.factor, posted.factor as posted_factor, posted.source
        from (select distinct month, factor_basis, {_factor_of("resource_ucap")} as id, factor
            from resource_ucap where {{mine}}) as used
        left join posted_factors as posted
            on posted.level = factor_basis and (posted.level = 'program' or posted.id = used.id)
                and coalesce(posted.month, used.month) = used.month
        qualify row_number() over (partition by factor_basis, used.id order by posted.month nulls last) = 1""",
        "level, id",
        _span("hours", "Aggregation factor hours", "aggregation_id", "own.id")
        + _span("weights", "RIP factor", "rip", "own.id")
        + _span("everyone", "RIP factor", "'program'", "own.level"),
        {
            "factor": {
                "own.posted_factor is not null": "[posted_factor]",
                "own.level = 'aggregation' and hours.size > 0": (
                    f"SUMPRODUCT({_COUNTED}*[Aggregation factor hours!=adjusted_factor@hours])/SUMPRODUCT({_COUNTED}*1)"
                ),
                "own.level = 'rip'": _weighted("weights"),
                "own.level = 'program' and {everyone}": _weighted("everyone"),
                "own.level = 'program'": "[factor]",
                "true": "1",
            }
        },
    ),
    "Aggregation factor hours": Sheet(
        f"""
        select aggregation_id, hour, event_id, members_required, reduction_kw, declared_kw, adjusted_factor, is_counted,
            remark
        from {FACTOR_HOURS} semi join (from aggregation_ucap where {{mine}}) using (aggregation_id)""",
        "aggregation_id, hour, event_id",
        _span("members", "Performance hours", "aggregation_id")
        + _span("summed", "Performance hours", "summed_in_row", "own.row_no"),
        {
            "reduction_kw": _members_sum("reduction_kw"),
            "declared_kw": _members_sum("declared_kw"),
            "adjusted_factor": {
                "own.declared_kw is null": "[adjusted_factor]",
                "true": "MIN(1,[=reduction_kw]/[=declared_kw])",
            },
        },
    ),
    "Performance hours": Sheet(
        f"""
        select hours.*, members.aggregation_id, if(factor_basis = 'aggregation', sums.row_no, null) as summed_in_row
        from (select resource_id, {PERFORMANCE} from performance_hours where {{mine}}) as hours
        left join (from resource_ucap where {{mine}}) as members using (resource_id)
        left join "sheet Aggregation factor hours" as sums using (aggregation_id, event_id, hour)""",
        "aggregation_id, resource_id, hour, event_id",
    ),
    "RIP factor": Sheet(
        "from rip_factor_weights where {mine}",
        "rip, resource_id",
        _span("hours", "Performance hours", "resource_id", more=", count_if(is_counted) as counted"),
        {
            "raw_factor": {
                "own.counted_hours = 0": "1",
                "{everyone} or hours.counted = own.counted_hours": (
                    f"SUMPRODUCT({_OWN_COUNTED}*[Performance hours!reduction_kw@hours]"
                    f"/[Performance hours!declared_kw@hours])/SUMPRODUCT({_OWN_COUNTED}*1)"
                ),
                "true": "[raw_factor]",
            },
            "performed_kw": {"true": "[highest_declared_kw]*[=raw_factor]"},
        },
    ),
    "Rules": Sheet("from rules_in_force", "name, locality"),
}
