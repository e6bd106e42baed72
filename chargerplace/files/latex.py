"""A table for a LaTeX document. It needs no package."""

from collections.abc import Iterable

from chargerplace.analysis.explaining.tables import Columns

_ESCAPES = str.maketrans(
    {char: f"\\{char}" for char in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "]": "{]}", "µ": r"$\mu$", "μ": r"$\mu$"}
)


def latex_bytes(table: Columns, caption: str, *, text_columns: int = 1) -> bytes:
    """The first columns are text and stand left; the others are numbers and stand right."""

    def row(cells: Iterable[object]) -> str:
        return " & ".join(str(cell).translate(_ESCAPES) for cell in cells) + r" \\"

    lines = [
        r"\begin{table*}",
        r"\centering\footnotesize",
        rf"\caption{{{caption.translate(_ESCAPES)}}}",
        rf"\begin{{tabular}}{{{'l' * text_columns}{'r' * (len(table) - text_columns)}}}",
        r"\hline",
        row(table),
        r"\hline",
        *map(row, zip(*table.values(), strict=True)),
        r"\hline",
        r"\end{tabular}",
        r"\end{table*}",
    ]
    return "\n".join([*lines, ""]).encode()
