"""What every step of one attempt needs."""

from dataclasses import dataclass

from flows.runner import Runner
from schemas.project import Project
from schemas.settings import Settings
from warehouse.attempts import Attempt


@dataclass(frozen=True)
class Job:
    project: Project
    settings: Settings
    attempt: Attempt
    runner: Runner

    def warn(self, message: str) -> None:
        """Say something that does not stop the run, and keep it for `status`."""
        self.attempt.warnings.append(message)
        self.runner.say(message)
