"""Rows become events; later files correct them; snapshots go by their own time."""

import pytest

from tests.transforms.ingest.yard import A, B, cars, faults, sample, snapshot
from warehouse.queries import load_sql

CODES = "SELECT fault_code, fault_code_2, fault_code_3, more_codes FROM faults"
DAY = "2024-01-01"


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["0,"], (0, None, None, None)),
        (["0,150"], (150, None, None, None)),
        ([",150"], (150, None, None, None)),
        (["150,150"], (150, None, None, None)),
        (["912 150,107 102 214"], (912, 150, 107, [102, 214])),
        (["0,", "0,0"], (0, None, None, None)),
        (["0,", "912,150", "150,107", "102,"], (912, 150, 107, [102])),
    ],
)
def test_an_event_has_all_the_codes_of_its_rows_in_order(yard, cells, expected):
    yard.load("faults/a", faults(*(f"{A},{DAY},{cell}" for cell in cells), more=",fault_code_2"))
    assert yard.rows(CODES) == [expected]


def test_a_planned_repair_gives_a_shared_day_its_type_and_depot(yard):
    rows = [f"{A},{DAY},150,4,South,2024-01-02", f"{A},{DAY},,1,North,2024-01-09"]
    load = yard.load("faults/a", faults(*rows, rows[0], more=",repair_type,depot,released_on"))
    assert (load.rows_accepted, load.rows_duplicate) == (2, 1)
    assert yard.rows("SELECT fault_code, repair_type, depot, day(released_on) FROM faults") == [
        (150, 1, "North", 9)
    ]


def test_a_correction_replaces_and_keeps_history(yard):
    yard.load("faults/1", faults(f"{A},{DAY},150", f"{B},{DAY},150"))
    load = yard.load("faults/2", faults(f"{B},{DAY},150", f"{A},{DAY},102"))
    assert (load.rows_accepted, load.rows_duplicate) == (1, 1)
    assert yard.rows("SELECT fault_code, load_id FROM faults ORDER BY car_number") == [
        (102, 2),
        (150, 1),
    ]
    columns = "fault_code, file, row_number, is_current"
    history = f"SELECT {columns} FROM fault_history WHERE car_number = '{A}'"
    assert yard.rows(history) == [(150, "faults/1", 2, False), (102, "faults/2", 3, True)]


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ([["150,"], [",1"]], []),
        ([["150,"], [",да"], ["150,нет"]], [150]),
        ([["150,0", "150,1"]], []),
        ([["150,0", "102,0", ",1"]], []),
        ([["102,0", "150,0", "150,1"]], [102]),
        ([["150,0", "150,1", "150,0"]], [150]),
    ],
)
def test_a_cancelled_record_withdraws_its_event(yard, files, expected):
    for index, cells in enumerate(files):
        yard.load(f"faults/{index}", faults(*(f"{A},{DAY},{c}" for c in cells), more=",cancelled"))
    assert yard.rows(CODES) == [(code, None, None, None) for code in expected]


@pytest.mark.parametrize("order", ["123", "321", "132", "213"])
def test_the_newest_snapshot_wins_in_any_order_and_counts_once(yard, order):
    codes = {"1": 150, "2": 102, "3": 150}
    for place, day in enumerate(order):
        yard.put(f"faults/{place}.xml", snapshot((A, DAY, codes[day], f"2024-02-0{day}")))
    yard.night()
    assert yard.rows(CODES) == [(150, None, None, None)]


def test_a_table_corrects_a_snapshot_and_an_older_snapshot_does_not_undo_that(yard):
    yard.load("faults/1.xml", snapshot((A, DAY, 150, "2024-02-02")))
    yard.load("faults/2.csv", faults(f"{A},{DAY},102"))
    yard.load("faults/3.xml", snapshot((A, DAY, 107, "2024-02-01")))
    assert yard.rows("SELECT fault_code FROM faults") == [(102,)]


def test_the_last_reading_of_a_day_stands(yard):
    header = "car_number,read_on,mileage_km\n"
    yard.load("mileage/1", f"{header}{A},{DAY},900\n{A},{DAY},5\n{B},{DAY},7\n")
    yard.load("mileage/2", f"{header}{B},{DAY},8\n")
    assert yard.rows("SELECT mileage_km FROM mileage ORDER BY car_number") == [(5,), (8,)]


def test_cumulative_exports_are_stored_once(yard):
    header, *rows = sample("faults.csv").decode().splitlines()
    for count in (10, 20, 30):
        yard.load("faults/all.csv", "\n".join([header, *sorted(rows[:count])]))
    assert yard.rows("SELECT rows_accepted, rows_duplicate FROM loads") == [
        (10, 0),
        (10, 10),
        (10, 20),
    ]
    sizes = (
        "SELECT (SELECT count(*) FROM store.fault_versions), (SELECT count(*) FROM store.repeats)"
    )
    assert yard.rows(sizes) == [(30, 2)]


@pytest.mark.parametrize(
    ("damage", "audit"),
    [
        ("UPDATE store.loads SET rows_duplicate = 1", "loads_add_up"),
        ("UPDATE store.loads SET rows_read = NULL", "loads_add_up"),
        ("DELETE FROM store.fault_versions", "loads_match_store"),
        ("DELETE FROM store.quarantine", "loads_match_store"),
        ("UPDATE store.loads SET status = 'withdrawn'", "loads_match_store"),
        ("INSERT INTO store.register FROM store.register", "one_row_per_car"),
        ("UPDATE store.fault_versions SET is_current = true", "one_current_version"),
        ("UPDATE store.fault_versions SET is_current = false", "one_current_version"),
    ],
)
def test_each_audit_catches_its_fault(yard, damage, audit):
    records = {f"faults/{code}": faults(f"{A},{DAY},{code}", "bad") for code in (102, 150)}
    yard.night({"cars/a": cars(f"{A},2020-01-01"), **records})
    yard.db.execute(damage)
    assert yard.rows(load_sql("warehouse", f"audits/{audit}"))
