"""What the starter workbook has in it, and how its help and examples are told from data."""

from collections.abc import Sequence
from dataclasses import dataclass

from dagster_project.domain.kinds.cell_types import EXAMPLE, NEEDED, OPTIONAL


@dataclass(frozen=True)
class Tab:
    """`columns` has each one's made-up example and its help.

    Workbooks in use have these examples, so never change one. Help names no unit or time zone, because the reader
    would apply it to the column if a user's edit made the help an ordinary heading.
    """

    when: str
    where: str
    columns: dict[str, tuple[str, str]]


STARTER = {
    "enrollments": Tab(
        "Always. One row for each site",
        "your enrollments in DRIS",
        {
            "resource_id": ("00123", NEEDED + "The site's ID, as DRIS shows it"),
            "resource_name": ("Bakery", OPTIONAL + "The name that people know it by"),
            "rip": ("ACME", NEEDED + "Your name as Responsible Interface Party"),
            "program": ("SCR", NEEDED + "Only SCRs are offered"),
            "effective_month": ("2025-08", NEEDED + "The first month to compute. A row ends each April and October"),
            "zone": ("J", NEEDED + "The load zone"),
            "transmission_owner": ("CONED", NEEDED + "The utility, spelt as on the loss_factors tab"),
            "account_number": ("0041", NEEDED + "The utility account, with its leading zeros"),
            "voltage_level": ("secondary", NEEDED + "Spelt as on the loss_factors tab"),
            "aggregation_id": ("1001", NEEDED + "Its aggregation in DRIS. Blank for EDRP"),
            "response_type": ("C", NEEDED + "C curtails load, G runs a generator, B does both"),
            "subscribed_load_kw": ("600", NEEDED + "The load that it will cut. Blank for type G"),
            "subscribed_generation_kw": ("", NEEDED + "What its generator will give. Blank for type C"),
            "acl_kw": ("1500", OPTIONAL + "The ACL that DRIS shows. If blank, fill in peak_hours and meter"),
            "nyiso_status": ("accepted", OPTIONAL + "Choose accepted if DRIS shows it as enrolled"),
            "has_history": ("yes", OPTIONAL + "Yes takes its aggregation's factor. No, or blank at first, your RIP's"),
        },
    ),
    "strike_prices": Tab(
        "Always. One row for each aggregation",
        "your strike prices in DRIS",
        {
            "aggregation_id": ("1001", NEEDED + "As on the enrollments tab"),
            "month": ("2025-08", NEEDED + "No later than its sites' effective_month. It holds until replaced"),
            "price": ("500", NEEDED + "Dollars for each megawatt-hour"),
        },
    ),
    "loss_factors": Tab(
        "Always. One row for each utility and voltage level",
        "the transmission loss factors that DRIS shows for your sites",
        {
            "transmission_owner": ("CONED", NEEDED + "As on the enrollments tab"),
            "voltage_level": ("secondary", NEEDED + "As on the enrollments tab"),
            "effective_from": ("2025-05-01", NEEDED + "No later than the first day of its sites' effective_month"),
            "loss_factor": ("0.05", NEEDED + "A fraction, such as 0.05"),
        },
    ),
    "posted_factors": Tab(
        "Unless you load past events. One row for each aggregation, and one for your RIP",
        "the performance factors that NYISO posted in DRIS",
        {
            "capability_period": ("Summer 2025", NEEDED + "The period that you offer in, like Winter 2025-2026"),
            "level": ("aggregation", NEEDED + "Whose factor it is. A new RIP takes the program's"),
            "id": ("1001", NEEDED + "The aggregation_id or the rip. Blank for the program"),
            "factor": ("0.9", NEEDED + "A fraction, such as 0.9"),
        },
    ),
    "parameters": Tab(
        "Always. The accreditation factor of each locality, anew each May",
        "the row for SCRs in NYISO's capacity accreditation factors for the capability year",
        {
            "name": ("accreditation_factor", NEEDED + "Choose accreditation_factor"),
            "locality": ("NYC", OPTIONAL + "ROS is zones A to F, GHI is G to I, NYC is J, LI is K. Blank means all"),
            "value": ("0.8", NEEDED + "A fraction, such as 0.8"),
            "effective_from": ("2025-05-01", NEEDED + "The first of May that begins the capability year"),
        },
    ),
    "peak_hours": Tab(
        "Only for sites with a blank acl_kw. Forty rows for each zone",
        "NYISO's list of SCR load zone peak hours, for the same season a year earlier",
        {
            "zone": ("J", NEEDED + "The load zone"),
            "hour": ("2024-07-08 17:00", NEEDED + "The date, and the time at which the hour begins"),
        },
    ),
    "meter": Tab(
        "Only for sites with a blank acl_kw. Their load in those hours",
        "the utility. Its own exports can go in inbox/meter/ as they are",
        {
            "resource_id": ("00123", NEEDED + "As on the enrollments tab"),
            "interval_start": ("2024-07-08 17:00", NEEDED + "The date, and the time at which the reading begins"),
            "kw": ("1480", NEEDED + "The site's mean demand"),
        },
    ),
}
_EXAMPLES = [[EXAMPLE + example for example, _ in tab.columns.values() if example] for tab in STARTER.values()]


def has_data(cells: Sequence[str]) -> bool:
    """Whether a row is other than blank, help or an untouched example. If so, what is left of them is a fault."""
    filled = [cell for cell in cells if cell]
    if filled and filled[0].startswith(EXAMPLE):
        return not any(_is_left_of(filled, example) for example in _EXAMPLES)
    return not all(cell.startswith((NEEDED, OPTIONAL)) for cell in filled)


def _is_left_of(cells: list[str], example: list[str]) -> bool:
    """Columns may have been moved, or deleted."""
    in_order = iter(example)
    return sorted(cells) == sorted(example) or all(cell in in_order for cell in cells)
