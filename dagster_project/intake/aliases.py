"""Other names for a kind's columns: the built-in ones, and the user's from ucap.toml."""

from collections.abc import Mapping

from dagster_project.core.errors import UcapError
from dagster_project.intake.kinds import KINDS
from dagster_project.intake.kinds.schema import Kind
from dagster_project.intake.parsing.values import code

# The enrollment fields as NYISO's SCR training names them. DRIS's own file layouts are not public.
_BUILT_IN = {
    "enrollments": {
        "Effective Date": "effective_month",
        "Program Type": "program",
        "Responsible Interface Party": "rip",
        "Transmission Owner District": "transmission_owner",
        "TO Account Number": "account_number",
        "Transmission Owner Account Number": "account_number",
        "Load Zone": "zone",
        "Resource Address": "address",
        "Resource Facility Street": "address",
        "Resource City": "city",
        "Resource Zip Code": "zip_code",
        "TO Service Voltage": "voltage_level",
        "TO Service Voltage ID": "voltage_level",
        "Generator Type ID": "generator_type",
        "Generator Name Plate Rating": "generator_nameplate_kw",
        "Subscribed Load": "subscribed_load_kw",
        "Subscribed Generation": "subscribed_generation_kw",
        "Request to use existing ACL Data": "use_existing_acl",
        "Meter Installation Date": "meter_installed_on",
    },
    "strike_prices": {"Price ($/MWh)": "price", "Strike Price": "price"},
    "lbmp": {"Price ($/MWh)": "price"},
}


def renamed(header: list[str], kind: Kind, aliases: Mapping[str, str]) -> list[str]:
    """The user's aliases come first. A built-in one gives way to a column that has our own name."""
    users = {code(theirs): ours for theirs, ours in aliases.items()}
    header = [users.get(code(title), title) for title in header]
    if kind.name not in _BUILT_IN:
        return header
    present = set(map(code, header))
    built_in = {code(theirs): ours for theirs, ours in _BUILT_IN[kind.name].items() if code(ours) not in present}
    return [built_in.get(code(title), title) for title in header]


def check_aliases(tables: Mapping[str, Mapping[str, str]]) -> None:
    """Those of ucap.toml."""
    for kind, table in tables.items():
        if kind not in KINDS:
            raise UcapError(f"ucap.toml: [aliases.{kind}] is not for a kind. The kinds are {', '.join(sorted(KINDS))}.")
        names = [column.name for column in KINDS[kind].columns]
        for theirs, ours in table.items():
            if ours not in names:
                raise UcapError(
                    f"ucap.toml: [aliases.{kind}] turns {theirs!r} into {ours!r}, which is not a column. "
                    f"Put your header on the left, and on the right one of {', '.join(names)}."
                )
