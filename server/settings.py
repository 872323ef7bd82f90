"""The server's settings. Each is also an environment variable: `home` is WINDPROFILE_HOME."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Self

from platformdirs import user_data_path
from pydantic import BaseModel, BeforeValidator, ConfigDict, DirectoryPath, Field, ValidationError

from ..analysis.errors import InputError
from ..analysis.options import split_list
from ..data.limits import Limits

_PREFIX = "WINDPROFILE_"


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True)

    home: Path = Field(default_factory=lambda: user_data_path("windprofile", appauthor=False))
    """Where uploaded datasets are kept."""
    datasets: DirectoryPath | None = None
    """A folder whose files the picker offers."""
    hosted: bool = False
    """Visitors are strangers: each has private uploads, which expire, and limits."""
    uploads: bool = True
    redis_url: str = Field("", pattern="^(rediss?://.+)?$")
    """With it, results are shared through Redis, and jobs go to Celery's workers."""
    allowed_hosts: Annotated[tuple[str, ...], BeforeValidator(split_list)] = ()
    """The names under which the server may be reached, beside localhost and numeric addresses."""
    path_prefix: str = Field("/", pattern=r"^(/[\w-]+)*/?$")
    proxies: int = Field(0, ge=0)
    """How many proxies in front of the server may be believed about a request's origin."""
    cache_mb: float = Field(256, gt=0)
    """The most that the results in a process's memory may take, or what Redis has for them."""
    warm_up: bool = True
    """Work out the first views while the first visitor is still on the way."""
    max_upload_mb: float = Field(default_factory=lambda s: 50 if s["hosted"] else 500, gt=0)
    keep_days: float = Field(7, gt=0)
    max_uploads: int = Field(10, ge=1)
    max_visitor_mb: float = Field(200, gt=0)
    max_stored_mb: float = Field(5000, gt=0)
    uploads_per_hour: int = Field(30, ge=1)
    downloads_per_minute: int = Field(60, ge=1)
    updates_per_minute: int = Field(1200, ge=1)
    max_work_s: float = Field(30, gt=0)
    max_work_mb: float = Field(1000, gt=0)
    """The limits from `keep_days` to `max_work_mb` hold in hosted mode only."""

    @property
    def limits(self) -> Limits:
        size = round(self.max_upload_mb * 1e6)
        return replace(Limits.from_environment(), bytes=size, unpacked_bytes=size)

    @classmethod
    def from_environment(cls) -> Self:
        given = {name: os.environ.get(_PREFIX + name.upper()) for name in cls.model_fields}
        try:
            return cls.model_validate({name: text for name, text in given.items() if text})
        except ValidationError as error:
            first = error.errors()[0]
            name = _PREFIX + str(first["loc"][0]).upper()
            raise InputError(f"Cannot use {name}={first['input']}: {first['msg']}.") from None
