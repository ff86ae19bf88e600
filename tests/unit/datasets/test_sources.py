import hashlib
import ssl
import time
from email.utils import formatdate

import pytest
import trustme

from loopback import refusing, reply, serving
from p2prisk.datasets.sources import DownloadError, Source, copy_verified, download, obstacle
from p2prisk.datasets.supply import Supply

BODY = b"a,b\n" + b"1,2\n" * 50_000
HALF = BODY[: len(BODY) // 2]


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")


def source(address=""):
    return Source("firms.csv", len(BODY), hashlib.sha256(BODY).hexdigest(), "", f"{address}/f")


def fetch(address, folder, timeout=10):
    messages = []
    download(source(address), folder / "firms.csv", timeout, 2, messages.append, first_pause=0)
    return messages


def test_a_download_reports_progress_and_leaves_only_the_file(tmp_path):
    with serving(reply(BODY)) as (address, _):
        messages = fetch(address, tmp_path)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [BODY]
    assert len(messages) > 1
    assert messages[-1] == "firms.csv: 200,004 of 200,004 bytes"


@pytest.mark.parametrize(
    "first",
    [
        reply(HALF, promised=len(BODY)),
        reply(HALF),
        reply(status=429),
        reply(status=500),
        reply(status=302, headers={"Location": "/moved"}),
    ],
    ids=["cut short", "short by its own account", "429", "500", "redirected"],
)
def test_a_passing_fault_is_survived(tmp_path, first):
    with serving(first, reply(BODY)) as (address, asked):
        fetch(address, tmp_path)
    assert (tmp_path / "firms.csv").read_bytes() == BODY
    assert len(asked) == 2


def test_a_busy_server_is_given_the_time_it_asks_for(tmp_path, monkeypatch):
    pauses = []
    monkeypatch.setattr("p2prisk.datasets.sources.time.sleep", pauses.append)
    with serving(reply(status=429, headers={"Retry-After": 7}), reply(BODY)) as (address, _):
        fetch(address, tmp_path)
    assert pauses == [7]


@pytest.mark.parametrize(("ahead", "pause"), [(40, 40), (-40, 0), (4000, 60)])
def test_that_time_may_be_a_date(tmp_path, monkeypatch, ahead, pause):
    pauses, date = [], formatdate(time.time() + ahead, usegmt=True)
    monkeypatch.setattr("p2prisk.datasets.sources.time.sleep", pauses.append)
    with serving(reply(status=503, headers={"Retry-After": date}), reply(BODY)) as (address, _):
        fetch(address, tmp_path)
    assert pauses == [pytest.approx(pause, abs=15)]


def test_a_certificate_that_is_not_trusted_is_named(tmp_path):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    trustme.CA().issue_cert("127.0.0.1").configure_cert(context)
    with serving(reply(BODY), tls=context) as (address, _):
        with pytest.raises(DownloadError, match="unable to get local issuer certificate"):
            fetch(address, tmp_path)
        supply = Supply({"firms.csv": source(address)}, "auto", None, tmp_path)
        assert supply.origin("firms.csv") == "simulated"
    assert "certificate is not trusted" in supply.notice()


@pytest.mark.parametrize("first_is_there", [True, False])
def test_one_missing_file_says_nothing_of_its_hosts_others(tmp_path, first_is_there):
    replies, origins = [reply(BODY), reply(status=404)], ["published", "simulated"]
    order = 1 if first_is_there else -1
    with serving(*replies[::order]) as (address, _):
        supply = Supply(
            {name: source(f"{address}/{name}") for name in "ab"}, "auto", None, tmp_path
        )
        assert [supply.origin(name) for name in "ab"] == origins[::order]
    assert "404" in supply.notice()


def test_a_host_that_does_not_answer_is_asked_once(tmp_path, monkeypatch):
    monkeypatch.setattr("p2prisk.datasets.supply._PROBE_SECONDS", 1.0)
    with serving(lambda request: request.server.closing.wait(30)) as (address, asked):
        supply = Supply(
            {name: source(f"{address}/{name}") for name in "ab"}, "auto", None, tmp_path
        )
        assert [supply.origin(name) for name in "ab"] == ["simulated"] * 2
    assert "/b/f" not in asked


@pytest.mark.parametrize(
    ("answer", "attempts", "cause"),
    [
        (reply(status=404), 1, "404"),
        (reply(status=429), 3, "429"),
        (reply(status=500), 3, "500"),
        (reply(HALF, promised=len(BODY)), 3, "connection"),
        (reply(b"<html>Log in</html>", headers={"Content-Type": "text/html"}), 1, "web page"),
        (reply(BODY.replace(b"1", b"7")), 1, "checksum"),
        (reply(BODY * 5), 1, "checksum"),
        (reply(status=302, headers={"Location": "/f"}), 31, "redirects"),
    ],
)
def test_a_lasting_fault_is_named_and_leaves_nothing(tmp_path, answer, attempts, cause):
    with serving(answer) as (address, asked), pytest.raises(DownloadError, match=cause) as error:
        fetch(address, tmp_path)
    assert "firms.csv" in str(error.value)
    assert len(asked) == attempts
    assert not list(tmp_path.iterdir())


def test_a_stalled_download_times_out(tmp_path):
    stalling = reply(HALF, promised=len(BODY), stall=True)
    with serving(stalling) as (address, _), pytest.raises(DownloadError, match="no data came"):
        fetch(address, tmp_path, timeout=0.2)
    assert not list(tmp_path.iterdir())


def test_a_damaged_file_is_named_and_kept(tmp_path):
    (tmp_path / "mine.csv").write_bytes(HALF)
    with pytest.raises(ValueError, match=r"mine\.csv is not the published firms\.csv"):
        copy_verified(source(), tmp_path / "mine.csv", tmp_path / "copy.csv")
    assert [path.name for path in tmp_path.iterdir()] == ["mine.csv"]


def test_a_server_that_never_answers_counts_as_absent():
    with serving(lambda request: request.server.closing.wait(30)) as (address, _):
        assert obstacle(address, timeout=0.2).whole_host


@pytest.mark.parametrize(
    ("mode", "on_disk", "online", "origin", "requests"),
    [
        ("auto", True, True, "published", 0),
        ("auto", False, True, "published", 1),
        ("auto", False, False, "simulated", 0),
        ("published", False, False, "published", 0),
        ("simulated", True, True, "simulated", 0),
    ],
)
def test_the_choice_of_origin(tmp_path, mode, on_disk, online, origin, requests):
    if on_disk:
        (tmp_path / "firms.csv").write_bytes(BODY)
    with serving(reply(BODY)) as (served, asked), refusing() as closed:
        sources = {"firms.csv": source(served if online else closed)}
        supply = Supply(sources, mode, tmp_path, tmp_path / "downloads")
        assert [supply.origin("firms.csv") for _ in range(2)] == [origin] * 2
    assert len(asked) == requests
    assert ("P2PRISK_DATA" in supply.notice()) == (origin == "simulated")
