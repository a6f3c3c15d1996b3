-- Grain: one row per planned repair, and per fault with a code that is no repeat.
-- A repeated code is made NULL.
WITH repeated AS (
    SELECT car_number, recorded_on, is_planned, list(code) AS codes FROM repeated_codes GROUP BY ALL
),
shortened AS (
    SELECT * REPLACE (
        if(fault_code IN codes, NULL, fault_code) AS fault_code,
        if(fault_code_2 IN codes, NULL, fault_code_2) AS fault_code_2,
        if(fault_code_3 IN codes, NULL, fault_code_3) AS fault_code_3,
        nullif(list_filter(more_codes, lambda code: (code IN codes) IS NOT TRUE), []) AS more_codes
    )
    FROM dated_records
    LEFT JOIN repeated USING (car_number, recorded_on, is_planned)
)
SELECT * EXCLUDE (codes)
FROM shortened
WHERE codes IS NULL OR is_planned
   OR coalesce(fault_code, fault_code_2, fault_code_3, more_codes[1]) IS NOT NULL
