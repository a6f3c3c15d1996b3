-- Grain: one row. The fault records from $first to $last that count for no car, among those whose
-- hash is at most $highest_hash. DuckDB applies a plain comparison before the view's join.
SELECT count(*)
FROM unmatched
WHERE input = 'faults'
  AND dated_on BETWEEN $first AND $last
  AND hash(row_number, dated_on) <= $highest_hash::UBIGINT
