"""The options of a test set: the main selection, with some of its filters changed."""

from typing import Any

from pydantic import field_validator

from ..options import EntryError, OptionError, Options, Scope, Setting, option
from ..text import listed
from .options import FILTER_KEYS, Selection


def _test_filter(setting: Setting) -> str:
    """A test set's filter in the words of the main selection's; empty if the funnel states it."""
    if not setting.value:
        return ""
    phrases = [one.phrase() for one in Selection.checked({setting.entry: setting.value}).settings()]
    return f"for the test set, {phrases[0]}" if any(phrases) else ""


class HeldOut(Options):
    """A second selection, on which fitted models are tested."""

    test: dict[str, Any] = option(
        {},
        "Rank on a second selection: the first, with this filter changed, such as zeta=0.01:0.02.",
        of=Scope.DATASET,
        told=_test_filter,
    )

    @field_validator("test")
    @classmethod
    def _filters(cls, changes: dict[str, Any]) -> dict[str, str]:
        """Keeps each filter in its text form, in which an empty text switches it off."""
        texts = {}
        for name, value in changes.items():
            key = name.replace("_", "-")
            if key not in FILTER_KEYS:
                raise EntryError(name, f"the filters are {listed(FILTER_KEYS)}")
            if isinstance(value, str) and not value:
                texts[key] = ""
                continue
            try:
                texts[key] = Selection.checked({key: value}).to_query().get(key, "")
            except OptionError as error:
                raise EntryError(name, error.reason) from None
        return texts

    def test_selection(self, selection: Selection) -> Selection:
        """The selection to test on. A z/L range of its own is not taken as |z/L| unless said."""
        if "zeta" in self.test:
            return selection.changed({"abs-zeta": None, **self.test})
        return selection.changed(self.test)
