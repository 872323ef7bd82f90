"""The tables of a flux–gradient analysis."""

from collections.abc import Callable, Sequence

from ...analysis.errors import InputError
from ...analysis.physics.stability_functions import STABILITY_FUNCTIONS
from ...analysis.similarity.groups import Case
from ...analysis.similarity.options import Side, SimilarityOptions
from ...analysis.similarity.relation import Relation
from ...analysis.similarity.self_correlation import FEWEST_RECORDS, Outcome, normality
from ...analysis.text import MISSING, decimals, exact
from ..styles import FUNCTION_STYLES
from ..table import Cell, Column, Row, Table, number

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
    for key, (records, *scores) in relation.misfits.items():
        function = STABILITY_FUNCTIONS[key]
        limit = f"{function.limit:g}" if relation.side == "stable" else MISSING
        cells = [Cell(function.name, line=FUNCTION_STYLES[key]), Cell(limit), Cell(f"{records:,}")]
        rows.append(Row([*cells, *(number(score, 3) for score in scores)]))
    note = f"The {relation.side} side. Scores on different ranges cannot be compared."
    if slope := relation.slope:
        ends = slope.interval and " to ".join(decimals(end, 2) for end in slope.interval)
        spread = f"95 % interval {ends}" if ends else "too few days for an interval"
        note += (
            f" The {slope.records:,} records up to z/Λ = 1 give φₘ = 1 + "
            f"{decimals(slope.beta, 2)} z/Λ ({spread})."
        )
    return Table(columns, rows, note)


def _by_case(
    cases: Sequence[Case], columns: list[Column], cells: Callable[[Case], list[Cell]], note: str
) -> Table:
    if not cases:
        raise InputError(f"No flux level has the {FEWEST_RECORDS} records that a test needs.")
    rows = []
    for case in cases:
        sets: dict[str, str | None] = {"flux-height": exact(case.height)}
        sets |= {"sector": str(case.sector)} if case.sector else {}
        sector = Cell(f"{case.sector.label}°" if case.sector else "All", sets=sets)
        count = Cell(f"{case.outcome.records:,}")
        rows.append(Row([Cell(f"{case.height:g}"), sector, count, *cells(case)]))
    first = [Column("Level", "m", numeric=False), Column("Sector", numeric=False), Column("N")]
    note += f" Sectors with fewer than {FEWEST_RECORDS} records are left out."
    return Table([*first, *columns], rows, note)


def variation_table(cases: Sequence[Case], side: Side) -> Table:
    """As the thesis's table 5.1."""
    if cases and cases[0].outcome.variation is None:
        raise InputError("The formula holds against z/Λ only. Rf and Ri are tested by shuffling.")
    meanings = {"VA": "1/u∗", "VB": "1/u∗³", "VX": "the shear", "VY": "the heat flux", "Vu∗": "u∗"}
    columns = [
        Column("Analytic r", help=_ANALYTIC.help),
        Column("rAB", help="r of A = 1/u∗ and B = 1/u∗³."),
        *(Column(v, help=f"Standard deviation over |mean| of {of}.") for v, of in meanings.items()),
    ]

    def cells(case: Case) -> list[Cell]:
        variation = case.outcome.variation
        return [number(v, 2) for v in (variation.r_analytic, *variation[:6])] if variation else []

    note = (
        f"The {side} side. Self-correlation is strong where u∗ varies more than shear "
        "and heat flux."
    )
    return _by_case(cases, columns, cells, note)


def _shuffled(outcome: Outcome) -> Cell:
    return Cell(f"{decimals(outcome.r_random, 3)} ± {decimals(outcome.r_random_error, 3)}")


def correlation_table(cases: Sequence[Case], options: SimilarityOptions, side: Side) -> Table:
    """As its table 5.2, with the test of normality."""
    normal = "Normality of the shuffled r"
    columns = [
        _OBSERVED,
        _ANALYTIC,
        Column("Permutation", help="Mean r of the shuffled sets, with its standard error."),
        Column("Replacement", help="The same, with values drawn with replacement."),
        Column("χ²", help="In ten classes, with seven degrees of freedom.", group=normal),
        Column("p", help="A small p says that the shuffled r are not normal.", group=normal),
    ]

    def cells(case: Case) -> list[Cell]:
        outcome, (chi2, p) = case.outcome, normality(case.outcome.shuffled)
        both = (outcome, case.other)[:: 1 if options.sampling == "permutation" else -1]
        observed = [number(r, 2) for r in (outcome.r_observed, outcome.r_analytic)]
        chance = Cell("< 0.001") if p < 0.001 else number(p, 3)
        return [*observed, *map(_shuffled, both), number(chi2, 1), chance]

    return _by_case(cases, columns, cells, _test_note(options, side))


def significance_table(cases: Sequence[Case], options: SimilarityOptions, side: Side) -> Table:
    """As its table 5.3."""
    explained, net = "Explained variance r²", "Observed r² less"
    columns = [
        *(Column(name, group=explained) for name in ("Observed", "Analytic", "Shuffled")),
        *(Column(name, group=net) for name in ("Analytic", "Shuffled")),
        Column("p", help="The share of shuffled sets as far from their mean r as the observed."),
    ]

    def cells(case: Case) -> list[Cell]:
        test = case.outcome
        observed, *chance = (r * r for r in (test.r_observed, test.r_analytic, test.r_random))
        values = (observed, *chance, *(observed - one for one in chance))
        p = Cell(test.p_text, tone="strong" if test.significant else "")
        return [*(number(value, 2) for value in values), p]

    note = f"{_test_note(options, side)} Of many rows, one in twenty has p < 0.05 by chance."
    return _by_case(cases, columns, cells, note)


def _test_note(options: SimilarityOptions, side: Side) -> str:
    return (
        f"The {side} side; {options.correlation.capitalize()}’s r; {options.draws:,} sets by "
        f"{options.sampling}, seed {options.seed}."
    )
