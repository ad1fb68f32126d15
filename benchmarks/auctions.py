"""Clears seeded, made-up auctions: python benchmarks/auctions.py [OFFERS]

The ratio is to sorting the same offers by price, which any clearing must at least do.
"""

import random
import statistics
import sys
import timeit

from dagster_project.domain.market_areas import Areas
from dagster_project.market.forward import clear_forward
from dagster_project.market.orders import Bid, Curve, Offer
from dagster_project.market.spot import clear_spot

AREAS = Areas({"G-J": "NYCA", "NYC": "G-J", "LI": "NYCA"}, {"PJM": 900, "HQ": 700, "ALL": 1400})


def main(count: int) -> None:
    chance = random.Random(5)

    def size_and_price() -> tuple[float, float]:
        return chance.randint(1, 160) / 10, chance.randint(0, 2000) / 100

    offers = [Offer(chance.choice([*AREAS.localities, *AREAS.external]), *size_and_price()) for _ in range(count)]
    needs = [*((name, ()) for name in AREAS.localities), ("NYCA", ("PJM",)), ("NYCA", ("HQ", "PJM"))]
    bids = [Bid(*size_and_price(), *chance.choice(needs)) for _ in range(count)]
    shares = {"NYCA": 2.4, "G-J": 1.5, "NYC": 0.9, "LI": 0.7}
    curves = {name: Curve(share * count, 10, 1.15 * share * count, 20) for name, share in shares.items()}
    work = {
        "sorting the offers": lambda: sorted(offers, key=lambda offer: offer.price),
        f"spot, {count} offers": lambda: clear_spot(offers, curves, AREAS, {}),
        f"monthly, {count} offers and bids": lambda: clear_forward(offers, bids, AREAS),
    }
    seconds = {name: statistics.median(timeit.repeat(run, number=1, repeat=5)) for name, run in work.items()}
    for name, taken in seconds.items():
        print(f"{name:32} {taken:8.4f} s {taken / seconds['sorting the offers']:7.0f} x")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 5000)
