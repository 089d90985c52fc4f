import numpy as np
import pytest

import bigraded as bg
from bigraded.core.runtime import memory


@pytest.mark.parametrize(
    ("membership", "folder", "limit", "used"),
    [
        ("0::/slurm/job/step", "slurm", "memory.max", "anon"),
        ("4:cpu,memory:/job", "memory/job", "memory.limit_in_bytes", "total_rss"),
    ],
)
def test_the_limit_of_an_enclosing_cgroup_counts(membership, folder, limit, used, tmp_path, monkeypatch):
    (tmp_path / folder).mkdir(parents=True)
    (tmp_path / folder / limit).write_text("5000\n")
    (tmp_path / folder / "memory.stat").write_text(f"file 3000\n{used} 1000\n")
    (tmp_path / "membership").write_text(f"1:name=systemd:/\n{membership}\n")
    monkeypatch.setattr(memory, "_CGROUPS", tmp_path)
    monkeypatch.setattr(memory, "_MEMBERSHIP", tmp_path / "membership")
    assert memory.available_memory() == 4000


def test_the_reference_engine_refuses_what_it_cannot_hold(monkeypatch):
    rep = bg.FIRep.from_matrices(np.ones((1, 100_000), int), f_grades=np.ones((100_000, 2)), g_grades=[(0, 0)])
    monkeypatch.setattr(memory, "available_memory", lambda: 10**8)
    with pytest.raises(bg.TooLargeError, match="reference engine"):
        bg.betti_numbers(rep, engine="reference")
