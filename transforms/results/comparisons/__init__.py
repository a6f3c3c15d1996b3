"""Which cohorts fail more often than the others?"""

from transforms.results.comparisons.effects import add_effects
from transforms.results.comparisons.evidence import add_claim_periods, write_claim_records
from transforms.results.comparisons.log_rank import begin_log_rank
from transforms.results.comparisons.verdicts import add_verdicts, judge_cohorts
from transforms.results.comparisons.watch import read_watch
from transforms.results.context import Context, FittedStudy
from transforms.results.rows import Rows
from warehouse.memory import release_memory


def begin_early(context: Context) -> None:
    for name, study in context.studies.items():
        if len(study.cohorts) > 1:
            context.begun["comparisons", name] = begin_log_rank(study)


def analyse(context: Context) -> Rows:
    db, rows = context.db, Rows()
    for name, study in context.studies.items():
        if len(study.cohorts) > 1:
            _compare(rows, context, study)
            release_memory(db)
        if study.cohorts and study.settings.effects:
            add_effects(rows, db, name, study.settings, context.period.as_of)
    return rows


def _compare(rows: Rows, context: Context, study: FittedStudy) -> None:
    """A large fleet's watch is freed on return, before the next study's is read."""
    name, watch = study.name, read_watch(context, study)
    log_rank = context.begun.pop(("comparisons", name), None) or begin_log_rank(study)
    findings = judge_cohorts(context.db, study, watch, log_rank())
    add_verdicts(rows, name, findings)
    add_claim_periods(rows.about(study=name), watch, findings)
    write_claim_records(context.db, name, watch, findings)
