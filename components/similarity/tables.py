"""The tables of a flux–gradient analysis."""

from collections.abc import Callable, Sequence

from ...analysis.errors import InputError
from ...analysis.physics.stability_functions import STABILITY_FUNCTIONS
from ...analysis.similarity.groups import SectorTests
from ...analysis.similarity.methods_paragraph import slope_sentences
from ...analysis.similarity.options import Side, SimilarityOptions
from ...analysis.similarity.relation import Relation
from ...analysis.similarity.self_correlation import FEWEST_RECORDS, ShuffleTest, normality
from ...analysis.text import MISSING, decimals, exact
from ..styles import FUNCTION_STYLES
from ..table import Cell, Column, Row, Table, number

_SMALLEST_P = 0.001
"""A smaller p of the test of normality is printed as “< 0.001”."""

_OBSERVED = Column("Observed", help="r of the measured records.")
_ANALYTIC = Column("Analytic", help="From the formula for independent u∗, shear and heat flux.")


def functions_table(relation: Relation) -> Table:
    columns = [
        Column("Function", numeric=False),
        Column("Up to z/Λ", help="The range that it was fitted on."),
        Column("Records", help="Within that range."),
        Column("RMSE", help="Root of the mean of (function − observed φₘ)²."),
        Column("Bias", help="Mean of function − observed φₘ."),
        Column("Median error", help="Median of |function − observed φₘ|: outliers barely move it."),
    ]
    rows = []
    for key, misfit in relation.misfits.items():
        function = STABILITY_FUNCTIONS[key]
        limit = f"{function.limit:g}" if relation.side == "stable" else MISSING
        name = Cell(function.name, line=FUNCTION_STYLES[key])
        scores = [number(score, 3) for score in (misfit.rmse, misfit.bias, misfit.median_error)]
        rows.append(Row([name, Cell(limit), Cell(f"{misfit.records:,}"), *scores]))
    note = f"The {relation.side} side. Scores on different ranges cannot be compared."
    if relation.slope is not None:
        note = " ".join([note, *slope_sentences(relation.slope)])
    return Table(columns, rows, note)


def _by_case(
    cases: Sequence[SectorTests],
    columns: list[Column],
    cells: Callable[[SectorTests], list[Cell]],
    note: str,
) -> Table:
    """A row for each level and sector, with these `columns` and a button to select it."""
    if not cases:
        raise InputError(f"No flux level has the {FEWEST_RECORDS} records that a test needs.")
    rows = []
    for case in cases:
        sets: dict[str, str | None] = {"flux-height": exact(case.height)}
        if case.sector:
            sets["sector"] = str(case.sector)
        sector = Cell(f"{case.sector.label}°" if case.sector else "All", sets=sets)
        count = Cell(f"{case.test.records:,}")
        rows.append(Row([Cell(f"{case.height:g}"), sector, count, *cells(case)]))
    first = [Column("Level", "m", numeric=False), Column("Sector", numeric=False), Column("N")]
    note += f" Sectors with fewer than {FEWEST_RECORDS} records are left out."
    return Table([*first, *columns], rows, note)


def variation_table(cases: Sequence[SectorTests], side: Side) -> Table:
    """The analytic r and what it is made of, as in the thesis's table 5.1."""
    if cases and cases[0].test.variation is None:
        raise InputError("The formula holds against z/Λ only. Rf and Ri are tested by shuffling.")
    meanings = {"VA": "1/u∗", "VB": "1/u∗³", "VX": "the shear", "VY": "the heat flux", "Vu∗": "u∗"}
    columns = [
        Column("Analytic r", help=_ANALYTIC.help),
        Column("rAB", help="r of A = 1/u∗ and B = 1/u∗³."),
        *(Column(v, help=f"Standard deviation over |mean| of {of}.") for v, of in meanings.items()),
    ]

    def cells(case: SectorTests) -> list[Cell]:
        found = case.test.variation
        if found is None:
            return []
        coefficients = (found.v_a, found.v_b, found.v_x, found.v_y, found.v_ustar)
        return [number(value, 2) for value in (found.r_analytic, found.r_ab, *coefficients)]

    note = (
        f"The {side} side. Self-correlation is strong where u∗ varies more than shear "
        "and heat flux."
    )
    return _by_case(cases, columns, cells, note)


def _shuffled(test: ShuffleTest) -> Cell:
    return Cell(f"{decimals(test.r_random, 3)} ± {decimals(test.r_random_error, 3)}")


def correlation_table(
    cases: Sequence[SectorTests], options: SimilarityOptions, side: Side
) -> Table:
    """The observed and the shuffled r, as in the thesis's table 5.2, with a test of normality."""
    normal = "Normality of the shuffled r"
    columns = [
        _OBSERVED,
        _ANALYTIC,
        Column("Permutation", help="Mean r of the shuffled sets, with its standard error."),
        Column("Replacement", help="The same, with values drawn with replacement."),
        Column("χ²", help="In ten classes, with seven degrees of freedom.", group=normal),
        Column("p", help="A small p says that the shuffled r are not normal.", group=normal),
    ]

    def cells(case: SectorTests) -> list[Cell]:
        if options.sampling == "permutation":
            permuted, replaced = case.test, case.other
        else:
            permuted, replaced = case.other, case.test
        chi2, p = normality(case.test.shuffled)
        return [
            number(case.test.r_observed, 2),
            number(case.test.r_analytic, 2),
            _shuffled(permuted),
            _shuffled(replaced),
            number(chi2, 1),
            Cell(f"< {_SMALLEST_P:g}") if p < _SMALLEST_P else number(p, 3),
        ]

    return _by_case(cases, columns, cells, _test_note(options, side))


def significance_table(
    cases: Sequence[SectorTests], options: SimilarityOptions, side: Side
) -> Table:
    """The explained variances and p, as in the thesis's table 5.3."""
    explained = "Explained variance r²"
    net = "Observed r² less"
    columns = [
        *(Column(name, group=explained) for name in ("Observed", "Analytic", "Shuffled")),
        *(Column(name, group=net) for name in ("Analytic", "Shuffled")),
        Column("p", help="The share of shuffled sets as far from their mean r as the observed."),
    ]

    def cells(case: SectorTests) -> list[Cell]:
        test = case.test
        observed = test.r_observed**2
        analytic = test.r_analytic**2
        shuffled = test.r_random**2
        values = (observed, analytic, shuffled, observed - analytic, observed - shuffled)
        p = Cell(test.p_text, tone="strong" if test.significant else "")
        return [*(number(value, 2) for value in values), p]

    note = f"{_test_note(options, side)} Of many rows, one in twenty has p < 0.05 by chance."
    return _by_case(cases, columns, cells, note)


def _test_note(options: SimilarityOptions, side: Side) -> str:
    return (
        f"The {side} side; {options.correlation.capitalize()}’s r; {options.draws:,} sets by "
        f"{options.sampling}, seed {options.seed}."
    )
