"""The server's settings. Each is also an environment variable: `home` is WINDPROFILE_HOME."""

import os
from pathlib import Path
from typing import Self

from platformdirs import user_data_path
from pydantic import BaseModel, ConfigDict, DirectoryPath, Field, ValidationError

from ..analysis.errors import InputError

_PREFIX = "WINDPROFILE_"


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True)

    home: Path = Field(default_factory=lambda: user_data_path("windprofile", appauthor=False))
    """Where uploaded datasets are kept."""
    datasets: DirectoryPath | None = None
    """A folder whose files the picker offers."""
    max_upload_mb: float = Field(500, gt=0)

    @property
    def max_upload_bytes(self) -> int:
        return round(self.max_upload_mb * 1e6)

    @classmethod
    def from_environment(cls) -> Self:
        given = {name: os.environ.get(_PREFIX + name.upper()) for name in cls.model_fields}
        try:
            return cls.model_validate({name: text for name, text in given.items() if text})
        except ValidationError as error:
            first = error.errors()[0]
            name = _PREFIX + str(first["loc"][0]).upper()
            raise InputError(f"Cannot use {name}={first['input']}: {first['msg']}.") from None
