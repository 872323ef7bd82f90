"""What a file leaves open."""

import shlex
from collections.abc import Sequence
from typing import Literal

from pydantic import BaseModel, ConfigDict

from ...analysis.errors import InputError

_MOST_QUOTED = 6


class Question(BaseModel):
    """`Mapping.answered(question.path, value)` answers it."""

    model_config = ConfigDict(frozen=True)

    path: tuple[str, ...]
    """A field, as ("stamp",), or an entry in one, as ("columns", "WS_05m", "height")."""
    text: str
    kind: Literal["choice", "number", "text", "boolean"]
    choices: dict[str, str] = {}
    """Labels by value. For a number or a text they are only suggestions."""
    default: str | float | bool | None = None
    required: bool = False
    flag: str = ""
    """How to answer on the command line."""

    @property
    def is_for_missing_height(self) -> bool:
        return self.path[-1] == "height" and not self.choices

    @property
    def is_for_doubtful_height(self) -> bool:
        """Whether it offers two readings of a height such as “05m”."""
        return self.path[-1] == "height" and bool(self.choices)

    def __str__(self) -> str:
        return f"{self.text} Answer with {self.flag}." if self.flag else self.text


def column_flag(column: str, value: str) -> str:
    name = "".join(c if c.isprintable() else "?" for c in column[:100])
    return f"--column {shlex.quote(f'{name}={value}')}"


class UnansweredError(InputError):
    """Reading on would risk a misread. `questions` are the required ones about the file `name`."""

    def __init__(self, name: str, questions: Sequence[Question]) -> None:
        self.name = name
        self.questions = tuple(questions)
        sentences = [f"Cannot read {name} yet.", *map(str, questions[:_MOST_QUOTED])]
        if len(questions) > _MOST_QUOTED:
            sentences.append(f"There are {len(questions) - _MOST_QUOTED} more.")
        super().__init__(" ".join(sentences))

    def __reduce__(self) -> tuple[type, tuple[str, tuple[Question, ...]]]:
        # So that it survives a caller's process pool.
        return type(self), (self.name, self.questions)
