"""What the server turns down. Every request here goes to a server that the test has started on loopback."""

import contextlib
import socket
import struct
import subprocess
import time

import blosc2
import httpx
import numpy as np
import pytest
from conftest import scan
from nnInteractive.inference.remote.remote_session import ServerAtCapacityError, SessionExpiredError
from nnInteractive.inference.remote.serialization import pack_array, unpack_array
from serving import COMMAND, Client, Server
from starlette.datastructures import Headers

from varseg._server import arrays, guard, leases, routes
from varseg._server.settings import Refusal, Settings

pytestmark = pytest.mark.xdist_group("refusals")
KEY = "a-key-for-the-tests"


@pytest.fixture(scope="module")
def server():
    with Server("--max-sessions", 2, "--allow-host", "Scanner.example", key=KEY) as server:
        yield server
        assert "Traceback" not in server.log and KEY not in server.log
        assert server.megabytes("VmHWM") < 2000


@pytest.fixture
def client(server):
    """It is still served after whatever the test did."""
    with server.client(scan()) as client:
        yield client
        client.add_point_interaction((9, 10, 11), True)
        assert client.target_buffer.sum() > 500


def refusal(answer):
    return answer.status_code, answer.json()["detail"]


@pytest.mark.parametrize("sent", ["", "Bearer", f"Bearer {KEY}x", f"Basic {KEY}", "Bearer schlüssel".encode()])
def test_a_wrong_key(client, sent):
    paths = [*routes.WITH_JSON, *routes.WITH_ARRAY, "/claim", "/release", "/heartbeat"]
    headers = {"Authorization": sent}
    answers = [client._http.post(path, headers=headers) for path in paths]
    answers += [client._http.get(path, headers=headers) for path in ("/capabilities", "/lease_status")]
    assert {answer.status_code for answer in answers} == {401}
    assert client._http.get("/healthz", headers=headers).json() == {"ok": True}


def test_the_client_tells_of_a_wrong_key(server):
    with pytest.raises(httpx.HTTPStatusError, match="401"):
        Client(server.url, "wrong")


@pytest.mark.parametrize(
    "header",
    [
        ("Origin", "https://page.example"),
        ("Origin", "null"),
        ("Sec-Fetch-Site", "cross-site"),
        ("Host", "page.example:1527"),
        ("Host", "localhost.page.example"),
        ("Host", "[::1"),
    ],
)
def test_a_web_page_is_refused_even_with_the_key(client, header):
    for answer in (
        client._http.post("/reset_interactions", headers=[header]),
        client._http.get("/healthz", headers=[header]),
    ):
        assert answer.status_code == 403 and "access-control-allow-origin" not in answer.headers


def test_its_own_names_are_taken(client):
    for name in ("localhost:80", "[::1]:1527", "scanner.example"):
        assert client._http.get("/healthz", headers={"Host": name}).status_code == 200
    # Only the rule is asked, and nothing listens there.
    for name in ("192.0.2.7:1527", socket.gethostname()):
        guard.admit(Headers({"host": name}), "/healthz", Settings(host="192.0.2.7", key=KEY))
    with pytest.raises(Refusal, match="allow-host"):
        guard.admit(Headers({"host": "page.example"}), "/healthz", Settings(host="192.0.2.7", key=KEY))


def test_a_dead_lease_and_a_full_server(server, client):
    with server.client() as second:
        token = {"X-Lease-Token": second._lease_token}
        assert (
            "no image"
            in refusal(
                second._http.post(
                    "/add_point_interaction", json={"coordinates": [9, 10, 11], "include_interaction": True}
                )
            )[1]
        )
        with pytest.raises(ServerAtCapacityError, match="All 2 sessions"):
            server.client()
    assert client._http.post("/undo", headers=token).status_code == 410
    assert client._http.post("/release", headers=token).json() == {"released": True}
    server.client().close()


def test_an_idle_session_expires_although_its_heart_beats():
    with Server("--idle-timeout", 0.3, "--max-sessions", 1) as server, server.client() as client:
        with pytest.raises(SessionExpiredError, match="expired"):
            for _ in range(600):
                assert client.heartbeat() <= 0.3
                time.sleep(0.05)
        server.client().close()


def test_a_silent_session_expires(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(leases, "monotonic", lambda: now[0])
    held = leases.Leases(Settings())
    token = held.claim()
    for now[0] in (50, 100, 150):
        assert held.find(token).remaining_seconds == Settings().idle_seconds - now[0]
    now[0] = 211
    with pytest.raises(Refusal, match="expired"):
        held.find(token)


def zeros(shape, gibibytes):
    """A few kilobytes that truly unpack to that much."""
    chunk = bytearray(blosc2.compress2(bytes(1 << 20), typesize=1))
    assert len(chunk) == 32  # Blosc2 keeps only the size of a run of zeros.
    struct.pack_into("<I", chunk, 4, 1 << 30)
    header = struct.pack(f"<4s4B5s{len(shape)}qI", b"NNIA", 1, 1, len(shape), 5, b"uint8", *shape, gibibytes)
    return header + (struct.pack("<2Q", 1 << 30, len(chunk)) + chunk) * gibibytes


def test_arrays_that_are_cut_off_or_unpack_to_100_gb(client):
    whole = pack_array(scan()[np.newaxis])
    for path, body, status, words in [
        ("/set_image", whole[:-100], 400, "cut off"),
        ("/set_image", b"", 400, "cut off"),
        ("/set_image", zeros((1, 102400, 1024, 1024), 100), 413, "107.4 GB"),
        ("/set_image", zeros((1, 8, 8, 8), 100), 400, "512 bytes"),
        ("/set_image", zeros((1, 3072, 1024, 1024), 3)[:-10], 400, "cut off"),
        ("/add_initial_seg_interaction", zeros((3072, 1024, 1024), 3), 400, "larger than the image"),
        ("/add_point_interaction", b" " * 100_000, 413, "larger than"),
        ("/add_point_interaction", iter([b" " * 50_000] * 3), 413, "larger than"),
        ("/add_point_interaction", b"[" * 50_000, 400, "JSON"),
    ]:
        found = refusal(client._http.post(path, content=body))
        assert found[0] == status and words in found[1], found


@pytest.mark.parametrize("length", [10**11, 5000])
def test_a_body_that_never_comes(server, client, length):
    head = f"POST /set_image HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {KEY}\r\nContent-Length: {length}\r\n"
    with socket.create_connection(("127.0.0.1", server.port), 60) as line:
        line.sendall(f"{head}X-Lease-Token: {client._lease_token}\r\n\r\nNNIA".encode())
        assert client.heartbeat() > 0
        assert length == 5000 or line.recv(12) == b"HTTP/1.1 413"


@pytest.mark.parametrize("dtype", ["bool", "int16", "uint64", "float32"])
def test_damaged_arrays_unpack_or_are_refused(dtype):
    random = np.random.default_rng(0)
    values = (scan((6, 7, 8)) > 65).astype(dtype)
    whole = pack_array(values, codec=blosc2.Codec.LZ4 if dtype == "bool" else blosc2.Codec.ZSTD)
    np.testing.assert_array_equal(arrays.unpack(whole, 3, 10**6), values)
    np.testing.assert_array_equal(unpack_array(arrays.pack(values.astype(np.uint8))), values)
    for _ in range(500):
        damaged = bytearray(whole)
        damaged[random.integers(min(len(whole), 120))] = random.integers(256)
        with contextlib.suppress(ValueError, Refusal):
            assert arrays.unpack(damaged, 3, 10**6).shape == values.shape


def test_a_server_that_cannot_start_says_why(server, tmp_path, monkeypatch):
    monkeypatch.delenv("VARSEG_KEY", raising=False)
    (tmp_path / "empty.model").touch()
    for words, status, cause in [
        (["--host", "192.0.2.7", "--key", " "], 2, "needs a key"),
        (["--port", server.port], 1, "Cannot listen"),
        (["--port", 0, "--model", tmp_path / "empty.model"], 1, "empty.model"),
    ]:
        done = subprocess.run([*COMMAND, *map(str, words)], capture_output=True, text=True, timeout=60)
        assert (done.returncode, done.stdout) == (status, "") and cause in done.stderr.splitlines()[-1]
