"""`axlebox rollback`: go back to the warehouse that the last publishing replaced."""

from flows.attempt import attempting
from flows.steps import write_report
from schemas.project import Project
from schemas.say import Say
from warehouse.restore import require_previous, restore_previous


def rollback(project: Project, say: Say) -> None:
    require_previous(project)
    with attempting(project, "rollback", say) as job:
        aside = restore_previous(project, job.settings.run.wait_seconds, say)
        job.attempt.finish(project)
        say(f"Restored the previous warehouse to {project.warehouse}")
        if aside:
            say(
                f"The one it replaced is kept as {aside}, with any tables that users have changed "
                "since. Delete it when you no longer need it."
            )
        say(
            "The next run reads every file in the inbox that the restored warehouse lacks. "
            "If one of them caused the trouble, take it out first."
        )
        write_report(job)
