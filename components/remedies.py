"""A doubt's remedy as a change of the link, and the trust as JSON has it."""

from typing import Any

from ..analysis.findings import Changes, Evidence, Remedy
from ..analysis.trust import Trust

_PLACES: dict[Evidence, Changes] = {
    "import-report": {"@": "/data", "tab": "report"},
    "availability": {"@": "/data", "tab": None},
    "faulty-sensors": {"@": "/data", "tab": "faults"},
    "instrument-checks": {"@": "/data", "tab": "checks"},
    "source-area": {"tab": "footprint"},
    "winners-by-sector": {"tab": "winners"},
}
"""Where each kind of evidence is shown. "@" is the path of another page."""


def link_changes(remedy: Remedy) -> Changes:
    """What a click on the remedy does to the link. Empty if it is only advice."""
    return _PLACES[remedy.evidence] if remedy.evidence else remedy.changes


def trust_report(trust: Trust) -> dict[str, Any]:
    remedies = []
    for doubt in trust.doubts:
        remedy = doubt.remedy()
        options = dict(link_changes(remedy))
        remedies.append({"level": doubt.level, "remedy": remedy.advice, "options": options})
    return {
        "level": trust.level,
        "reasons": list(map(str, trust.doubts)),
        "remedies": remedies,
        "checked": trust.checked,
        "not_checked": trust.not_checked,
    }
