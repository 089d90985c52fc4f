"""Refuses the table that `betti` prints, whose rows could pass for points. `reports/terminal.py` writes it."""

import re

from ..format import Format, refusal

FORMAT = Format(
    name="table",
    recognises_line=lambda text: bool(re.match(r"Betti numbers (of H\S+ )?over ", text)),
    allows_titles=True,
    read=refusal("this table is for people to read; to store Betti numbers, use --format json or csv"),
)
