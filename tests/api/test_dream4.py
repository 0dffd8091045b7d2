import runpy

import numpy as np

from tests.conftest import ROOT


def test_a_planted_regulator_is_found_with_its_direction(tmp_path):
    dream4 = runpy.run_path(ROOT / "programs" / "dream4.py")
    levels = np.random.default_rng(0).random((5, 21, 3))
    levels[:, 1:, 2] = 1 - levels[:, :-1, 0]
    times = np.tile(50.0 * np.arange(21), 5)
    np.savetxt(tmp_path / "silico1.txt", np.c_[times, levels.reshape(-1, 3)], header="Time")
    (tmp_path / "gold1.txt").write_text("G1\tG3\t1\nG3\tG1\t0\n")
    strengths = dream4["influences"](dream4["read_series"](tmp_path / "silico1.txt"), False)
    assert dream4["score"](strengths, dream4["read_gold"](tmp_path / "gold1.txt", 3)) == [1] * 4
