"""Cached machine code follows the source of everything that went into it."""

import shutil
import sys

from running import ROOT, call

HEAD = "from p2prisk.runtime.compiled import compiled\n"
OUTER = "from p2prisk.inner import inner\n@compiled()\ndef outer(): return inner()\n"
ASK = "from p2prisk.outer import outer; print(outer(), len(outer.stats.cache_hits))"


def test_a_change_to_a_function_in_another_file_is_compiled(tmp_path):
    package = tmp_path / "p2prisk"
    shutil.copytree(ROOT / "workflow/lib/p2prisk", package, ignore=lambda *_: ["__pycache__"])
    (package / "outer.py").write_text(HEAD + OUTER)

    def result_and_hits():
        cache = str(tmp_path / "cache")
        return call([sys.executable, "-c", ASK], tmp_path, NUMBA_CACHE_DIR=cache).split()

    (package / "inner.py").write_text(HEAD + "@compiled()\ndef inner(): return 1\n")
    assert [result_and_hits(), result_and_hits()] == [["1", "0"], ["1", "1"]]
    (package / "inner.py").write_text(HEAD + "@compiled()\ndef inner(): return 20\n")
    assert result_and_hits() == ["20", "0"]
