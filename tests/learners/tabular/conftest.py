import csv

import pytest


@pytest.fixture
def write_table(tmp_path):
    def write(header, rows, name="t.csv"):
        with open(tmp_path / name, "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([header, *rows])
        return tmp_path / name

    return write
