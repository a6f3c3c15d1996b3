-- Grain: one row per month of the period that the run saw, those without a record included.
WITH period AS (
    SELECT observed_from, as_of FROM runs WHERE is_current
),
months AS (
    SELECT unnest(generate_series(date_trunc('month', observed_from), as_of, INTERVAL 1 MONTH))
        AS month
    FROM period
),
counts AS (
    SELECT date_trunc('month', occurred_on) AS month,
           count(*) FILTER (is_planned) AS planned,
           count(*) FILTER (NOT is_planned) AS unplanned
    FROM faults, period
    WHERE occurred_on BETWEEN observed_from AND as_of
    GROUP BY ALL
)
SELECT month::DATE AS month, coalesce(planned, 0) AS planned, coalesce(unplanned, 0) AS unplanned
FROM months LEFT JOIN counts USING (month)
ORDER BY month
