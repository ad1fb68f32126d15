"""What goes into an auction. Prices are in $/kW-month of UCAP."""

from dataclasses import dataclass

from dagster_project.domain.market_areas import NYCA


@dataclass(frozen=True)
class Offer:
    area: str
    mw: float
    price: float
    is_mitigated: bool = False


@dataclass(frozen=True)
class Bid:
    """It takes capacity within `locality`. One for the NYCA may also take it from `control_areas`."""

    mw: float
    price: float
    locality: str = NYCA
    control_areas: tuple[str, ...] = ()


@dataclass(frozen=True)
class Curve:
    """A demand curve: level at `max_price`, then straight through the requirement and down to $0."""

    requirement_mw: float
    reference_price: float
    zero_crossing_mw: float
    max_price: float

    def price_at(self, mw: float) -> float:
        sloped = self.reference_price * (self.zero_crossing_mw - mw) / (self.zero_crossing_mw - self.requirement_mw)
        return min(max(sloped, 0.0), self.max_price)

    def mw_at(self, price: float) -> float:
        """The most that is bought at a price."""
        if price <= 0:
            return float("inf")
        if price > self.max_price or self.reference_price == 0:
            return 0.0
        return self.zero_crossing_mw - (self.zero_crossing_mw - self.requirement_mw) * price / self.reference_price
