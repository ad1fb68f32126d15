"""The store in a bucket that is large, slow, unreliable or shut."""

import itertools
import random
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor

import pytest
import s3fs.core
from support.command import ucap
from support.s3 import SECRETS, failure, hang_up, leaks, s3_server
from support.small_home import AS_OF, small_home

from dagster_project.audit.integrity import alterations
from dagster_project.core.errors import UcapError, UsageError
from dagster_project.core.times import parse_time
from dagster_project.intake.inbox.arrivals import pending, take_in
from dagster_project.publishing.published_folder import restore_published
from dagster_project.store.home import Home
from dagster_project.store.journal import Journal
from dagster_project.store.ledger import Ledger
from dagster_project.store.publications import Publications


@pytest.fixture(scope="module")
def s3():
    with s3_server() as server:
        yield server


@pytest.fixture
def home(s3, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return s3.new_home()


def once(answer, when):
    """Answers the first request of which `when` is true. `hits` has it afterwards."""

    def meddle(request, serve):
        if not meddle.hits and when(request):
            meddle.hits.append(request.path)
            return answer(request, serve)
        return None

    meddle.hits = []
    return meddle


def test_a_listing_goes_past_a_thousand_keys_although_its_second_page_is_throttled(s3, home):
    names = [f"meter/{number:04} é+%.csv" for number in range(1100)]
    for name in [*names, "meter/"]:  # the console makes a folder as an empty object
        s3.put(home, f"inbox/{name}", b"")
    s3.put(home, "inbox_old/a.csv", b"")
    meddle = once(lambda *_: failure(503, "SlowDown"), lambda request: "continuation-token" in request.args)
    with s3.meddling(meddle):
        assert pending(home) == names
    assert meddle.hits


def test_throttled_intake_stores_what_a_disk_does(s3, home, tmp_path):
    scenario = small_home(tmp_path / "disk")
    scenario.arrive(AS_OF)
    for name in scenario.files:
        s3.put(home, f"inbox/{name}", scenario.home.read(f"inbox/{name}"))
    requests = itertools.count()
    with s3.meddling(lambda *_: failure(503, "SlowDown") if next(requests) % 10 == 0 else None):
        take_in(home, parse_time(AS_OF))
    assert next(requests) > 30
    on_s3, on_disk = Ledger(home), Ledger(scenario.home)
    assert (on_s3.versions, on_s3.parts) == (on_disk.versions, on_disk.parts)
    assert (pending(home), alterations(home)) == ([], [])


def lose_the_answer(request, serve):
    serve()
    hang_up(request)


@pytest.mark.parametrize("mishap", [lambda request, serve: hang_up(request), lose_the_answer], ids=["sent", "answer"])
def test_a_record_is_added_once_when_the_connection_breaks(s3, home, mishap):
    meddle = once(mishap, lambda request: request.method == "PUT" and "00000001" in request.path)
    with s3.meddling(meddle):
        Journal(home, "store/j").append({"by": "one"})
    assert meddle.hits
    assert [record.body["by"] for record in Journal(home, "store/j").records] == ["one"]


def test_a_download_that_is_cut_off_is_not_taken_for_the_file(s3, home):
    def cut(request, serve):
        def half_then_nothing():
            yield whole[:500]
            hang_up(request)

        response = serve()
        whole, response.response = response.get_data(), half_then_nothing()
        return response

    s3.put(home, "a", bytes(1000))
    meddle = once(cut, lambda request: request.method == "GET")
    with s3.meddling(meddle), home.open("a") as file:
        assert file.read() == bytes(1000)
    assert meddle.hits


def test_an_upload_that_fails_in_its_second_part_leaves_nothing(s3, home, tmp_path, monkeypatch):
    monkeypatch.setattr(s3fs.core, "calculate_chunksize", lambda *_, **__: 5 << 20)
    content = random.Random(1).randbytes(11 << 20)
    (tmp_path / "large").write_bytes(content)
    with (
        s3.meddling(
            lambda request, _: failure(500, "InternalError") if request.args.get("partNumber") == "2" else None
        ),
        pytest.raises(UcapError, match=r"large \(InternalError\). Nothing is lost"),
    ):
        home.upload("large", tmp_path / "large")
    assert s3.contents(home) == {}
    assert not s3.backend.get_bucket(home.root.partition("/")[0]).multiparts
    home.upload("large", tmp_path / "large")
    assert s3.contents(home) == {"large": content}


# Two outputs, two probes, the format, the record, its mark, and three files laid out.
@pytest.mark.parametrize("failing", range(10))
def test_a_publication_that_fails_at_any_upload_is_finished_or_was_never_there(s3, home, failing):
    files, uploads = {"ucap.csv": b"offers", "acl.csv": b"working"}, itertools.count()

    def meddle(request, serve):
        return failure(400, "IncompleteBody") if request.method == "PUT" and next(uploads) >= failing else None

    with s3.meddling(meddle), pytest.raises(UcapError):
        Publications(home).add("2021-08", files, {})
    assert set(s3.contents(home, "published/2021-08/v1/")) == {*["acl.csv", "ucap.csv"][: max(0, failing - 7)]}
    later = Publications(home)
    later.finish_interrupted()
    version = later.latest("2021-08") or later.add("2021-08", files, {})
    assert s3.contents(home, "published/2021-08/v1/") == {**files, "manifest.json": version.record.content}


def test_two_machines_that_publish_at_one_instant_get_a_version_each(s3, home):
    both_are_writing, tries = threading.Barrier(2), []

    def meddle(request, serve):
        if request.method == "PUT" and request.path.endswith("publications/00000001.json"):
            both_are_writing.wait(60)

    def publish(name):
        while True:
            tries.append(name)
            try:
                return Publications(Home(home.url)).add("2021-08", {"ucap.csv": name, "acl.csv": name * 2}, {})
            except FileExistsError:
                continue

    with s3.meddling(meddle), ThreadPoolExecutor(2) as pool:
        versions = dict(zip([b"a", b"b"], pool.map(publish, [b"a", b"b"]), strict=True))
    assert (sorted(version.number for version in versions.values()), len(tries)) == ([1, 2], 3)
    for name, version in versions.items():
        whole = {"ucap.csv": name, "acl.csv": name * 2, "manifest.json": version.record.content}
        assert s3.contents(home, f"{version.folder}/") == whole


@pytest.mark.parametrize(
    ("status", "code", "words"),
    [
        (403, "InvalidAccessKeyId", "does not accept the AWS credentials"),
        (400, "ExpiredToken", "does not accept the AWS credentials"),
        (403, "AccessDenied", "s3:GetObject"),
        (404, "NoSuchBucket", "There is no bucket"),
        (501, "NotImplemented", "run again later"),
    ],
)
def test_a_refusal_has_a_remedy_and_no_credential(s3, home, status, code, words):
    with s3.meddling(lambda *_: failure(status, code)), pytest.raises(UcapError, match=words) as raised:
        Ledger(home)
    assert leaks({"traceback": "".join(traceback.format_exception(raised.value))}) == []


def test_a_command_without_credentials_says_where_to_put_them(home, monkeypatch):
    for name in SECRETS:
        monkeypatch.delenv(name)
    [line] = ucap("status", "--home", home.url, status=1).stderr.splitlines()
    assert "No AWS credentials were found" in line


@pytest.mark.parametrize("address", ["s3://key:hidden@bucket/a", "s3://bucket/a?secret=hidden", "s3:/hidden"])
def test_an_address_with_keys_or_a_slip_is_refused_and_not_repeated(address):
    with pytest.raises(UsageError, match="s3://bucket/prefix") as raised:
        Home(address)
    assert "hidden" not in str(raised.value)


def test_published_files_are_put_right_and_other_files_are_kept(s3, home):
    version = Publications(home).add("2021-08", {"ucap.csv": b"offers", "acl.csv": b"working"}, {})
    before = s3.contents(home, "published/")
    home.write(f"{version.folder}/ucap.csv", b"edited")
    home.write("published/notes [1].txt", b"mine")
    home.fs.rm_file(home.path(f"{version.folder}/acl.csv"))
    assert (restore_published(home), restore_published(home)) == ([], [])
    assert s3.contents(home, "published/") == before
    assert sorted(s3.contents(home, "set_aside/").values()) == [b"edited", b"mine"]
