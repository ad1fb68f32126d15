import pytest

from dagster_project.domain.kinds import KINDS
from dagster_project.intake.reader import read_file
from dagster_project.intake.refusal import Refusal

NYCA = "capability_period=Summer 2021;locality=nyca;zones=;peak_mw=9;reference_price=4;max_price=4;zero_crossing=112%"
SUPPLIER = "supplier_id=G;effective_month=2021-05;party=P;type=generator;zone=J"
GADS = (
    "supplier_id=G;month=2021-05;service_hours=700;reserve_shutdown_hours=0;forced_outage_hours=45;"
    "forced_derated_hours=700;forced_outages=1;attempted_starts=2;actual_starts=2"
)
INCIDENT = "subject=G;kind=late_information;starts_at=2021-05-01 00:00;ends_at="
BID = "month=2021-11;auction=strip;party=P;price=1;mw=1;control_areas=PJM"


@pytest.mark.parametrize(
    ("kind", "good", "change", "column"),
    [
        ("localities", f"{NYCA};reserve_margin=18%", "reserve_margin=", "reserve_margin"),
        ("localities", f"{NYCA};reserve_margin=18%", "locality=NYC", "zones"),
        ("localities", f"{NYCA};reserve_margin=18%", "zones=J", "zones"),
        ("localities", f"{NYCA};reserve_margin=18%", "max_price=3.99", "max_price"),
        ("localities", f"{NYCA};reserve_margin=18%", "zero_crossing=112", "zero_crossing"),
        ("districts", "capability_year=2021;district=D;peak_mw=1", "capability_year=2021.5", "capability_year"),
        ("suppliers", SUPPLIER, "control_area=PJM", "zone"),
        ("suppliers", SUPPLIER, "zone=;control_area=all", "control_area"),
        ("suppliers", SUPPLIER, "udr_zone=K", "udr_mw"),
        ("suppliers", SUPPLIER, "zone=;control_area=HQ;type=control area", "eford"),
        ("operating_data", GADS, "reserve_shutdown_hours=1", "service_hours"),
        ("operating_data", GADS, "forced_derated_hours=701", "forced_derated_hours"),
        ("operating_data", GADS, "actual_starts=3", "actual_starts"),
        ("mitigation", "capability_period=Summer 2021;supplier_id=G;price_cap=5", "offer_floor=1", "offer_floor"),
        ("mitigation", "capability_period=Summer 2021;supplier_id=G;offer_cap=5", "offer_floor=1", "offer_floor"),
        ("import_limits", "capability_period=Summer 2021;control_area=HQ;mw=1", "control_area=H Q", "control_area"),
        ("market_bids", BID, "price=10001", "price"),
        ("market_incidents", INCIDENT, "ends_at=2021-05-01 00:00", "ends_at"),
        ("market_bids", BID, "month=2021-12", "month"),
        ("market_bids", BID, "locality=NYC", "control_areas"),
        (
            "market_incidents",
            INCIDENT,
            "kind=deficiency",
            "mw",
        ),
    ],
)
def test_cells_that_do_not_fit_together_are_refused_by_line_and_column(tmp_path, kind, good, change, column):
    def read(text):
        row = dict(cell.split("=") for cell in text.split(";"))
        (tmp_path / "file.csv").write_text(f"{','.join(row)}\n{','.join(row.values())}\n")
        return read_file(tmp_path / "file.csv", KINDS[kind], f"{kind}/file.csv")

    assert read(good).rows_loaded == 1
    with pytest.raises(Refusal, match=rf"line 2.*column {column}\b"):
        read(f"{good};{change}")
