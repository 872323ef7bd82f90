"""What a file leaves open."""

import shlex
from collections.abc import Sequence
from typing import Literal

from pydantic import BaseModel, ConfigDict

from ...analysis.errors import InputError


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

    def __str__(self) -> str:
        return f"{self.text} Answer with {self.flag}." if self.flag else self.text


def column_flag(column: str, value: str) -> str:
    name = "".join(c if c.isprintable() else "?" for c in column[:100])
    return f"--column {shlex.quote(f'{name}={value}')}"


class UnansweredError(InputError):
    """Reading on would risk a misread. `questions` are the required ones about the file `name`."""

    def __init__(self, name: str, questions: Sequence[Question]) -> None:
        self.name, self.questions = name, tuple(questions)
        more = [f"There are {len(questions) - 6} more."] if len(questions) > 6 else []
        super().__init__(" ".join([f"Cannot read {name} yet.", *map(str, questions[:6]), *more]))

    def __reduce__(self) -> tuple[type, tuple[str, tuple[Question, ...]]]:
        # So that it survives a caller's process pool.
        return type(self), (self.name, self.questions)
