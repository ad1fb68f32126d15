"""The made-up resources and their aggregations."""

from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

TDRP_POCKET = "J3"


@dataclass(frozen=True)
class Aggregation:
    aggregation_id: str
    rip: str
    zone: str
    transmission_owner: str


AGGREGATIONS = (
    Aggregation("1001", "RIP-METRO", "J", "TO-CITY"),
    Aggregation("1002", "RIP-METRO", "J", "TO-CITY"),
    Aggregation("1003", "RIP-METRO", "I", "TO-CITY"),
    Aggregation("2001", "RIP-NORTH", "A", "TO-UPSTATE"),
    Aggregation("2002", "RIP-NORTH", "C", "TO-UPSTATE"),
    Aggregation("2003", "RIP-NORTH", "F", "TO-UPSTATE"),
    Aggregation("2004", "RIP-NORTH", "G", "TO-VALLEY"),
    Aggregation("3001", "RIP-SHORE", "K", "TO-ISLAND"),
    Aggregation("3002", "RIP-SHORE", "K", "TO-ISLAND"),
    Aggregation("3003", "RIP-SHORE", "J", "TO-CITY"),
)
MOVED_TO = AGGREGATIONS[1]


@dataclass(frozen=True)
class Sector:
    """How a kind of site uses power. The fractions are of its load on a mild working day."""

    name: str
    typical_kw: float
    night_fraction: float
    weekend_fraction: float
    cooling_per_degree_f: float
    heating_per_degree_f: float


SECTORS = (
    Sector("Office", 550, 0.45, 0.55, 0.009, 0.003),
    Sector("Hospital", 1300, 0.78, 0.92, 0.006, 0.001),
    Sector("Cold store", 650, 0.85, 0.95, 0.007, -0.001),
    Sector("Factory", 1500, 0.55, 0.50, 0.002, 0.001),
    Sector("Campus", 1100, 0.60, 0.75, 0.007, 0.003),
)


class Scenario(Enum):
    """In the order of the first resources, so that each falls in its own aggregation."""

    MOVED = auto()
    LATE_RESPONSE = auto()
    PROVISIONAL = auto()
    INCREMENTAL = auto()
    REJECTED = auto()
    WAIVED = auto()


@dataclass(frozen=True)
class Resource:
    """`delivery_fraction` is how much of its declared value it tends to deliver."""

    resource_id: str
    name: str
    sector: Sector
    aggregation: Aggregation
    size_kw: float
    load_kw: int
    generation_kw: int
    delivery_fraction: float
    has_two_meters: bool
    sub_load_pocket: str | None
    program: str = "SCR"
    cbl_method: str = "average_day"
    scenario: Scenario | None = None

    @property
    def declared_kw(self) -> int:
        return self.load_kw + self.generation_kw

    @property
    def response_type(self) -> str:
        return "C" if not self.generation_kw else "B" if self.load_kw else "G"

    @property
    def voltage_level(self) -> str:
        return "primary" if self.size_kw >= 1000 else "secondary"


def make_resources(count: int, random: np.random.Generator) -> list[Resource]:
    resources = [_resource(index, random) for index in range(max(count, len(AGGREGATIONS)))]
    for index, scenario in enumerate(Scenario):
        # Large enough for an incremental ACL, and plain enough that the scenario is all there is to see.
        resources[index] = replace(resources[index], scenario=scenario, size_kw=1200, load_kw=300, generation_kw=0)
    return resources


def resource_in(scenario: Scenario, resources: list[Resource]) -> Resource:
    return next(resource for resource in resources if resource.scenario is scenario)


def _resource(index: int, random: np.random.Generator) -> Resource:
    lap, place = divmod(index, len(AGGREGATIONS))
    aggregation, sector = AGGREGATIONS[place], SECTORS[(lap + place) % len(SECTORS)]
    size_kw = sector.typical_kw * random.lognormal(0, 0.4)
    declared_kw = 10 * round(size_kw * random.uniform(0.2, 0.4) / 10)
    generation_fraction = {"Hospital": 1.0, "Campus": 0.5}.get(sector.name, 0) if lap else 0
    is_edrp = index % 29 == 7 and lap > 0
    return Resource(
        resource_id=f"R{index + 1:03}",
        name=f"{sector.name} {index + 1}",
        sector=sector,
        aggregation=aggregation,
        size_kw=size_kw,
        load_kw=round(declared_kw * (1 - generation_fraction)),
        generation_kw=round(declared_kw * generation_fraction),
        delivery_fraction=random.uniform(0.3, 0.7) if index % 11 == 10 else random.uniform(0.82, 1.1),
        has_two_meters=generation_fraction == 1 or (generation_fraction > 0 and lap % 2 == 0),
        sub_load_pocket=(TDRP_POCKET, "J1", "J8")[lap % 3] if aggregation.zone == "J" else None,
        program="EDRP" if is_edrp else "SCR",
        cbl_method="weather_adjusted" if sector.name == "Office" and lap % 4 == 1 else "average_day",
    )
