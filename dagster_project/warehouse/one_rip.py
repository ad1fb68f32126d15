"""What one RIP may see of its own rows: no file's name, and nothing that they say of another RIP's sites."""

import re
from bisect import bisect
from collections.abc import Collection
from dataclasses import dataclass, replace

from dagster_project.warehouse.sql import Connection, column, identifier, literal, text_list

WITHHELD = "Withheld, because it may concern another RIP"

_CLAIMS = """(
    select rip, resource_id, account_number, aggregation_id, resource_name, address from stg_enrollments
    union select rip, resource_id, account_number, aggregation_id, null, null from refused_rows)"""
_NAMES = f"""
    select distinct unnest([resource_id, aggregation_id, rip, account_number, resource_name, address])
    from {_CLAIMS} where (rip = $1) = $2"""
_SHARED = f"""
    select distinct resource_id from {_CLAIMS} where rip = $1 and resource_id is not null and (
        resource_id in (select resource_id from {_CLAIMS} where rip != $1)
        or account_number in (select account_number from {_CLAIMS} where rip != $1))"""
_KEPT_ON = """
    select concat(own.month, ' ', own.resource_id) from enrollment_status as own
    asof join (from enrollment_status where status = 'accepted') as earlier
        on own.resource_id = earlier.resource_id and own.month > earlier.month
    where own.rip = $1 and earlier.rip = $1 and own.account_number = earlier.account_number"""
_ABOUT_A_RIP = ("statement_incomplete", "invoice_differs", "invoice_not_compared")
_LONGEST_NAME = 200
_CITATION = r"([a-z_]+)/.*?(, lines? [0-9-]+ \(sha256 [0-9a-f]+\))"
_PROSE = re.compile(
    r"(.*_)?(reasons?|because|cause|detail|decisions?|problem|notes?|remedy|observed|working|what|what_to_do|command)"
)
_OF_THE_CLAIM = {
    *("shard", "capability_period", "resource_id", "resource_name", "rip", "program", "zone"),
    *("aggregation_id", "declared_kw", "acl_basis", "status", "nyiso_status", "reasons", "source"),
}
_HAS_ANOTHERS_HOUR = """(month, aggregation_id, event_id, hour) in (
    select (members.month, members.aggregation_id, performed.event_id, performed.hour)
    from resource_ucap as members join performance_hours as performed using (resource_id) where performed.rip != {})"""


@dataclass(frozen=True)
class OneRip:
    """`shared` has the sites whose ID or account another RIP has enrolled too, at any time.

    Anyone can enroll any ID or account. So such a site's figures are this RIP's only once its enrollment is accepted,
    or while the last accepted one was its own (`kept_on`). `unproven` has the other months, as "month resource_id".
    """

    name: str
    foreign: frozenset[str]
    shared: frozenset[str]
    files: re.Pattern[str]
    kept_on: frozenset[str]
    unproven: tuple[str, ...] = ()

    @classmethod
    def of(cls, run: Connection, name: str) -> "OneRip":
        own, others = (set(column(run, _NAMES, [name, is_own])) for is_own in (True, False))
        names = column(run, "select distinct name from inputs.files order by length(name) desc")
        files = re.compile(rf"(?:inbox/)?(?:{'|'.join(map(re.escape, names)) or '(?!)'})(?:, .{{1,31}}?(?=, line))?")
        shared, kept_on = (frozenset(column(run, query, [name])) for query in (_SHARED, _KEPT_ON))
        return cls(name, frozenset(others - own - {None, ""}), shared, files, kept_on).in_table(
            run, "enrollment_status"
        )

    def in_table(self, connection: Connection, enrollments: str) -> "OneRip":
        """With the statuses of that table, since a published version has its own."""
        query = f"select month, resource_id from {enrollments} where rip = ? and status != 'accepted'"
        waiting = connection.execute(query, [self.name]).fetchall()
        unproven = {f"{month} {site}" for month, site in waiting if site in self.shared}
        return replace(self, unproven=tuple(sorted(unproven - self.kept_on)))

    def is_proven(self, month: str = "month") -> str:
        """SQL, on that column and `resource_id`."""
        return "not " + _is_among(f"concat({month}, ' ', resource_id)", self.unproven)

    @property
    def sites(self) -> str:
        return f"(from enrollment_status where rip = {literal(self.name)} and {self.is_proven()})"

    @property
    def aggregations(self) -> str:
        """Not those that its enrollments name, since a rejected one may name another RIP's."""
        return f"(from aggregations join months using (month, period_no) where rip = {literal(self.name)})"

    def findings(self, table: str) -> str:
        """The query for those about its own subjects, and for the bare fact of any other hold on its offers."""

        def has(own: str, key: str, name: str) -> str:
            return f"""exists (from {own} as own where own.{key} = found.{name}
                and coalesce(found.month = own.month, found.capability_period = own.capability_period))"""

        hidden = (f"if(is_own, {name}, '{WITHHELD}') as {name}" for name in ("subject", "observed", "detail"))
        return f"""
            select * exclude (is_own, is_own_offer, is_own_aggregation, is_own_site, is_a_site) replace (
                {", ".join(hidden)},
                if(is_own, waiver_reason, null) as waiver_reason,
                if(is_own_offer, aggregation_id, null) as aggregation_id)
            from (select *,
                code not like '%not_in' and (
                    subject = {literal(self.name)} and code in {_ABOUT_A_RIP}
                    or is_own_site and (is_own_offer or subject is distinct from aggregation_id)
                    or is_own_aggregation and (is_own_offer or not is_a_site)) as is_own
                from (select *,
                    {has(self.aggregations, "aggregation_id", "aggregation_id")} as is_own_offer,
                    {has(self.aggregations, "aggregation_id", "subject")} as is_own_aggregation,
                    {has(self.sites, "resource_id", "subject")} as is_own_site,
                    subject in (select resource_id from enrollment_status) as is_a_site
                    from {table} as found))
            where is_own or severity = 'hold' and (is_own_offer or aggregation_id is null)"""

    def names_another(self, text: str) -> bool:
        starts, ends = ([edge.start() for edge in re.finditer(each, text)] for each in (r"(?<!\w)", r"(?!\w)"))
        return any(
            text[start:end] in self.foreign
            for start in starts
            for end in ends[bisect(ends, start) : bisect(ends, start + _LONGEST_NAME)]
        )

    def screened(self, connection: Connection, query: str) -> str:
        """The query, which has only this RIP's rows, less what it may not see in them."""
        types = {name: sql_type for name, sql_type, *_ in connection.execute(f"describe {query}").fetchall()}
        cells = {name: self._cell(connection, query, name, types) for name in types}
        where, month = "true", "month" if "month" in types else "subject"  # as a deadline's record names it
        if "from_month" in types:  # A site that is carried into a later period has the standing that it has now.
            month = "from_month"
        figures = set()
        if types.keys() >= {month, "resource_id", "status"}:
            figures = types.keys() - _OF_THE_CLAIM - {month}
        elif types.keys() >= {"month", "resource_id"}:
            where = self.is_proven()
        elif types.keys() >= {"from_month", "resource_id"}:
            figures = {name for name in types if name.startswith("info_")} - {"info_problem"}
        for name in figures:
            cells[name] = f"if({self.is_proven(month)}, {cells[name]}, null)"
        if types.keys() >= {"month", "aggregation_id", "event_id", "hour", "members_required"}:
            is_mixed = _HAS_ANOTHERS_HOUR.format(literal(self.name))
            cells |= {name: f"if({is_mixed}, null, {name})" for name in types if name.endswith("_kw")}
        shown = ", ".join(f"{cell} as {identifier(name)}" for name, cell in cells.items())
        return f"select {shown} from ({query}) where {where}"

    def _cell(self, connection: Connection, query: str, name: str, types: dict[str, str]) -> str:
        cell, is_prose = identifier(name), bool(_PROSE.fullmatch(name))
        if types[name] != "VARCHAR":
            is_worded = "VARCHAR" in types[name] and (is_prose or name.endswith(("sources", "rejections")))
            return f"if(false, {cell}, null)" if is_worded else cell
        if name.endswith("source"):
            return rf"regexp_replace({cell}, '{_CITATION}', '\1 file\2', 'g')"
        if name == "sheet":
            return "null::varchar"
        wanted = f"{cell} is not null" if is_prose else f"contains({cell}, '/')"
        changed = {}
        for text in column(connection, f"select distinct {cell} from ({query}) where {wanted}"):
            plain = self.files.sub("an input file", text)
            if (shown := WITHHELD if is_prose and self.names_another(plain) else plain) != text:
                changed[text] = shown
        if changed:
            cell = f"coalesce(({text_list(changed.values())})[list_position({text_list(changed)}, {cell})], {cell})"
        # What is said of a shared site may quote the other RIP's enrollment, as in "the account changed from".
        site = "resource_id" if "resource_id" in types else "subject"
        if is_prose and site in types and name != "reason":  # That one is a fixed phrase, such as a CBL day's.
            cell = f"if({_is_among(site, self.shared)} and {identifier(name)} != '', '{WITHHELD}', {cell})"
        return cell


def _is_among(value: str, texts: Collection[str]) -> str:
    return f"coalesce(list_contains({text_list(sorted(texts))}, {value}), false)" if texts else "false"
