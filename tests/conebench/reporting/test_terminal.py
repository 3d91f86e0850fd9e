from io import StringIO

import pytest
from rich.console import Console

from conebench.reporting.sheet import Sheet
from conebench.reporting.terminal import show_sheet


@pytest.mark.parametrize("width", [50, 63, 80, 200])
def test_no_cell_is_folded_however_narrow_the_terminal(width):
    header = ["solver", *["cpu (s)", "paper"] * 6]
    row = ["smoothing_newton", *(f"{k}.23456e-0{k % 9}" for k in range(12))]
    console = Console(file=StringIO(), width=width)
    show_sheet(console, Sheet("", header, [row], 1))
    text = console.file.getvalue()
    assert set(row) <= set(text.split())
    assert all(line.count("cpu") == line.count("paper") for line in text.splitlines())
