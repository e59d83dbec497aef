"""The door to Dask, against a cluster inside this process that listens on loopback."""

import asyncio
import gc
import shutil
import subprocess

import pytest

import semialg as sa
from semialg.engines.cluster import connected

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")


def local_cluster(folder, **options):
    gc.collect()  # An old client that is collected in the new thread would hold that thread up.
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": folder}
    options = {"protocol": "tcp", "threads_per_worker": 1} | loopback | options
    return distributed.LocalCluster(n_workers=1, processes=False, **options)


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with local_cluster(str(tmp_path_factory.mktemp("dask"))) as cluster:
        yield cluster.scheduler_address


def test_a_download_outlasts_many_polls(address, monkeypatch):
    monkeypatch.setattr("semialg.engines.cluster._POLL_SECONDS", 0.001)
    with connected(address) as cluster:
        gather, threads = cluster._client._gather, cluster.threads
        polls, downloads = [], []

        async def slowly(*arguments, **options):
            downloads.append(len(polls))
            while len(polls) < downloads[-1] + 3:
                await asyncio.sleep(0.001)
            return await gather(*arguments, **options)

        cluster._client._gather = slowly
        cluster.threads = lambda: polls.append(threads())
        assert cluster.result(cluster.submit(abs, -7)) == 7 and len(downloads) == 1


def test_the_error_of_a_task_is_raised_here(address):
    with connected(address) as cluster, pytest.raises(sa.InputError, match="ragged"):
        cluster.result(cluster.submit(sa.Pattern, "xx/x"))


def test_a_silent_scheduler_names_the_limit(address, monkeypatch):
    with connected(address) as cluster, monkeypatch.context() as patch:
        patch.setattr(cluster._client.scheduler, "ncores", asyncio.Event().wait, raising=False)
        with sa.limits(connect_seconds=0.01), pytest.raises(sa.LimitError, match="connect_seconds"):
            cluster.threads()


def test_tls_without_certificates_says_where_they_go(address, tmp_path):
    with pytest.raises(sa.InputError, match=r"certificates.*distributed\.comm\.tls"):
        sa.write_atlas("2x2", tmp_path / "a.jsonl", scheduler=address.replace("tcp", "tls"))


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")
def test_tls_as_that_message_advises(tmp_path):
    key, cert = str(tmp_path / "key.pem"), str(tmp_path / "cert.pem")
    command = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=localhost"]
    subprocess.run([*command, "-keyout", key, "-out", cert], check=True, capture_output=True)
    security = distributed.Security(
        tls_ca_file=cert,
        **{f"tls_{role}_key": key for role in ("client", "scheduler", "worker")},
        **{f"tls_{role}_cert": cert for role in ("client", "scheduler", "worker")},
    )
    settings = {"ca-file": cert, "client.cert": cert, "client.key": key}
    with (
        local_cluster(str(tmp_path), protocol="tls", security=security) as secure,
        dask.config.set({f"distributed.comm.tls.{name}": x for name, x in settings.items()}),
        connected(secure.scheduler_address) as cluster,
    ):
        assert cluster.result(cluster.submit(abs, -7)) == 7
