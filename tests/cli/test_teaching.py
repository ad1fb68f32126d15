"""A refusal's own advice gives the right rows, and the source's next file then loads. All data is made up."""

import os
import pty
import random
import subprocess
import tomllib
from datetime import UTC, datetime, timedelta

import pytest
from support.command import UCAP, read_csv, ucap

from dagster_project.cli.teaching import Lesson
from dagster_project.core.times import NEW_YORK
from dagster_project.domain.kinds import KINDS, METER
from dagster_project.intake.reader import read_file
from dagster_project.operations.trials.profile_draft import Sample
from dagster_project.store.home import Home

SEED = int(os.environ.get("UCAP_TEST_SEED", "1"))
NAME = "meter/R1/usage.csv"
PER_KW = {"kW": 1, "MW": 1 / 1000, "kWh": 1 / 4, "Wh": 1000 / 4}


class Source:
    """An export of quarter hours with a few things left unsaid. `truth` has the right answer to any question."""

    def __init__(self, rng):
        self.rng, self.unit = rng, rng.choice(sorted(PER_KW))
        self.is_end, self.is_utc, self.is_day_first = (rng.random() < 0.5 for _ in range(3))
        self.extra = rng.choice([None, "Solar", "Generation", "Multiplier", "Consumption"])
        self.is_extra_used = rng.random() < 0.5 and self.extra != "Consumption"
        stated = rng.choice(["", f" ({self.unit})"])
        time = rng.choice(["Time", "Timestamp", "Zeit"]) + " (UTC)" * self.is_utc
        self.titles = [time, f"Usage{stated}"]
        self.truth = {
            ("unit", ""): self.unit,
            ("dates", ""): "day first",
            ("columns", time): "interval_end" if self.is_end else "interval_start",
            ("columns", self.titles[1]): "reading",
        }
        if self.extra:
            is_multiplier = self.extra == "Multiplier"
            self.titles.append(self.extra + stated * (not is_multiplier))
            used_as = "multiplier" if is_multiplier else "export"
            self.truth["columns", self.titles[2]] = used_as if self.is_extra_used else "ignore"

    def write(self, path, day):
        """Returns each hour's net kW. A quarter hour is missing at each end, so that the times show neither side."""
        first, lines, net_kw = datetime(2024, 7, day, 12, tzinfo=NEW_YORK), [self.titles], {}
        for quarter in range(2, 18):
            start = first + timedelta(minutes=15 * quarter)
            kw, other_kw = self.rng.randrange(400, 800, 40), self.rng.randrange(40, 200, 40)
            stamp = (start + timedelta(minutes=15 * self.is_end)).astimezone(UTC if self.is_utc else NEW_YORK)
            figures = [kw * PER_KW[self.unit], other_kw * PER_KW[self.unit]]
            if self.extra == "Multiplier":
                figures = [figures[0] / (40 if self.is_extra_used else 1), 40]
            elif self.extra and self.is_extra_used:
                kw -= other_kw
            written = stamp.strftime("%d/%m/%Y %H:%M" if self.is_day_first else "%Y-%m-%d %H:%M")
            lines.append([written, *(f"{figure:.6f}" for figure in figures[: len(self.titles) - 1])])
            net_kw.setdefault(start.replace(minute=0), []).append(kw)
        path.write_text("".join((";" if self.is_day_first else ",").join(line) + "\n" for line in lines))
        return {hour: sum(quarters) / 4 for hour, quarters in net_kw.items() if len(quarters) == 4}


def hourly_kw(path, home):
    table = read_file(path, METER, NAME, profiles=Home(home).settings.profiles).table
    return dict(zip(table["hour"].to_pylist(), table["kw"].to_pylist(), strict=True))


@pytest.mark.parametrize("number", range(60))
def test_answering_what_is_asked_gives_the_right_rows_now_and_in_the_next_file(tmp_path, number):
    source, path, answers = Source(random.Random(f"{SEED} {number}")), tmp_path / "usage.csv", {}
    expected = source.write(path, 3)
    sample = Sample(path, METER, NAME, Home(tmp_path).settings)
    assert "--save-profile" in str(sample.refusal({}))
    while refusals := sample.draft(answers).refusals:
        for setting, choices, title in refusals[0].questions:
            right = source.truth[setting, title]
            answers[setting, title] = right if right in choices else "other"
            assert answers[setting, title] in choices
    Lesson(Home(tmp_path), answers, "utility").settings_for(path, METER, NAME)
    assert hourly_kw(path, tmp_path) == pytest.approx(expected)
    following = source.write(path, 4)
    assert hourly_kw(path, tmp_path) == pytest.approx(following)


@pytest.fixture
def logger(tmp_path):
    """17:15 to 18:00 UTC are the ends of the quarters of 13:00 in New York."""
    path = tmp_path / "inbox" / NAME
    path.parent.mkdir(parents=True)
    stamps = ("17:15", "17:30", "17:45", "18:00")
    path.write_text("time(UTC),Usage\n" + "".join(f"2024-07-16 {stamp},25\n" for stamp in stamps))
    return path


def check(path, *options, **more):
    return ucap("check", path, "--home", path.parents[3], *options, stdin=subprocess.DEVNULL, **more)


ANSWERS = ("--unit", "kWh", "--column", "time(UTC)=interval_end")
ROWS = [{"resource_id": "R1", "channel": "net", "hour": "2024-07-16 13:00", "kw": "100.0"}]


def test_the_printed_profile_has_what_was_understood_and_leaves_the_rest_blank(logger, tmp_path):
    printed = check(logger, "--save-profile", "logger", status=3).stderr
    profile = tomllib.loads(printed[printed.index("[profiles") : printed.index("To be asked")])["profiles"]["logger"]
    assert (profile["time_zone"], profile["unit"]) == ("UTC", "")
    assert profile["columns"] == {"time(UTC)": "", "Usage": "reading"}
    assert not (tmp_path / "ucap.toml").exists()


def test_answers_are_tried_without_a_name_and_saved_with_one(logger, tmp_path):
    settings = tmp_path / "ucap.toml"
    settings.write_text('# Ours\nfirst_month = "2024-05"\n')
    settings.chmod(0o600)
    assert read_csv(check(logger, *ANSWERS).stdout) == ROWS
    check(logger, status=3)
    check(logger, *ANSWERS, "--save-profile", "logger")
    assert read_csv(check(logger).stdout) == ROWS
    assert settings.read_text().startswith('# Ours\nfirst_month = "2024-05"\n')
    assert settings.stat().st_mode & 0o777 == 0o600
    assert "save under that name" in check(logger, "--save-profile", "another", status=2).stderr
    check(logger, "--column", "time(UTC)=interval_start", "--save-profile", "logger")
    assert Home(tmp_path).settings.profiles["logger"]["columns"]["time(UTC)"] == "interval_start"


def test_a_terminal_is_asked(logger, tmp_path):
    keyboard, terminal = pty.openpty()
    os.write(keyboard, b"kWh\ninterval_end\n")
    command = [UCAP, "check", logger, "--home", tmp_path, "--save-profile", "logger"]
    done = subprocess.run(command, stdin=terminal, capture_output=True, text=True, timeout=120)
    assert read_csv(done.stdout) == ROWS, done.stderr
    assert Home(tmp_path).settings.profiles["logger"]["unit"] == "kWh"


def test_a_profile_that_does_not_read_the_file_is_not_saved(logger, tmp_path):
    assert "not saved" in check(logger, *ANSWERS, "--time-zone", "EST", "--save-profile", "x", status=3).stderr
    assert "has no column 'Tyme'" in check(logger, "--column", "Tyme=interval_end", status=2).stderr
    assert not (tmp_path / "ucap.toml").exists()


def test_a_saved_profile_is_not_for_a_source_with_further_columns(logger):
    check(logger, *ANSWERS, "--save-profile", "logger")
    logger.write_text(logger.read_text().replace("Usage", "Usage,Cost").replace(",25", ",25,3"))
    assert "no unit is given" in check(logger, status=3).stderr


def test_a_saved_profile_lets_no_day_ahead_prices_in(tmp_path):
    path, kind = tmp_path / "prices.csv", KINDS["lbmp"]
    path.write_text("When,zone,price\n2024-07-16 13:00,J,55\n")
    Lesson(Home(tmp_path), {("columns", "When"): "hour"}, "broker").settings_for(path, kind, "lbmp/prices.csv")
    profiles = Home(tmp_path).settings.profiles
    assert read_file(path, kind, "lbmp/prices.csv", profiles=profiles).table["price"].to_pylist() == [55]
    assert "ahead" in str(Sample(path, kind, "lbmp/day ahead.csv", Home(tmp_path).settings).refusal(profiles))
