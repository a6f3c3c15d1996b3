-- An expression: for a record with one of a study's codes, its car and that car's age in one
-- integer, which is collected and sorted many times faster than a pair. Else NULL.
CASE
    WHEN fault_code IN (SELECT unnest({codes})) OR fault_code_2 IN (SELECT unnest({codes}))
        OR fault_code_3 IN (SELECT unnest({codes}))
        OR more_codes IS NOT NULL AND list_has_any(more_codes, {codes})
        THEN fleet.rowid * $days_per_car + (occurred_on - built_on)
END
