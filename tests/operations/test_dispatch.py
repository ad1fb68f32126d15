import pytest

from dagster_project.operations.dispatch import call_order


def called(needed_mw, *blocks):
    names = ("aggregation_id", "strike_price_usd_per_mwh", "available_mw", "is_single_source")
    order = call_order([dict(zip(names, block, strict=True)) for block in blocks], needed_mw)
    return {block["aggregation_id"]: block["called_mw"] for block in order}


def test_the_manuals_example_calls_the_cheapest_25_of_50_mw():
    order = called(25, *((f"{index:02}", 10 * index, 1, False) for index in reversed(range(50))))
    assert list(order.items()) == [(f"{index:02}", int(index < 25)) for index in range(50)]


def test_a_tie_at_the_last_price_is_shared_pro_rata():
    # 10 MW at $100 leaves 6 MW for the 4 + 8 MW at $200.
    order = called(16, ("a", 100, 10, False), ("b", 200, 4, False), ("c", 200, 8, False), ("d", None, 5, False))
    assert order == pytest.approx({"a": 10, "b": 2, "c": 4, "d": 0})


@pytest.mark.parametrize(("needed_mw", "single", "shared"), [(4, 0, 4), (4.5, 3, 1.5), (99, 3, 4)])
def test_a_single_source_is_called_whole_or_not_at_all(needed_mw, single, shared):
    assert called(needed_mw, ("single", 50, 3, True), ("shared", 50, 4, False)) == {"single": single, "shared": shared}
