"""The whole of `axlebox.toml`."""

from typing import Self

from pydantic import model_validator

from schemas.settings.feed import InputSettings
from schemas.settings.operation import OperationSettings
from schemas.settings.report import ReportSettings
from schemas.settings.study import HOT_OR_SHIFTED_BOX, Study
from schemas.settings.trees import TreeSettings
from schemas.tables.lives import ATTRIBUTES


class Settings(ReportSettings, OperationSettings, TreeSettings, InputSettings):
    """A project's settings. Every key has a default."""

    studies: dict[str, Study] = {"axle_box": Study(codes=HOT_OR_SHIFTED_BOX, horizon=20)}
    """The studies, by name. Default: the axle box in its first 20 months."""

    @model_validator(mode="after")
    def _check_attributes(self) -> Self:
        known = [*(column.name for column in ATTRIBUTES), *self.feed.extra_columns]
        for name, study in self.studies.items():
            for key, attributes in study.attributes_by_key.items():
                for attribute in attributes:
                    if attribute not in known:
                        raise ValueError(
                            f"studies.{name}.{key}: {attribute!r} is not one of "
                            f"{', '.join(known)}. For another column of the register, "
                            "name it in feed.extra_columns"
                        )
        return self
