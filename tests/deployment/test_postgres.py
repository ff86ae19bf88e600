"""An exported query gives the PDs of `score` in PostgreSQL, on a server of the test's own."""

import io
import os
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pytest

from exporting import cases

pytestmark = pytest.mark.postgres

TYPES = {"f": "double precision", "i": "bigint", "M": "date", "O": "text"}


@pytest.fixture(scope="module")
def psql():
    """A function that runs a script. The server listens on a socket in its folder alone."""
    initdb = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    programs, user = Path(initdb).resolve().parent, "nobody" if os.getuid() == 0 else None
    with TemporaryDirectory(dir="/tmp") as folder:
        if user:
            shutil.chown(folder, user)

        def call(program, *arguments, script=None):
            command, place = [programs / program, *arguments], {"cwd": folder, "user": user}
            done = subprocess.run(command, input=script, capture_output=True, text=True, **place)
            assert done.returncode == 0, done.stderr[:2000]
            return done.stdout

        call("initdb", "-D", "data", "-U", "tester", "-E", "UTF8", "--no-locale", "--no-sync")
        options = f"-k {folder} -c listen_addresses= -c jit=off"
        call("pg_ctl", "-D", "data", "-o", options, "-l", "log", "-w", "start")
        client = [
            "-h",
            folder,
            "-U",
            "tester",
            "-d",
            "postgres",
            "-Xq",
            "--csv",
            "-vON_ERROR_STOP=1",
        ]
        try:
            yield lambda script: call("psql", *client, script=script)
        finally:
            call("pg_ctl", "-D", "data", "-m", "immediate", "stop")


def test_queries_give_the_pds_of_score(psql, tmp_path):
    for name, query, table, expected in cases(tmp_path):
        names = ['"' + each.replace('"', '""') + '"' for each in table]
        columns = [f"{n} {TYPES[kind.kind]}" for n, kind in zip(names, table.dtypes, strict=True)]
        script = (
            f"CREATE TEMPORARY TABLE applicants ({', '.join(columns)});\n"
            f"COPY applicants FROM STDIN (FORMAT csv, HEADER);\n{table.to_csv(index=False)}\\.\n"
            f"SELECT pd FROM ({query}) AS scored ORDER BY place;"
        )
        found = pd.read_csv(io.StringIO(psql(script)))["pd"]
        np.testing.assert_allclose(found, expected, rtol=1e-8, err_msg=name)
