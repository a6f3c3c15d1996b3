-- Grain: one row per code of $codes, commonest first. A record counts once, under the first of
-- them that it has, and not at all if it has a code of $but_not.
WITH combination AS (
    SELECT fault_code, fault_code_2, fault_code_3, more_codes, count(*) AS records
    FROM faults
    WHERE occurred_on <= $as_of AND more_codes IS NOT NULL
    GROUP BY ALL
    UNION ALL BY NAME
    -- Apart from the rare long lists, since grouping by a list is slow.
    SELECT fault_code, fault_code_2, fault_code_3, count(*) AS records
    FROM faults
    WHERE occurred_on <= $as_of AND more_codes IS NULL
    GROUP BY ALL
),
listed AS (
    SELECT list_concat([fault_code, fault_code_2, fault_code_3], more_codes) AS codes, records
    FROM combination
)
SELECT list_filter(codes, lambda one: one IN $codes::INTEGER[])[1] AS code,
       sum(records)::BIGINT AS records
FROM listed
WHERE code IS NOT NULL AND NOT list_has_any(codes, $but_not::INTEGER[])
GROUP BY code
ORDER BY records DESC, code
