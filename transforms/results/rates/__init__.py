"""How often have the cars failed, repeats included?"""

from transforms.results.context import Context
from transforms.results.rates.failure_flow import add_flow
from transforms.results.rates.fleet import Strata
from transforms.results.rates.mean_cumulative import WatchedCars, add_mean_cumulative
from transforms.results.rates.uncouplings import Uncouplings
from transforms.results.rows import Rows


def analyse(context: Context) -> Rows:
    fleet, studies, rows = context.history, context.settings.studies, Rows()
    if not (context.studies and fleet.cars.size):
        return rows
    strata = Strata.of(fleet, studies.values())
    uncouplings, cars = Uncouplings(context.db, context.period, strata), WatchedCars(strata)
    for name, study in studies.items():
        if groupings := strata.groupings(study):
            of_study, spells = rows.about(study=name), fleet.with_failures(fleet.is_studied[name])
            for grouping in groupings:
                add_flow(of_study, uncouplings.flow(grouping), study.confidence)
            add_mean_cumulative(of_study, cars, spells, groupings, study.confidence)
    return rows
